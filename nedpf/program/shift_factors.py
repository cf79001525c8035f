"""A linear program on a network, by the dual simplex method on only the rows that matter.

It starts with no angles and no line's limit. The worst rows that an answer breaks are added as
sums of shift factors, and HiGHS goes on from its last basis.
"""

import numpy as np
from scipy.sparse import csr_array, hstack

from nedpf.base import progress
from nedpf.base.arrays import Floats, Ints
from nedpf.base.words import count
from nedpf.program.builder import NamedProgram
from nedpf.program.pivots import Pivots
from nedpf.program.solvers import Solution, add_rows, highs_with

_MOST_EXCESS = 1e-7
# Relieving the worst lines relieves most others. A round adds at least so many for each period.
_FIRST_ROWS = 5
# Shift factors are dense. Past so many, a method that keeps the angles is the better one.
_MOST_ENTRIES = 10_000_000
_OPTIONS = {
    "presolve": "off",
    # It pauses after so many, so that it can be stopped.
    "simplex_iteration_limit": 2_000,
    "small_matrix_value": 1e-12,
}


def minimise_by_shift_factors(program: NamedProgram) -> Solution | None:
    """Whole numbers are relaxed. None where it finds no solution, for whatever reason."""
    relaxation = _Relaxation(program)
    added = np.flatnonzero((program.floor == program.ceiling) & ~program.pivots)
    while relaxation.add(added) and (x := relaxation.solve()) is not None:
        activity = program.matrix @ x
        excess = np.maximum(program.floor - activity, activity - program.ceiling)
        added = relaxation.worst(excess)
        if not added.size:
            # HiGHS's tolerances are on its own scale, and the verifier's are not.
            return Solution(x, relaxation.duals()) if excess.max() <= _MOST_EXCESS else None
    return None


class _Relaxation:
    """Some of a program's rows in HiGHS, on the variables that are bounded and can move."""

    def __init__(self, program: NamedProgram) -> None:
        self._program = program
        self._pivots = Pivots(program)
        self._is_moving = moving = ~self._pivots.unbounded & (program.lo < program.hi)
        self._fixed = np.where(program.lo == program.hi, program.lo, 0.0)
        self._matrix = program.matrix[:, moving]
        self._held = np.zeros(0, np.int64)
        self._combinations: list[csr_array] = []
        self._highs = highs_with(program.part(self._held, np.flatnonzero(moving)))
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)

    def add(self, rows: Ints) -> bool:
        """Whether there is room for them."""
        program = self._program
        if self._highs.getNumNz() + self._pivots.table_size(rows) > _MOST_ENTRIES:
            return False
        combinations = self._pivots.combinations(rows)
        constant = program.matrix @ self._fixed - np.where(program.pivots, program.floor, 0.0)
        constant = constant @ combinations
        matrix = csr_array(combinations.T) @ self._matrix
        floor = program.floor[rows] - constant
        ceiling = program.ceiling[rows] - constant
        add_rows(self._highs, matrix, floor, ceiling)
        self._held = np.append(self._held, rows)
        self._combinations.append(combinations)
        return True

    def solve(self) -> Floats | None:
        status = "kIterationLimit"
        while status == "kIterationLimit":
            progress.report(f"Solving with {count(len(self._held), 'limit')} so far.", 0.5)
            self._highs.run()
            status = self._highs.getModelStatus().name
        if status != "kOptimal":
            return None
        x = self._fixed.copy()
        x[self._is_moving] = self._highs.getSolution().col_value
        return self._pivots.completed(np.clip(x, self._program.lo, self._program.hi))

    def worst(self, excess: Floats) -> Ints:
        """Of the broken rows that it lacks: each period's worst on the network, and all others."""
        is_lacking = (excess > _MOST_EXCESS) & ~self._program.pivots
        is_lacking[self._held] = False
        sparse = np.flatnonzero(is_lacking & ~self._pivots.linked)
        dense = np.flatnonzero(is_lacking & self._pivots.linked)
        dense = dense[np.lexsort((-excess[dense], self._program.row_period[dense]))]
        period = self._program.row_period[dense]
        rank = np.arange(len(dense)) - np.searchsorted(period, period)
        return np.append(sparse, dense[rank < _FIRST_ROWS + len(self._combinations)])

    def duals(self) -> Floats:
        return np.asarray(hstack(self._combinations) @ np.array(self._highs.getSolution().row_dual))
