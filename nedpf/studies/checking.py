"""Judging a dispatch that came from elsewhere."""

from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

from nedpf.base.arrays import Floats
from nedpf.base.errors import InfeasibleError
from nedpf.base.words import listing, number
from nedpf.dispatch.not_kept import not_kept
from nedpf.dispatch.options import outputs_of
from nedpf.dispatch.routes import demand_of, dispatch
from nedpf.grid.dc_model import dc_model
from nedpf.grid.line_outages import joined, overloads
from nedpf.model.case import NETWORK, Case
from nedpf.model.result import Result
from nedpf.model.settings import Settings
from nedpf.studies.ac_check import ac_faults
from nedpf.studies.link_flows import most_fitting_flows
from nedpf.verify import tolerance
from nedpf.verify.answer import Answer
from nedpf.verify.audit import Audit, audit

_FREE_VOLTAGES = "Outputs do not fix the voltages, so those that suit them best are taken."
_MOST_LINES_NAMED = 5


@dataclass(frozen=True, eq=False)
class Check:
    """`surplus_mw` is output less demand and losses. `optimum` is None if the case has none."""

    p_mw: Floats
    unit_cost: Floats
    losses_mw: float
    surplus_mw: float
    broken: tuple[str, ...]
    optimum: Result | None
    notes: tuple[str, ...]
    not_kept: tuple[str, ...]

    @property
    def cost(self) -> float:
        return float(self.unit_cost.sum())

    @property
    def excess(self) -> float | None:
        """The cost above the optimum in $/h. Only a broken limit or rounding takes it below 0."""
        return None if self.optimum is None else self.cost - self.optimum.cost


def check_dispatch(
    case: Case, p_mw: ArrayLike, *, time_limit_s: float = Settings.time_limit_s
) -> Check:
    """Check outputs, one for each unit, allowing for the decimals that they were rounded to."""
    outputs = outputs_of(p_mw, "outputs", case.fleet)
    decimals = max(_decimals(output) for output in outputs.tolist())
    return check_rounded(case, outputs, 10.0**-decimals, time_limit_s)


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


def check_rounded(case: Case, p_mw: Floats, resolution_mw: float, time_limit_s: float) -> Check:
    """`resolution_mw` is the worth of the last digit given."""
    notes = []
    if case.short_reserve_price:
        notes.append("The outputs are held to the whole demand and reserve, whatever their prices.")
        case = case.strict
    rounding_mw = most_rounding_mw(resolution_mw)
    demand_mw = demand_of(case)
    try:
        optimum = dispatch(case, Settings("exact", time_limit_s=time_limit_s))
    except InfeasibleError:
        optimum = None
    is_outside = case.curves.outside_mw(p_mw) > tolerance.tolerance_mw(demand_mw) + rounding_mw
    broken_limits = [_broken_limit(case, i, p_mw[i]) for i in np.flatnonzero(is_outside).tolist()]
    if case.ac:
        losses_mw, broken = ac_faults(case, p_mw, rounding_mw, optimum)
        notes.append(_FREE_VOLTAGES)
        is_rounded = rounding_mw > 0
    else:
        link_mw = most_fitting_flows(case, demand_mw, p_mw)
        answer = Answer.of_one_period(case, demand_mw, p_mw, link_mw=link_mw)
        checked = audit(answer)
        losses_mw = float(checked.losses_mw[0])
        broken = _broken(answer, checked, rounding_mw)
        is_rounded = len(_broken(answer, checked, 0.0)) > len(broken)
        is_rounded |= checked.breaks("limits")[0] and not broken_limits
        if link_mw is not None:
            notes.append("The DC lines are taken to carry the flows that best suit these outputs.")
    if is_rounded:
        notes.append(rounding_note(resolution_mw))
    # The nearest output that a unit may hold can be off, at no cost. This one is running.
    unit_cost = np.where(
        is_outside & (p_mw != 0), _running_cost(case, p_mw), case.curves.cost(p_mw)
    )
    return Check(
        p_mw=p_mw,
        unit_cost=unit_cost,
        losses_mw=losses_mw,
        surplus_mw=float(p_mw.sum()) - demand_mw - losses_mw,
        broken=(*broken, *broken_limits),
        optimum=optimum,
        notes=tuple(notes),
        not_kept=not_kept(case),
    )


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
        if rule == "reserve":
            if excess_mw[0] > tolerance_mw + below_mw.sum():
                broken.append(f"The dispatch misses the reserve by {number(excess_mw[0])} MW.")
            continue
        if rule == "emergency ratings":
            found = _overloads_after_outages(answer, either_mw, tolerance_mw)
        else:
            found = _overloads(answer, either_mw, rule, tolerance_mw)
        worst_first = sorted(found, key=lambda line: -found[line])
        if lines := [f"{line} by {number(found[line])} MW" for line in worst_first]:
            broken.append(f"The dispatch misses the {rule}: {listing(lines, _MOST_LINES_NAMED)}.")
    return broken


def _overloads(
    answer: Answer, rounding_mw: Floats, rule: str, tolerance_mw: float
) -> dict[str, float]:
    """The MW by the line's name, where rounding cannot account for it."""
    case = answer.case
    network = case.grid()
    dc = dc_model(network)
    flow_mw = answer.flow_mw[0]
    lowest_mw, highest_mw = dc.ratings_mw() if rule == "line limits" else dc.angle_limits_mw()
    excess_mw = np.maximum(flow_mw - highest_mw, lowest_mw - flow_mw)
    buses = network.rows_of(case.fleet)
    found = {}
    for line in np.flatnonzero(excess_mw > tolerance_mw).tolist():
        if excess_mw[line] > tolerance_mw + np.abs(dc.shift_factors(line)[buses]) @ rounding_mw:
            found[network.branch_name(line)] = float(excess_mw[line])
    return found


def _overloads_after_outages(
    answer: Answer, rounding_mw: Floats, tolerance_mw: float
) -> dict[str, float]:
    """The same, for each line's worst outage."""
    case = answer.case
    network = case.grid()
    dc = dc_model(network)
    buses = network.rows_of(case.fleet)
    batches = overloads(network, answer.flow_mw, network.emergency_rating_mw + tolerance_mw)
    pairs, excess_mw = joined(list(batches))
    named = set()
    found = {}
    for k in np.argsort(-excess_mw).tolist():
        outage, line, factor = pairs[k].tolist()
        if line in named:
            continue
        shift_factors = dc.shift_factors(line) + factor * dc.shift_factors(outage)
        if excess_mw[k] > np.abs(shift_factors[buses]) @ rounding_mw:
            named.add(line)
            name = f"{network.branch_name(line)}, without {network.branch_name(outage)},"
            found[name] = float(excess_mw[k]) + tolerance_mw
    return found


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
