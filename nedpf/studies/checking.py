"""Judging a dispatch that came from elsewhere."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

from nedpf.base.arrays import Floats
from nedpf.base.errors import InfeasibleError
from nedpf.base.words import money, number
from nedpf.dispatch.not_kept import not_kept
from nedpf.dispatch.options import outputs_of, with_options
from nedpf.dispatch.period import in_its_period
from nedpf.dispatch.routes import demand_of, dispatch
from nedpf.model.case import NETWORK, Case
from nedpf.model.curves import NEAR_MW
from nedpf.model.instance import one_period
from nedpf.model.result import Result
from nedpf.model.settings import Settings
from nedpf.model.shortfall import Shortfall
from nedpf.studies.ac_check import ac_faults
from nedpf.studies.left_open.holdings import with_best_holdings
from nedpf.studies.left_open.states import best_states
from nedpf.studies.left_open.unserved import with_the_rest_placed
from nedpf.studies.line_faults import LINE_RULES, overloaded_lines
from nedpf.verify import reserve, tolerance
from nedpf.verify.answer import Answer
from nedpf.verify.audit import Audit, audit

FREE_VOLTAGES = "Outputs do not fix the voltages, so those that suit them best are taken."
FREE_LINKS = "The DC lines are taken to carry the flows that best suit these outputs."


@dataclass(frozen=True, eq=False)
class Check:
    """`surplus_mw` is output less demand and losses. `optimum` is None if the case has none.

    `lost_load_cost` is for what falls short, where that has a price. `market_cost` is what is
    bought less what is sold.
    """

    case: Case
    p_mw: Floats
    unit_cost: Floats
    lost_load_cost: float
    market_cost: float
    losses_mw: float
    surplus_mw: float
    broken: tuple[str, ...]
    optimum: Result | None
    notes: tuple[str, ...]
    not_kept: tuple[str, ...]

    @property
    def cost(self) -> float:
        return float(self.unit_cost.sum()) + self.lost_load_cost + self.market_cost

    @property
    def excess(self) -> float | None:
        """The cost above the optimum in $/h. Only a broken limit or rounding takes it below 0."""
        return None if self.optimum is None else excess_over(self.cost, self.optimum.cost)


def excess_over(cost: float, least_cost: float) -> float:
    """0 where the two differ only in a solver's last digits."""
    return 0.0 if math.isclose(cost, least_cost, abs_tol=1e-9) else cost - least_cost


def check_dispatch(
    case: Case, p_mw: ArrayLike, *, time_limit_s: float = Settings.time_limit_s
) -> Check:
    """Check outputs, one for each unit, allowing for the decimals that they were rounded to.

    They are held to the whole demand and reserve, even where falling short has a price.
    """
    outputs = outputs_of(p_mw, "outputs", with_options(case).fleet)
    case = in_its_period(case)
    if not case.short_reserve_price:
        return check_rounded(case, outputs, resolution_of(outputs), time_limit_s)
    unpriced = replace(case, lost_load=None, lost_reserve=None)
    check = check_rounded(unpriced, outputs, resolution_of(outputs), time_limit_s)
    note = "The outputs are held to the whole demand and reserve, whatever their prices."
    return replace(check, notes=(note, *check.notes))


def resolution_of(p_mw: Floats) -> float:
    """The worth of the finest digit among them."""
    return float(10.0 ** -max(map(_decimals, np.unique(p_mw).tolist())))


def _decimals(value: float) -> int:
    """The place of the last digit that is not 0: 2 for 1.25, and −1 for 120."""
    digits = Decimal(repr(value)).normalize().as_tuple()
    return -int(digits.exponent)


def most_rounding_mw(resolution_mw: float) -> float:
    """Whole MW are taken to be exact."""
    return resolution_mw / 2 if resolution_mw < 1 else 0.0


def rounding_note(resolution_mw: float) -> str:
    return (
        f"The outputs are given to {number(resolution_mw)} MW, so misses that this rounding "
        "could cause are allowed for."
    )


def shortfall_note(amount: str) -> str:
    return f"Its cost includes {amount} for load shed, a surplus dumped or reserve that is short."


def check_rounded(case: Case, p_mw: Floats, resolution_mw: float, time_limit_s: float) -> Check:
    """`resolution_mw` is the worth of the last digit given."""
    case = in_its_period(case)
    notes = []
    rounding_mw = most_rounding_mw(resolution_mw)
    demand_mw = demand_of(case)
    try:
        optimum = dispatch(case, Settings("exact", time_limit_s=time_limit_s))
    except InfeasibleError:
        optimum = None
    case = _with_idling_units_on(case, p_mw, rounding_mw, time_limit_s)
    lost_load_cost = 0.0
    reserve_cost = np.zeros(len(p_mw))
    is_outside = case.curves.outside_mw(p_mw) > tolerance.tolerance_mw(demand_mw) + rounding_mw
    broken_limits = [_broken_limit(case, i, p_mw[i]) for i in np.flatnonzero(is_outside).tolist()]
    if case.ac:
        losses_mw, broken = ac_faults(case, p_mw, rounding_mw, optimum)
        notes.append(FREE_VOLTAGES)
        is_rounded = rounding_mw > 0
    else:
        answer = with_best_holdings(Answer.of_one_period(case, demand_mw, p_mw))
        reserve_cost = reserve.unit_cost(answer)[0]
        answer = with_the_rest_placed(
            answer, np.where(case.fleet.in_service[None], rounding_mw, 0.0)
        )
        checked = audit(answer)
        lost_load_cost = float(shortfall_of(answer).cost[0])
        losses_mw = float(checked.losses_mw[0])
        broken = _broken(answer, checked, rounding_mw)
        is_rounded = len(_broken(answer, checked, 0.0)) > len(broken)
        is_rounded |= checked.breaks("limits")[0] and not broken_limits
        if answer.link_mw is not None:
            notes.append(FREE_LINKS)
    if lost_load_cost:
        notes.append(shortfall_note(f"{money(lost_load_cost)} {case.currency}/h"))
    if is_rounded:
        notes.append(rounding_note(resolution_mw))
    # The nearest output that a unit may hold can be off, at no cost. This one is running.
    unit_cost = np.where(
        is_outside & (p_mw != 0), _running_cost(case, p_mw), case.curves.cost(p_mw)
    )
    surplus_mw = float(p_mw.sum()) - demand_mw - losses_mw
    return Check(
        case=case,
        p_mw=p_mw,
        unit_cost=unit_cost + reserve_cost,
        lost_load_cost=lost_load_cost,
        market_cost=-surplus_mw * (case.market_price or 0.0),
        losses_mw=losses_mw,
        surplus_mw=surplus_mw,
        broken=(*broken, *broken_limits),
        optimum=optimum,
        notes=tuple(notes),
        not_kept=not_kept(case),
    )


