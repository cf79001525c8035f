"""What is shed, dumped or traded at each bus, and what the DC lines carry."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.horizon.routes import dispatch_periods
from nedpf.model.curves import Curves, make_ranges
from nedpf.model.fleet import Fleet
from nedpf.model.period import case_in
from nedpf.model.profile_result import ProfileResult
from nedpf.model.settings import Settings
from nedpf.studies.left_open.link_flows import most_fitting_flows
from nedpf.verify.answer import Answer
from nedpf.verify.balance import losses_mw
from nedpf.verify.tolerance import tolerance_mw


def with_the_rest_placed(answer: Answer, rounding_mw: Floats) -> Answer:
    """At least cost. No load is shed for a miss within `rounding_mw`, by period and unit."""
    prices_unserved = answer.instance.unserved is not None
    if answer.case.line_limits and (prices_unserved or answer.case.dispatches_links):
        return _on_the_network(answer, rounding_mw)
    if not prices_unserved:
        return answer
    demand_mw = answer.profile.demand_mw
    short_mw = demand_mw + losses_mw(answer) - answer.p_mw.sum(axis=1)
    if answer.profile.market_price is None:
        short_mw[np.abs(short_mw) <= tolerance_mw(demand_mw) + rounding_mw.sum(axis=1)] = 0.0
    return replace(answer, unserved_mw=short_mw[:, None])


def _on_the_network(answer: Answer, rounding_mw: Floats) -> Answer:
    run = _held_within(answer, np.zeros(answer.p_mw.shape))
    unserved_mw = None if run.unserved_mw is None else np.nan_to_num(run.unserved_mw)
    link_mw = None if run.link_mw is None else run.link_mw.copy()
    met = run.met
    if rounding_mw.any() and (~met | (run.lost.cost > 0)).any():
        eased = _held_within(answer, rounding_mw)
        is_better = eased.met & (~met | ((run.lost.cost > 0) & (eased.lost.cost == 0)))
        for values, better in ((unserved_mw, eased.unserved_mw), (link_mw, eased.link_mw)):
            if values is not None and better is not None:
                values[is_better] = better[is_better]
        met = met | is_better
    if link_mw is not None:
        for t in np.flatnonzero(~met).tolist():
            case = case_in(answer.case, answer.profile, t)
            link_mw[t] = most_fitting_flows(case, answer.profile.demand_mw[t], answer.p_mw[t])
    return replace(answer, unserved_mw=unserved_mw, link_mw=link_mw)


def _held_within(answer: Answer, margin_mw: Floats) -> ProfileResult:
    """The dispatch of units that cost nothing, and may move only so far from their outputs."""
    own = answer.case.fleet
    units = np.arange(len(own))
    least_mw = answer.p_mw - margin_mw
    most_mw = answer.p_mw + margin_mw
    curves = Curves.gather(make_ranges(least_mw.min(axis=0), most_mw.max(axis=0)), units)
    fleet = Fleet.of(own.names, curves, bus=own.bus, in_service=own.in_service)
    case = replace(answer.case, fleet=fleet, allow_off=False, reserve_mw=0.0, carbon_price=0.0)
    profile = replace(
        answer.profile,
        capped=units,
        least_mw=least_mw,
        available_mw=most_mw,
        reserve_mw=None,
        prices=None,
        fuel_prices=None,
        inflow_mw=None,
    )
    return dispatch_periods(case, profile, Settings("exact"))
