"""Telling the rows that are not data: comments, prose, rules and units of measure."""

import re

from nedpf.io.cells.measures import measure_of, time_measure, typed_unit
from nedpf.io.cells.numbers import (
    Cell,
    as_text,
    is_number,
)
from nedpf.io.cells.rows import Row

MISSING = frozenset(
    ("", "-", "\u2013", "\u2014", "na", "n/a", "n/e", "nan", "none", "null", "#n/a")
)


def is_comment(row: Row) -> bool:
    """A row that opens with #, % or //. `#3` is a name, though."""
    first = row.cells[0]
    if not (isinstance(first, str) and first.startswith(("#", "%", "//", "```"))):
        return False
    return not (re.match(r"#(\d|[A-Z/0]+[!?]|N/A)", first) and has_numbers(row))


def is_units_row(row: Row) -> bool:
    texts = [as_text(cell) for cell in row.cells if as_text(cell).lower() not in MISSING]
    measures = sum(measure_of(text) is not None for text in texts)
    if measures:
        measures += sum(time_measure(text) is not None for text in texts)
    has_values = any(is_number(text) or typed_unit(text) for text in texts)
    return 2 * measures >= len(texts) and not has_values


def is_prose(cell: Cell) -> bool:
    """A sentence or a caption, as opposed to a row that has lost its numbers or its delimiters."""
    text = as_text(cell)[:500]
    if len(re.findall(r"[,;\t|] *-?[\d.]+", text)) > 1:
        return False
    return len(re.findall(r"[^\W\d_]{2,}", text)) > 1 or bool(re.match(r"[^\W\d_]+ ?:", text))


def is_rule(row: Row) -> bool:
    """A line of dashes, as under the header of a Markdown table, or one that says END."""
    last = row.cells[-1]
    if len(row.cells) == 1 and last in ("END", "End", "end", "EOF"):
        return True
    return isinstance(last, str) and bool(re.fullmatch("[-=:]{3,}", last))


def has_numbers(row: Row) -> bool:
    return any(is_number(cell) or typed_unit(cell) for cell in row.cells)
