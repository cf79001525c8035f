"""Someone else's dispatch: a list of outputs in fleet order, or labels with outputs."""

import re
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.io.cells.header_row import find_table
from nedpf.io.cells.measures import splits
from nedpf.io.cells.numbers import as_text, is_ambiguous, is_number
from nedpf.io.cells.rows import Sheet
from nedpf.io.cells.table import Table
from nedpf.io.output_labels import units_of_rows
from nedpf.io.output_layout import is_output, is_summary, upright
from nedpf.io.unit_names import UnitFinder
from nedpf.model.fleet import Fleet

_EXPECTED = "Give one output in MW for each unit, or a table with a column p_mw."


class Outputs(NamedTuple):
    """`resolution_mw` is the worth of the finest digit that was typed.

    `on` is 1 or 0 where a schedule says whether a unit runs, and else NaN.
    """

    p_mw: Floats
    resolution_mw: float
    notes: tuple[str, ...]
    on: Floats | None = None


def read_outputs(sheets: list[Sheet], fleet: Fleet) -> Outputs:
    if any(as_text(row.cells[-1]).endswith("*") for row in sheets[0].rows[:3]):
        raise InputError("The outputs come with a common factor. Multiply it out first.")
    sheets = [upright(sheet, fleet) for sheet in sheets]
    table = find_table(sheets, lambda labels: any(map(is_output, labels)))
    _drop_summaries(table, UnitFinder(fleet))
    if not table.rows:
        raise InputError(_EXPECTED)
    column = _output_column(table)
    _, measure = splits(table.labels[column])[0]
    values = table.measured(column, measure, blank=())
    table.check()
    p_mw = np.zeros(len(fleet))
    p_mw[units_of_rows(table, column, fleet)] = values
    factor = measure.factor if measure else 1.0
    resolution = min(map(resolution_of, table.texts(column), (values / factor).tolist()))
    return Outputs(p_mw, resolution * factor, tuple(table.notes))


def _drop_summaries(table: Table, finder: UnitFinder) -> None:
    lines = set()
    for row in table.rows:
        first = as_text(row.cells[0])
        if is_summary(first) and finder.find(first) is None:
            lines.add(row.line)
    table.rows = [row for row in table.rows if row.line not in lines]
    table.note_lines(sorted(lines), "a summary, and no unit")


def _output_column(table: Table) -> int:
    """The first that is headed as output, or else the only one of numbers."""
    for k, label in enumerate(table.labels):
        if is_output(label):
            return k
    # In any row: a decimal comma that was taken for a delimiter adds a column to some.
    numeric = [k for k in range(len(table.labels)) if any(map(is_number, table.cells(k)))]
    if len(numeric) == 2 and numeric[0] == 0:
        return numeric[1]  # The first column numbers the units.
    if len(numeric) != 1:
        raise InputError(_EXPECTED)
    return numeric[0]


def resolution_of(text: str, value: float) -> float:
    """The worth of a number's last digit. Its text shows trailing zeros, which its value hides."""
    digits = re.search(r"[.,](\d+)\D*$", text)
    # In 1,200 the mark separates thousands.
    if digits and not (is_ambiguous(text) and abs(value) >= 1000):
        return float(10.0 ** -len(digits[1]))
    exponent = Decimal(f"{value:.12g}").normalize().as_tuple().exponent
    return float(10.0 ** min(int(exponent), 0))
