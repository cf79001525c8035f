"""One period under line limits or a reserve requirement."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InfeasibleError
from nedpf.base.words import listing, number
from nedpf.dispatch.claim import Claim
from nedpf.exact.envelope import envelopes
from nedpf.exact.relaxation import relaxed
from nedpf.grid.dc_model import dc_model
from nedpf.model.case import Case
from nedpf.model.links import link_losses_mw
from nedpf.model.losses import LossFormula
from nedpf.model.profile import Profile
from nedpf.model.result import QUADRATIC_PROGRAM, Congestion
from nedpf.program.blocks.lines import ANGLE, RATING
from nedpf.program.prices import APPROXIMATE, Prices
from nedpf.program.schedule import NO_SOLUTION, Schedule, solve_scope
from nedpf.program.scope import Scope
from nedpf.verify.answer import Answer


def solve_with_lines_and_reserve(case: Case, demand_mw: float) -> Claim:
    schedule = _schedule(case, demand_mw)

    def congestion_cost() -> float:
        free_mw = _on_a_copper_plate(without_lines(case, schedule.link_mw), demand_mw)
        return float(case.curves.total_cost(schedule.p_mw[0]) - case.curves.total_cost(free_mw))

    claim = priced_claim(schedule, congestion_cost)
    if not case.secure:
        return claim
    added_cost = 0.0
    if claim.binding_outages:
        plain_mw = _schedule(replace(case, secure=False), demand_mw).p_mw[0]
        added_cost = float(case.curves.total_cost(claim.p_mw) - case.curves.total_cost(plain_mw))
    return replace(claim, security_cost=max(added_cost, 0.0))


def priced_claim(schedule: Schedule, congestion_cost: Callable[[], float]) -> Claim:
    """`congestion_cost` takes another solve, so it is called only if there can be any."""
    scope = schedule.problem.scope
    case = scope.case
    prices = Prices(schedule)
    price = float(prices.of_demand()[0])
    reserve_price = float(prices.of_reserve()[0]) if case.has_reserve else None
    binding_outages = tuple(prices.of_outages()[0])
    congestion = None
    notes = []
    if case.line_limits:
        shadow_price = prices.of_lines(RATING)[0] + prices.of_lines(ANGLE)[0]
        is_split = len(dc_model(case.grid()).anchors) > 1
        is_limited = shadow_price.any() or binding_outages or is_split or case.dispatches_links
        may_cost = is_limited or scope.on is not None
        congestion = Congestion(
            bus_price=prices.at_buses()[0],
            flow_mw=Answer(case, scope.profile, schedule.p_mw, link_mw=schedule.link_mw).flow_mw[0],
            shadow_price=shadow_price,
            cost=max(congestion_cost(), 0.0) if may_cost else 0.0,
        )
        notes = _network_notes(case, prices)
    if not prices.are_exact:
        notes.append(APPROXIMATE)
    return Claim(
        schedule.p_mw[0],
        float(schedule.bound[0]),
        price,
        method=QUADRATIC_PROGRAM,
        notes=tuple(notes),
        congestion=congestion,
        reserve_price=reserve_price,
        link_mw=None if schedule.link_mw is None else schedule.link_mw[0],
        binding_outages=binding_outages,
    )


def without_lines(case: Case, link_mw: Floats | None = None) -> Case:
    """The case on a copper plate. Shunts, and DC lines at one period's flows, are fixed losses."""
    if not case.line_limits:
        return case
    losses_mw = (case.fixed_losses_mw or 0.0) + dc_model(case.grid()).shunt_mw.sum()
    if link_mw is not None:
        losses_mw += link_losses_mw(case.grid(), link_mw).sum()
    return replace(case, line_limits=False, secure=False, losses=LossFormula.fixed(losses_mw))


def _schedule(case: Case, demand_mw: float) -> Schedule:
    schedule, causes = solve_scope(Scope(case, Profile(np.array([demand_mw])), np.ones(1, bool)))
    if causes:
        raise causes[0].error()
    if schedule is None:
        raise InfeasibleError(NO_SOLUTION)
    return schedule


def _on_a_copper_plate(case: Case, demand_mw: float) -> Floats:
    if case.is_coupled:
        return np.asarray(_schedule(case, demand_mw).p_mw[0])
    losses = LossFormula.fixed(case.fixed_losses_mw or 0.0)
    return relaxed(envelopes(case.curves), losses, demand_mw).p_mw


def _network_notes(case: Case, prices: Prices) -> list[str]:
    network = case.grid()
    dc = dc_model(network)
    notes = ["The price is that of one more MW of demand, spread over the buses like the load."]
    if not network.load_mw:
        notes = ["With no fixed load, the price is weighted by what the flexible loads take."]
    has_emergency_rating = case.secure and np.isfinite(network.emergency_rating_mw).any()
    if not (dc.limited.size or has_emergency_rating or network.has_angle_limit.any()):
        notes.append("No line has a rating, so none can bind.")
    if (by_angle := np.flatnonzero(prices.of_lines(ANGLE)[0])).size:
        lines = listing(map(network.branch_name, by_angle), 4)
        notes.append(f"The limit on the angle difference binds, not the rating, on {lines}.")
    if case.fixed_losses_mw:
        losses_mw = number(case.fixed_losses_mw)
        notes.append(f"The fixed losses of {losses_mw} MW are spread like the load.")
    if shunts_mw := float(dc.shunt_mw.sum()):
        notes.append(f"Shunts draw {number(shunts_mw)} MW, which is counted as losses.")
    return notes
