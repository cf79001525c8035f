"""Someone else's dispatch, however it was pasted, as a sheet with a row for each unit."""

import re
from dataclasses import replace

from nedpf.base.errors import InputError, Problem
from nedpf.io.cells.escaping import TOTAL
from nedpf.io.cells.measures import splits
from nedpf.io.cells.numbers import as_text, is_number
from nedpf.io.cells.remarks import has_numbers
from nedpf.io.cells.rows import Row, Sheet
from nedpf.io.output_labels import are_labels
from nedpf.model.fleet import Fleet

_OUTPUT = re.compile(r"p|pg|pgi|pgopt|output|poweroutput|power|generation|dispatch|setpoint|")
_SUMMARY = re.compile(
    r"(fuel |total |power )?(cost|loss)|p_?l(oss)?\b|"
    r"(load shed|surplus dumped|reserve short|reserve sold)$",
    re.IGNORECASE,
)
# The sheet's delimiter once its commas are known to be inside numbers.
_SPACE = " "
_WHOLE_LABEL = r"(?i)^(?:unit|gen\w*|bus|node) \d+(?= \S+$)|\S+ \([^()]*\)|\S+"


def is_output(label: str) -> bool:
    word, measure = splits(label)[0]
    is_power = measure.kind == "power" if measure else bool(word)
    return is_power and bool(_OUTPUT.fullmatch(word))


def is_summary(label: str) -> bool:
    return bool(TOTAL.match(label) or _SUMMARY.match(label))


def upright(sheet: Sheet, fleet: Fleet) -> Sheet:
    if sheet.delimiter == _SPACE:
        sheet = replace(sheet, rows=list(map(_with_whole_labels, sheet.rows)))
    rows = sheet.rows
    if len(rows) == 1:
        cells = [cell.strip("[]") if isinstance(cell, str) else cell for cell in rows[0].cells]
        sheet = replace(sheet, rows=[rows[0]._replace(cells=cells)])
    if sheet.delimiter == "," or (sheet.delimiter and all(len(row.cells) == 1 for row in rows)):
        sheet = _cut_at_spaces(sheet, fleet)
    if not _lie_along_a_row(sheet.rows):
        return sheet
    columns = zip(*(row.cells for row in sheet.rows), strict=True)
    turned = [Row(k + 1, list(cells), len(cells)) for k, cells in enumerate(columns)]
    return replace(sheet, rows=turned)


def _with_whole_labels(row: Row) -> Row:
    """Cutting at spaces also cuts `Unit 6` and `P (kW)`."""
    cells = re.findall(_WHOLE_LABEL, " ".join(map(as_text, row.cells)))
    return row._replace(cells=cells, width=len(cells))


def _line(row: Row) -> str:
    return ",".join(map(as_text, row.cells))


def _cut_at_spaces(sheet: Sheet, fleet: Fleet) -> Sheet:
    """The sheet with its commas put back inside the numbers, if that is what they are.

    `110,34` may be one output or a label and an output. Only the fleet can tell.
    """
    has_output = (
        has_numbers(row) or is_number(_line(row).rpartition(" ")[2]) for row in sheet.rows
    )
    start = next((k for k, found in enumerate(has_output) if found), 0)
    above = sheet.rows[:start]
    body = sheet.rows[start:]
    if above and _heads_several_columns(above[-1]):
        return sheet
    cut = _along_one_line(body[0], fleet) if len(body) == 1 else _down_the_lines(body, fleet)
    if cut is None:
        return sheet
    heading = [row._replace(cells=[_line(row)], width=1) for row in above]
    if heading and cut[0].width == 2:
        heading[-1] = heading[-1]._replace(cells=list(_line(above[-1]).split(maxsplit=1)), width=2)
    notes = sheet.notes
    if any(len(row.cells) > 1 for row in body):
        example = next(_line(row).split()[-1] for row in body if len(row.cells) > 1)
        notes = (*notes, f"Commas are read as part of the numbers, as in {example}.")
    return Sheet([*heading, *cut], _SPACE, notes=notes)


def _heads_several_columns(row: Row) -> bool:
    """`P, MW` is the header of one."""
    return len(row.cells) > 1 and not (row.cells[0] and is_output(_line(row)))


def _along_one_line(row: Row, fleet: Fleet) -> list[Row] | None:
    words = _line(row).split()
    fits = len(words) in (len(fleet), fleet.in_service.sum())
    if len(row.cells) > 1 and not (fits and all(map(is_number, words))):
        return None
    return [Row(row.line, [word], 1) for word in words] or None


def _down_the_lines(rows: list[Row], fleet: Fleet) -> list[Row] | None:
    data = [row for row in rows if _line(row)[-1:].isdigit() and not is_summary(_line(row))]
    if not data:
        return None
    has_fields = all(len(row.cells) > 1 for row in data)
    if has_fields and are_labels([as_text(row.cells[0]) for row in data], fleet):
        return None
    labels, _, outputs = zip(*(_line(row).rpartition(" ") for row in data), strict=True)
    are_pairs = all(labels) and all(map(is_number, outputs))
    are_numbers = all(is_number(_line(row)) for row in data)
    # Where nothing else can be meant, labels need not be the fleet's.
    if are_pairs and (are_labels(list(labels), fleet) or not (has_fields or are_numbers)):
        return [Row(row.line, list(_line(row).rsplit(maxsplit=1)), 2) for row in rows]
    if are_numbers:
        return [Row(row.line, [_line(row)], 1) for row in rows]
    if are_pairs:
        message = (
            f'"{_line(data[0])}" names no unit, so its comma may end the label or be a decimal '
            "mark. Use the fleet's names, or put a tab or a semicolon after each label."
        )
        raise InputError(Problem(message, data[0].line))
    return None


def _lie_along_a_row(rows: list[Row]) -> bool:
    """One row of numbers, perhaps under a row of labels, and perhaps after a header of its own."""
    first, *rest = rows[-1].cells
    if len(rows) > 2 or not rest or not all(map(is_number, rest)):
        return False
    if not (is_number(first) or is_output(as_text(first))):
        return False
    if len(rows) == 1:
        return True
    labels = rows[0].cells
    if len(labels) != 1 + len(rest) or any(is_output(as_text(label)) for label in labels):
        return False
    return len(labels) > 2 or not any(map(is_number, labels))
