"""Dispatch and AC power flow in turn, until they agree.

Each round dispatches on the losses' second-order model around the last power flow, which makes it
Newton's method: a few rounds are enough, on flat cost curves too.
"""

import numpy as np

from nedpf.dispatch.claim import Claim
from nedpf.dispatch.convex import solve_convex
from nedpf.dispatch.feasible import demand_range, out_of_range, require_in_range
from nedpf.dispatch.verify import relative_gap, tolerance_mw
from nedpf.exact.envelope import Envelopes
from nedpf.exact.relaxation import relaxed
from nedpf.grid.ac_model import AcModel, ac_model
from nedpf.grid.local_losses import local_losses
from nedpf.grid.power_flow import solve_flow
from nedpf.model import progress
from nedpf.model.arrays import Floats
from nedpf.model.case import Case
from nedpf.model.errors import InfeasibleError, InputError, NotConvergedError
from nedpf.model.history import joined
from nedpf.model.losses import LossFormula
from nedpf.model.result import PowerFlow
from nedpf.model.settings import Settings
from nedpf.model.words import count, number
from nedpf.search.start import balanced

_MOST_ROUNDS = 30
# The loss model is a dense matrix, found from a dense response of every bus to every unit.
_MOST_UNITS, _MOST_UNITS_BY_BUSES = 3_000, 30_000_000


def solve_with_network(
    case: Case, hulls: Envelopes, demand_mw: float, settings: Settings, wish_mw: Floats
) -> Claim:
    model, curves = _model(case), case.curves
    lo, hi, margin = curves.p_min, curves.p_max, tolerance_mw(demand_mw) / 10
    if demand_mw > hi.sum():
        require_in_range(case, demand_mw)
    point, flow = _first_flow(case, model, hulls, demand_mw, wish_mw)
    claims: list[Claim] = []
    curvature = None
    for done in range(_MOST_ROUNDS):
        progress.report(f"Power flow and dispatch, round {done + 1}.", done / (done + 3))
        local = local_losses(model, flow, hi > lo, curvature)
        losses = local.formula
        if claims and abs(flow.imbalance_mw) <= margin and np.array_equal(point, claims[-1].p_mw):
            best, cost = relaxed(hulls, losses, demand_mw, point), curves.cost(point).sum()
            settled = (
                len(claims) > 1
                and abs(relative_gap(cost, curves.cost(claims[-2].p_mw).sum(), curves)) < 1e-9
            )
            if settled or abs(relative_gap(cost, best.bound, curves)) < 1e-8:
                break
        target = balanced(losses, np.clip(point, lo, hi), lo, hi, demand_mw)
        if abs(losses.delivered_mw(target) - demand_mw) <= margin:
            claims.append(solve_convex(case, hulls, losses, demand_mw, settings, point))
            target = claims[-1].p_mw
        elif np.array_equal(target, point):
            raise _out_of_reach(case, demand_mw, flow)
        # Near the answer the curvature hardly changes, and it is the dear part of a round.
        is_near = np.abs(target - point).sum() < 0.01 * np.abs(point).sum()
        curvature = losses.b if is_near else None
        point, flow = _step(model, demand_mw, point, flow, target)
    else:
        raise InfeasibleError(
            f"The dispatch and the power flow did not agree in {_MOST_ROUNDS} rounds: "
            f"{number(abs(flow.imbalance_mw))} MW remain. The network may be near its limit."
        )
    histories = [claim.history for claim in claims if claim.history]
    note = (
        f"The dispatch and the power flow agreed after {count(done, 'round')}. Voltage set-points "
        "are held; line, voltage and reactive limits are reported but not enforced."
    )
    return Claim(
        point,
        best.bound,
        best.price * local.per_demand,
        proved=False,
        weights=losses.weights(point) / local.per_demand,
        notes=(*model.notes, note),
        history=joined(histories) if histories else None,
        evaluations=sum(claim.evaluations for claim in claims),
        flow=flow,
    )


def _model(case: Case) -> AcModel:
    units, buses = len(case.fleet), len(case.grid().buses)
    if units > _MOST_UNITS or units * buses > _MOST_UNITS_BY_BUSES:
        raise InputError(
            f"Network losses work for up to {_MOST_UNITS:,} units and {_MOST_UNITS_BY_BUSES:,} "
            f"units × buses; this case has {units:,} and {buses:,}. Take fixed losses from a load "
            "flow."
        )
    model = ac_model(case.grid(), case.fleet, one_reference=True)
    if len(model.references) > 1:
        raise InputError(
            f"Network losses need one connected network, and this has {len(model.references)} "
            "islands with units. Line limits, with fixed losses, balance each island by itself."
        )
    return model


def _first_flow(
    case: Case, model: AcModel, hulls: Envelopes, demand_mw: float, wish_mw: Floats
) -> tuple[Floats, PowerFlow]:
    """A power flow near the wished start or, failing that, at the dispatch without losses."""
    lo, hi = case.curves.p_min, case.curves.p_max
    wish_mw = np.clip(np.where(np.isnan(wish_mw), lo, wish_mw), lo, hi)
    # The start's own excess over the network's load is a fair first guess at the losses.
    share = np.clip(wish_mw.sum() / (model.network.load_mw or 1.0) - 1, 0.0, 0.1)
    guess = LossFormula.fixed(share * demand_mw)
    point = balanced(guess, wish_mw, lo, hi, demand_mw)
    try:
        return point, solve_flow(model, point, demand_mw)
    except NotConvergedError:
        point = relaxed(hulls, guess, demand_mw).p_mw
        return point, solve_flow(model, point, demand_mw)


def _step(
    model: AcModel, demand_mw: float, point: Floats, flow: PowerFlow, target: Floats
) -> tuple[Floats, PowerFlow]:
    """Go to `target`, or as far towards it as the power flow can follow."""
    for _ in range(6):
        try:
            return target, solve_flow(model, target, demand_mw, start=flow.voltage)
        except NotConvergedError:
            target = (point + target) / 2
    return target, solve_flow(model, target, demand_mw, start=flow.voltage)


def _out_of_reach(case: Case, demand_mw: float, flow: PowerFlow) -> InfeasibleError:
    lowest, highest = demand_range(case)
    if flow.imbalance_mw > 0 and highest >= demand_mw:
        highest = demand_mw - flow.imbalance_mw
    elif flow.imbalance_mw < 0 and lowest <= demand_mw:
        lowest = demand_mw - flow.imbalance_mw
    return out_of_range(case, demand_mw, lowest, highest)
