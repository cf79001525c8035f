"""Why an instance has no solution: the periods at fault, the MW, and the limits in the way."""

import math
import time
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from nedpf.base import progress
from nedpf.base.arrays import Bools, Floats
from nedpf.base.words import listing
from nedpf.model.instance import Instance
from nedpf.program.assemble import assemble, groups_of, solve_adding_rows
from nedpf.program.assembly import Assembly, LazyRows
from nedpf.program.blame import at_fault
from nedpf.program.elastic import ElasticProgram
from nedpf.program.highs_run import HighsRun
from nedpf.program.limits.limit import Cause, Limit, limits_in
from nedpf.program.solvers import minimise
from nedpf.program.units.all_on import AllOn
from nedpf.program.units.committed.units import Committed

_SEARCHING = "There is no solution. Finding the least that must give way."


class _Violation(NamedTuple):
    """`causes` is None if time ran out. With no `x`, no more rows are to be added."""

    x: Floats | None
    causes: dict[int, Cause] | None


def diagnose(
    instance: Instance, time_limit_s: float, lazy_rows: LazyRows | None = None
) -> dict[int, Cause] | None:
    """By period. None if time runs out first, and empty if none is at fault or the solver fails."""
    instance = replace(instance, terminal=None)
    assembly = _elastic(instance, lazy_rows)
    causes = _least_violation(assembly, time_limit_s)
    if not causes:
        return causes

    def trial(periods: slice, served: Bools, period: int) -> dict[int, Cause] | None:
        part = replace(instance.between(periods.start, periods.stop), left_out=~served)
        return _least_violation(_elastic(part, lazy_rows), time_limit_s, period)

    if any(limit.ties_periods for limit in limits_in(assembly)):
        causes = at_fault(causes, instance.served, trial, time_limit_s)
    in_the_way: dict[int, list[str]] = {t: [] for t in causes}
    for limit in filter(_may_be_in_the_way, limits_in(assembly)):
        left = _least_violation(_elastic(limit.without(instance), lazy_rows), time_limit_s / 4)
        for t, cause in causes.items():
            if left is not None and _size_mw(left.get(t)) < _size_mw(cause) - 1e-4:
                in_the_way[t].append(str(limit.name))
    for t, names in in_the_way.items():
        if names:
            causes[t] = replace(
                causes[t], text=f"{causes[t].text} This is down to {listing(names)}."
            )
    return causes


def _may_be_in_the_way(limit: Limit) -> bool:
    """One that gives way in the very period that it fails speaks for itself."""
    return limit.name is not None and (limit.ties_periods or not limit.penalties())


def _size_mw(cause: Cause | None) -> float:
    return abs(cause.shortfall_mw or 0.0) if cause else 0.0


def _elastic(instance: Instance, lazy_rows: LazyRows | None) -> Assembly:
    if not instance.rules:
        return assemble(instance, AllOn, lazy_rows, elastic=True)
    units = partial(Committed, groups=groups_of(instance), is_for_a_search=False)
    return assemble(instance, units, lazy_rows, elastic=True)


def _least_violation(
    assembly: Assembly, time_limit_s: float, only: int | None = None
) -> dict[int, Cause] | None:
    """If `only` one period may give way, None also says that this is not enough."""
    # A continuous program ends soon enough by itself.
    deadline = time.monotonic() + (time_limit_s if assembly.instance.rules else math.inf)

    def violate(assembly: Assembly) -> _Violation:
        progress.report(_SEARCHING, 0.5)
        elastic = ElasticProgram(assembly, only)
        quick = None if assembly.instance.rules else minimise(elastic.program, 1.0)
        if quick:
            x = quick.x
        else:
            run = HighsRun(elastic.program, deadline, mip_rel_gap=1e-6)
            run.wait_saying(_SEARCHING)
            if not run.is_optimal or run.x is None:
                return _Violation(None, None if run.ran_out_of_time or only is not None else {})
            x = run.x
        causes = elastic.causes(x)
        # What fails before any row is added is the graver fault, and is told by itself.
        return _Violation(None if causes and not assembly.lazy_rows else x, causes)

    least = solve_adding_rows(assembly, violate).found
    return least.causes if least else None
