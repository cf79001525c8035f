"""Answering before Numba is ready: kernels run as Python while their compiled forms are got.

Compiling holds the GIL, so another process does it, and this one loads what that leaves on disk.
"""

import atexit
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from nedpf.base import progress
from nedpf.base.compiled import COMPILING, Kernel
from nedpf.base.compiled.interpreter import interpret
from nedpf.paths import PACKAGE

# Loading kernels that are on disk takes about twice this, so more Python than this does not pay.
_HEAD_START_S = 0.5
_REPORT_S = 0.5
_TICK_S = 0.02
_USUAL_COMPILE_S = 20.0
_own = threading.local()


class _SupersededError(Exception):
    """The compiled kernel will now be the quicker way."""


class _NotOnDiskError(Exception):
    """A kernel would have to be compiled."""


def clock() -> float:
    """Seconds for a time limit. They stand still during a warm-up, which must change no answer."""
    if getattr(_own, "is_hurried", False):
        return time.monotonic()
    lost_s: float = getattr(_own, "lost_s", 0.0)
    return time.monotonic() - lost_s


@contextmanager
def hurried() -> Iterator[None]:
    """Time limits count the warm-up too. Only for an answer that another will replace."""
    _own.is_hurried = True
    try:
        yield
    finally:
        _own.is_hurried = False


def is_under_way() -> bool:
    return Kernel.stand_in is not None


class WarmUp:
    """Stands in for every kernel until `rehearse`, which calls them all, has run.

    `rehearse` must also be what its module does when it is run as a program.
    """

    def __init__(self, rehearse: Callable[[], None]) -> None:
        self._rehearse = rehearse
        self._due = threading.Event()
        self._ended = threading.Event()
        self._is_cancelled = False
        self._child: subprocess.Popen[bytes] | None = None
        self._compiling_since: float | None = None
        self._thread = threading.Thread(target=self._run, name="warm-up", daemon=True)
        self._thread.start()
        Kernel.stand_in = self._call
        atexit.register(self.cancel)

    def begin(self) -> None:
        """Load or compile now. Till then the first answer has the interpreter to itself."""
        self._due.set()

    def cancel(self) -> None:
        self._is_cancelled = True
        self._due.set()
        while not self._ended.wait(_TICK_S):
            if self._child:
                self._child.kill()

    def _run(self) -> None:
        try:
            self._due.wait()
            if not self._is_cancelled and not self._loaded():
                self._compile()
        except progress.StopRequestedError:
            pass
        finally:
            Kernel.stand_in = None
            self._ended.set()

    def _loaded(self) -> bool:
        def refuse(text: str, _done: float) -> None:
            if text == COMPILING:
                raise _NotOnDiskError

        try:
            with progress.watching(refuse):
                self._rehearse()
        except _NotOnDiskError:
            return False
        return True

    def _compile(self) -> None:
        from nedpf.base.compiled.compiler import cache_folder

        def stop_if_cancelled(_text: str, _done: float) -> None:
            if self._is_cancelled:
                raise progress.StopRequestedError

        self._compiling_since = time.monotonic()
        if cache_folder():
            self._child = _in_the_background(self._rehearse.__module__)
            if self._child:
                self._child.wait()
                self._compiling_since = None
        # With no folder, or if the other process failed, this compiles.
        with progress.watching(stop_if_cancelled):
            stop_if_cancelled("", 0.0)
            self._rehearse()

    def _call(self, kernel: Kernel, arguments: tuple[Any, ...]) -> Any:
        if threading.current_thread() is self._thread:
            return kernel.run_compiled(arguments)
        began = time.monotonic()
        try:
            return self._meanwhile(kernel, arguments)
        finally:
            _own.lost_s = getattr(_own, "lost_s", 0.0) + time.monotonic() - began

    def _meanwhile(self, kernel: Kernel, arguments: tuple[Any, ...]) -> Any:
        began = time.monotonic()
        report_at = began + _REPORT_S
        look_at = began

        def is_worth_interpreting() -> bool:
            nonlocal report_at
            now = time.monotonic()
            since = self._compiling_since
            if since is not None and now > report_at:
                report_at = now + _REPORT_S
                progress.report(COMPILING, (now - since) / (now - since + _USUAL_COMPILE_S))
            if now - began + getattr(_own, "lost_s", 0.0) > _HEAD_START_S:
                self.begin()
            return not self._due.is_set() or (since is not None and not self._ended.is_set())

        def checkpoint() -> None:
            nonlocal look_at
            # A look costs more than most of the kernels that it comes before.
            if time.monotonic() < look_at:
                return
            look_at = time.monotonic() + _TICK_S
            if not is_worth_interpreting():
                raise _SupersededError

        can_interpret = True
        while not self._ended.is_set():
            if is_worth_interpreting() and can_interpret:
                try:
                    return interpret(kernel, arguments, checkpoint)
                except _SupersededError:
                    continue
                except (ArithmeticError, ValueError):
                    # Python raises where compiled code gives an infinity or NaN.
                    can_interpret = False
            self.begin()
            self._ended.wait(_TICK_S)
        return kernel.run_compiled(arguments)


def _in_the_background(module: str) -> subprocess.Popen[bytes] | None:
    """Run a module of this copy of the package, at a priority that leaves the user the cores."""
    paths = [str(PACKAGE.parent), *filter(None, sys.path)]
    try:
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", module],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
        )
    except OSError:
        return None
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, child.pid, 10)
    return child
