"""Results as Excel workbooks, in which text is never a formula or a link."""

import io
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import xlsxwriter

from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.writer import encodable
from nedpf.io.fleet.writer import labelled_columns
from nedpf.model.case import NETWORK, Case
from nedpf.model.currency import in_currency
from nedpf.model.losses import LossFormula
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.model.schema.options import options_of
from nedpf.reports import catalogue
from nedpf.reports.catalogue import AnyResult
from nedpf.reports.catalogue.declaration import Table, holds
from nedpf.reports.noise import without_noise
from nedpf.reports.tables import loss_model, values_of
from nedpf.reports.wording import profile_verdict, verdict


def result_workbook(result: AnyResult) -> bytes:
    case = result.case
    summary = _summary(result)
    sheets = {
        subject.sheet or subject.title: catalogue.table_of(result, key)
        for key, subject in catalogue.subjects_of(result).items()
        if holds(subject.matters, result)
    }
    settings = asdict(result.settings) if isinstance(result, Result) else {"method": result.method}
    if isinstance(result, ProfileResult):
        sheets = {"Periods": sheets["Periods"]} | sheets
        sheets |= _series_sheets(result, sheets, summary)
    return workbook(results_sheets(summary, result.notes, sheets) | _inputs(case, settings))


def _summary(result: AnyResult) -> dict[str, Any]:
    summary = {
        "Case": result.case.name,
        "Status": None,  # It keeps this place.
        "Meaning": verdict(result) if isinstance(result, Result) else profile_verdict(result),
        "Not kept": " ".join(result.not_kept) or "nothing",
    }
    for figure, value in catalogue.figures_for_people(result, in_a_file=True):
        summary[in_currency(figure.item or figure.label, result.case.currency)] = value
    return summary


def fits_a_workbook(run: ProfileResult) -> bool:
    return catalogue.series_of(run)["outputs"].is_small


def _series_sheets(
    run: ProfileResult, tables: dict[str, Table], summary: dict[str, Any]
) -> dict[str, Table]:
    """One may lie beside a table. What is too large is named in the `summary`."""
    if not fits_a_workbook(run):
        most = catalogue.MOST_CELLS
        raise InputError(f"A workbook holds up to {most:,} outputs. Write a CSV file.")
    sheets = {}
    left_out = []
    for grid in catalogue.series_of(run).values():
        name = grid.series.sheet or grid.series.title
        if grid.is_small:
            sheets[name] = tables.get(name, catalogue.period_column(run)) | grid.columns()
        else:
            left_out.append(name)
    if left_out:
        summary["Left out for their size"] = f"{listing(left_out)}. Write JSON."
    return sheets


def results_sheets(
    summary: dict[str, Any], notes: tuple[str, ...], sheets: dict[str, Table]
) -> dict[str, Table]:
    return {"Summary": _pairs(without_noise(summary), notes), **without_noise(sheets)}


def _inputs(case: Case, settings: dict[str, Any]) -> dict[str, Table]:
    options = {
        "losses": loss_model(case),
        **options_of(case),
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
