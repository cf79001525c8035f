"""One period of a profile, as a case of its own."""

from dataclasses import replace

import numpy as np

from nedpf.model.case import Case
from nedpf.model.cost_changes import cost_changes
from nedpf.model.loads import bus_load_mw, load_shares, places_its_load, with_loads
from nedpf.model.profile import Profile


def case_in(case: Case, profile: Profile, period: int) -> Case:
    own = profile.part(slice(period, period + 1))
    fleet = cost_changes(case.fleet, own).fleet_in(0)
    if own.capped.size:
        most_mw = np.full(len(fleet), np.inf)
        most_mw[own.capped] = own.available_mw[0]
        least_mw = np.full(len(fleet), -np.inf)
        if own.least_mw is not None:
            least_mw[own.capped] = own.least_mw[0]
        keeps_on = (least_mw > 0) & ~np.isin(np.arange(len(fleet)), own.least_while_on)
        fleet = replace(fleet.capped(most_mw, least_mw), must_run=fleet.must_run | keeps_on)
    case = replace(case, fleet=fleet, demand_mw=float(own.demand_mw[0]))
    if case.has_reserve and own.reserve_mw is not None:
        case = replace(case, reserve_mw=float(own.reserve_mw[0]))
    if own.market_price is not None:
        case = replace(case, market_price=float(own.market_price[0]))
    if case.network and places_its_load(case.network, own):
        load_mw = bus_load_mw(case.network, own, own.demand_mw)[0]
        if not load_mw.any():
            # They are scaled to the demand, and the losses need a place.
            load_mw = load_shares(case.network, own)[0]
        case = replace(case, network=with_loads(case.network, load_mw))
    return case
