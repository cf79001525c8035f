"""A stretch that is too large for one program, solved a window at a time.

Each window starts from the outputs that the one before it ended on, and looks further ahead than
it keeps. The windows' duals, joined end to end, give a bound for the whole stretch.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats, Ints
from nedpf.base.errors import InfeasibleError
from nedpf.horizon.programs import enter, scope_of, solve_periods, variables_per_period
from nedpf.horizon.results import Results
from nedpf.model.ramps import Ramps
from nedpf.program.blocks.ramps import RAMP
from nedpf.program.bound import bound_by_period
from nedpf.program.schedule import NO_SOLUTION, Schedule, solve_scope

_WINDOW_VARIABLES = 40_000
_LEAST_LOOK_AHEAD_H = 8


@dataclass(frozen=True, eq=False)
class _Start:
    """A window's first period, and the duals that the window before gave to the ramps into it."""

    first: int
    ramp_duals: Floats | None = None


def solve_by_windows(results: Results, periods: Ints, ramps: Ramps) -> None:
    size = max(_WINDOW_VARIABLES // variables_per_period(results.case), 4)
    look_ahead = min(_look_ahead(results, ramps), 2 * size)
    size = max(size, 2 * look_ahead)
    starts = [_Start(0)]
    last = 0
    while last < len(periods):
        progress.report(
            f"Period {periods[last] + 1:,} of {periods[-1] + 1:,}.", last / len(periods)
        )
        last = min(last + size, len(periods))
        end = last + look_ahead
        while (schedule := _window(results, periods[:end], ramps, starts[-1].first)) is None:
            # An earlier window has ended where this one cannot go on from, so both become one.
            starts.pop()
            if not starts:
                raise InfeasibleError(NO_SOLUTION)
        start = starts[-1]
        enter(results, periods[start.first : last], _joined(schedule, start))
        if last < len(periods):
            rows = schedule.problem.program.rows[RAMP][last - start.first]
            starts.append(_Start(last, schedule.solution.duals[rows]))
    results.note(
        f"A long stretch was solved by windows of {size:,} periods that look {look_ahead:,} "
        "further ahead. Its bound holds for the whole stretch. Its prices are valid within each "
        "window, and near a window's start may differ from the exact cost of the next MW."
    )


def _look_ahead(results: Results, ramps: Ramps) -> int:
    """The periods that the slowest unit needs to cross its range, and at least some hours."""
    curves = results.case.curves
    range_mw = (curves.p_max - curves.p_min)[ramps.units]
    slowest_mw = np.minimum(ramps.fall_mw, ramps.rise_mw).min(axis=0)
    crossing = (range_mw / np.maximum(slowest_mw, 1e-9)).max(initial=0.0)
    return math.ceil(max(_LEAST_LOOK_AHEAD_H / results.profile.step_h, crossing))


def _window(results: Results, periods: Ints, ramps: Ramps, first: int) -> Schedule | None:
    """The schedule of `periods[first:]`, or None if it has none from where the one before ended."""
    window = periods[first:]
    rows = slice(first, len(periods))
    own = replace(ramps, fall_mw=ramps.fall_mw[rows], rise_mw=ramps.rise_mw[rows])
    if first == 0:
        return solve_periods(results, window, own)
    own = replace(own, before_mw=results.p_mw[periods[first - 1], ramps.units])
    if schedule := solve_scope(scope_of(results, window, own))[0]:
        return schedule
    # Only what fails from any start at all is infeasible.
    free_start = replace(own, fall_mw=own.fall_mw.copy(), rise_mw=own.rise_mw.copy())
    free_start.fall_mw[0] = free_start.rise_mw[0] = np.inf
    failures = len(results.causes)
    solve_periods(results, window, free_start)
    if len(results.causes) == failures:
        return None
    return solve_scope(scope_of(results, window, own))[0]


def _joined(schedule: Schedule, start: _Start) -> Schedule:
    """With the bound that the previous window's duals at the seam give."""
    if start.ramp_duals is None:
        return schedule
    program = schedule.problem.program
    solution = schedule.solution
    duals = solution.duals.copy()
    duals[program.rows[RAMP][0]] = start.ramp_duals
    return replace(schedule, bound=bound_by_period(program, solution.x, duals))
