"""A result in plain words."""

import numpy as np

from nedpf.base.errors import LINE_CAPACITY, RESERVE
from nedpf.base.words import count, listing, money, number
from nedpf.model.case import NETWORK, Case
from nedpf.model.curves import NEAR_MW
from nedpf.model.fleet import Fleet
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import BEST_FOUND, INFEASIBLE, LIMIT_BROKEN, LOCAL_OPTIMUM, OPTIMAL, Result
from nedpf.reports import shortfalls
from nedpf.studies.sweeps import Outages

STOPPED = "The run was stopped. This is what was done by then, not the final answer."


def unit_states(result: Result) -> list[str]:
    """For each unit, why it runs where it does."""
    case = result.case
    p_mw = result.p_mw
    own = case.fleet.curves
    held = case.curves if case.allow_off else case.fleet.available
    down, up = case.curves.slopes(p_mw)
    at_zero = np.abs(p_mw) <= 1e-9
    switched_off = case.allow_off & case.fleet.may_stop & at_zero & (result.unit_cost == 0)
    if result.reserve_mw is not None:
        switched_off &= result.reserve_mw == 0
    ramp_floor = case.fleet.p_prev - case.fleet.ramp_down
    at_ramp_limit = (p_mw >= held.p_max - NEAR_MW) | (np.abs(p_mw - ramp_floor) <= NEAR_MW)
    # The first that holds is the unit's state.
    states = {
        "off": ~case.fleet.in_service | switched_off,
        "outside its limits": case.curves.outside_mw(p_mw) > NEAR_MW,
        "charging": case.fleet.charges & (p_mw < -NEAR_MW),
        "idle": case.fleet.charges & (p_mw <= NEAR_MW),
        "fixed output": own.p_min == own.p_max,
        "at maximum": p_mw >= own.p_max - NEAR_MW,
        "held at minimum": p_mw <= own.p_min + NEAR_MW,
        "at its ramp limit": at_ramp_limit,
        "at a zone's edge": np.isinf(down) | np.isinf(up),
        "at a kink in its cost": ~np.isclose(down, up, rtol=1e-4, atol=0),
    }
    return list(np.select(list(states.values()), list(states), "marginal").tolist())


def verdict(result: Result) -> str:
    """How far the answer can be trusted, and what it leaves short."""
    return f"{_trust(result)} {shortfalls.sentence(result)}".strip()


def brief_verdict(result: Result) -> str:
    """A proof takes few words. Anything less is told in full."""
    if result.status != OPTIMAL:
        return verdict(result)
    return f"Proved optimal {_assumed(result.case)}. {shortfalls.sentence(result)}".strip()


def _trust(result: Result) -> str:
    feasible = "it meets the demand within every unit's limits"
    if result.shed_mw or result.surplus_mw:
        feasible = "it keeps every unit's limits"
    if result.status == OPTIMAL:
        return (
            f"Proved optimal {_assumed(result.case)}: {feasible}, and no such dispatch is cheaper "
            "by more than 0.0001%."
        )
    if result.status == LOCAL_OPTIMUM and result.ac:
        return _ac_verdict(result)
    if result.status == LOCAL_OPTIMUM:
        return (
            f"A local optimum: {feasible}, and no small change is cheaper. With these losses "
            "there is no global proof."
        )
    if result.status == LIMIT_BROKEN:
        return "Not a usable dispatch: the paper's method took the slack past its limits."
    assert result.status == BEST_FOUND
    if result.lower_bound is None:
        return f"Feasible, with an unknown optimality gap: {feasible}."
    saving = f"{money(result.cost - result.lower_bound)} {result.case.currency}/h"
    return (
        f"Feasible, within {result.gap:.4%} of the optimum: {feasible}, and at most {saving} "
        "could be saved."
    )


def _ac_verdict(result: Result) -> str:
    text = "A local optimum of the AC optimal power flow: it keeps every unit and network limit"
    if result.lower_bound is None:
        return f"{text}."
    saving = f"{money(result.cost - result.lower_bound)} {result.case.currency}/h"
    return f"{text}, and at most {saving} ({result.gap:.4%}) could be saved."


def profile_verdict(run: ProfileResult) -> str:
    """The same for the periods of a profile that are met."""
    return f"{_trust_over_time(run)} {shortfalls.sentence(run)}".strip()


def _trust_over_time(run: ProfileResult) -> str:
    met = int(run.met.sum())
    unsolved = int(run.unsolved.sum())
    if not met:
        return "No period was solved." if unsolved else "No period can be met."
    periods = f"{count(met, 'period')} of {run.profile.step_h * 60:g} minutes"
    assumed = _assumed_over_time(run)
    if set(run.status) == {OPTIMAL}:
        return f"Proved optimal over {periods}, {assumed}."
    left_out = ""
    if infeasible := int(run.infeasible.sum()):
        left_out += f"Infeasible periods: {infeasible:,} of {len(run.profile):,}. "
    if unsolved:
        left_out += f"Unsolved periods: {unsolved:,} of {len(run.profile):,}. "
    takes_a_price = run.profile.market_price is not None
    if set(run.status) == {OPTIMAL, INFEASIBLE}:
        total, best = ("profit", "most") if takes_a_price else ("cost", "least")
        return f"{left_out}The {total} of the other {periods} is the {best}, {assumed}."
    feasible = f"{left_out}The rest is feasible" if left_out else "Feasible"
    if run.lower_bound is None:
        return f"{feasible}, with an unknown optimality gap, over {periods}, {assumed}."
    saving = money(run.total_cost - run.lower_bound)
    gain = "more could be earned" if takes_a_price else "could be saved"
    return (
        f"{feasible}, within {run.gap:.4%} of the optimum, over {periods}, {assumed}. At most "
        f"{saving} {run.case.currency} {gain}."
    )


