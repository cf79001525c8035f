"""What a solver says, and the step that turns it into a result once it is verified."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.base.words import money, number
from nedpf.dispatch.not_kept import negative_losses, not_kept
from nedpf.model.case import Case
from nedpf.model.history import History
from nedpf.model.notes import BROKEN_LIMIT, GRAVE, Note, by_weight
from nedpf.model.result import (
    BEST_FOUND,
    LIMIT_BROKEN,
    LOCAL_OPTIMUM,
    OPTIMAL,
    PROVED_GAP,
    QUADRATIC_PROGRAM,
    AcDispatch,
    Congestion,
    PowerFlow,
    Proof,
    Result,
    relative_gap,
)
from nedpf.model.security import BindingOutage
from nedpf.model.settings import Settings
from nedpf.model.shortfall import Shortfall
from nedpf.verify.answer import Answer
from nedpf.verify.audit import audit, require_kept
from nedpf.verify.bound import require_true_bound
from nedpf.verify.reserve import needed_part_mw, priced_shortfall_mw


@dataclass(frozen=True, eq=False)
class Candidate:
    """Where `bound` is not `proved`, it holds only for the losses as linearised at the answer."""

    p_mw: Floats
    bound: float
    price: float
    proved: bool = True
    weights: Floats | None = None
    method: str = ""
    notes: tuple[str, ...] = ()
    history: History | None = None
    evaluations: int = 0
    proof: Proof | None = None
    flow: PowerFlow | None = None
    ac: AcDispatch | None = None
    congestion: Congestion | None = None
    limit_prices: Mapping[str, Floats] = field(default_factory=dict)
    on: Bools | None = None
    link_mw: Floats | None = None
    binding_outages: tuple[BindingOutage, ...] = ()
    security_cost: float | None = None
    unserved_mw: Floats | None = None
    held_mw: Floats | None = None


def conclude(
    case: Case,
    settings: Settings,
    demand_mw: float,
    candidate: Candidate,
    more_notes: tuple[str, ...] = (),
) -> Result:
    p_mw = candidate.p_mw + 0.0
    voltage = candidate.flow.voltage if candidate.flow else None
    answer = Answer.of_one_period(case, demand_mw, p_mw, voltage, candidate.link_mw)
    if candidate.unserved_mw is not None:
        answer = replace(answer, unserved_mw=candidate.unserved_mw[None])
    if candidate.held_mw is not None:
        answer = replace(answer, held_mw=candidate.held_mw[None])
    if candidate.ac:
        answer = replace(answer, q_mvar=candidate.ac.q_mvar)
    if candidate.on is not None:
        require_kept("limits", answer)  # The case's own curves hold its ramps.
        # A unit may be on at 0 MW for its reserve, which outputs alone would not show.
        answer = replace(
            answer, instance=replace(answer.instance, case=case.running), on=candidate.on[None]
        )
    checked = audit(answer)
    checked.require_sound(but="limits" if settings.method == "paper" else "")
    cost = float(checked.cost[0])
    unit_cost = answer.case.curves.cost(p_mw)
    if candidate.on is not None:
        unit_cost[~candidate.on] = 0.0
    held_mw = reserve_mw = None
    if (needed_mw := needed_part_mw(answer)) is not None:
        held_mw = needed_mw[0]
        reserve_mw = held_mw[answer.instance.reserves.is_up].sum(axis=0)
        unit_cost += answer.instance.reserves.offer * held_mw.sum(axis=0)
    gap = float(relative_gap(cost, candidate.bound, case.curves))
    price = candidate.price
    notes = [*case.notes, *candidate.notes, *more_notes]
    weights = np.ones(len(p_mw)) if candidate.weights is None else candidate.weights
    if checked.breaks("limits")[0]:
        status = LIMIT_BROKEN
        price, note = _broken_limit(case, candidate, weights)
        notes.append(Note(note, BROKEN_LIMIT, GRAVE))
    else:
        status = _status(candidate, gap)
        if candidate.proved:
            require_true_bound(candidate.bound, cost, case.curves)
    if status == BEST_FOUND:
        notes += _why_unproved(candidate)
    has_proof = candidate.proved and status != LIMIT_BROKEN and math.isfinite(candidate.bound)
    result = Result(
        case=case,
        settings=settings,
        status=status,
        method=candidate.method or settings.method,
        cost=cost,
        lower_bound=min(candidate.bound, cost) if has_proof else None,
        gap=max(gap, 0.0) if has_proof else None,
        price=float(price) + 0.0 if math.isfinite(price) else None,
        demand_mw=demand_mw,
        losses_mw=float(checked.losses_mw[0]),
        p_mw=p_mw,
        unit_cost=unit_cost,
        penalty_factor=1.0 / weights,
        reserve_mw=reserve_mw,
        held_mw=held_mw,
        limit_prices=candidate.limit_prices,
        stages=int(candidate.history.stage[-1]) if candidate.history else 0,
        evaluations=candidate.evaluations,
        notes=by_weight(notes),
        not_kept=by_weight((*not_kept(case), *negative_losses(case, checked.losses_mw))),
        history=candidate.history,
        proof=candidate.proof,
        flow=candidate.flow,
        ac=candidate.ac,
        congestion=candidate.congestion,
        link_mw=candidate.link_mw,
        binding_outages=candidate.binding_outages,
        security_cost=candidate.security_cost,
        unserved_mw=candidate.unserved_mw,
    )
    return _with_shortfall(result, answer) if case.short_reserve_price else result


def _with_shortfall(result: Result, answer: Answer) -> Result:
    lost_mw = answer.unserved_mw if result.case.market_price is None else None
    short = Shortfall.of(result.case, lost_mw, priced_shortfall_mw(answer))
    return replace(
        result,
        shed_mw=float(short.shed_mw[0]),
        surplus_mw=float(short.surplus_mw[0]),
        reserve_short_mw=float(short.reserve_short_mw[0]),
        lost_load_cost=float(short.cost[0]),
    )


def _status(candidate: Candidate, gap: float) -> str:
    if not gap <= PROVED_GAP:
        return LOCAL_OPTIMUM if candidate.ac else BEST_FOUND
    return OPTIMAL if candidate.proved else LOCAL_OPTIMUM


def _why_unproved(candidate: Candidate) -> list[str]:
    if candidate.history and not candidate.proof:
        return [
            "The search stopped short of the optimum. Lower its tolerance, or use the exact method."
        ]
    if candidate.method == QUADRATIC_PROGRAM:
        return ["The curves that were solved lie a little under the true ones."]
    return []


def _broken_limit(case: Case, candidate: Candidate, weights: Floats) -> tuple[float, str]:
    """The slack's incremental cost where it stands, and a note on the limit that it breaks."""
    curves = case.curves
    i = int(curves.outside_mw(candidate.p_mw).argmax())
    p = candidate.p_mw[i]
    is_above = candidate.p_mw[i] > curves.p_max[i]
    edge = curves.of(i)[-1 if is_above else 0]
    limit = (
        f"above its maximum of {number(edge['hi'])}"
        if is_above
        else f"below its minimum of {number(edge['lo'])}"
    )
    note = (
        f"The paper's method drops the slack's limits: {case.fleet.names[i]} runs at "
        f"{number(p)} MW, {limit} MW."
    )
    if candidate.proved:
        bound = money(candidate.bound)
        note += f" No dispatch within the limits costs under {bound} {case.currency}/h."
    slope = (3 * edge["cubic"] * p + 2 * edge["a"]) * p + edge["b"]
    return slope / weights[i], f"{note} Use hooke-jeeves to keep them."
