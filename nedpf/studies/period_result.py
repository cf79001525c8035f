"""One period of a profile's answer, in the form of a single dispatch."""

from dataclasses import replace

import numpy as np

from nedpf.base.errors import InfeasibleError
from nedpf.dispatch.routes import dispatch
from nedpf.model.period import case_in
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Congestion, Result
from nedpf.model.settings import Settings


def result_in(run: ProfileResult, period: int) -> Result:
    """What only a second solve could tell, such as the cost of congestion, is left blank."""
    if not run.met[period]:
        raise InfeasibleError(f"Period {run.profile.label(period)}: {run.causes[period]}")
    case = case_in(run.case.running, run.profile, period)
    if case.ac:
        return dispatch(case, Settings("exact"))  # A profile keeps no voltages.
    case = replace(case, fleet=case.fleet.without(np.flatnonzero(~run.on[period])))
    congestion = None
    if run.bus_price is not None and run.flow_mw is not None and run.shadow_price is not None:
        congestion = Congestion(
            run.bus_price[period], run.flow_mw[period], run.shadow_price[period], cost=np.nan
        )
    price = float(run.price[period])
    unit_cost = case.curves.cost(run.p_mw[period])
    held_mw = reserve_mw = None
    if market := run.reserve_market:
        held_mw = market.held_mw[period]
        reserve_mw = held_mw[market.reserves.is_up].sum(axis=0)
        unit_cost += market.reserves.offer * held_mw.sum(axis=0)
    return Result(
        case=case,
        settings=Settings("exact"),
        status=run.status[period],
        method=run.method,
        cost=float(run.cost[period]) / run.profile.step_h,
        lower_bound=None,
        gap=None,
        price=None if np.isnan(price) else price,
        demand_mw=float(run.demand_mw[period]),
        losses_mw=float(run.losses_mw[period]),
        p_mw=run.p_mw[period],
        unit_cost=unit_cost,
        penalty_factor=np.ones(len(case.fleet)),
        reserve_mw=reserve_mw,
        held_mw=held_mw,
        limit_prices={key: prices[period] for key, prices in run.limit_prices.items()},
        stages=0,
        evaluations=0,
        notes=run.notes,
        not_kept=run.not_kept,
        history=None,
        proof=None,
        flow=None,
        congestion=congestion,
        link_mw=None if run.link_mw is None else run.link_mw[period],
        binding_outages=tuple(each for each in run.binding_outages if each.period == period + 1),
        unserved_mw=None if run.unserved_mw is None else run.unserved_mw[period],
        shed_mw=float(run.shed_mw[period]),
        surplus_mw=float(run.surplus_mw[period]),
        reserve_short_mw=float(run.reserve_short_mw[period]),
        lost_load_cost=float(run.lost.cost[period]),
    )
