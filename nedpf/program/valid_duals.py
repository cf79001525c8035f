"""Every set of duals that proves a solution optimal.

At a kink or a limit there are many, and a solver may return any. They form a polyhedron, over
which the highest value of a row's dual is the cost of that row's next MW, and the lowest is what
its last MW cost. It is held as the changes that may be made to the solver's own duals.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.program.builder import NamedProgram, Program
from nedpf.program.pivots import ROUNDING, Pivots, embedding
from nedpf.program.polyhedron import Polyhedron
from nedpf.program.solvers import Attempts, Solution, minimise

# A variable or a row this near to a limit is at it.
_AT_LIMIT_MW = 2e-5
# How a network's prices depend on its binding lines is a dense table, of at most this size.
_MOST_SENSITIVITIES = 20_000_000
# With no interior PIQP's gap stalls. The duals must be valid, but need only be near the least.
_ATTEMPTS: Attempts = ({}, {"eps_duality_gap_abs": 1e-4})


class ValidDuals:
    """`own` are the solver's."""

    def __init__(self, program: NamedProgram, solution: Solution, price_scale: float) -> None:
        self._scale = price_scale
        x = solution.x
        duals = solution.duals
        activity = program.matrix @ x
        at_floor = self._at_limit(activity - program.floor, duals)
        at_ceiling = self._at_limit(program.ceiling - activity, -duals)
        is_equality = program.floor == program.ceiling
        at_floor |= is_equality
        at_ceiling |= is_equality
        binds = at_floor | at_ceiling
        self.own = np.where(binds, duals, 0.0)
        # The sign of each binding row's dual, or 0 where it may have either.
        self._sign = at_floor.astype(float) - at_ceiling

        self._rows, self._basis, settled = _without_pivots(program, binds)
        reduced_cost = program.slope + program.curvature * x - program.matrix.T @ duals
        at_lo = self._at_limit(x - program.lo, reduced_cost)
        at_hi = self._at_limit(program.hi - x, -reduced_cost)
        # No variable may gain by leaving the place where it is.
        tested = ~(at_lo & at_hi) & ~settled
        own = self.own[self._rows]
        sign = self._sign[self._rows]
        changes = Program(
            curvature=np.zeros(len(own)),
            slope=np.zeros(len(own)),
            lo=np.where(sign > 0, np.minimum(-own, 0.0), -np.inf),
            hi=np.where(sign < 0, np.maximum(-own, 0.0), np.inf),
            matrix=_tidy(program.matrix[:, tested].T @ self._basis),
            floor=np.select([at_lo, at_hi], [-np.inf, np.minimum(reduced_cost, 0.0)])[tested],
            ceiling=np.select([at_hi, at_lo], [np.inf, np.maximum(reduced_cost, 0.0)])[tested],
        )
        self._changes = Polyhedron(changes)

    def next_mw(self, directions: csr_array, most: Floats | float = np.inf) -> Floats:
        """For each row of `directions`, the cost of moving the program's limits by that much.

        Where they can go no further it is the cost of the last MW, and infinite where they cannot
        move at all. NaN marks what would take too long to find. `most` is the cost of a way that
        the program does not hold.
        """
        reduced = _tidy(directions @ self._basis)
        own = directions @ self.own
        change = np.minimum(self._changes.highest(reduced), most - own)
        stuck = np.flatnonzero(change == np.inf)
        if stuck.size:
            change[stuck] = -self._changes.highest(-reduced[stuck])
        return np.asarray(own + change)

    def least_norm(self) -> Floats | None:
        """The valid duals under which the limits earn least, so prices stay near units' costs.

        None if the solver does not find them.
        """
        changes = self._changes.program
        if not changes.lo.size:
            return self.own
        rows = self._rows[self._changes.free]
        sign = self._sign[rows]
        # A slight pull keeps a price that is free to grow without end at the end of its range.
        pull = np.where(sign == 0, 1e-3 / self._scale, 0.0)
        slope = sign + pull * (self.own[rows] - self._scale)
        found = minimise(replace(changes, slope=slope, curvature=pull), 1.0, _ATTEMPTS)
        if found is None:
            return None
        return np.asarray(self.own + self._basis[:, self._changes.free] @ found.x)

    def _at_limit(self, slack: Floats, dual: Floats) -> Bools:
        # An interior-point method stops a little short of a limit, with a dual that gives it away.
        return (slack <= _AT_LIMIT_MW) | (slack < np.minimum(dual / self._scale, 1e-2))


def _without_pivots(program: NamedProgram, binds: Bools) -> tuple[Ints, csr_array, Bools]:
    """The rows whose duals decide all others, the matrix that gives all, and the variables settled.

    On a network, one price in each island and the binding lines' duals fix every bus's price.
    """
    pivots = Pivots(program)
    rows = np.flatnonzero(binds & ~program.pivots)
    if 0 < pivots.table_size(rows) <= _MOST_SENSITIVITIES:
        return rows, pivots.combinations(rows), pivots.unbounded
    rows = np.flatnonzero(binds)
    return rows, embedding(rows, len(binds)), np.zeros(len(program.lo), bool)


def _tidy(matrix: csr_array) -> csr_array:
    matrix = csr_array(matrix)
    matrix.data[np.abs(matrix.data) <= ROUNDING] = 0.0
    matrix.eliminate_zeros()
    return matrix
