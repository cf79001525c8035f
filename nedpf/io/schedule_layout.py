"""Someone else's schedule, however it is laid out, as a table with a column for each unit."""

import re
from dataclasses import replace
from functools import partial

from nedpf.base.errors import InputError, Problem
from nedpf.base.words import count
from nedpf.io.cells.header_row import find_table
from nedpf.io.cells.no_bearing import unused_columns
from nedpf.io.cells.numbers import Cell, as_text, is_number, quoted
from nedpf.io.cells.remarks import MISSING
from nedpf.io.cells.rows import Row, Sheet
from nedpf.io.cells.table import Table
from nedpf.io.output_layout import is_output, is_summary
from nedpf.io.profile.time_axis import time_role
from nedpf.io.schedule_times import as_a_time
from nedpf.io.unit_names import UnitFinder

# What a unit that is off may have in place of 0.
OFF = (MISSING - {"#n/a"}) | {"off"}
_NAMES = re.compile(r"(unit|gen|generator)([ _]?(name|id))?|name", re.IGNORECASE)


def by_period(sheets: list[Sheet], finder: UnitFinder, periods: int) -> Table:
    """From a row for each period, for each unit, or for each pair of them."""
    table = find_table(list(map(_with_decimal_commas, sheets)), partial(_header_score, finder))
    _drop_totals(table, finder)
    if not table.rows:
        raise InputError("The schedule has no row of outputs.")
    names = _column_of_names(table, finder)
    if names is None:
        is_turned = not table.has_header and len(table.rows) != periods
        return _turned(table, None) if is_turned and len(table.labels) == periods else table
    others = [label for k, label in enumerate(table.labels) if k != names]
    has_times = any(time_role(label) and not as_a_time(label) for label in others)
    if has_times or len(set(table.texts(names))) < len(table.rows):
        return _from_long(table, names, finder)
    return _turned(table, names)


def _header_score(finder: UnitFinder, labels: list[str]) -> int:
    """A unit's name beside a time or its outputs makes a row of data, not a header."""
    others = [label for label in labels if finder.in_header(label) is None]
    is_data = any(map(as_a_time, others)) or all(map(is_an_output, labels[1:]))
    units = 0 if is_data else len(labels) - len(others)
    return 2 * units + any(time_role(label) or is_output(label) for label in others if label)


def is_an_output(text: str) -> bool:
    return is_number(text) or text.lower() in OFF


def _with_decimal_commas(sheet: Sheet) -> Sheet:
    """Cut at spaces, if its commas turn out to be inside the numbers: `1 50,5 9,5`."""
    if sheet.delimiter != ",":
        return sheet
    lines = [",".join(map(as_text, row.cells)).split() for row in sheet.rows]
    if not all(len(words) > 1 and all(map(is_number, words[1:])) for words in lines[1:] or lines):
        return sheet
    rows = [
        Row(row.line, list[Cell](words), len(words))
        for row, words in zip(sheet.rows, lines, strict=True)
    ]
    return replace(sheet, rows=rows, delimiter=" ")


def _drop_totals(table: Table, finder: UnitFinder) -> None:
    firsts = zip(table.rows, table.texts(0), strict=True)
    lines = [row.line for row, first in firsts if is_summary(first) and finder.find(first) is None]
    table.drop_lines(lines, "a summary, and not read")


def _column_of_names(table: Table, finder: UnitFinder) -> int | None:
    """The first in which most cells name a unit. Hours may look like units that are numbered."""
    is_long = any(map(time_role, table.labels)) and any(map(is_output, filter(None, table.labels)))
    for k, label in enumerate(table.labels):
        texts = table.texts(k)[:1_000]
        if time_role(label) or is_output(label) or finder.in_header(label) is not None:
            continue
        if is_long and _NAMES.fullmatch(label):
            return k
        if all(map(is_number, texts)) and not re.match(r"(?i)unit|gen|name", label):
            continue
        if 2 * sum(finder.in_header(text) is not None for text in texts) >= len(texts):
            return k
    return None


def _turned(table: Table, names: int | None) -> Table:
    """Each line is then a column, which a fault's place must say."""
    columns = [k for k in range(len(table.labels)) if k != names]
    times = [k for k in columns if as_a_time(table.labels[k])] if table.has_header else []
    if times:
        table.notes.extend(
            unused_columns([table.labels[k] for k in columns if k not in times and table.labels[k]])
        )
        columns = times
    labels = [f"Line {row.line}" for row in table.rows] if names is None else table.texts(names)
    rows = [Row(k + 1, table.cells(k), len(labels)) for k in columns]
    if times:
        labels = ["time", *labels]
        rows = [row._replace(cells=[table.labels[row.line - 1], *row.cells]) for row in rows]
    table.labels = labels
    table.rows = rows
    table.notes.append("The periods are read across, so a line in a message stands for a column.")
    return table


def _from_long(table: Table, names: int, finder: UnitFinder) -> Table:
    """A unit with no row at some time is blank there."""
    times = [k for k, label in enumerate(table.labels) if k != names and time_role(label)]
    value = _value_column(table, [names, *times])
    units = []
    first_spelling: dict[int, str] = {}
    for row, name in zip(table.rows, table.texts(names), strict=True):
        unit = finder.find(name)
        if unit is None:
            message = f"{quoted(name)} names no unit of the fleet."
            raise InputError(Problem(message, row.line, table.labels[names]))
        units.append(first_spelling.setdefault(unit, name))
    measure = re.search(r"(?i)[kmg]wh?\b", table.labels[value])
    suffix = f" ({measure[0]})" if measure else ""
    table.notes.append(f"{table.labels[value]} is read for each {table.labels[names]} and time.")
    others = [x for k, x in enumerate(table.labels) if x and k not in (names, value, *times)]
    table.notes.extend(unused_columns(others))
    labels = [name + suffix for name in first_spelling.values()]
    table.labels = [*(table.labels[k] for k in times), *labels]
    table.rows = table.pivoted(times, units, value)
    return table


def _value_column(table: Table, taken: list[int]) -> int:
    others = [k for k in range(len(table.labels)) if k not in taken]
    found = [k for k in others if is_output(table.labels[k])]
    found = found or [k for k in others if any(map(is_number, table.cells(k)))]
    if len(found) != 1:
        raise InputError(
            f"The schedule has a row for each unit and time, and {count(len(found), 'column')} "
            "that could hold the outputs. Head the one that does p_mw, and the times hour."
        )
    return found[0]
