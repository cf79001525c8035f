"""Results as text for a terminal."""

from typing import Any

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import count, money, number
from nedpf.model.currency import DOLLAR
from nedpf.model.network import Network
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import PowerFlow, Result
from nedpf.reports.headings import decimals, heading
from nedpf.reports.link_tables import link_columns, link_table
from nedpf.reports.nodal_prices import price_columns
from nedpf.reports.place_tables import binding_lines_over_time
from nedpf.reports.profile_tables import energy_table, level_columns, period_table
from nedpf.reports.security import binding_outage_table, outages_over_time_table
from nedpf.reports.tables import (
    Table,
    binding_ac_line_table,
    binding_line_table,
    bus_table,
    dispatch_table,
)
from nedpf.reports.wording import profile_verdict, verdict

_FLOW_COLUMNS = (
    "bus",
    "vm_pu",
    "va_deg",
    "generation_mw",
    "generation_mvar",
    "load_mw",
    "load_mvar",
)


def table_text(table: Table, currency: str = DOLLAR) -> str:
    columns = []
    for key, values in table.items():
        is_text = not isinstance(values, np.ndarray) or values.dtype.kind in "UO"
        places = decimals(key, np.zeros(0) if is_text else values)
        cells = [heading(key, currency), *(_cell(value, places) for value in values)]
        width = max(map(len, cells))
        justify = str.ljust if is_text else str.rjust
        columns.append([justify(cell, width) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _cell(value: Any, places: int) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:z,.{places}f}"
    return str(value).replace("\n", " ")


def result_text(result: Result) -> str:
    currency = result.case.currency
    bound = "none" if result.lower_bound is None else f"{money(result.lower_bound)} {currency}/h"
    price = "none" if result.price is None else f"{result.price:,.4f} {currency}/MWh"
    demand = f"{number(result.demand_mw)} MW, plus {number(result.losses_mw)} MW of losses"
    lines = [
        f"{result.case.name}: {result.status}, by {result.method}",
        verdict(result),
        *_not_kept(result.not_kept),
        "",
        f"Total cost      {money(result.cost)} {currency}/h",
        f"Lower bound     {bound}",
        f"Marginal price  {price}",
        f"Demand          {demand}",
    ]
    if result.reserve_price is not None:
        lines.append(f"Reserve price   {result.reserve_price:,.4f} {currency}/MWh")
    tables = [dispatch_table(result)]
    if congestion := result.congestion:
        lines.append(f"Congestion      {money(congestion.cost)} {currency}/h")
        if result.security_cost is not None:
            lines.append(f"Security        {money(result.security_cost)} {currency}/h of that")
        if congestion.shadow_price.any():
            tables.append(binding_line_table(result.case.grid(), congestion))
        if result.binding_outages:
            tables.append(binding_outage_table(result))
        if congestion.shadow_price.any() or result.binding_outages:
            tables.append(bus_table(result.case.grid(), None, result))
    if result.ac:
        if result.ac.shadow_price.any():
            tables.append(binding_ac_line_table(result))
        buses = bus_table(result.case.grid(), result.flow, result)
        tables.append(
            {key: buses[key] for key in ("bus", "vm_pu", "va_deg", *price_columns(result))}
        )
    parts = ["\n".join(lines), *(table_text(table, currency) for table in tables)]
    if result.link_mw is not None or result.flow:
        parts += _links(result.case.grid(), result.link_mw)
    return "\n\n".join(parts)


def _links(network: Network, link_mw: Floats | None = None) -> list[str]:
    if not len(network.live_links):
        return []
    return [f"DC lines\n{table_text(link_table(network, link_mw))}"]


def profile_text(run: ProfileResult) -> str:
    currency = run.case.currency
    met = f"{int(run.met.sum()):,} of {count(len(run.profile), 'period')}"
    bound = "none"
    if run.lower_bound is not None:
        bound = f"{money(run.lower_bound)} {currency}, gap {run.gap:.4%}"
    lines = [table_text(_periods(run), currency), ""]
    if (
        run.commitment
        or run.case.allow_off
        or run.case.fleet.burns.any()
        or run.profile.capped.size
    ):
        lines += [table_text(energy_table(run), currency), ""]
    if run.binding_hours is not None and run.binding_hours.any():
        lines += [table_text(binding_lines_over_time(run), currency), ""]
    if run.binding_outages:
        lines += [table_text(outages_over_time_table(run), currency), ""]
    lines += [profile_verdict(run), *_not_kept(run.not_kept)]
    if run.security_cost is not None:
        lines.append(f"Cost of security {money(run.security_cost)} {currency}")
    if run.case.allow_off:
        starts = count(int(run.starts.sum()), "start")
        lines.append(f"Start costs {money(run.start_cost)} {currency}, for {starts}")
    if run.stop_cost:
        lines.append(f"Stop costs {money(run.stop_cost)} {currency}")
    if run.profile.market_price is not None and run.met.all():
        lines.append(f"Profit {money(-run.total_cost)} {currency}")
    lines.append(f"Lower bound {bound}")
    if run.infeasible.any() and run.case.lost_load is None:
        lines.append("To count every period, price what is short: --lost-load PRICE")
    lines.append(f"Total cost {money(run.total_cost)} {currency}, over {met}")
    return "\n".join(lines)


def _periods(run: ProfileResult) -> Table:
    """With totals of the states and levels, since a terminal has no room for each unit's."""
    table = period_table(run)
    causes = table.pop("cause", None)
    if run.case.allow_off:
        table["units_on"] = np.where(run.met, run.on.sum(axis=1), np.nan)
    if levels := level_columns(run):
        table["stored_mwh"] = np.sum(list(levels.values()), axis=0)
    table |= link_columns(run)
    if causes:
        table["cause"] = causes
    return table


def _not_kept(sentences: tuple[str, ...]) -> list[str]:
    return [f"Not kept: {sentence}" for sentence in sentences]


def flow_text(flow: PowerFlow) -> str:
    table = bus_table(flow.network, flow, None)
    buses = {key: table[key] for key in _FLOW_COLUMNS}
    tables = "\n\n".join([table_text(buses), *_links(flow.network)])
    return (
        f"{tables}\n\nConverged in {count(flow.iterations, 'iteration')} by "
        f"{flow.method}. Branch losses: {flow.losses_mw:,.4f} MW"
    )
