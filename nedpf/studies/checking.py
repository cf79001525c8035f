"""Judging a dispatch that came from elsewhere."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nedpf.dispatch.options import numbers_of
from nedpf.dispatch.routes import demand_of, dispatch
from nedpf.dispatch.verify import audit
from nedpf.model.arrays import Floats
from nedpf.model.case import Case
from nedpf.model.errors import InfeasibleError
from nedpf.model.profile import Profile
from nedpf.model.result import Result
from nedpf.model.settings import Settings
from nedpf.model.words import number


@dataclass(frozen=True, eq=False)
class Check:
    """`surplus_mw` is output less demand and losses. `optimum` is None if the case has none."""

    p_mw: Floats
    cost: float
    losses_mw: float
    surplus_mw: float
    broken: tuple[str, ...]
    optimum: Result | None

    @property
    def excess(self) -> float | None:
        """The cost above the optimum in $/h. It is below 0 only if something is broken."""
        return None if self.optimum is None else self.cost - self.optimum.cost


def check_dispatch(
    case: Case, p_mw: ArrayLike, *, time_limit_s: float = Settings.time_limit_s
) -> Check:
    """Check outputs, one for each unit, as every answer of the solvers is checked."""
    outputs, demand_mw = numbers_of(p_mw, "outputs", len(case.fleet)), demand_of(case)
    checked = audit(case, Profile(np.array([demand_mw])), outputs[None])
    surplus, broken = float(checked.surplus_mw[0]), []
    if abs(surplus) > checked.tolerance_mw[0]:
        side = "above" if surplus > 0 else "short of"
        broken.append(f"The outputs are {number(abs(surplus))} MW {side} the demand plus losses.")
    elif checked.breaks("balance")[0]:
        broken.append(
            f"An island misses its balance by {number(checked.excess_mw['balance'][0])} MW."
        )
    outside = np.flatnonzero(case.curves.outside_mw(outputs) > checked.tolerance_mw[0])
    broken += [_broken_limit(case, i, float(outputs[i])) for i in outside.tolist()]
    broken += [
        f"The dispatch misses the {rule} by {number(excess[0])} MW."
        for rule, excess in checked.excess_mw.items()
        if rule not in ("balance", "limits") and checked.breaks(rule)[0]
    ]
    try:
        optimum = dispatch(case, Settings("exact", time_limit_s=time_limit_s))
    except InfeasibleError:
        optimum = None
    return Check(
        outputs,
        float(checked.cost[0]),
        float(checked.losses_mw[0]),
        surplus,
        tuple(broken),
        optimum,
    )


def _broken_limit(case: Case, i: int, p: float) -> str:
    fleet = case.fleet
    zone = next((zone for zone in fleet.zones[i] if zone[0] < p < zone[1]), None)
    if not fleet.in_service[i]:
        fault = "but is out of service"
    elif p > fleet.curves.p_max[i]:
        fault = f"above its maximum of {number(fleet.curves.p_max[i])} MW"
    elif p < fleet.curves.p_min[i]:
        fault = f"below its minimum of {number(fleet.curves.p_min[i])} MW"
    elif zone:
        fault = f"in its prohibited zone from {number(zone[0])} to {number(zone[1])} MW"
    elif p > fleet.p_prev[i] + fleet.ramp_up[i] or p < fleet.p_prev[i] - fleet.ramp_down[i]:
        fault = f"further than it can ramp from {number(fleet.p_prev[i])} MW"
    else:
        fault = "in a gap between its ranges"
    return f"{fleet.labels[i]} is at {number(p)} MW, {fault}."
