"""Taking a network's angles out of a program's rows, which leaves their shift factors."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu

from nedpf.base.arrays import Floats, Ints
from nedpf.program.builder import NamedProgram

# A smaller factor is rounding.
ROUNDING = 1e-10


class Pivots:
    """The rows that fix a program's `unbounded` variables. Other rows may be `linked` to those."""

    def __init__(self, program: NamedProgram) -> None:
        self._program = program
        self.rows = np.flatnonzero(program.pivots)
        self.unbounded = np.isinf(program.lo)
        self._on_unbounded = program.matrix[:, self.unbounded]
        self.linked = np.diff(self._on_unbounded.indptr) > 0

    @cached_property
    def factors(self) -> Any:
        """The LU factors of the pivot rows on the unbounded variables, transposed."""
        return splu(self._on_unbounded[self.rows].T.tocsc())

    def completed(self, x: Floats) -> Floats:
        """With the unbounded variables that the pivot rows ask for."""
        program = self._program
        x = np.where(self.unbounded, 0.0, x)
        lacking = (program.floor - program.matrix @ x)[self.rows]
        x[self.unbounded] = self.factors.solve(lacking, "T")
        return x

    def table_size(self, rows: Ints) -> int:
        """Of the dense table that `combinations` works out for these rows."""
        periods = self._program.row_period[rows[self.linked[rows]]]
        return int(np.bincount(periods).max(initial=0)) * len(self.rows)

    def combinations(self, rows: Ints) -> csr_array:
        """Column k adds to `rows[k]` as much of each pivot row as frees it of unbounded variables.

        So it also says how the pivot rows' duals follow that row's.
        """
        program = self._program
        own = embedding(rows, len(program.floor))
        linked = np.flatnonzero(self.linked[rows])
        if not linked.size:
            return own
        # Periods do not share unbounded variables, so one solve serves the k-th row of each.
        linked = linked[np.argsort(program.row_period[rows[linked]], kind="stable")]
        period = program.row_period[rows[linked]]
        rank = np.arange(len(linked)) - np.searchsorted(period, period)
        by_rank = csr_array((np.ones(len(rank)), (np.arange(len(rank)), rank)))
        weight = -self.factors.solve((self._on_unbounded[rows[linked]].T @ by_rank).toarray())
        column_of = np.zeros((len(program.fixed_cost), rank.max() + 1), np.int64)
        column_of[period, rank] = linked
        pivot, own_rank = np.nonzero(np.abs(weight) > ROUNDING)
        pivot_rows = self.rows[pivot]
        places = (pivot_rows, column_of[program.row_period[pivot_rows], own_rank])
        return own + csr_array((weight[pivot, own_rank], places), own.shape)


def embedding(rows: Ints, size: int) -> csr_array:
    """Column k picks `rows[k]`."""
    return csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), (size, len(rows)))
