"""Results as text for a terminal."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nedpf.base.words import count, listing, money
from nedpf.model.currency import DOLLAR
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import PowerFlow, Result
from nedpf.reports import catalogue
from nedpf.reports.catalogue import AnyResult
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.catalogue.of_a_flow import flow_tables
from nedpf.reports.headings import decimals, figure_texts, heading
from nedpf.reports.wording import profile_verdict, verdict

# A series of no more items than this stands beside the periods.
_MOST_SERIES_ITEMS = 4
# A day of quarter hours is printed whole. A longer run is summed up, with its short tables.
_MOST_PERIODS = 96
_MOST_ROWS_IN_A_SUMMARY = 30


def table_text(table: Table, currency: str = DOLLAR, rounded_as: str = "") -> str:
    columns = []
    for key, values in table.items():
        is_text = not isinstance(values, np.ndarray) or values.dtype.kind in "UO"
        places = decimals(rounded_as or key, np.zeros(0) if is_text else values)
        cells = [heading(key, currency), *(_cell(value, places) for value in values)]
        width = max(map(len, cells))
        justify = str.ljust if is_text else str.rjust
        columns.append([justify(cell, width) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _cell(value: Any, places: int) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:z,.{places}f}"
    return "" if value is None else str(value).replace("\n", " ")


def result_text(result: Result) -> str:
    title = f"{result.case.name}: {result.status}, by {result.method}"
    head = "\n".join([title, verdict(result), *_not_kept(result)])
    return "\n\n".join([head, _figures(result), *_tables(result, {})])


def profile_text(run: ProfileResult) -> str:
    """The figures come last, where a long run leaves them on the screen."""
    is_long = len(run.profile) > _MOST_PERIODS
    tables = _summary(run) if is_long else _tables(run, {"periods": _periods(run)})
    lines = [profile_verdict(run), *_not_kept(run)]
    if run.infeasible.any() and run.case.lost_load is None:
        lines.append("To count every period, give a value of lost load: --lost-load PRICE")
    met = f"{int(run.met.sum()):,} of {count(len(run.profile), 'period')}"
    total = f"Total cost {money(run.total_cost)}"
    if run.profile.market_price is not None:
        total = f"Profit {money(-run.total_cost)}"
    lines.append(f"{total} {run.case.currency}, over {met}")
    return "\n\n".join([*tables, _figures(run), "\n".join(lines)])


def _figures(result: AnyResult) -> str:
    texts = figure_texts(result)
    width = max(map(len, texts))
    return "\n".join(f"{label:{width}}  {text}" for label, text in texts.items())


def _tables(result: AnyResult, own: dict[str, Table]) -> list[str]:
    """Those that are given as `own` come first, in place of the catalogue's."""
    currency = result.case.currency
    texts = [table_text(table, currency) for table in own.values()]
    for key, title, table in _titled(result):
        if key not in own:
            texts.append(f"{title}\n{table_text(table, currency)}")
    return texts


def _titled(result: AnyResult) -> Iterator[tuple[str, str, Table]]:
    """Each table that has rows to show, after its key and its title."""
    for subject, table in catalogue.tables_of(result):
        if subject.only_where:
            table = catalogue.rows_with(table, subject.only_where)
        if catalogue.rows_in(table):
            title = f"{subject.title} that bind" if subject.only_where else subject.title
            yield subject.key, title, table


def _summary(run: ProfileResult) -> list[str]:
    currency = run.case.currency
    texts = []
    left_out = []
    for key, title, table in _titled(run):
        rows = catalogue.rows_in(table)
        if key == "months":
            continue
        if rows <= _MOST_ROWS_IN_A_SUMMARY or key == "fuels":
            texts.append(f"{title}\n{table_text(table, currency)}")
        else:
            left_out.append(f"{title} ({rows:,} rows)")
    if run.months:
        months = catalogue.table_of(run, "months", in_a_file=False)
        texts.append(f"Months\n{table_text(months, currency)}")
    if len(run.months) > 1 and any(run.by_fuel):
        mix: Table = {"fuel": list(run.by_fuel)}
        mix |= {each.month: np.array(list(each.by_fuel.values())) for each in run.months}
        texts.append(f"Energy by fuel and month (MWh)\n{table_text(mix, rounded_as='energy_mwh')}")
    return [*texts, f"Not shown: {listing(left_out)}. --out FILE.xlsx and --json have every table."]


def _periods(run: ProfileResult) -> Table:
    """With totals of the states and levels, since a terminal has no room for each unit's."""
    table = catalogue.table_of(run, "periods", in_a_file=False)
    causes = table.pop("cause", None)
    series = catalogue.series_of(run)
    if "on" in series:
        table["units_on"] = np.where(run.met, run.on.sum(axis=1), np.nan)
    if "stored" in series:
        table["stored_mwh"] = series["stored"].values.sum(axis=1)
    for grid in catalogue.series_for_people(run):
        is_of_all = grid.subject.key in ("units", "lines", "buses")
        is_wanted = grid.series.is_in_the_terminal and not is_of_all
        if is_wanted and len(grid.items) <= _MOST_SERIES_ITEMS:
            table |= grid.columns()
    if causes:
        table["cause"] = causes
    return table


def _not_kept(result: AnyResult) -> list[str]:
    return [f"Not modelled: {sentence}" for sentence in result.not_kept]


def flow_text(flow: PowerFlow) -> str:
    tables = flow_tables(flow)
    texts = [table_text(tables["buses"])]
    if "dc_lines" in tables:
        texts.append(f"DC lines\n{table_text(tables['dc_lines'])}")
    iterations = count(flow.iterations, "iteration")
    texts.append(
        f"Converged in {iterations} by {flow.method}. Branch losses: {flow.losses_mw:,.4f} MW"
    )
    return "\n\n".join(texts)
