"""Answering before Numba is ready: kernels run as Python while their compiled forms are got.

Compiling holds the GIL, so another process does it, and this one loads what that leaves on disk.
"""

import atexit
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from nedpf.base import progress
from nedpf.base.compiled import Kernel
from nedpf.base.compiled.interpreter import interpret
from nedpf.base.progress import COMPILING
from nedpf.paths import PACKAGE

_TICK_S = 0.1
_USUAL_COMPILE_S = 20.0


class _NotOnDiskError(Exception):
    """A kernel would have to be compiled."""


class WarmUp:
    """Stands in for every kernel until `precompile`, which calls them all, has run.

    `precompile` must also be what its module does when it is run as a program.
    """

    def __init__(self, precompile: Callable[[], None]) -> None:
        self._precompile = precompile
        self._due = threading.Event()
        self._ended = threading.Event()
        self._is_cancelled = False
        self._child: subprocess.Popen[bytes] | None = None
        self._compiling_since: float | None = None
        self._thread = threading.Thread(target=self._run, name="warm-up", daemon=True)
        self._thread.start()
        Kernel.stand_in = self._call
        atexit.register(self.cancel)

    @property
    def is_over(self) -> bool:
        return self._ended.is_set()

    def begin(self) -> None:
        """Load or compile now. Till then the first answer has the interpreter to itself."""
        self._due.set()

    def wait(self) -> None:
        """Until the kernels are compiled and loaded, with reports of progress."""
        self.begin()
        while not self._ended.wait(_TICK_S):
            if self._compiling_since is not None:
                spent_s = time.monotonic() - self._compiling_since
                progress.report(COMPILING, spent_s / (spent_s + _USUAL_COMPILE_S))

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
                self._precompile()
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
            self._child = _in_the_background(self._precompile.__module__)
            if self._child:
                self._child.wait()
        # With no folder, or if the other process failed, this compiles.
        with progress.watching(stop_if_cancelled):
            stop_if_cancelled("", 0.0)
            self._precompile()

    def _call(self, kernel: Kernel, arguments: tuple[Any, ...]) -> Any:
        if threading.current_thread() is self._thread:
            return kernel.run_compiled(arguments)
        try:
            return interpret(kernel, arguments)
        except (ArithmeticError, ValueError):
            # Python raises where compiled code gives an infinity or NaN.
            self.wait()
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
