"""Results without a solver's last digits, for files: 0 for 2e-13, and 50 for 49.99999999999997."""

from typing import Any, TypeVar, cast

import numpy as np

T = TypeVar("T")
# A tenth of the verifier's tolerance. A large figure may also lose its thirteenth digit.
_MOST_CHANGE = 1e-7
_MOST_SHARE = 1e-12
_DECIMALS = 4
# These are meant to be tiny.
_AS_THEY_ARE = ("gap", "Relative gap")


def without_noise(figures: T) -> T:
    """A number, a column, a table or a JSON document. All but its floats stay as they are."""
    return cast(T, _cleaned(figures))


def _cleaned(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: each if key in _AS_THEY_ARE else _cleaned(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_cleaned, value))
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        nearest = value.round(_DECIMALS) + 0.0  # Adding 0 turns −0 into 0.
        is_near = np.isclose(value, nearest, _MOST_SHARE, _MOST_CHANGE)
        return np.where(is_near, nearest, value)
    if isinstance(value, float):
        short = round(value, _DECIMALS) + 0.0
        return short if abs(value - short) <= _MOST_CHANGE + _MOST_SHARE * abs(short) else value
    return value
