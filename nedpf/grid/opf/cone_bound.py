"""A lower bound from Jabr's second-order cone relaxation, or the proof that no dispatch exists.

V² at each bus, and V_i·V_j·cos and V_i·V_j·sin of the angle between neighbours, make every flow
linear. The identity that ties them is relaxed to a cone. Clarabel solves that, and the bound is
recomputed from its duals, so it holds however well Clarabel has converged.
"""

from dataclasses import dataclass
from typing import NamedTuple

import clarabel
import numpy as np
from scipy.sparse import csc_matrix, csr_array, diags_array, eye_array, vstack

from nedpf.base.arrays import Floats, Ints
from nedpf.grid.opf.problem import OpfProblem

# The usual range of V², from 0.9 to 1.1 p.u.
_VOLTAGE_BAND = 0.4


class Blame(NamedTuple):
    """How much each limit adds to a proof that there is no dispatch."""

    rating: Floats
    angle: Floats
    v_min: Floats
    v_max: Floats
    source_lo: Floats
    source_hi: Floats


@dataclass(frozen=True, eq=False)
class Relaxed:
    """`bound` leaves out the fixed costs. It is infinite, with `blame`, if there is no dispatch."""

    bound: float
    blame: Blame | None = None


class _Rows(NamedTuple):
    """limit − matrix·x lies in a cone."""

    matrix: csr_array
    limit: Floats


def cone_bound(problem: OpfProblem, tolerance: float = 1e-8) -> Relaxed:
    price = problem.sources.typical_price
    relaxation = _Relaxation(problem, price)
    duals = relaxation.solve(tolerance)
    if relaxation.least(duals, with_costs=False) > 1e-7 * np.abs(duals).max():
        return Relaxed(np.inf, relaxation.blame(duals))
    bound = price * relaxation.least(duals, with_costs=True)
    return Relaxed(bound if np.isfinite(bound) else -np.inf)


