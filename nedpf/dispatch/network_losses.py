"""Dispatch and AC power flow in turn, until they agree.

Each round dispatches on the losses' second-order model around the last power flow, which makes it
Newton's method: a few rounds are enough, on flat cost curves too.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.base.errors import InfeasibleError, InputError, NotConvergedError
from nedpf.base.words import count, number
from nedpf.dispatch.candidate import Candidate
from nedpf.dispatch.convex import solve_convex
from nedpf.dispatch.demand_range import demand_range, out_of_range, require_in_range
from nedpf.exact.envelope import Envelopes, envelopes
from nedpf.exact.relaxation import relaxed
from nedpf.grid.ac_model import AcModel, ac_model
from nedpf.grid.local_losses import local_losses
from nedpf.grid.power_flow import scheduled_pu, solve_flow
from nedpf.model.case import Case
from nedpf.model.history import joined
from nedpf.model.losses import LossFormula
from nedpf.model.result import PowerFlow, relative_gap
from nedpf.model.settings import Settings
from nedpf.search.start import balanced
from nedpf.verify.tolerance import tolerance_mw

_MOST_ROUNDS = 40
# The loss model is a dense matrix, found from a dense response of every bus to every unit.
_MOST_UNITS = 3_000
_MOST_UNITS_BY_BUSES = 30_000_000
_HELD = (
    "Voltage set-points are held; line, voltage and reactive limits are reported but not enforced."
)


def solve_with_network(
    case: Case, hulls: Envelopes, demand_mw: float, settings: Settings, start_mw: Floats
) -> Candidate:
    model = _model(case)
    if len(model.references) > 1:
        return _by_island(case, model, demand_mw, settings, start_mw)
    if demand_mw > case.curves.p_max.sum():
        require_in_range(case, demand_mw)
    return _in_rounds(case, model, hulls, demand_mw, settings, start_mw)


def _by_island(
    case: Case, model: AcModel, demand_mw: float, settings: Settings, start_mw: Floats
) -> Candidate:
    """With the DC lines at their scheduled flows, no island bears on another."""
    exact = replace(settings, method="exact")
    p_mw = np.zeros(len(case.fleet))
    weights = np.ones(len(case.fleet))
    voltage = np.zeros(len(model.network.buses), complex)
    bound = 0.0
    price = 0.0
    for reference in model.references:
        island = model.island_of(reference)
        own = replace(case, fleet=island.fleet)
        candidate = _in_rounds(own, island, envelopes(own.curves), demand_mw, exact, start_mw)
        assert candidate.flow
        assert candidate.weights is not None
        inside = island.fleet.in_service
        p_mw[inside] = candidate.p_mw[inside]
        weights[inside] = candidate.weights[inside]
        voltage += candidate.flow.voltage
        bound += candidate.bound
        if share := _load_share(island):
            price += share * candidate.price
    note = (
        f"Each of the {len(model.references):,} islands was dispatched by itself, by the exact "
        f"method. The price is that of one more MW, spread over them like the load. {_HELD}"
    )
    return Candidate(
        p_mw,
        bound,
        price if model.network.load_mw else np.nan,
        proved=False,
        weights=weights,
        method="exact",
        notes=(*model.notes, note),
        flow=solve_flow(model, p_mw, demand_mw, start=voltage),
    )


def _in_rounds(
    case: Case,
    model: AcModel,
    hulls: Envelopes,
    demand_mw: float,
    settings: Settings,
    start_mw: Floats,
) -> Candidate:
    """For one island. To its loss formula, the load of any other is a negative loss."""
    curves = case.curves
    lo = curves.p_min
    hi = curves.p_max
    margin = tolerance_mw(demand_mw) / 10
    point, flow = _first_flow(case, model, hulls, demand_mw, start_mw)
    candidates: list[Candidate] = []
    curvature = None
    reach = 1.0
    for done in range(_MOST_ROUNDS):
        progress.report(f"Power flow and dispatch, round {done + 1}.", done / (done + 3))
        local = local_losses(model, flow, hi > lo, curvature)
        losses = local.formula
        if (
            candidates
            and abs(flow.imbalance_mw) <= margin
            and np.array_equal(point, candidates[-1].p_mw)
        ):
            best = relaxed(hulls, losses, demand_mw, point)
            cost = curves.cost(point).sum()
            settled = (
                len(candidates) > 1
                and abs(relative_gap(cost, curves.cost(candidates[-2].p_mw).sum(), curves)) < 1e-9
            )
            if settled or abs(relative_gap(cost, best.bound, curves)) < 1e-8:
                break
        near = _within(case, point, reach)
        floor, ceiling = near.curves.p_min, near.curves.p_max
        target = balanced(losses, np.clip(point, floor, ceiling), floor, ceiling, demand_mw)
        if abs(losses.delivered_mw(target) - demand_mw) <= margin:
            candidates.append(
                solve_convex(near, envelopes(near.curves), losses, demand_mw, settings, point)
            )
            target = candidates[-1].p_mw
        elif np.array_equal(target, point):
            raise _out_of_reach(case, model, demand_mw, flow)
        # Near the answer the curvature hardly changes, and it is the dear part of a round.
        is_near = np.abs(target - point).sum() < 1e-4 * np.abs(point).sum()
        curvature = losses.b if is_near else None
        share, point, flow = _step(model, demand_mw, flow, point, target)
        reach = min(2 * reach, 1.0) if share == 1 else max(share * reach, 0.01)
    else:
        raise InfeasibleError(
            f"The dispatch and the power flow did not agree in {_MOST_ROUNDS} rounds: "
            f"{number(abs(flow.imbalance_mw))} MW remain. The network may be near its limit."
        )
    histories = [candidate.history for candidate in candidates if candidate.history]
    note = f"The dispatch and the power flow agreed after {count(done, 'round')}. {_HELD}"
    share = _load_share(model)
    per_demand = local.per_demand / share if share else 1.0
    return Candidate(
        point,
        best.bound,
        best.price * per_demand,
        proved=False,
        weights=losses.weights(point) / per_demand,
        notes=(*model.notes, note),
        history=joined(histories) if histories else None,
        evaluations=sum(candidate.evaluations for candidate in candidates),
        flow=flow,
    )


def _model(case: Case) -> AcModel:
    units = len(case.fleet)
    buses = len(case.grid().buses)
    if units > _MOST_UNITS or units * buses > _MOST_UNITS_BY_BUSES:
        raise InputError(
            f"Network losses work for up to {_MOST_UNITS:,} units and {_MOST_UNITS_BY_BUSES:,} "
            f"units × buses; this case has {units:,} and {buses:,}. Take fixed losses from a load "
            "flow."
        )
    return ac_model(case.grid(), case.fleet, one_reference=True)


def _load_share(model: AcModel) -> float:
    """The part of the network's load that lies in the model's island."""
    network = model.network
    if not network.load_mw:
        return 1.0
    return float(network.buses["p_mw"][model.energised].sum() / network.load_mw)


def _drawn_mw(model: AcModel, demand_mw: float) -> float:
    """What the island's loads and DC lines take from it."""
    scheduled = scheduled_pu(model, np.zeros(len(model.fleet)), demand_mw)
    return -float(scheduled.real[model.energised].sum()) * model.network.base_mva


