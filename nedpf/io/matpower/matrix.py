"""One table of a MATPOWER case."""

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.base.errors import InputError, Problem
from nedpf.io.matpower.statements import COLUMNS, Workspace

_LEAST_WIDTH = {"bus": 13, "gen": 10, "branch": 11, "gencost": 5, "dcline": 17, "switch": 7}
# A file's statements cannot use the names of these columns, which clash with the other tables'.
_DC_LINE = "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1"
_COLUMNS = COLUMNS | {"dcline": _DC_LINE, "switch": "F_BUS T_BUS P Q STATE RATING STATUS"}


class Matrix:
    """One of the tables, with its columns by name."""

    def __init__(self, space: Workspace, name: str) -> None:
        full_name = space.prefix + name
        if full_name not in space.matrices:
            if name == "gencost":
                raise InputError(
                    "The case has no cost data (mpc.gencost), so it can be used for a power flow "
                    "only."
                )
            raise InputError(
                f"The file defines no {full_name} table, so it is not a MATPOWER case."
            )
        self.name = name
        self.values = space.matrices[full_name]
        self.lines = space.lines.get(full_name)
        width = _LEAST_WIDTH[name]
        if not space.prefix and name in ("gen", "branch"):
            # Version 1 has no struct, and its further columns are the results of a solve.
            self.values = self.values[:, :width]
        if name == "branch" and not self.values.size:
            self.values = np.zeros((0, width))
        elif not self.values.size or self.values.shape[1] < width:
            raise InputError(f"{full_name} needs a row of at least {width} columns.")

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, column: str) -> Floats:
        """A column that the table stops short of is 0, which MATPOWER reads as not given."""
        place = _COLUMNS[self.name].split().index(column)
        return self.values[:, place] if place < self.values.shape[1] else np.zeros(len(self))

    def problem(self, row: int, message: str, column: str | None = None) -> Problem:
        unit = f"G{row + 1}" if self.name.startswith("gen") else None
        return Problem(message, self.lines[row] if self.lines else None, column, unit)

    def require(self, holds: Bools, message: str, column: str | None = None) -> None:
        if not holds.all():
            rows = np.flatnonzero(~holds).tolist()
            raise InputError(self.problem(row, message, column) for row in rows)

    def whole(self, column: str) -> Ints:
        values = self[column]
        is_whole = (np.abs(values) < 1e15) & (values == np.floor(values))
        self.require(is_whole, "it must be a whole number.", column)
        return values.astype(np.int64)
