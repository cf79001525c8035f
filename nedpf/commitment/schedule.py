"""The exact dispatch of a timeline, once it is settled which units are on."""

from dataclasses import dataclass, replace

import numpy as np

from nedpf.base.arrays import Bools, Floats, Records
from nedpf.grid.line_outages import NO_PAIRS
from nedpf.model.curves import NEAR_MW
from nedpf.model.ramps import Ramps
from nedpf.model.result import PROVED_GAP, relative_gap
from nedpf.model.timeline import Timeline
from nedpf.program.schedule import Schedule, best_schedule
from nedpf.program.scope import Scope
from nedpf.verify.answer import Answer
from nedpf.verify.audit import Audit, audit
from nedpf.verify.switching import start_cost

# Charging and discharging at once by less than this is the solver's rounding.
_AT_ONCE_MW = 1e-7
_MOST_ROUNDS = 6


@dataclass(frozen=True, eq=False)
class Plan:
    """A verified schedule. `cost` is the sum of the served periods' in $/h, with all starts.

    No dispatch with the same units on costs less than `bound`, starts aside.
    """

    on: Bools
    schedule: Schedule
    checked: Audit
    cost: float
    bound: float


def dispatch_exactly(
    timeline: Timeline,
    on: Bools,
    served: Bools,
    charging: Bools | None = None,
    outage_pairs: Records = NO_PAIRS,
) -> Plan | None:
    """None if no dispatch is found. `charging` is a choice of directions known to admit one."""
    scope = scope_with(timeline, on, served).with_pairs(outage_pairs)
    schedule = best_schedule(scope)
    if schedule is None:
        return None
    bound = float(schedule.bound.sum())
    one_way = _one_way(schedule, charging)
    if one_way is None:
        return None
    answer = Answer.of_timeline(timeline, on, one_way.p_mw, served, one_way.link_mw)
    checked = audit(answer)
    if not checked.is_sound(served):
        return None
    cost = checked.cost[served].sum() + start_cost(answer).sum() / timeline.profile.step_h
    return Plan(on, one_way, checked, float(cost), bound)


def for_prices(schedule: Schedule) -> Schedule:
    """The same optimum, in a program that lets an idle store answer the next MW.

    A direction that was chosen for it would bend the price. It is freed or, where cycling would
    then pay, set to discharge.
    """
    scope = schedule.problem.scope
    if not scope.stores:
        return schedule
    is_idle = np.abs(schedule.p_mw[:, scope.stores.units]) <= NEAR_MW
    if not np.any(is_idle & np.not_equal(scope.direction, 0)):
        return schedule
    for direction in (0.0, 1.0):
        freer = best_schedule(
            replace(scope, direction=np.where(is_idle, direction, scope.direction))
        )
        if freer is None:
            continue
        gap = relative_gap(schedule.bound.sum(), freer.bound.sum(), scope.case.curves)
        if gap <= PROVED_GAP:
            return freer
    return schedule


def scope_with(timeline: Timeline, on: Bools, served: Bools) -> Scope:
    switching = timeline.switching
    was_on = timeline.was_on(on)
    stops = was_on & ~on & timeline.available
    stays_on = was_on & on
    moves = [stays_on, on & ~was_on, stops]
    rises_mw = [timeline.rise_mw, switching.start_mw, switching.stop_draw_mw]
    falls_mw = [timeline.fall_mw, switching.start_draw_mw, switching.stop_mw]
    rise_mw = np.select(moves, rises_mw, np.inf)
    fall_mw = np.select(moves, falls_mw, np.inf)
    # What came before the first period is not the dispatch's to change.
    rise_mw[0, stops[0]] = np.inf
    fall_mw[0, stops[0]] = np.inf
    units = np.flatnonzero(np.isfinite(np.minimum(rise_mw, fall_mw)).any(axis=0))
    stops_next = np.vstack([stops[1:], np.zeros_like(stops[0])])
    return Scope(
        timeline.case,
        timeline.profile,
        served,
        ramps=Ramps(units, fall_mw[:, units], rise_mw[:, units], timeline.before_mw[units]),
        on=on,
        with_reserve_mw=np.where(stops_next, switching.stop_with_reserve_mw, np.inf),
        stores=timeline.stores,
    )


def _gains_by_cycling(scope: Scope) -> Bools:
    """For other stores, charging and discharging at once comes to the same as the net output."""
    assert scope.stores
    stores = scope.stores
    idle_mw = np.zeros(len(scope.case.fleet))
    has_a_cost = scope.case.discharge_curves.slopes(idle_mw)[1][stores.units] != 0
    return np.asarray(has_a_cost | (stores.charge_efficiency * stores.discharge_efficiency < 1))


def _one_way(schedule: Schedule | None, charging: Bools | None) -> Schedule | None:
    """Where a store charges and discharges at once, give it one direction and solve again."""
    for round_number in range(_MOST_ROUNDS):
        if schedule is None or schedule.problem.storage is None:
            return schedule
        scope = schedule.problem.scope
        storage = schedule.problem.storage
        charge_mw = storage.charge_mw.value(schedule.solution.x)
        discharge_mw = storage.discharge_mw.value(schedule.solution.x)
        chosen = np.minimum(charge_mw, discharge_mw) > _AT_ONCE_MW
        chosen &= _gains_by_cycling(scope)
        if round_number == _MOST_ROUNDS - 2:
            chosen |= chosen.any()
        if not chosen.any():
            return schedule
        charges = charge_mw > discharge_mw if charging is None else charging
        direction: Floats = np.where(chosen, np.where(charges, -1.0, 1.0), scope.direction)
        schedule = best_schedule(replace(scope, direction=direction))
    return None
