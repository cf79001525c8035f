"""The tables in one sheet, under or beside one another."""

from dataclasses import replace
from itertools import pairwise

from nedpf.io.cells.measures import word_of
from nedpf.io.cells.numbers import as_text, is_number, plain
from nedpf.io.cells.remarks import MISSING, has_numbers, is_comment, is_units_row
from nedpf.io.cells.rows import Row, Sheet
from nedpf.io.fleet.columns.headers import HAS_CAPACITY, header_score, recognise

_MOST_BLOCKS = 50


def blocks(sheet: Sheet) -> list[Sheet]:
    """The sheet itself, unless it plainly holds several tables."""
    found = [side for rows in _stacked(sheet.rows) for side in _side_by_side(rows)]
    if not 1 < len(found) <= _MOST_BLOCKS:
        return [sheet]
    return [replace(sheet, rows=rows) for rows in found]


def _stacked(rows: list[Row]) -> list[list[Row]]:
    """An empty line ends a table only if something of another shape comes after it."""
    starts = [k + 1 for k, (a, b) in enumerate(pairwise(rows)) if b.line > a.line + 1]
    size = plain(rows[0].cells[0]) if len(rows[0].cells) == 1 else None
    if size and size == sum(len(row.cells) > 2 for row in rows):  # It counts the rows to come.
        starts = sorted({*starts, 1, int(size) + 1} - {len(rows)})
    tables: list[list[Row]] = []
    for start, end in pairwise([0, *starts, len(rows)]):
        if tables and not _starts_anew(rows[start : start + 8], end - start, tables[-1][:50]):
            tables[-1] += rows[start:end]
        else:
            tables.append(rows[start:end])
    return tables


def _starts_anew(below: list[Row], run: int, table: list[Row]) -> bool:
    """`below` are the next rows, and the first `run` of them have no empty line among them."""
    data = [row for row in table if _is_data(row)]
    if not data:
        return False
    header = next((row for row in below[:run] if _is_header(row)), None)
    first = next((row for row in below if _is_data(row)), None)
    if first is None:
        return False
    if header and header.line < first.line:
        return all(header.cells != row.cells for row in table)
    widest = max(len(row.cells) for row in data)
    if len(table) == 1 and widest == 1:
        return len(first.cells) > 2  # The count of the rows to come.
    is_narrow = all(len(row.cells) <= max(widest / 2, min(2, widest - 1)) for row in below[:run])
    return is_narrow and first in below[:run] and not _is_a_named_row(first, data[0])


def _is_a_named_row(row: Row, like: Row) -> bool:
    """A unit whose last cells are empty, as opposed to `Demand, 290`."""
    has_name = not is_number(row.cells[0]) and not is_number(like.cells[0])
    return has_name and (len(row.cells) > 2 or (row.width >= like.width and not _is_caption(row)))


def _is_caption(row: Row) -> bool:
    return word_of(as_text(row.cells[0])).startswith(("demand", "load", "pd", "total"))


def _is_data(row: Row) -> bool:
    return has_numbers(row) and not is_comment(row)


def _is_header(row: Row) -> bool:
    words = [cell for cell in row.cells if as_text(cell).lower() not in MISSING]
    is_of_units = is_units_row(row) and not _has_capacity(row.cells)
    return len(words) > 1 and not (has_numbers(row) or is_comment(row) or is_of_units)


def _side_by_side(rows: list[Row]) -> list[list[Row]]:
    """Two tables under one line of headers are told apart by their lengths."""
    top = next((k for k, row in enumerate(rows[:20]) if _has_capacity(row.cells)), None)
    cut = None if top is None else _cut(rows[top].cells, rows[top + 1 :])
    if top is None or cut is None:
        return [rows]
    return [*_side_by_side(_columns(rows, 0, cut)), *_side_by_side(_columns(rows[top:], cut, None))]


def _cut(header: list[str | float], body: list[Row]) -> int | None:
    """The first column of the table on the right."""
    labels = [as_text(cell) for cell in header]
    if len(body) < 2:
        return None
    for k in range(1, len(labels) - 1):
        is_spacer = not labels[k] and labels[k + 1] and any(labels[:k])
        if is_spacer and not any(_has_any(row, k, k + 1) for row in body):
            if _are_apart(labels, body, k + 1):
                return k + 1
    indents = {next(k for k, cell in enumerate(row.cells) if cell != "") for row in body[-2:]}
    cut = min(indents)
    is_foreign = any(labels[cut:]) and not any(map(recognise, labels[cut:]))
    return cut if is_foreign and _has_capacity(header[:cut]) else None


def _are_apart(labels: list[str], body: list[Row], cut: int) -> bool:
    left = sum(_has_any(row, 0, cut) for row in body)
    right = sum(_has_any(row, cut, None) for row in body)
    if right >= left or not _has_capacity(list(labels[:cut])):
        return right != left
    # A shorter table on the right may be only some fields that few of the units have.
    return recognise(labels[cut]) is None or labels[cut] in labels[:cut]


def _has_capacity(cells: list[str | float]) -> bool:
    return header_score([as_text(cell) for cell in cells[:500]]) > HAS_CAPACITY


def _has_any(row: Row, start: int, end: int | None) -> bool:
    return any(cell != "" for cell in row.cells[start:end])


def _columns(rows: list[Row], start: int, end: int | None) -> list[Row]:
    kept = []
    for row in rows:
        cells = row.cells[start:end]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            kept.append(Row(row.line, cells, min(row.width, end or row.width) - start))
    return kept
