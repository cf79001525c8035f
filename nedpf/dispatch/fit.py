"""Fitting a profile's columns to a case. Either may have changed since the profile was read."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Ints
from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.dispatch.combinations import require_supported
from nedpf.dispatch.routes import require_fuel_prices
from nedpf.model.case import NETWORK, Case
from nedpf.model.cost_changes import cost_changes, units_of_fuel
from nedpf.model.fleet import Fleet
from nedpf.model.loads import bus_load_mw, places_its_load
from nedpf.model.profile import MOST_OUTPUTS, Profile, require_small_enough
from nedpf.model.reserve_table import key_of


def require_fit(case: Case, profile: Profile) -> None:
    fleet = case.fleet
    if profile.market_price is not None:
        require_supported(replace(case, market_price=0.0), "exact")
    if case.network and (case.line_limits or case.losses == NETWORK):
        bus_load_mw(case.network, profile.part(slice(1)), np.zeros(1))
    priced = np.array(profile.prices.keys if profile.prices else (), np.int64)
    if (stepped := priced[np.diff(fleet.curves.first)[priced] > 1]).size:
        raise InputError(
            f"A price by period stands in for one linear cost, but the cost of "
            f"{_names(fleet, stepped)} has several ranges. Give a price for the fuel instead."
        )
    changes = cost_changes(fleet, profile)
    require_fuel_prices(changes.fleet_in(0))
    units = changes.units
    own_price = np.nan_to_num(fleet.fuel_price[units])
    lowest = changes.fuel_price.min(axis=0)
    is_bent = np.zeros(len(units), bool)
    if fleet.fuel_use is not None:
        is_curved = np.bincount(fleet.fuel_use.unit, fleet.fuel_use.ranges["a"] != 0) > 0
        is_bent = (is_curved | (np.diff(fleet.fuel_use.first) > 1))[units]
    is_bent |= fleet.start_fuels[:, units].any(axis=0)
    if (paid := units[is_bent & (own_price + lowest < 0)]).size:
        raise InputError(
            f"A fuel price below 0 suits only a straight fuel curve and no start fuel, which "
            f"rules out {_names(fleet, paid)}."
        )
    for rise in (lowest, changes.fuel_price.max(axis=0)):
        costs = fleet.start_costs[:, units] + rise * fleet.start_fuels[:, units]
        if (falling := units[(np.diff(costs, axis=0, prepend=0.0) < -1e-9).any(axis=0)]).size:
            raise InputError(
                f"At the profile's fuel prices, the start costs of {_names(fleet, falling)} would "
                "fall from hot to warm to cold. Check the start fuel."
            )


def without_reserve(profile: Profile) -> Profile:
    """For a caller who gives a reserve."""
    if profile.reserve_mw is None:
        return profile
    note = "The reserve that was asked for is used, and not the profile's."
    return replace(profile, reserve_mw=None, notes=(*profile.notes, note))


def with_profile_reserve(case: Case, profile: Profile) -> Case:
    """A profile's own spinning reserve stands in for any but the table's."""
    if profile.reserve_mw is None or case.holds_products:
        return case
    return replace(case, reserve_mw=float(profile.reserve_mw.max()))


def with_profile_maxima(case: Case, profile: Profile) -> Case:
    """A unit that has no maximum of its own gets the most that the profile makes available."""
    fleet = case.fleet
    is_given = fleet.lacks_maximum[profile.capped]
    if not is_given.any():
        return case
    units = profile.capped[is_given]
    most_mw = profile.available_mw[:, is_given].max(axis=0)
    if (unknown := units[np.isin(units, profile.as_shares) | np.isinf(most_mw)]).size:
        raise InputError(
            f"The fleet gives no maximum for {listing(fleet.labels[i] for i in unknown)}, so the "
            "profile must give the MW available in every period."
        )
    ranges = fleet.curves.ranges.copy()
    ranges["hi"][fleet.curves.first[units]] = most_mw
    by_profile = fleet.max_by_profile.copy()
    by_profile[units] = False
    fleet = replace(fleet, curves=replace(fleet.curves, ranges=ranges), max_by_profile=by_profile)
    return replace(case, fleet=fleet)


def with_must_take(case: Case, profile: Profile) -> tuple[Case, Profile]:
    """A must-run unit with one output gives all that is available, where another would be off."""
    fleet = case.fleet
    curves = fleet.curves
    is_fixed = (fleet.must_run & (curves.p_min == curves.p_max))[profile.capped]
    is_partly_there = (profile.available_mw > 0) & (
        profile.available_mw < curves.p_min[profile.capped]
    )
    follows = is_fixed & is_partly_there.any(axis=0)
    if not follows.any():
        return case, profile
    ranges = curves.ranges.copy()
    ranges["lo"][curves.first[profile.capped[follows]]] = 0.0
    all_mw = np.minimum(profile.available_mw, curves.p_max[profile.capped])
    least_mw = np.where(follows, all_mw, -np.inf if profile.least_mw is None else profile.least_mw)
    fleet = replace(fleet, curves=replace(curves, ranges=ranges))
    return replace(case, fleet=fleet), replace(profile, least_mw=least_mw)


def require_room(case: Case, periods: int) -> None:
    """A result has figures by period for each unit and, under line limits, each bus and line."""
    require_small_enough(periods, len(case.fleet))
    products = len({row.product_name for row in case.reserves}) if case.holds_products else 1
    if periods * products * len(case.fleet) > MOST_OUTPUTS:
        most = MOST_OUTPUTS // (products * len(case.fleet))
        raise InputError(
            f"With {products:,} reserve products, the limit for this fleet is {most:,} periods. "
            "Take a part at a time (--periods)."
        )
    if not case.line_limits:
        return
    network = case.grid()
    size, what = max((len(network.buses), "buses"), (len(network.branches), "lines"))
    if periods * size > MOST_OUTPUTS:
        raise InputError(
            f"Under line limits, {periods:,} periods of {size:,} {what} are past the limit of "
            f"{MOST_OUTPUTS:,} periods × {what}. Take up to {MOST_OUTPUTS // size:,} periods at a "
            "time (--periods), or turn off line limits."
        )


def require_start_times(fleet: Fleet) -> None:
    """Only commitment needs them, so a fleet may be without."""
    is_dearer = np.diff(fleet.start_costs, axis=0) > 0
    for heat, rises in zip(("warm", "cold"), is_dearer, strict=True):
        is_untimed = rises & np.isnan(getattr(fleet, f"{heat}_after")) & fleet.in_service
        if is_untimed.any():
            raise InputError(
                f"A {heat} start cost needs {heat}_after, the hours off after which it applies. "
                f"Give that for {_names(fleet, np.flatnonzero(is_untimed))}, or ignore the cost's "
                "column with --column HEADER="
            )


def not_applied(case: Case, profile: Profile) -> list[str]:
    """Sentences for `not_kept`."""
    fleet = case.fleet
    sentences = []
    named = profile.named_units
    if (idle := named[~fleet.in_service[named]]).size:
        sentences.append(
            f"The profile's columns are not used for units out of service: {_names(fleet, idle)}."
        )
    if profile.area_loads and case.network and not places_its_load(case.network, profile):
        sentences.append(
            "The areas' loads are summed, and spread like the network's own: it has no areas."
        )
    if case.holds_products and profile.reserve_mw is not None:
        sentences.append("The table of reserves is applied, and not the profile's own reserve.")
    known = {key_of(row.name) for row in case.reserves}
    for series in filter(None, (profile.reserve_requirements, profile.reserve_prices)):
        if strays := [name for name in series.keys if key_of(name) not in known]:
            sentences.append(f"No table of reserves has {listing(strays)}, as the profile does.")
    if profile.market_price is not None and case.line_limits:
        sentences.append(
            "No line is loaded, since each unit trades at its own bus."
            if case.grid().may_lie_idle
            else "Every bus trades at the market's price, so other flows would earn as much."
        )
    fed = np.array(profile.inflow_mw.keys if profile.inflow_mw else (), np.int64)
    if (others := fed[~fleet.is_store[fed]]).size:
        sentences.append(f"An inflow is not used for what is not storage: {_names(fleet, others)}.")
    for fuel in profile.fuel_prices.keys if profile.fuel_prices else ():
        units = units_of_fuel(fleet, fuel)
        if not units.size:
            sentences.append(f"The price of {fuel} is not used: no unit in service burns it.")
        elif (blank := units[~fleet.burns[units]]).size:
            sentences.append(
                f"The price of {fuel} does not move the running cost of {_names(fleet, blank)}: "
                "that takes a fuel curve and one fuel_price."
            )
    return sentences


def _names(fleet: Fleet, units: Ints) -> str:
    return listing((fleet.labels[i] for i in units), 4)
