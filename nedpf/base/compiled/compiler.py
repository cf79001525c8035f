"""Handing kernels to Numba, with a report when one has to be compiled."""

import threading
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core import event
from numba.extending import register_jitable

from nedpf.base import progress
from nedpf.base.compiled.cache import usable_folder

_lock = threading.Lock()


@cache
def cache_folder() -> Path | None:
    return usable_folder(numba.config.CACHE_DIR)


def clear_cache() -> None:
    if folder := cache_folder():
        for path in folder.rglob("*.nb[ic]"):
            path.unlink(missing_ok=True)


def dispatcher_of(function: FunctionType, parts: list[FunctionType], *, inline: bool) -> Any:
    with _lock:
        for part in parts:
            _register(part)
        return _dispatcher(function, inline)


@cache
def _register(part: FunctionType) -> None:
    register_jitable(_nrt=False, error_model="numpy")(part)


@cache
def _dispatcher(function: FunctionType, inline: bool) -> Any:
    if inline:
        return numba.njit(inline="always")(function)
    folder = cache_folder()
    # Numba reads its cache folder when it decorates, so other users of Numba are not affected.
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        compiler = numba.njit(
            cache=folder is not None, nogil=True, error_model="numpy", no_cfunc_wrapper=True
        )
        return compiler(function)
    finally:
        numba.config.CACHE_DIR = previous


class _CompileReporter(event.Listener):  # type: ignore[misc]
    """Numba compiles under one global lock, so plain counters are safe here."""

    depth = 0
    started = 0

    def on_start(self, compilation: Any) -> None:
        ours = compilation.data["dispatcher"].py_func.__module__.startswith("nedpf.")
        if ours and self.depth == 0:
            self.started += 1
            progress.report(progress.COMPILING, self.started / (self.started + 3))
        self.depth += 1

    def on_end(self, compilation: Any) -> None:
        self.depth = max(self.depth - 1, 0)


event.register("numba:compile", _CompileReporter())
