"""Kron's loss coefficients, as a table."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.base.errors import InputError, Problem
from nedpf.base.words import count
from nedpf.io.cells.frames import is_frame
from nedpf.io.cells.numbers import as_text, is_number, plain
from nedpf.io.cells.remarks import has_numbers, is_comment
from nedpf.io.cells.rows import Row, Sheet, filled, sheets_of
from nedpf.io.cells.script import code_of, factor_of, line_of, matrices_in, scaled
from nedpf.io.cells.source import WORKBOOK_SUFFIXES, Source
from nedpf.io.cells.table import Table
from nedpf.io.unit_names import UnitFinder
from nedpf.model.fleet import Fleet
from nedpf.model.losses import LossFormula
from nedpf.model.settings import is_number as is_finite

_MOST_UNITS = 2_000
_NUMBER = r"(\d[\d,]*(?:\.\d+)?)"
_BASE = re.compile(rf"{_NUMBER}[ -]*(?:mva|mw\b)|base[\W_]*(?:mva)?[\W_]*{_NUMBER}\W*$")
_B00 = re.compile(r"\bb_?[0o]{2} *= *([^;\n]+)", re.IGNORECASE)
_POWER_OF_TEN = re.compile(r"(?:b *=)? *[x×*]? *(10 ?\^ ?\(?-\d\d?\)?|1(?:\.0*)?e-\d\d?) *[x×*]?")
_FACTOR = re.compile(r"[x×*] ?\(?(10 ?\^|1(\.0*)?e|10[-\u2212\u207b])|e-?\d+ ?[x×*]|10\^")


def loss_sheets(source: Source) -> list[Sheet]:
    """A script's B, B0 and B00 are put one under the other."""
    if source.suffix in WORKBOOK_SUFFIXES:
        return sheets_of(source)
    text, _ = source.text()
    matrices = matrices_in(text)
    if not matrices and source.suffix != ".m":
        return sheets_of(source)
    square = [each for each in matrices if len(each.cells) == len(each.rows) ** 2 > 1]
    found = [each for each in square if each.name.lower() == "b"] or square
    if not found or len({each.name for each in found}) > 1:
        raise InputError("The script must write out one square matrix, or call the losses' one B.")
    linear = [each for each in matrices if re.fullmatch("b_?([0o]i?|i[0o])", each.name, re.I)]
    for matrix in (found[0], *linear):
        matrix.require_unchanged()
    rows = [*found[0].rows]
    rows += [Row(each.rows[0].line, each.cells, len(each.cells)) for each in linear]
    code = code_of(text)
    for constant in _B00.finditer(code):
        rows.append(Row(line_of(code, constant.start()), [constant[1].strip("[] ")], 1))
    remarks = [line for line in text.splitlines() if re.search(r"(?i)per[ -]unit|p\.u|mva", line)]
    return [Sheet([*(Row(0, [f"% {line}"], 1) for line in remarks), *rows], ",")]


def array_sheet(coefficients: Any) -> Sheet:
    """From B, or from its rows with B0 and B00 under them, or from the three as (B, B0, B00).

    The rows of a DataFrame keep their names.
    """
    names: list[str] = []
    if is_frame(coefficients):
        if set(coefficients.columns) == set(coefficients.index):
            coefficients = coefficients[coefficients.index]
        if coefficients.index.inferred_type == "string":
            names = list(coefficients.index)
        coefficients = coefficients.to_numpy()
    try:
        blocks = [np.atleast_2d(np.array(part, float)) for part in coefficients]
    except (TypeError, ValueError):
        raise InputError("The loss coefficients must be rows of numbers.") from None
    rows = [["" if np.isnan(x) else x for x in row] for each in blocks for row in each.tolist()]
    if names:
        rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
    return Sheet(filled(enumerate(rows, 1)))


def read_losses(
    sheets: list[Sheet], fleet: Fleet, base_mva: float | None = None
) -> tuple[LossFormula, tuple[str, ...]]:
    """n rows of B, then B0 and B00, which may be left out. Per unit if a base is stated."""
    sheet = sheets[0]
    units = len(fleet)
    if units > _MOST_UNITS:
        raise InputError(f"Loss coefficients can be used for up to {_MOST_UNITS:,} units.")
    sheet, notes = _multiplied_out(sheet, units)
    rows, labels, base_mva = _numbers_and_base(sheet, units, base_mva)
    rows, labels = _without_numbering(rows, labels, units)
    has_b0 = len(rows) > units and len(rows[units].cells) == units
    if len(rows) == units + 1 and units > 1 and len(rows[-1].cells) == 1:
        rows.insert(units, Row(rows[-1].line, [0.0] * units, units))
        notes.append("The loss table has no row B0, so it is 0.")
    elif len(rows) == units + 1:
        notes.append("The loss table has no B00, taken as 0.")
    elif len(rows) == units:
        notes.append("The loss table has no B0 or B00, taken as 0.")
    _require_shape(rows, units)
    header = Row(0, [str(k + 1) for k in range(units)], units)
    table = Table(Sheet([header, *rows], sheet.delimiter), 0, remarks=False)
    values = _values(table, units)
    b = values[:units]
    if not has_b0:
        _require_whole(b, rows[units - 1].line)
    b0 = values[units]
    b00 = float(values[units + 1, 0])
    if (order := _fleet_order(labels[:units], fleet)) is not None:
        b = b[np.ix_(order, order)]
        b0 = b0[order]
        notes.append("The loss coefficients are matched to the units by the names of their rows.")
    if not np.allclose(b, b.T, rtol=1e-9, atol=0):
        notes.append("B is not symmetric. Its mean with its transpose gives the same losses.")
    if base_mva is not None:
        if not (is_finite(base_mva) and base_mva > 0):
            raise InputError(f"The base is {base_mva!r}; it must be above 0 MVA.")
        b = b / base_mva
        b00 = b00 * base_mva
        notes.append(f"The loss coefficients are read as per unit on {base_mva:g} MVA.")
    return LossFormula((b + b.T) / 2, b0.copy(), b00), (*table.notes, *notes)


