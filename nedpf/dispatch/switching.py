"""One period in which units may switch off, under line limits or a reserve requirement."""

from dataclasses import replace

import numpy as np

from nedpf.base.errors import InfeasibleError
from nedpf.commitment.diagnosis import diagnose
from nedpf.commitment.exact import Plan
from nedpf.commitment.search import Search
from nedpf.dispatch.claim import Claim
from nedpf.dispatch.lines_and_reserve import priced_claim, without_lines
from nedpf.model.case import Case
from nedpf.model.fleet import SWITCHING_NUMBERS
from nedpf.model.profile import Profile
from nedpf.model.result import MIXED_INTEGER, PROVED_GAP
from nedpf.model.settings import Settings
from nedpf.model.timeline import Timeline, timeline_of
from nedpf.program.schedule import NO_SOLUTION

_SERVED = np.ones(1, bool)


def solve_with_switching(case: Case, demand_mw: float, settings: Settings) -> Claim:
    plan, search = _best_plan(case, demand_mw, settings)

    def congestion_cost() -> float:
        copper_plate = without_lines(case, plan.schedule.link_mw)
        return plan.cost - _best_plan(copper_plate, demand_mw, settings)[0].cost

    claim = priced_claim(plan.schedule, congestion_cost)
    if case.secure:
        plain = _best_plan(replace(case, secure=False), demand_mw, settings)[0]
        claim = replace(claim, security_cost=max(plan.cost - plain.cost, 0.0))
    notes = [*claim.notes, "Prices are those with every unit held on or off as it is here."]
    if search.why_unproved:
        notes.append(search.why_unproved)
    return replace(
        claim, bound=search.bound, method=MIXED_INTEGER, on=plan.on[0], notes=tuple(notes)
    )


def _best_plan(case: Case, demand_mw: float, settings: Settings) -> tuple[Plan, Search]:
    timeline = _one_period(case, demand_mw)
    search = Search(timeline, _SERVED, PROVED_GAP, settings.time_limit_s)
    search.run()
    if search.best:
        return search.best, search
    if not search.is_infeasible:
        raise InfeasibleError(search.why_none)
    if causes := diagnose(timeline, _SERVED, settings.time_limit_s):
        raise causes[0].error()
    raise InfeasibleError(NO_SOLUTION)


def _one_period(case: Case, demand_mw: float) -> Timeline:
    """Without what belongs to a profile: start costs, minimum times and limits on energy."""
    fleet = case.fleet
    blank = np.full(len(fleet), np.nan)
    rules = dict.fromkeys(SWITCHING_NUMBERS, blank) | {"ramp_stop": np.full(len(fleet), np.inf)}
    size_mw = np.maximum(fleet.curves.p_max, -fleet.curves.p_min)
    stores = {
        "energy_mwh": np.where(fleet.is_store, 4 * size_mw, np.nan),
        "energy_start_mwh": blank,
        "energy_end_mwh": np.zeros(len(fleet)),
        "charge_efficiency": blank,
        "discharge_efficiency": blank,
    }
    case = replace(case, fleet=replace(fleet, **(rules | stores)), ramps_count_reserve=False)  # type: ignore[arg-type]
    timeline = timeline_of(case, Profile(np.array([demand_mw])))
    # Over a profile a unit may outrun its ramp to reach its limits. Here it is off instead.
    ramps = timeline.ramps
    is_known = ~np.isnan(ramps.before_mw)
    up_mw, down_mw = fleet.ramps_in(1.0)
    rise_mw = np.where(is_known, up_mw[None, ramps.units], np.inf)
    fall_mw = np.where(is_known, down_mw[None, ramps.units], np.inf)
    return replace(timeline, ramps=replace(ramps, rise_mw=rise_mw, fall_mw=fall_mw))
