"""Values that change by the period, for some units, fuels, buses or areas."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from nedpf.base.arrays import Floats, freeze_arrays

Key = TypeVar("Key", int, str)


@dataclass(frozen=True, eq=False)
class Series(Generic[Key]):
    """`values[period, k]` is that of `keys[k]`."""

    keys: tuple[Key, ...]
    values: Floats

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @staticmethod
    def of(columns: Mapping[Key, Floats]) -> "Series[Key] | None":
        if not columns:
            return None
        return Series(tuple(columns), np.column_stack(list(columns.values())))

    @property
    def columns(self) -> dict[Key, Floats]:
        return dict(zip(self.keys, self.values.T, strict=True))

    def renamed(self, new_keys: Mapping[Key, Key]) -> "Series[Key] | None":
        """Without those that have no new key."""
        columns = self.columns
        return Series.of({new_keys[key]: columns[key] for key in columns if key in new_keys})
