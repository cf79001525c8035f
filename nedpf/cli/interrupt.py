"""Ctrl-C or SIGTERM in a long run: the first stops it and keeps what is done, a second aborts."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nedpf.base import progress
from nedpf.cli.messages import ProgressReporter

_STANDARD_ERROR = 2
# Each with the handler that Python starts with. Any other is the caller's, and is left alone.
_SIGNALS: dict[signal.Signals, Any] = {
    signal.SIGINT: signal.default_int_handler,
    signal.SIGTERM: signal.SIG_DFL,
}


@contextmanager
def stopping_on_a_signal() -> Iterator[threading.Event]:
    """Yields an event that is set once a signal has come."""
    stopped = threading.Event()
    is_delivered = False
    reporter = ProgressReporter()
    ours = []
    if threading.current_thread() is threading.main_thread():
        ours = [each for each, handler in _SIGNALS.items() if signal.getsignal(each) is handler]

    def on_signal(_signal: int, _frame: object) -> None:
        stopped.set()
        # The system's own handler ends the process even in the middle of compiled code.
        for each in ours:
            signal.signal(each, signal.SIG_DFL)
        # `print` may be what was interrupted, and cannot be entered twice.
        os.write(_STANDARD_ERROR, b"\nStopping. Press Ctrl-C again to abort.\n")

    def watch(text: str, done: float) -> None:
        nonlocal is_delivered
        if not stopped.is_set():
            reporter(text, done)
        elif not is_delivered:
            # Only once, or verifying what is done would be stopped too.
            is_delivered = True
            raise progress.StopRequestedError

    for each in ours:
        signal.signal(each, on_signal)
    try:
        with progress.watching(watch):
            yield stopped
    finally:
        for each in ours:
            signal.signal(each, _SIGNALS[each])
