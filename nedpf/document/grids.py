"""A table as text that fits the width of a printed page."""

from typing import Any, NamedTuple

import numpy as np

from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.headings import heading, number_format
from nedpf.reports.tables import values_of

# In characters, at the size in which tables are set.
_PAGE_WIDTH = 108
_PADDING = 2
_WRAPS_PAST = 22
_BOLD = 1.2
# A longer table is folded, so that it prints only if it is opened.
_MOST_PRINTED_ROWS = 200
_MOST_ROWS = 10_000


class GridColumn(NamedTuple):
    heading: str
    cells: list[str]
    is_number: bool
    width: float


class Grid(NamedTuple):
    """Each of `parts` has the first column and as many others as fit. `rows` counts them all."""

    title: str
    parts: list[list[GridColumn]]
    rows: int

    @property
    def rows_shown(self) -> int:
        return min(self.rows, _MOST_ROWS)

    @property
    def is_folded(self) -> bool:
        return self.rows > _MOST_PRINTED_ROWS


def grid(title: str, table: Table, currency: str) -> Grid:
    first, *others = (_column(key, values[:_MOST_ROWS], currency) for key, values in table.items())
    # As few parts as fit, and as even as can be, so that no column is left on pages of its own.
    fewest = len(_split(first, others, _PAGE_WIDTH))
    splits = (_split(first, others, width) for width in range(_PAGE_WIDTH + 1))
    parts = next(split for split in splits if len(split) <= fewest)
    return Grid(title, parts, len(next(iter(table.values()))))


def _split(first: GridColumn, others: list[GridColumn], width: int) -> list[list[GridColumn]]:
    parts = [[first, *others[:1]]]
    for column in others[1:]:
        if sum(each.width for each in (*parts[-1], column)) > width:
            parts.append([first])
        parts[-1].append(column)
    return parts


def _column(key: str, values: Any, currency: str) -> GridColumn:
    kind = values.dtype.kind if isinstance(values, np.ndarray) else "O"
    if kind == "f":
        values, spec = number_format(key, values)
        cells = ["" if value is None else format(value, spec) for value in values_of(values)]
    elif kind == "b":
        cells = ["yes" if value else "no" for value in values]
    else:
        cells = ["" if value is None else str(value) for value in values_of(values)]
    title = heading(key, currency)
    return GridColumn(title, cells, kind in "fi", _width(title, cells))


def _width(title: str, cells: list[str]) -> float:
    """A heading wraps between its words, and so does a long text."""
    word = max(map(len, title.split()), default=0)
    cell = max(map(len, cells), default=0)
    return min(max(_BOLD * word, cell), _WRAPS_PAST) + _PADDING
