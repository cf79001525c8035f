"""Array types, and the means to keep a frozen dataclass's arrays frozen too."""

from dataclasses import fields
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Complexes: TypeAlias = NDArray[np.complex128]
# Structured arrays give compiled kernels named fields without the cost of many arguments.
Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def freeze_arrays(instance: Any) -> None:
    """Make every array field of a dataclass read-only."""
    for field in fields(instance):
        value = getattr(instance, field.name)
        if isinstance(value, np.ndarray):
            frozen(value)
