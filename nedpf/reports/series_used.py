"""The series that a profile gave a run, each in a line."""

from collections.abc import Iterator

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.cost_changes import units_of_fuel
from nedpf.model.profile_result import ProfileResult
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.display import Display


def series_table(run: ProfileResult, display: Display) -> Table:
    """Rows differ in their unit of measure, so it is shown as `display` has it already."""
    names = []
    rows = []
    for heading, values in _series(run):
        given = display.values(heading, values[np.isfinite(values)])
        if given.size:
            names.append(display.heading(heading))
            rows.append((given.min(), given.mean(), given.max()))
    lowest, mean, highest = np.array(rows).T
    return {"Series": names, "Lowest": lowest, "Mean": mean, "Highest": highest}


def _series(run: ProfileResult) -> Iterator[tuple[str, Floats]]:
    profile = run.profile
    fleet = run.case.fleet
    currency = run.case.currency
    if profile.market_price is None:
        yield "Demand (MW)", profile.demand_mw
    else:
        yield f"Market price ({currency}/MWh)", profile.market_price
    if profile.reserve_mw is not None:
        yield "Reserve required (MW)", profile.reserve_mw
    for reserves, what in (
        (profile.reserve_requirements, "required (MW)"),
        (profile.reserve_prices, f"price ({currency}/MWh)"),
    ):
        if reserves and run.case.holds_products:
            yield from ((f"{name}, {what}", values) for name, values in reserves.columns.items())
    for k, unit in enumerate(profile.capped.tolist()):
        yield f"{fleet.labels[unit]}, available (MW)", profile.available_mw[:, k]
        if profile.least_mw is not None:
            yield f"{fleet.labels[unit]}, minimum (MW)", profile.least_mw[:, k]
    by_unit = (
        (profile.inflow_mw, "inflow (MW)"),
        (profile.prices, f"price ({currency}/MWh)"),
        (profile.sell_prices, f"price of sales ({currency}/MWh)"),
    )
    for series, what in by_unit:
        for unit, values in series.columns.items() if series else ():
            yield f"{fleet.labels[unit]}, {what}", values
    for fuel, values in profile.fuel_prices.columns.items() if profile.fuel_prices else ():
        per = next(filter(None, (fleet.fuel_unit[i] for i in units_of_fuel(fleet, fuel))), "unit")
        yield f"{fuel}, price ({currency}/{per})", values
    for series, place in ((profile.bus_loads, "Bus"), (profile.area_loads, "Area")):
        for number, values in series.columns.items() if series else ():
            yield f"{place} {number}, load (MW)", values
