"""Telling a totals row from a unit, even one that is called Total."""

import math

from nedpf.io.cells.escaping import TOTAL
from nedpf.io.cells.numbers import Cell, as_text, readings
from nedpf.io.cells.rows import Row
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.headers import Column

_NOT_COSTS = (
    "p_",
    "block_mw",
    "ramp",
    "reserve",
    "name",
    "alias",
    "per_period",
    "in_service",
    "bus",
)


def drop_totals(table: Table, columns: dict[str, Column]) -> None:
    """A totals row says so or is the last and unnamed, and has no costs or sums the capacity."""
    size = columns.get("p_max") or columns.get("block_mw:1")
    if size is None or not any(_is_suspect(table, row) for row in table.rows):
        return
    costs = [column.index for key, column in columns.items() if not key.startswith(_NOT_COSTS)]
    kept: list[Row] = []
    dropped = []
    doubtful = []
    # The decimal mark is not settled yet, so capacity is summed under both.
    total = dict.fromkeys(".,", 0.0)
    section = dict.fromkeys(".,", 0.0)
    for row in table.rows:
        capacity = readings(row.cells[size.index])
        if _is_suspect(table, row):
            units = len(kept) if _is_mean(row) else 1
            adds_up = _adds_up(capacity, units, total) or _adds_up(capacity, units, section)
            bare = not capacity or all(row.cells[k] in ("", "-") for k in costs)
            says_total = _says_only_total(row.cells)
            if adds_up or (bare and says_total):
                dropped.append(row.line)
                section = dict.fromkeys(".,", 0.0)
                continue
            if says_total:
                doubtful.append(row.line)
        kept.append(row)
        for mark, value in capacity.items():
            total[mark] += value
            section[mark] += value
    table.drop_lines(dropped, "a totals row, and no unit")
    table.note_lines(doubtful, "read as a unit, since its capacity is not the sum of those above")


def _is_mean(row: Row) -> bool:
    return any(as_text(cell).lower() in ("average", "mean") for cell in row.cells[:3])


def _adds_up(capacity: dict[str, float], units: int, sums: dict[str, float]) -> bool:
    """Whether so many units of this capacity make the sum, under either decimal mark."""
    return any(
        math.isclose(value * units, sums[mark], rel_tol=1e-3)
        for mark, value in capacity.items()
        if sums[mark]
    )


def _is_suspect(table: Table, row: Row) -> bool:
    if row is table.rows[-1] and len(table.rows) > 2 and table.name_column is not None:
        if row.cells[table.name_column] == "" and table.rows[0].cells[table.name_column] != "":
            return True
    cells = [*row.cells[:2], row.cells[table.name_column or 0]]
    return any(isinstance(c, str) and TOTAL.search(c) and not c.startswith("'") for c in cells)


def _says_only_total(cells: list[Cell]) -> bool:
    """`Total` or `Total (MW):`, but not `Total Wind Farm`."""
    texts = [as_text(cell) for cell in cells]
    rests = [text[word.end() :].lower() for text in texts if (word := TOTAL.match(text))]
    return any(rest.strip(" :()") in ("", "mw", "capacity", "fleet", "system") for rest in rests)
