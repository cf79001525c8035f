"""Every check, run on one answer."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.base.errors import InfeasibleError
from nedpf.base.words import number
from nedpf.verify import (
    ac,
    balance,
    lines,
    links,
    lost_load,
    outages,
    ramps,
    reserve,
    stores,
    switching,
    units,
)
from nedpf.verify.answer import Answer
from nedpf.verify.tolerance import tolerance_mw

# Each gives the MW by which every period breaks its rule, or None if the rule does not apply.
# A value below 0 is room to spare.
CHECKS: dict[str, Callable[[Answer], Floats | None]] = {
    "ramps": ramps.excess_mw,
    "reserve": reserve.shortfall_mw,
    "units' limits on reserve": reserve.undeliverable_mw,
    "limits": units.limit_excess_mw,
    "minimums by period": units.minimum_excess_mw,
    "limit on shed load": lost_load.excess_mw,
    "line limits": lines.overload_mw,
    "interface limits": lines.interface_excess_mw,
    "angle limits": lines.angle_excess_mw,
    "DC lines' limits": links.excess_mw,
    "emergency ratings": outages.overload_mw,
    "voltage limits": ac.voltage_excess,
    "reactive limits": ac.reactive_excess_mvar,
    "ratings in MVA": ac.overload_mva,
    "AC angle limits": ac.angle_excess,
    "units that must or cannot run": switching.wrong_state,
    "minimum times": switching.too_soon,
    "start and stop limits": switching.start_and_stop_excess_mw,
    "storage levels": stores.level_excess_mw,
    "cycles a day": stores.cycle_excess_mw,
}


@dataclass(frozen=True, eq=False)
class Audit:
    """One entry for each period. `excess_mw` says by how much each kind of rule is broken."""

    cost: Floats
    losses_mw: Floats
    surplus_mw: Floats
    excess_mw: dict[str, Floats]
    tolerance_mw: Floats

    def breaks(self, rule: str) -> Bools:
        return ~(self.excess_mw[rule] <= self.tolerance_mw)

    def is_sound(self, periods: Bools) -> bool:
        return not any(self.breaks(rule)[periods].any() for rule in self.excess_mw)

    def require_sound(self, periods: Bools | bool = True, *, but: str = "") -> None:
        for rule, excess_mw in self.excess_mw.items():
            if rule != but:
                _require_kept(rule, np.where(periods, excess_mw, 0.0), self.tolerance_mw)


def audit(answer: Answer) -> Audit:
    demand_mw = answer.profile.demand_mw
    found = {rule: check(answer) for rule, check in CHECKS.items()}
    excess_mw = {rule: mw for rule, mw in found.items() if mw is not None}
    losses_mw = balance.losses_mw(answer)
    surplus_mw = answer.p_mw.sum(axis=1) - losses_mw - demand_mw
    if answer.unserved_mw is not None:
        surplus_mw += answer.unserved_mw.sum(axis=1)
    excess_mw["balance"] = balance.imbalance_mw(answer, surplus_mw)
    return Audit(
        cost=total_cost(answer),
        losses_mw=losses_mw,
        surplus_mw=surplus_mw,
        excess_mw=excess_mw,
        tolerance_mw=tolerance_mw(demand_mw),
    )


def total_cost(answer: Answer) -> Floats:
    """In $/h: of running the units, of lost load or trade, and of reserve, held or short."""
    cost = units.cost(answer)
    if answer.unserved_mw is not None:
        cost = cost + lost_load.cost(answer)
    if answer.case.has_reserve and not answer.instance.reserves.is_headroom:
        cost = cost + reserve.unit_cost(answer).sum(axis=1)
    if price := answer.case.short_reserve_price:
        cost = cost + price * reserve.priced_shortfall_mw(answer)
    return cost


def require_kept(rule: str, answer: Answer) -> None:
    """One check by itself, in every period."""
    excess_mw = CHECKS[rule](answer)
    if excess_mw is not None:
        _require_kept(rule, excess_mw, tolerance_mw(answer.profile.demand_mw))


def _require_kept(rule: str, excess_mw: Floats, allowed_mw: Floats) -> None:
    if not (excess_mw <= allowed_mw).all():
        raise InfeasibleError(
            f"The solver's answer misses the {rule} by {number(excess_mw.max())} MW, so it is not "
            "shown. Are the case's numbers of wildly different sizes?"
        )
