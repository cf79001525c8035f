"""One period under line limits or a reserve requirement."""

from dataclasses import replace

import numpy as np

from nedpf.dispatch.claim import Claim
from nedpf.dispatch.coupling import Coupling
from nedpf.dispatch.schedule import NO_SOLUTION, Schedule, best_schedule, diagnose
from nedpf.dispatch.verify import injections_mw
from nedpf.exact.envelope import Envelopes
from nedpf.grid.dc_model import dc_model
from nedpf.model.case import Case
from nedpf.model.errors import InfeasibleError
from nedpf.model.losses import LossFormula
from nedpf.model.profile import Profile
from nedpf.model.result import QUADRATIC_PROGRAM, Congestion
from nedpf.model.words import number


def solve_coupled(case: Case, hulls: Envelopes, demand_mw: float) -> Claim:
    schedule = _schedule(case, hulls, demand_mw)
    p_mw, notes, congestion = schedule.p_mw[0], [], None
    if case.line_limits:
        dc, losses_mw = dc_model(case.grid()), case.fixed_losses_mw or 0.0
        shunts_mw = float(dc.shunt_mw.sum())
        copper_plate = replace(
            case, line_limits=False, losses=LossFormula.fixed(losses_mw + shunts_mw)
        )
        unconstrained = _schedule(copper_plate, hulls, demand_mw, priced=False).p_mw
        added = float(np.diff(case.curves.total_cost(np.vstack([unconstrained, p_mw])))[0])
        flow_mw = dc.flows_mw(injections_mw(case, np.array([demand_mw]), p_mw[None]))[0]
        is_split = schedule.shadow_price.any() or len(dc.anchors) > 1
        congestion = Congestion(
            schedule.bus_price[0], flow_mw, schedule.shadow_price[0], max(added, 0.0) * is_split
        )
        notes.append("The price is the mean of the nodal prices, weighted by load.")
        if not dc.limited.size:
            notes.append("No line has a rating, so none can bind.")
        if losses_mw:
            notes.append(f"The fixed losses of {number(losses_mw)} MW are spread like the load.")
        if shunts_mw:
            notes.append(f"Shunts draw {number(shunts_mw)} MW, which is counted as losses.")
    return Claim(
        p_mw,
        schedule.bound,
        float(schedule.price[0]),
        method=QUADRATIC_PROGRAM,
        notes=tuple(notes),
        congestion=congestion,
        reserve_price=float(schedule.reserve_price[0]) if case.required_reserve_mw else None,
    )


def _schedule(case: Case, hulls: Envelopes, demand_mw: float, *, priced: bool = True) -> Schedule:
    coupling = Coupling(case, hulls, Profile(np.array([demand_mw])), None)
    if schedule := best_schedule(coupling, priced=priced):
        return schedule
    cause = diagnose(coupling)[1].get(0)
    raise InfeasibleError(cause.text, cause.shortfall_mw) if cause else InfeasibleError(NO_SOLUTION)
