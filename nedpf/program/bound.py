"""A lower bound on a program's cost, worked out from duals and not taken from the solver."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.program.builder import NamedProgram
from nedpf.program.pivots import Pivots


def consistent(program: NamedProgram, duals: Floats) -> Floats:
    """Duals under which no unbounded variable gains by moving, as a bound needs."""
    limit = np.where(duals > 0, program.floor, program.ceiling)
    duals = np.where(np.isinf(limit), 0.0, duals)
    if program.pivots.any():
        gain = (program.matrix.T @ duals)[np.isinf(program.lo)]
        duals[program.pivots] -= Pivots(program).factors.solve(gain)
    return duals


def bound_by_period(program: NamedProgram, x: Floats, duals: Floats) -> Floats:
    """The Lagrangian's least value, which holds for any consistent duals, split over the periods.

    Each period gets its cost at `x`, less the share of the gap that its own variables and rows
    leave. For a period that no row ties to another, that is a bound on its own cost.
    """
    bounded = np.isfinite(program.lo)
    earned = (program.matrix.T @ duals)[bounded]
    net_slope = program.slope[bounded] - earned
    curvature = program.curvature[bounded]
    lo, hi = program.lo[bounded], program.hi[bounded]
    best = np.where(net_slope > 0, lo, hi)
    inside = (net_slope + curvature * lo < 0) & (net_slope + curvature * hi > 0)
    best[inside] = -net_slope[inside] / curvature[inside]
    by_variable = (0.5 * curvature * best + net_slope) * best + earned * x[bounded]

    activity = program.matrix @ x
    limit = np.select([duals > 0, duals < 0], [program.floor, program.ceiling], activity)
    by_row = duals * (limit - activity)

    periods = len(program.fixed_cost)
    return (
        program.fixed_cost
        + np.bincount(program.variable_period[bounded], by_variable, periods)
        + np.bincount(program.row_period, by_row, periods)
    )
