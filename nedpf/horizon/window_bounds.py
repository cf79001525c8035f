"""A lower bound on a whole horizon that was solved by windows."""

import math
import time
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.parallel import KeepsArraysFrozen, run_all, workers
from nedpf.horizon.coarse import CoarseSolution
from nedpf.horizon.window_sizes import Sizes
from nedpf.model.instance import Instance, TerminalValue
from nedpf.program.assemble import assemble, groups_of, solve_adding_rows
from nedpf.program.assembly import Assembly
from nedpf.program.bound import bound_by_period, consistent
from nedpf.program.continuous import Dispatched, least_cost_dispatch
from nedpf.program.highs_run import HighsRun
from nedpf.program.shift_factors import minimise_by_shift_factors
from nedpf.program.units.all_on import RAMP, Settled
from nedpf.program.units.committed.units import Committed

# The states of on or off in one linear relaxation.
_PART_STATES = 7_000


def ramp_duals(dispatched: Dispatched, period: int) -> Floats | None:
    """Of the ramps into a period, where nothing else ties it to the one before."""
    instance = dispatched.assembly.instance
    if instance.rules or period >= len(instance):
        return None
    return np.asarray(dispatched.duals[dispatched.assembly.program.rows[RAMP][period]])


def joined_bound(dispatched: Dispatched, boundary_duals: Floats | None) -> Floats:
    """A window's share under ramps alone. The windows' duals, end to end, are the whole's."""
    program = dispatched.assembly.program
    duals = dispatched.duals.copy()
    if boundary_duals is not None:
        duals[program.rows[RAMP][0]] = boundary_duals
    return bound_by_period(program, dispatched.x, duals)


def bound_by_parts(
    instance: Instance, sizes: Sizes, coarse: CoarseSolution | None, time_limit_s: float
) -> float:
    """Each part's relaxation from any start, with stored energy traded at its coarse value."""
    size = max(_PART_STATES // sizes.choices, sizes.kept) if sizes.choices else sizes.kept
    step_h = instance.profile.step_h
    nothing = np.zeros(len(instance.stores))
    if not instance.served[-1]:
        instance = instance.with_a_free_end()
    jobs = []
    # Each cut gives away a free start, so there is none for a few periods left over.
    edges = np.linspace(0, len(instance), max(round(len(instance) / size), 1) + 1)
    for first, end in pairwise(edges.round().astype(int).tolist()):
        part = instance.between(first, end)
        if coarse:
            # A first level that nothing ties to the last is free.
            is_bought = (first > 0) | instance.stores.is_open
            stores = replace(part.stores, start_value=is_bought * coarse.value_at(first * step_h))
            value = coarse.value_at(end * step_h)
            if end == len(instance):
                # A cycle's last level is sold for what its first was bought at.
                value = np.where(instance.stores.is_open, coarse.value_at(0.0), 0.0)
            terminal = TerminalValue(nothing, value, value, np.zeros(len(instance.case.fleet)))
            part = replace(part, stores=stores, terminal=terminal)
        jobs.append(_Job(part, bool(sizes.choices), time_limit_s))
    with workers() as executor:
        return sum(run_all(jobs, "Parts of the lower bound", executor))


@dataclass(frozen=True)
class _Job(KeepsArraysFrozen):
    part: Instance
    has_choices: bool
    time_limit_s: float

    def __call__(self) -> float:
        if not self.has_choices:
            return _bound_all_on(self.part)
        bound = _bound_on_a_network(self.part) if self.part.case.line_limits else None
        return _relaxed_bound(self.part, self.time_limit_s) if bound is None else bound


def _bound_all_on(instance: Instance) -> float:
    dispatched = least_cost_dispatch(instance, settled=Settled(instance.available))
    return float(dispatched.bound.sum()) if dispatched else -math.inf


def _bound_on_a_network(instance: Instance) -> float | None:
    """The relaxation is not begun anew for each line that it turns out to need."""
    units = partial(Committed, groups=groups_of(instance), is_for_a_search=False)
    assembly, found, _ = solve_adding_rows(
        assemble(instance, units), lambda each: minimise_by_shift_factors(each.program)
    )
    if found is None:
        return None
    program = assembly.program
    return float(bound_by_period(program, found.x, consistent(program, found.duals)).sum())


def _relaxed_bound(instance: Instance, time_limit_s: float) -> float:
    """−∞ if time runs out."""
    deadline = time.monotonic() + time_limit_s
    bounds = [-math.inf]

    def relaxation(assembly: Assembly) -> HighsRun:
        run = HighsRun(assembly.program.relaxed(), deadline)
        run.wait_saying("Finding the lower bound.")
        bounds.append(run.bound)
        return run

    solve_adding_rows(
        assemble(instance, partial(Committed, groups=groups_of(instance))), relaxation
    )
    return max(bounds)
