"""One period of a profile: which a case is in, and that period as a case of its own."""

from dataclasses import replace

import numpy as np

from nedpf.model.case import Case
from nedpf.model.cost_changes import cost_changes
from nedpf.model.loads import bus_load_mw, load_shares, places_its_load, with_loads
from nedpf.model.profile import Profile
from nedpf.model.reserves import table_in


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
    case = replace(
        case, fleet=fleet, demand_mw=float(own.demand_mw[0]), period=None, fleet_as_given=None
    )
    if case.reserves:
        case = _with_reserves_in(case, own)
    if case.has_reserve and not case.holds_products and own.reserve_mw is not None:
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


def _with_reserves_in(case: Case, own: Profile) -> Case:
    required_mw, paid = table_in(case, own)
    reserves = tuple(
        row._replace(required_mw=float(required_mw[0, k]), price=float(paid[0, k]))
        for k, row in enumerate(case.reserves)
    )
    fleet = case.fleet
    if case.holds_products and fleet.per_period.any():
        # A case by itself lasts an hour, and what a unit delivers in time must not change.
        hours = fleet.hours_per_count(own.step_h)
        fleet = replace(fleet, ramp_up=fleet.ramp_up / hours, ramp_down=fleet.ramp_down / hours)
    return replace(case, fleet=fleet, reserves=reserves)


def given_by_period(profile: Profile) -> list[str]:
    """In words, what it holds for one period beside the demand."""
    holds = {
        "the MW available": profile.capped.size,
        "the minimums": profile.least_mw is not None,
        "the loads by bus": profile.bus_loads,
        "the loads by area": profile.area_loads,
        "the prices": profile.prices or profile.fuel_prices or profile.market_price is not None,
        "the reserve": profile.reserve_mw is not None,
        "the reserve products": profile.reserve_requirements or profile.reserve_prices,
    }
    return [words for words, is_held in holds.items() if is_held]


def with_period(case: Case, period: int | None) -> Case:
    """At that period's demand. With None, the demand stays."""
    profile = case.period_profile
    if period is None or profile is None:
        return replace(case, period=None)
    return replace(case, period=period, demand_mw=float(profile.demand_mw[period]))


def nearest_period(profile: Profile, demand_mw: float | None) -> int:
    """The first whose demand is nearest. With no demand, the peak."""
    if demand_mw is None:
        return int(profile.demand_mw.argmax())
    return int(np.abs(profile.demand_mw - demand_mw).argmin())


def with_first_choice(case: Case) -> Case:
    """For a profile that was just read. Beside a case's own demand, loads alone change nothing."""
    profile = case.profile
    # A price taker's periods have no demand to dispatch.
    if profile is None or not profile.demand_mw.any():
        return replace(case, period=None)
    beside_loads = replace(profile, bus_loads=None, area_loads=None)
    if case.demand_mw is not None and not given_by_period(beside_loads):
        return replace(case, period=None)
    # Previous outputs lead into the first period.
    has_previous = not np.isnan(case.fleet.p_prev).all()
    period = 0 if has_previous else nearest_period(profile, case.demand_mw)
    return with_period(replace(case, period_of=None), period)


def with_period_of(before: Case, case: Case) -> Case:
    """In a new profile, the same time or else a like demand. A demand that was set stays."""
    old = before.period_profile
    new = case.period_profile
    period = before.period
    if period is None or old is None or new is None:
        return replace(case, period=None)
    is_set = before.demand_mw != old.demand_mw[period]
    if (len(old), old.times) != (len(new), new.times):
        period = nearest_period(new, before.demand_mw)
    case = with_period(case, period)
    return replace(case, demand_mw=before.demand_mw) if is_set else case
