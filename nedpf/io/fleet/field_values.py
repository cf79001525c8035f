"""A fleet table while it is being read: its fields by name, in the project's units."""

from dataclasses import dataclass

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.base.words import listing
from nedpf.io.cells.measures import Measure
from nedpf.io.cells.remarks import MISSING
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.headers import Column
from nedpf.model.currency import DOLLAR
from nedpf.model.schema.fields import FIELDS

_UNLIMITED = ("inf", "unlimited")


class FieldValues:
    """Remembers which columns were asked for, so that the rest can be listed as unused."""

    def __init__(self, table: Table, columns: dict[str, Column]) -> None:
        self.table = table
        self.columns = columns
        self.used: set[int] = set()
        self.currency = DOLLAR
        self.not_kept: list[str] = []
        self.note = table.notes.append
        self.names = self.texts("name")

    def __len__(self) -> int:
        return len(self.table.rows)

    def __contains__(self, key: str) -> bool:
        return key in self.columns

    def label(self, key: str) -> str:
        return self.table.labels[self.columns[key].index]

    def kind(self, key: str) -> str:
        """The kind of measure in a column's header, or `-`."""
        return self.columns[key].kind if key in self else "-"

    def measure(self, key: str) -> Measure | None:
        return self.columns[key].measure if key in self else None

    def is_explicit(self, key: str) -> bool:
        """Whether the column is mapped, or has the field's own name."""
        return key in self and (self.columns[key].is_mapped or self.label(key) == key)

    def series(self, name: str) -> list[int]:
        return sorted(int(key.split(":")[1]) for key in self.columns if key.startswith(name + ":"))

    def texts(self, key: str) -> list[str]:
        if key not in self:
            return [""] * len(self)
        self.used.add(self.columns[key].index)
        return self.table.texts(self.columns[key].index)

    def numbers(self, key: str, *, optional: bool = False) -> Floats:
        """NaN where blank or absent. An `optional` field also takes NA and the like for blank."""
        if key not in self:
            return np.full(len(self), np.nan)
        column = self.columns[key]
        self.used.add(column.index)
        blank = set(MISSING) if optional else {""}
        if optional and key in FIELDS and FIELDS[key].is_limit:
            blank.update(_UNLIMITED)
        measure = column.measure
        if measure is None and key in ("p_min", "p_max"):
            measure = Measure("power", 1.0)
        return self.table.measured(column.index, measure, blank)

    def not_negative(self, key: str) -> Floats:
        values = self.numbers(key, optional=True)
        blank = "for no limit" if key in FIELDS and FIELDS[key].is_limit else "if there is none"
        self.fault(values < 0, key, f"it cannot be below 0. Leave it blank {blank}.")
        return values

    def as_declared(self, key: str) -> Floats:
        """A field of numbers that needs no more than its declaration."""
        return self.numbers(key, optional=True) if FIELDS[key].signed else self.not_negative(key)

    def fault(self, rows: Bools, key: str | None, message: str) -> None:
        column = self.columns[key].index if key is not None and key in self else None
        for row in np.flatnonzero(rows).tolist():
            self.table.fault(row, column, message)

    def who(self, rows: Bools) -> str:
        """The units in some rows, for a note."""
        places = np.flatnonzero(rows).tolist()
        return listing(
            dict.fromkeys(self.names[k] or f"line {self.table.rows[k].line}" for k in places)
        )

    def unused(self) -> list[int]:
        """The columns that hold something and were not read."""
        return [
            k
            for k in range(len(self.table.labels))
            if k not in self.used and any(row.cells[k] != "" for row in self.table.rows)
        ]


@dataclass(frozen=True)
class UnitFaults:
    """Records a fault of a whole unit at the first of its rows."""

    fields: FieldValues
    first_rows: Ints

    def add(self, unit: int | np.integer, key: str, message: str) -> None:
        column = self.fields.columns[key].index if key in self.fields else None
        self.fields.table.fault(int(self.first_rows[unit]), column, message)