def _multiplied_out(sheet: Sheet, units: int) -> tuple[Sheet, list[str]]:
    """A power of ten on a line above B. Beside B0 it is unclear what it is for, so it stays."""
    for k, row in enumerate(sheet.rows[:5]):
        text = " ".join(map(as_text, row.cells)).lower().replace("\u2212", "-")
        stated = _POWER_OF_TEN.fullmatch(text.strip("#% "))
        below = sheet.rows[k + 1 :]
        if stated and sum(map(has_numbers, below)) == units:
            rows = [*sheet.rows[:k], *scaled(below, factor_of(stated[1]))]
            return replace(sheet, rows=rows), [
                f"The loss coefficients are multiplied by {stated[1]}."
            ]
    return sheet, []


def _without_numbering(
    rows: list[Row], labels: list[str], units: int
) -> tuple[list[Row], list[str]]:
    """Without a first line that counts the units or numbers the columns, nor the rows' numbers."""
    counts = [[float(k) for k in range(first, first + units)] for first in (0, 1)]
    if len(rows) > units > 1:
        first_row = [plain(cell) for cell in rows[0].cells]
        if first_row == [units] or first_row in counts:
            rows, labels = rows[1:], labels[1:]
    if [plain(row.cells[0]) for row in rows[:units] if len(row.cells) == units + 1] in counts:
        numbered = [row._replace(cells=row.cells[1:]) for row in rows[:units]]
        rows = [*numbered, *rows[units:]]
    return rows, labels


def _require_shape(rows: list[Row], units: int) -> None:
    if not units <= len(rows) <= units + 2:
        raise InputError(
            f"The loss table has {count(len(rows), 'row')} of numbers. For {count(units, 'unit')} "
            f"it needs {units} rows of B, then a row B0 and a row B00."
        )
    problems = []
    for k, row in enumerate(rows):
        width = units if k <= units else 1
        if len(row.cells) != width:
            message = f"it has {count(len(row.cells), 'value')}, where {width} belong."
            problems.append(Problem(message, row.line))
    if problems:
        raise InputError(problems)


def _require_whole(b: Floats, last_line: int) -> None:
    """In a file that lacks a row of B, B0 takes the place of the last, and does not fit there."""
    is_triangular = not np.triu(b, 1).any() or not np.tril(b, -1).any()
    mirrors = np.isclose(b[-1, :-1], b[:-1, -1], rtol=0.2, atol=0)
    if b[-1, -1] < 0 or not (is_triangular or 2 * mirrors.sum() >= len(mirrors)):
        message = (
            "it does not fit as the last row of B, which is symmetric with no diagonal below 0. "
            "If it is B0, a row of B is missing. If B is meant so, add a row B0 of zeros."
        )
        raise InputError(Problem(message, last_line))


def _values(table: Table, units: int) -> Floats:
    """The rows of B, then B0, then a row that starts with B00. Rows left out are 0."""
    values = np.zeros((units + 2, units))
    values[: len(table.rows)] = np.array([table.numbers(k) for k in range(units)]).T
    for row, column in np.argwhere(np.isnan(values[: units + 1])).tolist():
        table.fault(row, column, "it is blank.")
    table.check()
    return values


def _fleet_order(labels: list[str], fleet: Fleet) -> Ints | None:
    """The row of each unit, if the labels name all the units in another order."""
    finder = UnitFinder(fleet)
    named = [finder.find(label) for label in labels]
    in_order = list(range(len(fleet)))
    if set(named) != set(in_order) or named == in_order:
        return None
    return np.argsort(np.array(named))


def _numbers_and_base(
    sheet: Sheet, units: int, base_mva: float | None
) -> tuple[list[Row], list[str], float | None]:
    """The rows of numbers, the label of each, and the base, which the file may state."""
    rows = []
    labels = []
    is_per_unit = False
    for row in sheet.rows:
        text = " ".join(map(as_text, row.cells[:4]))[:500].lower()
        if re.search(r"per[ -]unit|\bp\.?u\b", text):
            is_per_unit = True
        if _FACTOR.search(text):
            message = "the coefficients come with a common factor. Multiply it out first."
            raise InputError(Problem(message, row.line))
        if stated := _BASE.search(text):
            base_mva = base_mva or float((stated[1] or stated[2]).replace(",", ""))
        elif not is_comment(row) and has_numbers(row):
            first = row.cells[0]
            if first == "" or (not is_number(first) and len(row.cells) in (2, units + 1)):
                rows.append(row._replace(cells=row.cells[1:]))
                labels.append(as_text(first))
            else:
                rows.append(row)
                labels.append("")
    if is_per_unit and base_mva is None:
        raise InputError("The coefficients are per unit. State the base, as in 'base 100 MVA'.")
    return rows, labels, base_mva
