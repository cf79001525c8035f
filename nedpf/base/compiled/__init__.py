"""The decorators for Numba kernels. Numba itself is loaded only when one has to run compiled."""

import pickle
from collections.abc import Callable
from functools import cached_property
from types import FunctionType
from typing import Any, TypeVar, cast

from nedpf.base.compiled import cache

Function = TypeVar("Function", bound=Callable[..., Any])
PARTS: list[FunctionType] = []

# Taken now, so that it describes the code that is imported even if the files change later.
cache.digest()


class Kernel:
    # While this is set, calls go to it: see `warm_up`.
    stand_in: Callable[["Kernel", tuple[Any, ...]], Any] | None = None

    def __init__(self, function: Callable[..., Any], *, inline: bool) -> None:
        self.py_func = cast(FunctionType, function)
        self.inline = inline

    def __call__(self, *arguments: Any) -> Any:
        stand_in = Kernel.stand_in
        if stand_in is None:
            return self.run_compiled(arguments)
        return stand_in(self, arguments)

    def run_compiled(self, arguments: tuple[Any, ...]) -> Any:
        try:
            return self.compiled(*arguments)
        except (EOFError, pickle.UnpicklingError):
            # A full disk or a crash has cut a file of the cache short.
            from nedpf.base.compiled.compiler import clear_cache

            clear_cache()
            return self.compiled(*arguments)

    @cached_property
    def compiled(self) -> Any:
        from nedpf.base.compiled.compiler import dispatcher_of

        return dispatcher_of(self.py_func, PARTS, inline=self.inline)

    # By these two, Numba takes a kernel that another one names for its compiled form.
    @property
    def _numba_type_(self) -> Any:
        return self.compiled._numba_type_

    @property
    def targetoptions(self) -> Any:
        return self.compiled.targetoptions


def kernel(function: Function) -> Function:
    """Compile `function` on first use. It runs without the GIL and divides as NumPy does."""
    return cast(Function, Kernel(function, inline=False))


def kernel_part(function: Function) -> Function:
    """Compile `function` for kernels to call. It may not allocate or return an array.

    That lets it do without Numba's reference counts, which would be kept for every array in a
    NamedTuple at each call.
    """
    PARTS.append(cast(FunctionType, function))
    return function


def kernel_inline(function: Function) -> Function:
    """Compile `function` as if it were written out in its caller. For one with few callers.

    Numba compiles a part again within every function above it, so deep calls are slow to compile.
    """
    return cast(Function, Kernel(function, inline=True))
