"""A separable convex quadratic program, solved by PIQP and bounded independently of it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import piqp
from scipy.sparse import csc_matrix, csr_array, diags, eye_array, hstack
from scipy.sparse.linalg import splu

from nedpf.model.arrays import Floats, Ints

_SETTINGS = {"eps_abs": 1e-8, "eps_rel": 1e-12, "max_iter": 120}
_SETTINGS |= {"eps_duality_gap_abs": 1e-8, "eps_duality_gap_rel": 1e-11}
# Reactances that span many powers of ten can stall the first attempt.
_ATTEMPTS: tuple[dict[str, Any], ...] = (
    {},
    {
        "iterative_refinement_always_enabled": True,
        "reg_lower_limit": 1e-13,
        "reg_finetune_lower_limit": 1e-15,
    },
    {"preconditioner_iter": 0, "iterative_refinement_always_enabled": True},
)


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise Σ ½·curvature·x² + slope·x, with lo ≤ x ≤ hi and floor ≤ rows·x ≤ ceiling.

    `pivots` are equality rows, as many as there are unbounded variables, which fix those.
    """

    curvature: Floats
    slope: Floats
    lo: Floats
    hi: Floats
    rows: csr_array
    floor: Floats
    ceiling: Floats
    pivots: Ints


@dataclass(frozen=True, eq=False)
class Solution:
    """`prices` are what the cost rises by when a row's limits rise by 1."""

    x: Floats
    prices: Floats


def minimise(program: Program, price_scale: float, *, retry: bool = True) -> Solution | None:
    """None where the solver finds no solution, for whatever reason."""
    # An interior-point method needs an interior, so fixed variables are taken out.
    free = program.lo < program.hi
    x = np.where(free, 0.0, program.lo)
    rows, taken = program.rows.tocsc()[:, free].tocsr(), program.rows @ x
    floor, ceiling = program.floor - taken, program.ceiling - taken
    live = np.asarray(abs(rows).sum(axis=1)) > 0
    if (np.maximum(floor, -ceiling)[~live] > 1e-7).any():
        return None
    equal, between = live & (floor == ceiling), live & (floor != ceiling)
    prices = np.zeros(len(floor))
    if not free.any():
        return Solution(x, prices)
    data = (
        csc_matrix(diags(program.curvature[free] / price_scale)),
        program.slope[free] / price_scale,
        csc_matrix(rows[equal]),
        floor[equal],
        csc_matrix(rows[between]),
        floor[between],
        ceiling[between],
        program.lo[free],
        program.hi[free],
    )
    result = next(
        filter(None, (_run(data, each) for each in _ATTEMPTS[: None if retry else 1])), None
    )
    if result is None:
        return None
    x[free] = np.clip(result.x, program.lo[free], program.hi[free])
    prices[equal], prices[between] = -result.y, result.z_l - result.z_u
    return Solution(x, _consistent(program, prices * price_scale))


def _run(data: tuple[Any, ...], extra: dict[str, Any]) -> Any:
    solver = piqp.SparseSolver()
    for name, value in (_SETTINGS | extra).items():
        setattr(solver.settings, name, value)
    solver.setup(*data)
    status, info = solver.solve(), solver.result.info
    # A run that stalls just short of these tight tolerances is still worth verifying.
    is_close = info.primal_res < 1e-7 and info.dual_res < 1e-5 and info.duality_gap_rel < 1e-7
    return solver.result if status == piqp.PIQP_SOLVED or is_close else None


def _consistent(program: Program, prices: Floats) -> Floats:
    """Prices under which no unbounded variable gains by moving, as a bound needs."""
    prices = np.where(np.isinf(np.where(prices > 0, program.floor, program.ceiling)), 0.0, prices)
    if program.pivots.size:
        columns = program.rows.tocsc()[:, np.isinf(program.lo)]
        prices[program.pivots] -= splu(columns.tocsr()[program.pivots].T.tocsc()).solve(
            columns.T @ prices
        )
    return prices


def lower_bound(program: Program, prices: Floats) -> float:
    """The Lagrangian's least value. It holds for any consistent prices, however they were found."""
    bounded = np.isfinite(program.lo)
    slope = (program.slope - program.rows.T @ prices)[bounded]
    curvature, lo, hi = program.curvature[bounded], program.lo[bounded], program.hi[bounded]
    x = np.where(slope > 0, lo, hi)
    inside = (slope + curvature * lo < 0) & (slope + curvature * hi > 0)
    x[inside] = -slope[inside] / curvature[inside]
    limits = np.where(prices > 0, program.floor, np.where(prices < 0, program.ceiling, 0.0))
    return float((0.5 * curvature * x + slope) @ x + prices @ limits)


def least_violation(program: Program, weights: Floats) -> Floats | None:
    """How far above (+) or below (−) its limits each row must go, at the least weighted total.

    `weights[0]` prices going above and `weights[1]` going below. Rows with weight 0 must hold.
    """
    sides = [np.flatnonzero((weights[0] > 0) & np.isfinite(program.ceiling))]
    sides.append(np.flatnonzero((weights[1] > 0) & np.isfinite(program.floor)))
    identity, size = eye_array(len(program.floor), format="csc"), len(program.lo)
    give = hstack([-identity[:, sides[0]], identity[:, sides[1]]])
    elastic = replace(
        program,
        curvature=np.zeros(size + give.shape[1]),
        slope=np.concatenate([np.zeros(size), weights[0, sides[0]], weights[1, sides[1]]]),
        lo=np.concatenate([program.lo, np.zeros(give.shape[1])]),
        hi=np.concatenate([program.hi, np.full(give.shape[1], np.inf)]),
        rows=hstack([program.rows, give], format="csr"),
    )
    solution = minimise(elastic, 1.0)
    return None if solution is None else np.asarray(-(give @ solution.x[size:]))
