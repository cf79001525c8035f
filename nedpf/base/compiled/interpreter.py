"""Running a kernel's own source as plain Python: the same arithmetic, slowly, with no compiling."""

import sys
from collections.abc import Callable, Iterator
from functools import cache
from operator import itemgetter
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nedpf.base.compiled import PARTS, Kernel


def interpret(kernel: Kernel, arguments: tuple[Any, ...]) -> Any:
    """If the kernel raises, no argument changes, so that it can be run again compiled."""
    saved = [(array, array.copy()) for array in _writable_arrays(arguments)]
    try:
        with np.errstate(all="ignore"):
            return _as_returned(_twin(kernel.py_func)(*_with_named_fields(arguments)))
    except BaseException:
        for array, before in saved:
            array[...] = before
        raise


def _twin(function: FunctionType) -> FunctionType:
    return FunctionType(function.__code__, _namespace(function.__module__), function.__name__)


@cache
def _namespace(module: str) -> dict[str, Any]:
    """A module's names, with all that only Numba understands put in Python's terms."""
    names = dict(vars(sys.modules[module]))
    for name, value in names.items():
        if isinstance(value, Kernel):
            names[name] = _lazy_twin(value.py_func)
        elif isinstance(value, FunctionType) and value in PARTS:
            names[name] = _lazy_twin(value)
        elif isinstance(value, np.dtype) and value.names:
            names[name] = _with_attributes(value)
        elif isinstance(value, ModuleType) and value.__name__.startswith("nedpf."):
            names[name] = SimpleNamespace(**_namespace(value.__name__))
    return names


def _lazy_twin(function: FunctionType) -> Callable[..., Any]:
    # Put off until the first call, when the namespace that this goes into is complete.
    twin = cache(lambda: _twin(function))

    def call(*arguments: Any, **named: Any) -> Any:
        return twin()(*arguments, **named)

    return call


def _writable_arrays(value: Any) -> Iterator[NDArray[Any]]:
    if isinstance(value, tuple):
        for item in value:
            yield from _writable_arrays(item)
    elif isinstance(value, np.ndarray) and value.flags.writeable:
        yield value


def _with_named_fields(value: Any) -> Any:
    if isinstance(value, tuple):
        return _mapped(_with_named_fields, value)
    if isinstance(value, np.ndarray | np.void) and value.dtype.names:
        return value.view(_with_attributes(value.dtype))
    return value


@cache
def _with_attributes(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """Kernels write `unit.cost`. NumPy's own `record` allows that too, but is far slower."""
    fields = {name: _attribute(name) for name in dtype.names or ()}
    record = type("Record", (np.void,), fields)
    return np.dtype((record, dtype))


def _attribute(name: str) -> property:
    def assign(record: np.void, value: Any) -> None:
        record[name] = value

    return property(itemgetter(name), assign)


def _as_returned(value: Any) -> Any:
    """Compiled code returns Python's numbers, not NumPy's."""
    if isinstance(value, tuple):
        return _mapped(_as_returned, value)
    if isinstance(value, np.number | np.bool_):
        return value.item()
    return value


def _mapped(change: Callable[[Any], Any], items: tuple[Any, ...]) -> tuple[Any, ...]:
    changed = [change(item) for item in items]
    return type(items)(*changed) if hasattr(items, "_fields") else tuple(changed)