def causes_of(run: ProfileResult, most: int) -> list[str]:
    """Why the first few infeasible periods cannot be met."""
    periods = np.flatnonzero(run.infeasible)[:most].tolist()
    return [f"Period {run.profile.label(t)}: {run.causes[t]}" for t in periods]


def why_unmet(run: ProfileResult) -> list[str]:
    """A sentence, and then the first few causes. Empty if no period is infeasible."""
    infeasible = int(run.infeasible.sum())
    if not infeasible:
        return []
    periods = count(len(run.profile), "period")
    text = f"{infeasible:,} of {periods} cannot be met, and the totals leave them out."
    return [text, *causes_of(run, 3)]


def why_unsolved(run: ProfileResult) -> str:
    """Empty if no period was left unsolved."""
    periods = np.flatnonzero(run.unsolved).tolist()
    if not periods:
        return ""
    first = periods[0]
    return (
        f"Left unsolved, and out of the totals: {len(periods):,} of "
        f"{count(len(run.profile), 'period')}, from period {run.profile.label(first)}. "
        f"{run.causes[first]}"
    )


def _assumed_over_time(run: ProfileResult) -> str:
    case = run.case
    fleet = case.fleet
    if not (case.allow_off and run.commitment):
        parts = [_units_assumed(case)]
    elif fleet.has_switching_rules:
        parts = ["unit commitment (start-up costs, minimum up and down times)"]
    else:
        parts = ["unit commitment (no start-up costs given)"]
    if run.commitment and (fleet.is_store & fleet.in_service).any():
        parts.append("stored energy carried between periods")
    if not run.linked:
        parts.append("each period by itself")
    return _with_network(case, parts)


def _assumed(case: Case) -> str:
    return _with_network(case, [_units_assumed(case)])


def _units_assumed(case: Case) -> str:
    return "single-period unit commitment" if case.allow_off else "every unit on"


def _with_network(case: Case, parts: list[str]) -> str:
    if case.secure:
        parts = [*parts, "N-1 security"]
    if case.line_limits:
        return f"with {listing(parts)}, on the DC model of the network"
    if case.ac:
        return f"with {listing(parts)}, on the AC model of the network"
    if case.network and case.losses != NETWORK:
        parts = [*parts, "no network limits"]
    return f"with {listing(parts)}"


def outage_verdict(outages: Outages) -> str:
    total = count(len(outages.units), "single outage")
    covered = int((~np.isnan(outages.added_cost) & (np.array(outages.short_of) == "")).sum())
    short_of_reserve = outages.short_of.count(RESERVE)
    text = f"The demand can be met after {covered + short_of_reserve:,} of {total}."
    if short_of_reserve:
        text += f" After {short_of_reserve:,} of those the reserve is short."
    if overloaded := outages.short_of.count(LINE_CAPACITY):
        text += f" After {overloaded:,} more it can be met only by overloading a line."
    return text


def cost_range(case: Case) -> str:
    """Of the next MW, from the cheapest unit's minimum to the dearest one's maximum."""
    curves = case.fleet.curves
    ranges = curves.ranges[case.fleet.in_service[curves.unit]]
    if not ranges.size:
        return ""
    ends_mw = np.array([ranges["lo"], ranges["hi"]])
    costs = ranges["b"] + 2 * ranges["a"] * ends_mw + 3 * ranges["cubic"] * ends_mw**2
    return f"Marginal costs {money(costs.min())} to {money(costs.max())} {case.currency}/MWh."


def full_load_costs(case: Case, most: int = 40) -> str:
    """Each unit's average cost there, where a misread stands out. Of many, those at the ends."""
    fleet = case.fleet
    p_max = fleet.curves.p_max
    units = np.flatnonzero(fleet.in_service & (p_max > 0))
    costs = fleet.curves.cost(p_max)[units] / p_max[units]
    per = "kWh" if case.shown_in_kw else "MWh"
    costs = costs / 1e3 if case.shown_in_kw else costs
    lacks_price = fleet.buys_fuel & np.isnan(fleet.fuel_price)
    said = [
        f"{fleet.labels[units[k]]}: {money(costs[k])}{' + fuel' if lacks_price[units[k]] else ''}"
        for k in np.argsort(costs, kind="stable")
    ]
    if len(said) > most + 1:
        said[most // 2 : -most // 2] = [f"{len(said) - most:,} more"]
    return f"Cost at full load, in {case.currency}/{per}. {' · '.join(said)}" if said else ""


def fleet_size(fleet: Fleet) -> str:
    units = count(int(fleet.in_service.sum()), "unit")
    capacity_mw = fleet.curves.p_max[fleet.in_service].sum()
    return f"{units} in service, {number(capacity_mw)} MW"
