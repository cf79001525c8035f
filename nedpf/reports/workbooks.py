"""Results as Excel workbooks, in which text is never a formula or a link."""

import io
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import xlsxwriter

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.io.cells.writer import encodable
from nedpf.io.fleet.writer import labelled_columns
from nedpf.model.case import NETWORK, Case
from nedpf.model.losses import LossFormula
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.noise import without_noise
from nedpf.reports.place_tables import (
    buses_over_time,
    flow_table,
    lines_over_time,
    nodal_price_table,
)
from nedpf.reports.profile_tables import (
    energy_table,
    fuel_table,
    level_columns,
    on_columns,
    output_columns,
    period_column,
    period_table,
)
from nedpf.reports.security import binding_outage_table, skipped_outage_table
from nedpf.reports.shortfalls import TITLES
from nedpf.reports.tables import (
    Table,
    branch_table,
    bus_table,
    dispatch_table,
    loss_model,
    values_of,
)
from nedpf.reports.wording import profile_verdict, verdict

_MOST_CELLS = 5_000_000
_MOST_COLUMNS = 16_000


def result_workbook(result: Result) -> bytes:
    case = result.case
    currency = case.currency
    summary = {
        "Case": case.name,
        "Status": result.status,
        "Meaning": verdict(result),
        "Not kept": " ".join(result.not_kept) or "nothing",
        "Method": result.method,
        "Demand (MW)": result.demand_mw,
        "Losses (MW)": result.losses_mw,
        f"Total cost ({currency}/h)": result.cost,
        f"Lower bound ({currency}/h)": result.lower_bound,
        "Relative gap": result.gap,
        f"Marginal price ({currency}/MWh)": result.price,
    }
    if case.short_reserve_price:
        summary |= {f"{title} (MW)": getattr(result, key) for key, title in TITLES.items()}
        summary[f"Cost of what is short, included ({currency}/h)"] = result.lost_load_cost
    if result.reserve_price is not None:
        summary[f"Reserve price ({currency}/MWh)"] = result.reserve_price
    if result.congestion:
        summary[f"Cost of congestion ({currency}/h)"] = result.congestion.cost
    if case.secure:
        summary[f"Cost of security ({currency}/h)"] = result.security_cost
    sheets = {"Results": dispatch_table(result)}
    if result.flow or result.congestion:
        sheets["Buses"] = bus_table(case.grid(), result.flow, result)
        sheets["Branches"] = branch_table(case.grid(), result.flow, result.congestion)
    sheets = results_sheets(summary, result.notes, sheets | _outages(result))
    return workbook(sheets | _inputs(case, asdict(result.settings)))


def fits_a_workbook(run: ProfileResult) -> bool:
    return _fits(run.p_mw)


def _fits(values: Floats) -> bool:
    return values.size <= _MOST_CELLS and values.shape[1] <= _MOST_COLUMNS


def profile_workbook(run: ProfileResult) -> bytes:
    if not fits_a_workbook(run):
        raise InputError(f"A workbook holds up to {_MOST_CELLS:,} outputs. Write a CSV file.")
    currency = run.case.currency
    summary = {
        "Case": run.case.name,
        "Status": run.overall_status,
        "Meaning": profile_verdict(run),
        "Not kept": " ".join(run.not_kept) or "nothing",
        f"Total cost ({currency})": run.total_cost,
        "Periods in that total": f"{run.met.sum():,} of {len(run.profile):,}",
        f"Start costs, included ({currency})": run.start_cost,
        f"Lower bound ({currency})": run.lower_bound,
        "Relative gap": run.gap,
        "Step (h)": run.profile.step_h,
    }
    if run.profile.market_price is not None:
        summary[f"Profit ({currency})"] = -run.total_cost
    if run.stop_cost:
        summary[f"Stop costs, included ({currency})"] = run.stop_cost
    if run.case.short_reserve_price:
        for key, title in TITLES.items():
            summary[f"{title} (MWh)"] = float(getattr(run, key).sum() * run.profile.step_h)
            summary[f"{title} (h)"] = np.count_nonzero(getattr(run, key)) * run.profile.step_h
        summary[f"Cost of what is short, included ({currency})"] = run.lost_load_cost
    if run.case.secure:
        summary[f"Cost of security ({currency})"] = run.security_cost
    sheets = {
        "Periods": period_table(run) | output_columns(run),
        "Units": energy_table(run),
    }
    if fuels := fuel_table(run):
        sheets["Fuels"] = fuels
    if run.flow_mw is not None:
        sheets["Lines"] = lines_over_time(run)
        sheets["Buses"] = buses_over_time(run)
        if _fits(run.flow_mw):
            sheets["Nodal prices"] = nodal_price_table(run)
            sheets["Flows"] = flow_table(run)
        else:
            summary["Left out for their size"] = "Nodal prices and flows by period. Write JSON."
    if states := on_columns(run):
        sheets["On"] = period_column(run) | states
    if levels := level_columns(run):
        sheets["Stored"] = period_column(run) | levels
    sheets = results_sheets(summary, run.notes, sheets | _outages(run))
    return workbook(sheets | _inputs(run.case, {"method": run.method}))


def results_sheets(
    summary: dict[str, Any], notes: tuple[str, ...], sheets: dict[str, Table]
) -> dict[str, Table]:
    return {"Summary": _pairs(without_noise(summary), notes), **without_noise(sheets)}


def _outages(result: Result | ProfileResult) -> dict[str, Table]:
    if not result.case.secure:
        return {}
    return {
        "Binding outages": binding_outage_table(result),
        "Skipped outages": skipped_outage_table(result.case.grid()),
    }


def _inputs(case: Case, settings: dict[str, Any]) -> dict[str, Table]:
    options = {
        "losses": loss_model(case),
        "ac": case.ac,
        "allow_off": case.allow_off,
        "carbon_price": case.carbon_price,
        "line_limits": case.line_limits,
        "secure": case.secure,
        "reserve_mw": case.reserve_mw,
        "lost_load": case.lost_load,
        "lost_reserve": case.short_reserve_price,
    }
    sheets = {
        "Inputs": labelled_columns(case.fleet, case.currency),
        "Settings": _pairs(settings | options, ()),
    }
    if case.losses != NETWORK and not case.losses.is_fixed:
        sheets["Losses"] = _loss_table(case.losses, case.fleet.labels)
    return sheets


def _loss_table(losses: LossFormula, labels: tuple[str, ...]) -> Table:
    table: Table = {"row": [*labels, "B0", "B00"]}
    for k in range(len(losses.b)):
        b00 = losses.b00 if k == 0 else None
        table[f"B {k + 1}"] = [*losses.b[:, k].tolist(), float(losses.b0[k]), b00]
    return table


def _pairs(values: Mapping[str, Any], notes: tuple[str, ...]) -> Table:
    rows = list(values.items())
    rows += [("Note", note) for note in notes]
    return {"item": [item for item, _ in rows], "value": [value for _, value in rows]}


def workbook(sheets: dict[str, Table]) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        left = book.add_format({"align": "left"})
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 1)
            for k, (header, column) in enumerate(table.items()):
                width = 26 if k == 0 else max(len(header) + 2, 16)
                alignment = left if header == "value" else None
                sheet.set_column(k, k, width, alignment)
                sheet.write_string(0, k, header, bold)
                _write_column(sheet, k, values_of(column))
    return file.getvalue()


def _write_column(sheet: Any, column: int, values: list[Any]) -> None:
    for row, value in enumerate(values, 1):
        if isinstance(value, str):
            sheet.write_string(row, column, encodable(value))
        elif value is not None:
            sheet.write(row, column, value)
