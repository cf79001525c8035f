"""Fleets that are not a row for each unit under a header: turned, or headed by a comment."""

import re
from dataclasses import replace
from itertools import zip_longest

from nedpf.io.cells.numbers import as_text
from nedpf.io.cells.remarks import has_numbers, is_comment, is_rule
from nedpf.io.cells.rows import Row, Sheet, filled
from nedpf.io.fleet.columns.headers import HAS_CAPACITY, header_score, recognise

_MOST_FIELDS = 200


def upright(sheet: Sheet) -> Sheet:
    """The sheet with a row for each unit, and its header in cells of its own."""
    sheet = with_comment_as_header(sheet)
    rows = [row for row in sheet.rows if len(row.cells) > 1]
    if not rows or len(rows) > _MOST_FIELDS:
        return sheet
    rows = [row for row in rows if not (is_comment(row) or is_rule(row))]
    margin = min((_first_filled(row) for row in rows), default=0)
    lines = [row.cells[margin:] for row in rows]
    down = header_score([as_text(cells[0]) for cells in lines])
    if down < HAS_CAPACITY or down <= best_score(sheet):
        return sheet
    if not has_numbers(rows[0]) or lines[0][0] == "":
        if recognise(as_text(lines[0][0])) is None:
            lines[0][0] = "name"
    columns = (list(cells) for cells in zip_longest(*lines, fillvalue=""))
    note = "Each column is read as a unit, so a line in these notes is a column of the file."
    return replace(sheet, rows=filled(enumerate(columns, margin + 1)), notes=(*sheet.notes, note))


def _first_filled(row: Row) -> int:
    return next(k for k, cell in enumerate(row.cells) if cell != "")


def best_score(sheet: Sheet) -> int:
    headers = ([as_text(cell) for cell in row.cells[:500]] for row in sheet.rows[:_MOST_FIELDS])
    return max(map(header_score, headers), default=0)


def with_comment_as_header(sheet: Sheet) -> Sheet:
    """`% a b c Pmin Pmax` above bare numbers, whatever it is spaced with."""
    rows = sheet.rows
    start = next((k for k, row in enumerate(rows) if not is_comment(row)), None)
    if not start or not has_numbers(rows[start]):
        return sheet
    width = len(rows[start].cells)
    for comment in reversed(rows[:start][-5:]):
        text = " ".join(map(as_text, comment.cells))[:2000].rpartition(":")[2]
        text = re.sub(r"^[\s%#/]*\[?|(?<=\s)\]", "", text)
        labels = re.findall(r"[^\s,;|(\[]+(?: ?[(\[][^)\]]*[)\]])?", text)
        if len(labels) == width != len(comment.cells) and header_score(labels):
            header = Row(comment.line, list(labels), width)
            return replace(sheet, rows=[header, *rows[start:]])
    return sheet