def _first_flow(
    case: Case, model: AcModel, hulls: Envelopes, demand_mw: float, start_mw: Floats
) -> tuple[Floats, PowerFlow]:
    """A power flow near the given start or, failing that, at the dispatch without losses."""
    lo, hi = case.curves.p_min, case.curves.p_max
    start_mw = np.clip(np.where(np.isnan(start_mw), lo, start_mw), lo, hi)
    # The start's own excess over the network's load is a fair first guess at the losses.
    share = np.clip(start_mw.sum() / (_drawn_mw(model, model.network.load_mw) or 1.0) - 1, 0.0, 0.3)
    guess = LossFormula.fixed((1 + share) * _drawn_mw(model, demand_mw) - demand_mw)
    point = balanced(guess, start_mw, lo, hi, demand_mw)
    try:
        return point, solve_flow(model, point, demand_mw)
    except NotConvergedError:
        point = relaxed(hulls, guess, demand_mw).p_mw
        return point, solve_flow(model, point, demand_mw)


def _within(case: Case, point: Floats, reach: float) -> Case:
    """A trust region: each unit may move only this share of its range, as if it had a ramp."""
    if reach == 1:
        return case
    curves = case.fleet.available
    fleet = case.fleet
    room = reach * (curves.p_max - curves.p_min)
    centre = np.clip(point, curves.p_min, curves.p_max)
    return replace(
        case, fleet=replace(fleet, curves=curves, p_prev=centre, ramp_up=room, ramp_down=room)
    )


def _step(
    model: AcModel, demand_mw: float, flow: PowerFlow, point: Floats, target: Floats
) -> tuple[float, Floats, PowerFlow]:
    """Go as far towards `target` as the loss model holds. Returns that share of the way too."""
    share = 1.0
    while share > 0.005:
        with suppress(NotConvergedError):
            trial = solve_flow(model, target, demand_mw, start=flow.voltage)
            error_mw = max(0.02 * np.abs(target - point).sum(), 1e-4 * abs(demand_mw))
            if abs(trial.imbalance_mw) <= abs(flow.imbalance_mw) + error_mw:
                return share, target, trial
        share = share / 2
        target = (point + target) / 2
    return share, target, solve_flow(model, target, demand_mw, start=flow.voltage)


def _out_of_reach(case: Case, model: AcModel, demand_mw: float, flow: PowerFlow) -> InfeasibleError:
    network = model.network
    if not model.energised[network.connected].all():
        name = network.island_name(network.island[model.references[0]])
        size_mw = number(abs(flow.imbalance_mw))
        fault = f"has a surplus of {size_mw} MW with every unit there at its minimum"
        if flow.imbalance_mw > 0:
            fault = f"is {size_mw} MW short with every unit there at its maximum"
        return InfeasibleError(
            f"A demand of {number(demand_mw)} MW cannot be met: after losses, {name} {fault}. "
            "Change the demand or those units' limits, or close a line to another island.",
            flow.imbalance_mw,
        )
    lowest, highest = demand_range(case)
    if flow.imbalance_mw > 0 and highest >= demand_mw:
        highest = demand_mw - flow.imbalance_mw
    elif flow.imbalance_mw < 0 and lowest <= demand_mw:
        lowest = demand_mw - flow.imbalance_mw
    return out_of_range(case, demand_mw, lowest, highest)
