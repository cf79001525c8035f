"""Ctrl-C during a long run: the first stops it and keeps what is done, and the second aborts."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from nedpf.base import progress
from nedpf.cli.messages import ProgressReporter

_STANDARD_ERROR = 2


@contextmanager
def stopping_on_ctrl_c() -> Iterator[threading.Event]:
    """Yields an event that is set once Ctrl-C has been pressed."""
    pressed = threading.Event()
    is_delivered = False
    reporter = ProgressReporter()

    def on_ctrl_c(_signal: int, _frame: object) -> None:
        pressed.set()
        # The system's own handler ends the process even in the middle of compiled code.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        # `print` may be what was interrupted, and cannot be entered twice.
        os.write(_STANDARD_ERROR, b"\nStopping. Press Ctrl-C again to abort.\n")

    def watch(text: str, done: float) -> None:
        nonlocal is_delivered
        if not pressed.is_set():
            reporter(text, done)
        elif not is_delivered:
            # Only once, or verifying what is done would be stopped too.
            is_delivered = True
            raise progress.StopRequestedError

    is_ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if is_ours:
        signal.signal(signal.SIGINT, on_ctrl_c)
    try:
        with progress.watching(watch):
            yield pressed
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
