"""One period under limits that tie its units together, with or without switching off."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from nedpf.base.arrays import Bools
from nedpf.base.errors import InfeasibleError
from nedpf.base.words import listing, number
from nedpf.commitment.answers import answer_of
from nedpf.commitment.search import ScheduleSearch
from nedpf.dispatch.added_cost import added_cost
from nedpf.dispatch.candidate import Candidate
from nedpf.dispatch.combinations import needs_integers
from nedpf.exact.envelope import envelopes
from nedpf.exact.relaxation import relaxed
from nedpf.grid.dc_model import dc_model
from nedpf.model.case import Case
from nedpf.model.instance import Instance, one_period
from nedpf.model.losses import LossFormula
from nedpf.model.result import MIXED_INTEGER, PROVED_GAP, QUADRATIC_PROGRAM, Congestion
from nedpf.model.schema.fields import STORE_NUMBERS, SWITCHING_NUMBERS
from nedpf.model.settings import Settings
from nedpf.program.continuous import NO_SOLUTION, Dispatched, dispatch_or_causes
from nedpf.program.diagnosis import diagnose
from nedpf.program.limits import is_coupled
from nedpf.program.limits.lines import ANGLE, RATING, without_lines
from nedpf.program.prices import Prices
from nedpf.verify.audit import total_cost


class _Best(NamedTuple):
    dispatched: Dispatched
    cost: float
    bound: float
    on: Bools | None = None
    notes: tuple[str, ...] = ()


def solve_coupled(case: Case, demand_mw: float, settings: Settings) -> Candidate:
    best = _best(case, demand_mw, settings)
    dispatched = best.dispatched
    link_mw = None if dispatched.link_mw is None else dispatched.link_mw[0]
    answer = answer_of(dispatched)
    prices = Prices(dispatched)
    candidate = Candidate(
        dispatched.p_mw[0],
        best.bound,
        float(prices.of_demand()[0]),
        method=MIXED_INTEGER if needs_integers(case) else QUADRATIC_PROGRAM,
        limit_prices={key: each[0] for key, each in prices.of_limits().items()},
        on=best.on,
        link_mw=link_mw,
        unserved_mw=None if answer.unserved_mw is None else answer.unserved_mw[0],
        held_mw=None if answer.held_mw is None else answer.held_mw[0],
        binding_outages=tuple(prices.of_outages()[0]),
    )

    def cost_over(freer: Case, may_bind: bool) -> float:
        # A limit that does not bind may still have chosen the units that run.
        may_bind = may_bind or needs_integers(case)
        return added_cost(best.cost, may_bind, lambda: _least_cost(freer, demand_mw, settings))

    notes = []
    if case.line_limits:
        shadow_price = prices.of_lines(RATING)[0] + prices.of_lines(ANGLE)[0]
        is_split = len(dc_model(case.grid()).anchors) > 1
        binds = shadow_price.any() or candidate.binding_outages or is_split or case.dispatches_links
        binds = binds or any(each.any() for each in candidate.limit_prices.values())
        congestion = Congestion(
            bus_price=prices.at_buses()[0],
            flow_mw=answer.flow_mw[0],
            shadow_price=shadow_price,
            cost=cost_over(without_lines(case, link_mw), bool(binds)),
        )
        candidate = replace(candidate, congestion=congestion)
        notes = _network_notes(case, prices)
    if case.secure:
        cost = cost_over(replace(case, secure=False), bool(candidate.binding_outages))
        candidate = replace(candidate, security_cost=cost)
    if prices.caveat:
        notes.append(prices.caveat)
    return replace(candidate, notes=(*notes, *best.notes))


def _least_cost(case: Case, demand_mw: float, settings: Settings) -> float:
    if needs_integers(case) or is_coupled(case) or case.prices_unserved:
        return _best(case, demand_mw, settings).cost
    losses = LossFormula.fixed(case.fixed_losses_mw or 0.0)
    return float(case.curves.total_cost(relaxed(envelopes(case.curves), losses, demand_mw).p_mw))


def _best(case: Case, demand_mw: float, settings: Settings) -> _Best:
    if needs_integers(case):
        return _with_switching(_one_period(case, demand_mw), settings.time_limit_s)
    dispatched, causes = dispatch_or_causes(Instance.of_one_period(case, demand_mw))
    if dispatched is None:
        raise causes[0].error() if causes else InfeasibleError(NO_SOLUTION)
    cost = float(total_cost(answer_of(dispatched))[0])
    return _Best(dispatched, cost, float(dispatched.bound[0]))


def _with_switching(instance: Instance, time_limit_s: float) -> _Best:
    search = ScheduleSearch(instance, PROVED_GAP, time_limit_s)
    search.run()
    if search.best is None:
        if not search.is_infeasible:
            raise InfeasibleError(search.why_none)
        causes = diagnose(instance, time_limit_s, search.lazy_rows)
        raise causes[0].error() if causes else InfeasibleError(NO_SOLUTION)
    notes = ["Prices are those with every unit held on or off as it is here."]
    if search.why_unproved:
        notes.append(search.why_unproved)
    return _Best(search.best.dispatched, search.cost, search.bound, search.best.on[0], tuple(notes))


def _one_period(case: Case, demand_mw: float) -> Instance:
    """Without what belongs to a profile: start costs, minimum times and limits on energy."""
    fleet = case.fleet
    size_mw = np.maximum(fleet.curves.p_max, -fleet.curves.p_min)
    rules = dict.fromkeys((*SWITCHING_NUMBERS, *STORE_NUMBERS), np.full(len(fleet), np.nan))
    loose: dict[str, Any] = rules | {
        "ramp_stop": np.full(len(fleet), np.inf),
        "energy_mwh": np.where(fleet.is_store, 4 * size_mw, np.nan),
        "energy_end_mwh": np.zeros(len(fleet)),
        "cyclic": np.zeros(len(fleet), bool),
    }
    case = replace(case, fleet=replace(fleet, **loose), ramps_count_reserve=False)
    instance = Instance.scheduled(case, one_period(case, demand_mw))
    # Over a profile a unit may outrun its ramp to reach its limits. Here it is off instead.
    ramps = instance.ramps
    assert ramps
    is_known = ~np.isnan(ramps.before_mw)
    up_mw, down_mw = fleet.ramps_in(1.0)
    rise_mw = np.where(is_known, up_mw[None, ramps.units], np.inf)
    fall_mw = np.where(is_known, down_mw[None, ramps.units], np.inf)
    return replace(
        instance, ramps=replace(ramps, rise_mw=rise_mw, fall_mw=fall_mw), is_linked=False
    )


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
    if shunts_mw := float(network.shunt_mw.sum()):
        notes.append(f"Shunts draw {number(shunts_mw)} MW, which is counted as losses.")
    return notes
