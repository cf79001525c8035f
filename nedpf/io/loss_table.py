"""Kron's loss coefficients, as a table."""

import re

import numpy as np

from nedpf.io.numbers import as_text, is_number
from nedpf.io.sheet import Row, Sheet
from nedpf.io.table import Table, is_comment
from nedpf.model.errors import InputError, Problem
from nedpf.model.losses import LossFormula
from nedpf.model.settings import is_number as is_finite
from nedpf.model.words import count

_MOST_UNITS = 2_000
_BASE = re.compile(
    r"base[\W_]*(?:mva)?[\W_]*(\d+(?:\.\d+)?)|(\d+(?:\.\d+)?)[ -]*mva", re.IGNORECASE
)


def read_losses(
    sheets: list[Sheet], units: int, base_mva: float | None = None
) -> tuple[LossFormula, tuple[str, ...]]:
    """n rows of B, then B0 and B00, which may be left out. Per unit if a base is stated."""
    if units > _MOST_UNITS:
        raise InputError(f"Loss coefficients can be used for up to {_MOST_UNITS:,} units.")
    sheet, rows, notes = sheets[0], [], []
    for row in sheet.rows:
        stated = _BASE.search(" ".join(map(as_text, row.cells[:4]))[:500])
        if stated:
            base_mva = float(stated[1] or stated[2]) if base_mva is None else base_mva
        elif not is_comment(row) and any(map(is_number, row.cells)):
            labelled = row.cells[0] == "" or (
                not is_number(row.cells[0]) and len(row.cells) in (2, units + 1)
            )
            rows.append(Row(row.line, row.cells[labelled:], row.width))
    widths = [units] * (units + 1) + [1]
    if not units <= len(rows) <= units + 2:
        raise InputError(
            f"The loss file has {count(len(rows), 'row')} of numbers. For {count(units, 'unit')} "
            "it "
            f"needs {units} rows of B, then a row B0 and a row B00."
        )
    if len(rows) == units + 1 and len(rows[-1].cells) == 1 < units:
        rows.insert(units, Row(rows[-1].line, [0.0] * units, units))
        notes.append("The loss file has no row B0, so it is 0.")
    elif len(rows) < units + 2:
        notes.append(f"The loss file has no {'B0 or ' * (len(rows) == units)}B00, taken as 0.")
    problems = [
        Problem(f"it has {count(len(row.cells), 'value')}, where {width} belong.", row.line)
        for row, width in zip(rows, widths, strict=False)
        if len(row.cells) != width
    ]
    if problems:
        raise InputError(problems)
    header = Row(0, [str(k + 1) for k in range(units)], units)
    table = Table(Sheet([header, *rows], sheet.delimiter), 0, remarks=False)
    values = np.zeros((units + 2, units))
    values[: len(rows)] = np.array([table.numbers(k) for k in range(units)]).T
    for place, column in np.argwhere(np.isnan(values[: units + 1])).tolist():
        table.fault(place, column, "it is blank.")
    table.check()
    b, b0, b00 = values[:units], values[units], float(values[-1, 0])
    if not np.allclose(b, b.T, rtol=1e-9, atol=0):
        notes.append("B is not symmetric. Its mean with its transpose gives the same losses.")
    if base_mva is not None:
        if not (is_finite(base_mva) and base_mva > 0):
            raise InputError(f"The base is {base_mva!r}; it must be above 0 MVA.")
        b, b00 = b / base_mva, b00 * base_mva
        notes.append(f"The loss coefficients are read as per unit on {base_mva:g} MVA.")
    return LossFormula((b + b.T) / 2, b0.copy(), b00), (*table.notes, *notes)