class _Relaxation:
    """x is V² by bus, the cosine term by pair of neighbours, the sine term, then the sources."""

    def __init__(self, problem: OpfProblem, price: float) -> None:
        self._problem = problem
        ends = problem.ends
        sources = problem.sources
        n = len(problem.buses)
        keys = np.minimum(ends.near, ends.far) * n + np.maximum(ends.near, ends.far)
        pairs, pair = np.unique(keys, return_inverse=True)
        self._low, self._high = pairs // n, pairs % n
        m = len(pairs)
        self._first_source = n + 2 * m
        identity = eye_array(self._first_source + len(sources.lo), format="csr")
        self._square = identity[:n]
        self._cosine = identity[n : n + m]
        self._sine = identity[n + m : n + 2 * m]
        # For each end, its own cosine and sine.
        cosine = self._cosine[pair]
        sine = _times(np.where(ends.near < ends.far, 1.0, -1.0), self._sine[pair])
        near = self._square[ends.near]
        p = (
            _times(ends.own.real, near)
            + _times(ends.mutual.real, cosine)
            - _times(ends.mutual.imag, sine)
        )
        q = (
            _times(ends.own.imag, near)
            + _times(ends.mutual.imag, cosine)
            + _times(ends.mutual.real, sine)
        )

        to_buses = eye_array(n, format="csr")[ends.near].T
        drawn = vstack(
            [
                to_buses @ p + _times(problem.shunt.real, self._square),
                to_buses @ q + _times(problem.shunt.imag, self._square),
            ]
        )
        self._balance = _Rows(
            csr_array(drawn - sources.matrix @ identity[self._first_source :]), -problem.demand
        )
        self._angles = self._angle_rows(cosine, sine)
        self._rated = np.flatnonzero(np.isfinite(ends.rating))
        nothing = csr_array((len(self._rated), identity.shape[1]))
        self._ratings = _cones([nothing, p[self._rated], q[self._rated]], ends.rating[self._rated])
        low, high = self._square[self._low], self._square[self._high]
        self._products = _cones(
            [low + high, 2 * self._cosine, 2 * self._sine, low - high], np.zeros(m)
        )
        self._lo, self._hi = self._box(pair)
        costless = np.zeros(self._first_source)
        self._slope = np.concatenate([costless, sources.slope / price])
        self._curvature = np.concatenate([costless, sources.curvature / price])
        self._parts = (self._balance, self._angles, self._ratings, self._products)
        self._matrix = vstack([part.matrix for part in self._parts], format="csr")
        self._limit = np.concatenate([part.limit for part in self._parts])

    def _angle_rows(self, cosine: csr_array, sine: csr_array) -> _Rows:
        """Limits that are at most half a turn apart make a wedge."""
        problem = self._problem
        self._angled = lines = np.flatnonzero(problem.angle_max - problem.angle_min <= np.pi)
        lowest, highest = problem.angle_min[lines], problem.angle_max[lines]
        above = _times(np.cos(highest), sine[lines]) - _times(np.sin(highest), cosine[lines])
        below = _times(np.sin(lowest), cosine[lines]) - _times(np.cos(lowest), sine[lines])
        return _Rows(vstack([above, below], format="csr"), np.zeros(2 * len(lines)))

    def _box(self, pair: Ints) -> tuple[Floats, Floats]:
        """Finite limits on every variable, which the bound needs."""
        problem = self._problem
        ends = problem.ends
        sources = problem.sources
        most = problem.v_max[self._low] * problem.v_max[self._high]
        widest = np.full(len(most), np.pi)
        reach = np.maximum(np.abs(problem.angle_min), np.abs(problem.angle_max))
        np.minimum.at(widest, pair[: len(reach)], reach)
        least = problem.v_min[self._low] * problem.v_min[self._high]
        least_cosine = np.cos(widest) * np.where(widest < np.pi / 2, least, most)
        # No source can give more than the whole network and the others could take.
        limited = np.concatenate([sources.lo, sources.hi])
        vast = np.abs(limited[np.isfinite(limited)]).sum() + np.abs(problem.demand).sum()
        admittance = (
            np.abs(ends.own).sum() + np.abs(ends.mutual).sum() + np.abs(problem.shunt).sum()
        )
        vast += admittance * problem.v_max.max() ** 2
        lo = np.concatenate([problem.v_min**2, least_cosine, -most, np.maximum(sources.lo, -vast)])
        hi = np.concatenate([problem.v_max**2, most, most, np.minimum(sources.hi, vast)])
        return lo, hi

    def solve(self, tolerance: float) -> Floats:
        """The duals of every row but the box's, moved into their cones."""
        n = len(self._problem.buses)
        sources = self._problem.sources
        identity = eye_array(len(self._lo), format="csr")
        # The cones already hold the products within their box, but for the least cosine.
        pairs = len(self._low)
        has_lo = np.concatenate(
            [np.ones(n + pairs, bool), np.zeros(pairs, bool), np.isfinite(sources.lo)]
        )
        has_hi = np.concatenate(
            [np.ones(n, bool), np.zeros(2 * pairs, bool), np.isfinite(sources.hi)]
        )
        # Two equal limits leave no interior, which stalls the solver. They become an equation.
        is_fixed = has_hi & (self._lo == self._hi)
        fixed = np.flatnonzero(is_fixed)
        above = np.flatnonzero(has_lo & ~is_fixed)
        below = np.flatnonzero(has_hi & ~is_fixed)
        matrix = vstack([self._matrix, -identity[above], identity[below], identity[fixed]])
        limit = np.concatenate([self._limit, -self._lo[above], self._hi[below], self._hi[fixed]])
        cones = [
            clarabel.ZeroConeT(2 * n),
            clarabel.NonnegativeConeT(len(self._angles.limit)),
            *[clarabel.SecondOrderConeT(3)] * len(self._rated),
            *[clarabel.SecondOrderConeT(4)] * len(self._low),
            clarabel.NonnegativeConeT(len(above) + len(below)),
            clarabel.ZeroConeT(len(fixed)),
        ]
        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.max_iter = 100
        settings.tol_feas = tolerance
        settings.tol_gap_abs = tolerance
        settings.tol_gap_rel = tolerance
        settings.direct_solve_method = "qdldl"
        curvature = csc_matrix(diags_array(self._curvature))
        solver = clarabel.DefaultSolver(
            curvature, self._slope, csc_matrix(matrix), limit, cones, settings
        )
        duals: Floats = np.nan_to_num(np.array(solver.solve().z)[: len(self._limit)])
        _, angles, ratings, products = self._by_part(duals)
        angles[:] = np.maximum(angles, 0.0)
        for cone in (ratings.reshape(-1, 3), products.reshape(-1, 4)):
            cone[:, 0] = np.linalg.norm(cone[:, 1:], axis=1)
        return duals

    def _by_part(self, duals: Floats) -> list[Floats]:
        return np.split(duals, np.cumsum([len(part.limit) for part in self._parts])[:-1])

    def least(self, duals: Floats, *, with_costs: bool) -> float:
        """The Lagrangian's least value over the box. Above 0 without costs, nothing is feasible."""
        slope = duals @ self._matrix
        curvature = np.zeros(len(slope))
        if with_costs:
            slope += self._slope
            curvature = self._curvature
        x = np.where(slope > 0, self._lo, self._hi)
        curved = curvature > 0
        x[curved] = np.clip(-slope[curved] / curvature[curved], self._lo[curved], self._hi[curved])
        return float((0.5 * curvature * x + slope) @ x - duals @ self._limit)

    def blame(self, duals: Floats) -> Blame:
        """What easing each limit by the same share would take from the proof."""
        problem = self._problem
        lines = len(problem.branches)
        n = len(problem.buses)
        _, angles, ratings, _ = self._by_part(duals)
        rating = np.bincount(
            self._rated % max(lines, 1), ratings[::3] * problem.ends.rating[self._rated], lines
        )
        width = (problem.angle_max - problem.angle_min)[self._angled]
        angle = np.bincount(np.tile(self._angled, 2), angles * np.tile(width, 2) / 2, lines)
        slope = duals @ self._matrix
        # A limit of 0 can be at fault too, so each counts as at least a little of the load.
        load = np.abs(problem.demand).sum()
        ease_lo = np.clip(np.abs(self._lo), 0.02 * load, load)
        ease_hi = np.clip(np.abs(self._hi), 0.02 * load, load)
        ease_lo[:n] = _VOLTAGE_BAND
        ease_hi[:n] = _VOLTAGE_BAND
        at_lo = np.maximum(slope, 0.0) * ease_lo
        at_hi = np.maximum(-slope, 0.0) * ease_hi
        sources = slice(self._first_source, None)
        return Blame(
            rating.astype(float),
            angle.astype(float),
            at_lo[:n],
            at_hi[:n],
            at_lo[sources],
            at_hi[sources],
        )


def _times(factors: Floats, matrix: csr_array) -> csr_array:
    """Each row by its factor."""
    values = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
    return csr_array((values, matrix.indices, matrix.indptr), matrix.shape)


def _cones(entries: list[csr_array], first: Floats) -> _Rows:
    """For each row k, ‖entries[1:][k]·x‖ ≤ entries[0][k]·x + first[k]."""
    order = np.arange(len(entries) * len(first)).reshape(len(entries), -1).T.ravel()
    limit = np.zeros((len(first), len(entries)))
    limit[:, 0] = first
    return _Rows(-vstack(entries, format="csr")[order], limit.ravel())