def shortfall_of(answer: Answer) -> Shortfall:
    lost_mw = answer.unserved_mw if answer.profile.market_price is None else None
    return Shortfall.of(answer.case, lost_mw, reserve.priced_shortfall_mw(answer))


def _with_idling_units_on(
    case: Case, p_mw: Floats, rounding_mw: float, time_limit_s: float
) -> Case:
    """A unit may pay to run at 0 MW, for the sake of its reserve."""
    if not (case.allow_off and case.has_reserve):
        return case
    fleet = case.fleet
    profile = one_period(case, demand_of(case))
    on = best_states(
        case, profile, p_mw[None], rounding_mw, is_linked=False, time_limit_s=time_limit_s
    )
    cannot_ramp_to_idle = fleet.p_prev - fleet.ramp_down > 0
    idles = on[0] & (np.abs(p_mw) <= NEAR_MW) & ~cannot_ramp_to_idle
    return replace(case, fleet=replace(fleet, must_run=fleet.must_run | idles))


def _running_cost(case: Case, p_mw: Floats) -> Floats:
    fleet = replace(
        case.running.fleet, in_service=np.ones(len(p_mw), bool), zones=((),) * len(p_mw)
    )
    return replace(case.running, fleet=fleet).curves.cost(p_mw)


def _broken(answer: Answer, checked: Audit, rounding_mw: float) -> list[str]:
    """All but the units' own limits."""
    case = answer.case
    p_mw = answer.p_mw[0]
    tolerance_mw = checked.tolerance_mw[0]
    # How far below and above its rounded output each unit may really be, within its limits.
    below_mw = np.clip(p_mw - case.curves.p_min, 0.0, rounding_mw)
    above_mw = np.clip(case.curves.p_max - p_mw, 0.0, rounding_mw)
    either_mw = np.maximum(below_mw, above_mw)
    weights = np.ones(len(p_mw)) if case.losses == NETWORK else case.losses.weights(p_mw)

    broken = []
    surplus_mw = float(checked.surplus_mw[0])
    allowed_mw = tolerance_mw + weights @ (below_mw if surplus_mw > 0 else above_mw)
    island_mw = checked.excess_mw["balance"][0]
    if abs(surplus_mw) > allowed_mw:
        side = "above" if surplus_mw > 0 else "short of"
        broken.append(
            f"The outputs are {number(abs(surplus_mw))} MW {side} the demand plus losses."
        )
    elif island_mw > tolerance_mw + max(either_mw.sum(), abs(surplus_mw)):
        broken.append(f"An island misses its balance by {number(island_mw)} MW.")

    for rule, excess_mw in checked.excess_mw.items():
        if rule in ("balance", "limits") or not checked.breaks(rule)[0]:
            continue
        if rule in LINE_RULES:
            if lines := overloaded_lines(case, rule, answer.flow_mw[0], either_mw, tolerance_mw):
                broken.append(f"The dispatch misses the {rule}: {lines}.")
        elif excess_mw[0] > tolerance_mw + below_mw.sum():
            broken.append(f"The dispatch misses the {rule} by {number(excess_mw[0])} MW.")
    return broken


def _broken_limit(case: Case, i: int, p_mw: float) -> str:
    fleet = case.fleet
    zones = [(lo, hi) for lo, hi in fleet.zones[i] if lo < p_mw < hi]
    ramp_floor_mw = fleet.p_prev[i] - fleet.ramp_down[i]
    ramp_ceiling_mw = fleet.p_prev[i] + fleet.ramp_up[i]
    if not fleet.in_service[i]:
        fault = "but is out of service"
    elif p_mw > fleet.curves.p_max[i]:
        fault = f"above its maximum of {number(fleet.curves.p_max[i])} MW"
    elif p_mw < fleet.curves.p_min[i]:
        fault = f"below its minimum of {number(fleet.curves.p_min[i])} MW"
    elif zones:
        lo, hi = zones[0]
        fault = f"in its prohibited zone from {number(lo)} to {number(hi)} MW"
    elif p_mw > ramp_ceiling_mw or p_mw < ramp_floor_mw:
        fault = f"further than it can ramp from {number(fleet.p_prev[i])} MW"
    else:
        fault = "in a gap between its ranges"
    return f"{fleet.labels[i]} is at {number(p_mw)} MW, {fault}."
