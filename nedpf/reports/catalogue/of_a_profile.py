"""Every quantity of a profile's result."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.model.profile_result import ProfileResult as Run
from nedpf.reports import shortfalls
from nedpf.reports.catalogue import of_a_network as network
from nedpf.reports.catalogue import of_areas, of_congestion, of_reserves
from nedpf.reports.catalogue.declaration import (
    Catalogue,
    Getter,
    Quantity,
    Series,
    Subject,
    get,
    if_any,
)
from nedpf.verify.tolerance import tolerance_mw


def _highest(by_period: Getter[Run]) -> Callable[[Run], Floats]:
    """In size, over the periods that are met."""
    return lambda run: np.asarray(np.fmax.reduce(np.abs(get(by_period, run)), axis=0))


def _hours(by_period: Getter[Run]) -> Callable[[Run], Any]:
    """Those in which it is above 0."""
    return lambda run: (get(by_period, run) > 0).sum(axis=0) * run.profile.step_h


def _energy(by_period: Getter[Run]) -> Callable[[Run], Any]:
    return lambda run: np.nansum(get(by_period, run), axis=0) * run.profile.step_h


def _shortfall_figures() -> list[Quantity[Run]]:
    figures: list[Quantity[Run]] = []
    for key, title in shortfalls.TITLES.items():
        hours_key = key.replace("_mw", "_hours")
        figures.append(Quantity(f"{key}h", f"{title} (MWh)", 1, _energy(key), matters=_PRICED))
        figures.append(Quantity(hours_key, f"{title} (h)", 1, _hours(key), matters=_PRICED))
    return figures


def _periods_met(run: Run) -> str:
    return f"{run.met.sum():,} of {len(run.profile):,}"


def _total_co2(run: Run) -> float | None:
    return None if np.isnan(run.emissions_t).all() else float(np.nansum(run.emissions_t))


def _by_period(field: str) -> Callable[[Run], list[str | None]]:
    return lambda run: list(map(getattr(run, field).get, range(len(run.profile))))


def _has_causes(run: Run) -> bool:
    return bool(run.causes)


def _sold_mw(run: Run) -> Floats | None:
    if run.profile.market_price is None or run.unserved_mw is None:
        return None
    return np.asarray(0.0 - run.unserved_mw.sum(axis=1))


def _has_losses(run: Run) -> bool:
    return bool((np.abs(run.losses_mw) > 10 * tolerance_mw(run.demand_mw)).any())


def _capacity_factor_percent(run: Run) -> Floats:
    # A store's net energy is its losses, which say nothing of how hard it works.
    return np.where(run.case.fleet.charges, np.nan, 100 * run.capacity_factor)


def _burns_fuel(run: Run) -> bool:
    return bool(run.case.fleet.burns.any())


def _on(run: Run) -> Any:
    """1 or 0, and blank in a period with no dispatch."""
    return run.on.astype(np.int8) if run.met.all() else np.where(run.met[:, None], run.on, np.nan)


def _stores(run: Run) -> Ints:
    return np.flatnonzero(run.case.fleet.is_store & run.case.fleet.in_service)


def _by_fuel(field: str) -> Callable[[Run], Any]:
    return lambda run: np.array([getattr(each, field) for each in run.by_fuel.values()])


def _of_each_fuel(key: str, label: str) -> Quantity[Run]:
    return Quantity(key, label, 1, _by_fuel(key), matters=if_any(_by_fuel(key)))


def _of_stores(key: str, label: str) -> Quantity[Run]:
    return Quantity(key, label, 1, matters=lambda run: _stores(run).size > 0)


def _by_month(field: str) -> Callable[[Run], Any]:
    return lambda run: np.array([getattr(month, field) for month in run.months], float)


def _of_each_month(key: str, label: str, decimals: int = 1) -> Quantity[Run]:
    return Quantity(key, label, decimals, _by_month(key), matters=if_any(_by_month(key)))


def _of_bus_prices(reduce: Callable[[Floats], Any]) -> Callable[[Run], Any]:
    return lambda run: reduce(get("bus_price", run))


def _mean(by_period: Floats) -> Floats:
    periods = np.isfinite(by_period).sum(axis=0)
    return np.asarray(np.nansum(by_period, axis=0) / np.where(periods, periods, np.nan))


def _shed_by_bus(run: Run) -> Floats:
    return np.asarray(np.fmax(get("unserved_mw", run), 0.0).round(6))


def _line_names(run: Run) -> list[str]:
    grid = run.case.grid()
    return [grid.branch_name(k) for k in range(len(grid.branches))]


def _interface_mw(run: Run) -> Floats:
    return np.asarray(get("flow_mw", run) @ run.case.grid().interface_signs.T)


def _prices_by_pair(run: Run) -> dict[tuple[int, int], list[float]]:
    """By the rows of the line that is out and the loaded one. What binds most often is first."""
    prices = defaultdict(list)
    for each in run.binding_outages:
        prices[each.outage - 1, each.line - 1].append(each.shadow_price)
    return dict(sorted(prices.items(), key=lambda pair: -len(pair[1])))


def _pair_rows(place: int) -> Callable[[Run], Ints]:
    return lambda run: np.array([pair[place] for pair in _prices_by_pair(run)], np.int64)


def _of_each_pair(reduce: Callable[[list[float]], float]) -> Callable[[Run], Any]:
    return lambda run: np.array(list(map(reduce, _prices_by_pair(run).values())))


def _unless_it_takes_a_price(quantity: Quantity[Run]) -> Quantity[Run]:
    """A price taker has no demand, and its cost is minus its profit."""
    return replace(quantity, matters=lambda r: r.profile.market_price is None, stays_in_files=True)


def _profit(cost: Getter[Run]) -> Quantity[Run]:
    def value(run: Run) -> Any:
        return 0.0 - get(cost, run)

    return Quantity("period_profit", "Profit ($)", 2, value, needs=_TAKES, json_key="profit")


def _most_profit(run: Run) -> float | None:
    return None if run.lower_bound is None else 0.0 - run.lower_bound


_TAKES = "profile.market_price"
_PRICED = "case.short_reserve_price"
_SWITCHES = "case.allow_off"
_FIGURES: list[Quantity[Run]] = [
    Quantity("status", "Status", None, "overall_status"),
    Quantity("method", "Method"),
    Quantity("currency", "Currency", None, "case.currency", matters=lambda _: False),
    _unless_it_takes_a_price(Quantity("total_cost", "Total cost ($)", 2)),
    Quantity("periods_in_total", "Periods in that total", None, _periods_met),
    Quantity("start_cost", "Start costs, included ($)", 2),
    _unless_it_takes_a_price(Quantity("lower_bound", "Lower bound ($)", 2)),
    Quantity("gap", "Relative gap", 6),
    Quantity("step_h", "Step (h)", 2, "profile.step_h"),
    Quantity("profit", "Profit ($)", 2, lambda run: -run.total_cost, needs=_TAKES),
    Quantity("profit_bound", "Upper bound on the profit ($)", 2, _most_profit, needs=_TAKES),
    Quantity("stop_cost", "Stop costs, included ($)", 2, matters=if_any("stop_cost")),
    *_shortfall_figures(),
    Quantity(
        "lost_load_cost",
        "Cost of unserved energy and reserve ($)",
        2,
        item="Cost of what is short, included ($)",
        matters=_PRICED,
    ),
    *of_congestion.OF_A_PROFILE.figures,
    Quantity("security_cost", "Cost of security ($)", 2, needs="case.secure"),
    Quantity("emissions_t", "CO2 (t)", 1, _total_co2, matters=_total_co2),
    Quantity("renewable_share", "Renewable share", 3, matters=if_any("renewable_share")),
]

PERIOD: Quantity[Run] = Quantity(
    "period", "Period", None, lambda run: run.profile.times or np.arange(1, len(run.profile) + 1)
)
_PERIODS: list[Quantity[Run]] = [
    PERIOD,
    _unless_it_takes_a_price(Quantity("demand_mw", "Demand (MW)", 2)),
    Quantity("status", "Status"),
    _unless_it_takes_a_price(Quantity("period_cost", "Cost ($)", 2, "cost", json_key="cost")),
    Quantity("price", "Price ($/MWh)", 4),
    Quantity("shortfall_mw", "Short (MW)", 2, matters=_has_causes),
    Quantity("cause", "Cause", None, _by_period("causes"), matters=_has_causes),
    Quantity("short_of", "Short of", None, _by_period("short_of"), matters=_has_causes),
    *(
        Quantity(key, f"{title} (MW)", 2, matters=if_any(key))
        for key, title in shortfalls.TITLES.items()
    ),
    Quantity("sold_mw", "Sold (MW)", 2, _sold_mw, needs=_sold_mw),
    _profit("cost"),
    Quantity(
        "losses_mw", "Losses (MW)", 3, lambda r: r.losses_mw.round(6) + 0.0, matters=_has_losses
    ),
    Quantity("reserve_price", "Reserve price ($/MWh)", 4, needs="reserve_price"),
]

_UNITS: list[Quantity[Run]] = [
    Quantity("name", "Unit", None, "case.fleet.names"),
    Quantity("alias", "Alias", None, "case.fleet.alias", needs=lambda r: any(r.case.fleet.alias)),
    Quantity("energy_mwh", "Energy (MWh)", 1),
    Quantity("total_cost", "Cost ($)", 2, "unit_cost", json_key="cost"),
    Quantity("capacity_factor_percent", "Capacity factor (%)", 1, _capacity_factor_percent),
    Quantity("emissions_t", "CO2 (t)", 1, needs=_total_co2),
    Quantity("starts", "Starts", matters=_SWITCHES),
    Quantity("start_cost", "Start costs ($)", 2, "unit_start_cost", matters=_SWITCHES),
    Quantity("revenue", "Revenue ($)", 2),
    Quantity("profit", "Gross margin ($)", 2, lambda run: run.revenue - run.unit_cost),
    Quantity("stop_cost", "Stop costs ($)", 2, "unit_stop_cost", matters=if_any("stop_cost")),
    Quantity("run_hours", "Run hours", 1),
    Quantity("curtailed_mwh", "Curtailed or spilled (MWh)", 1, matters=if_any("curtailed_mwh")),
    Quantity("fuel_use", "Fuel burned", 1, matters=_burns_fuel),
    Quantity("fuel_unit", "Fuel unit", None, "case.fleet.fuel_unit", matters=_burns_fuel),
    _of_stores("charged_mwh", "Charged (MWh)"),
    _of_stores("discharged_mwh", "Discharged (MWh)"),
    _of_stores("cycles", "Cycles"),
    of_reserves.unit_revenue("reserve_revenue", "Reserve revenue, included ($)"),
]
_UNIT_SERIES: list[Series[Run]] = [
    Series("outputs", "Outputs", "{} (MW)", "p_mw", "p_mw", sheet="Periods", is_in_the_csv=True),
    Series("on", "On", "{} (on)", _on, "on", needs=_SWITCHES, is_in_the_csv=True),
    Series(
        "stored",
        "Stored",
        "{} (MWh stored)",
        "stored_mwh",
        "stored_mwh",
        needs=lambda run: run.commitment is not None and _stores(run).size > 0,
        only=_stores,
        is_in_the_csv=True,
    ),
]

_FUELS: list[Quantity[Run]] = [
    Quantity("fuel", "Fuel", None, lambda run: list(run.by_fuel)),
    Quantity("energy_mwh", "Energy (MWh)", 1, _by_fuel("energy_mwh")),
    Quantity("total_cost", "Cost ($)", 2, _by_fuel("cost"), json_key="cost"),
    _of_each_fuel("curtailed_mwh", "Curtailed or spilled (MWh)"),
    _of_each_fuel("emissions_t", "CO2 (t)"),
    _of_each_fuel("fuel_use", "Fuel burned"),
    Quantity(
        "fuel_unit",
        "Fuel unit",
        None,
        lambda run: [each.fuel_unit for each in run.by_fuel.values()],
        matters=if_any(_by_fuel("fuel_use")),
    ),
]

_MONTHS: list[Quantity[Run]] = [
    Quantity("month", "Month", None, lambda run: [each.month for each in run.months]),
    _unless_it_takes_a_price(
        Quantity("total_cost", "Cost ($)", 2, _by_month("cost"), json_key="cost")
    ),
    _profit(_by_month("cost")),
    _of_each_month("demand_mwh", "Demand (MWh)"),
    Quantity("energy_mwh", "Energy (MWh)", 1, _by_month("energy_mwh")),
    _of_each_month("renewable_share", "Renewable share", 3),
    _of_each_month("shed_mwh", "Load shed (MWh)"),
    _of_each_month("curtailed_mwh", "Curtailed or spilled (MWh)"),
    _of_each_month("charged_mwh", "Charged (MWh)"),
    _of_each_month("discharged_mwh", "Discharged (MWh)"),
    _of_each_month("fuel_use", "Fuel burned"),
    _of_each_month("emissions_t", "CO2 (t)"),
    Quantity(
        "starts", "Starts", None, lambda r: _by_month("starts")(r).astype(int), matters=_SWITCHES
    ),
]

_LINES: list[Quantity[Run]] = [
    *network.LINE,
    Quantity("binding_hours", "Hours binding", 1),
    Quantity("highest_flow_mw", "Highest flow (MW)", 2, _highest("flow_mw")),
    Quantity("highest_shadow_price", "Highest shadow price ($/MWh)", 2, _highest("shadow_price")),
    of_congestion.OF_A_PROFILE.of_lines,
]
_LINE_SERIES: list[Series[Run]] = [
    Series("flows", "Flows", "{} (MW)", "flow_mw", "flow_mw", lies_in_periods=True),
    Series("shadow_prices", "Shadow prices", "{} ($/MWh)", "shadow_price", "shadow_price"),
]

_BUSES: list[Quantity[Run]] = [
    Quantity("bus", "Bus", None, "case.network.bus_labels"),
    Quantity("lowest_price", "Lowest LMP ($/MWh)", 2, _of_bus_prices(np.fmin.reduce)),
    Quantity("mean_price", "Mean LMP ($/MWh)", 2, _of_bus_prices(_mean)),
    Quantity("highest_price", "Highest LMP ($/MWh)", 2, _of_bus_prices(np.fmax.reduce)),
    Quantity("shed_mwh", "Load shed (MWh)", 1, _energy(_shed_by_bus), needs=if_any("shed_mw")),
]
_BUS_SERIES: list[Series[Run]] = [
    Series(
        "nodal_prices",
        "Nodal prices",
        "bus {} ($/MWh)",
        "bus_price",
        "bus_price",
        lies_in_periods=True,
    ),
]

_DC_LINES: list[Quantity[Run]] = [
    *network.DC_LINE_ENDS,
    *network.DC_LINE_LIMITS,
    Quantity("highest_flow_mw", "Highest flow (MW)", 2, _highest("link_mw")),
]

_INTERFACES: list[Quantity[Run]] = [
    *network.INTERFACE,
    Quantity("binding_hours", "Hours binding", 1, _hours(network.interface_prices)),
    Quantity("highest_flow_mw", "Highest flow (MW)", 2, _highest(_interface_mw)),
    Quantity(
        "highest_shadow_price",
        "Highest shadow price ($/MWh)",
        2,
        _highest(network.interface_prices),
    ),
]
_INTERFACE_SERIES: list[Series[Run]] = [
    Series(
        "interface_flows",
        "Interface flows",
        "interface {} (flow, MW)",
        _interface_mw,
        "flow_mw",
        is_in_the_csv=True,
    ),
    Series(
        "interface_prices",
        "Interface prices",
        "interface {} (shadow price, $/MWh)",
        network.interface_prices,
        "shadow_price",
        is_in_the_csv=True,
    ),
]

_OUTAGE_TOTALS: list[Quantity[Run]] = [
    *network.outages_at(_pair_rows(0)),
    *network.lines_at(_pair_rows(1)),
    Quantity("periods", "Periods", None, _of_each_pair(len)),
    Quantity("highest_shadow_price", "Highest shadow price ($/MWh)", 2, _of_each_pair(max)),
]

PROFILE: Catalogue[Run] = Catalogue(
    _FIGURES,
    [
        Subject(
            "units",
            "Units",
            _UNITS,
            index="name",
            series=_UNIT_SERIES,
            names="case.fleet.labels",
            sums_to_the_total=True,
        ),
        Subject("periods", "Periods", _PERIODS, index="period"),
        Subject(
            "fuels",
            "Fuels",
            _FUELS,
            matters=lambda run: any(run.by_fuel),
            index="fuel",
            sums_to_the_total=True,
        ),
        Subject("months", "Months", _MONTHS, matters=lambda r: len(r.months) > 1, index="month"),
        of_areas.OF_A_PROFILE,
        of_congestion.OF_A_PROFILE.ranking,
        *of_reserves.OF_A_PROFILE,
        Subject(
            "lines",
            "Lines",
            _LINES,
            needs="flow_mw",
            index="line",
            series=_LINE_SERIES,
            names=_line_names,
            only_where="binding_hours",
        ),
        Subject(
            "buses",
            "Buses",
            _BUSES,
            needs="bus_price",
            index="bus",
            series=_BUS_SERIES,
            names="case.network.bus_labels",
        ),
        Subject(
            "dc_lines",
            "DC lines",
            _DC_LINES,
            needs="link_mw",
            series=[Series("dc_flows", "DC line flows", "{} (MW)", "link_mw", "flow_mw")],
            names="case.network.link_names",
        ),
        Subject(
            "interfaces",
            "Interfaces",
            _INTERFACES,
            needs=network.interface_prices,
            index="interface",
            series=_INTERFACE_SERIES,
            names=network.interface_names,
        ),
        Subject(
            "binding_outages",
            "Binding contingencies",
            _OUTAGE_TOTALS,
            needs="case.secure",
            sheet="Outage totals",
            json_key="outage_totals",
        ),
        Subject(
            "outages_by_period",
            "Contingencies by period",
            [network.OUTAGE_PERIOD, *network.BINDING_OUTAGE],
            needs="case.secure",
            sheet="Binding outages",
            json_key="binding_outages",
        ),
        network.SKIPPED_OUTAGES,
    ],
)
