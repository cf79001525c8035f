"""What an answer takes for granted, for a reader who did not set it up."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import count, listing, number, power
from nedpf.model.case import NETWORK, Case
from nedpf.model.cost_changes import cost_changes, units_of_fuel
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.model.schema.field import ZONES
from nedpf.model.schema.fields import FIELDS, FUEL_TERMS, HELD, TERMS
from nedpf.model.schema.options import LARGEST, LARGEST_RUNNING
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.display import in_kilo
from nedpf.reports.wording import fleet_size
from nedpf.studies import choices

_NETWORK = {
    choices.IGNORED: "Copper plate: no network limits.",
    choices.LOSSES: "Network losses, with no network limits.",
    choices.LINES: "DC OPF: line limits on the DC model.",
    choices.SECURE: "Security-constrained (N-1): DC OPF, and emergency ratings after any one "
    "line outage.",
    choices.AC: "AC OPF: line, voltage and reactive limits.",
}


def unit_rules(case: Case) -> Table:
    """What else the units were given, beside limits and costs. Empty if nothing."""
    fleet = case.fleet
    table: Table = {}
    for field in HELD:
        values = getattr(fleet, field.key)
        if not field.is_given(values):
            continue
        if field.form == ZONES:
            values = ["; ".join(f"{number(lo)} to {number(hi)}" for lo, hi in z) for z in values]
        table[field.heading(case.currency)] = (
            values if isinstance(values, np.ndarray) else [*values]
        )
    for key, term in zip(FUEL_TERMS, TERMS, strict=False):
        if (use := fleet.fuel_use) is not None and use.ranges[term].any():
            heading = FIELDS[key].heading()
            factor = 1.0
            if case.shown_in_kw:
                heading = in_kilo(heading)
                factor = 1e-3 ** TERMS.index(term)
            table[heading] = [
                "; ".join(f"{factor * value:.7g}" for value in use.of(i)[term]) if burns else ""
                for i, burns in enumerate(fleet.burns)
            ]
    return {"name": list(fleet.labels), **table} if table else {}


def assumptions(result: Result | ProfileResult) -> dict[str, str]:
    case = result.case
    if isinstance(result, Result):
        said = {"Demand": f"{power(result.demand_mw)}, not counting losses"}
        if case.in_period:
            said["Period of the profile"] = case.in_period.label
    else:
        said = _over_time(result)
    said["Fleet"] = fleet_size(case.fleet)
    if out := [case.fleet.labels[i] for i in (~case.fleet.in_service).nonzero()[0]]:
        said["Out of service"] = listing(out, 20)
    said["Unit commitment"] = "Units may switch off." if case.allow_off else "None: all are on."
    said["Losses"] = _losses(case)
    said["Network"] = _NETWORK[choices.network_treatment(case)] if case.network else "None"
    said["Reserve"] = _reserve(result)
    said["Value of lost load (VOLL)"] = _lost_load(case)
    if case.carbon_price or case.fleet.has_co2.any():
        said["Carbon price"] = f"{number(case.carbon_price)} {case.currency}/t"
    said["Method"] = _method(result)
    return said


def _over_time(run: ProfileResult) -> dict[str, str]:
    profile = run.profile
    periods = (
        f"{count(len(profile), 'period')} of {profile.step_h * 60:g} minutes, from "
        f"{profile.label(0)} to {profile.label(len(profile) - 1)}"
    )
    demand = f"{power(run.demand_mw.min())} to {power(run.demand_mw.max())}, not counting losses"
    if profile.market_price is not None:
        demand = "None: the fleet sells and buys at the profile's price."
    ties = "Each period is dispatched by itself."
    if run.linked:
        ties = "Any ramps, start costs, minimum times and stored energy are kept."
    said = {"Profile": periods, "Demand": demand, "Between periods": ties}
    if prices := _profile_prices(run):
        said["Prices by period"] = (
            f"{listing(prices, 20)}. The costs below are those of period {profile.label(0)}."
        )
    return said


def as_priced(result: Result | ProfileResult) -> Case:
    """With costs that applied. Where a profile gives a price, the fleet's own is a stand-in."""
    if isinstance(result, Result):
        return result.case
    fleet = cost_changes(result.case.fleet, result.profile.part(slice(1))).fleet_in(0)
    return replace(result.case, fleet=fleet)


def _profile_prices(run: ProfileResult) -> list[str]:
    fleet = run.case.fleet
    profile = run.profile

    def said(name: str, prices: Floats, per: str) -> str:
        ends = dict.fromkeys(map(number, (prices.min(), prices.max())))
        return f"{name} at {' to '.join(ends)} {run.case.currency}/{per}"

    found = []
    for fuel, prices in profile.fuel_prices.columns.items() if profile.fuel_prices else ():
        if buyers := [i for i in units_of_fuel(fleet, fuel).tolist() if fleet.buys_fuel[i]]:
            found.append(said(fuel, prices, fleet.fuel_unit[buyers[0]] or "unit of fuel"))
    for unit, prices in profile.prices.columns.items() if profile.prices else ():
        if fleet.in_service[unit]:
            found.append(said(fleet.labels[unit], prices, "MWh"))
    for unit, prices in profile.sell_prices.columns.items() if profile.sell_prices else ():
        if fleet.in_service[unit]:
            found.append(said(f"sales to {fleet.labels[unit]}", prices, "MWh"))
    return found


def _losses(case: Case) -> str:
    if case.losses == NETWORK:
        return "From an AC power flow"
    if case.fixed_losses_mw is None:
        return "By Kron's coefficients"
    return f"Fixed at {power(case.fixed_losses_mw)}" if case.fixed_losses_mw else "None"


def _reserve(result: Result | ProfileResult) -> str:
    case = result.case
    if case.holds_products:
        return f"By the case's table: {listing((row.name for row in case.reserves), 20)}"
    if isinstance(result, ProfileResult) and result.profile.reserve_mw is not None:
        reserve_mw = result.profile.reserve_mw
        return f"The profile's: {power(reserve_mw.min())} to {power(reserve_mw.max())}"
    if case.reserve_percent:
        return f"{number(case.reserve_percent)}% of the demand"
    if case.reserve_mw == LARGEST_RUNNING:
        return "Enough for the output of any running unit"
    if case.reserve_mw == LARGEST:
        return f"{power(case.required_reserve_mw)}, for the largest unit"
    return power(case.required_reserve_mw) if case.has_reserve else "None"


def _lost_load(case: Case) -> str:
    text = "The demand must be met."
    if case.lost_load:
        text = f"Load shed or a surplus costs {number(case.lost_load)} {case.currency}/MWh."
    if price := case.short_reserve_price:
        text += f" Reserve that is short costs {number(price)} {case.currency}/MW an hour."
    return text


def _method(result: Result | ProfileResult) -> str:
    if isinstance(result, ProfileResult) or not result.plain_search:
        return result.method
    settings = result.settings
    return (
        f"{result.method}, with a first step of {settings.step:g} rad, divided by "
        f"{settings.reduction:g} down to {settings.tolerance:g} rad"
    )
