"""A table as text that fits the width of a printed page."""

from typing import Any, NamedTuple

import numpy as np

from nedpf.base.arrays import Ints
from nedpf.reports.catalogue import rows_in
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.display import IN_MW, Display
from nedpf.reports.headings import heading, shown_column
from nedpf.reports.tables import values_of

# In characters, at the size in which tables are set.
_PAGE_WIDTH = 108
_PADDING = 2
_WRAPS_PAST = 22
_BOLD = 1.2
# A day's hours print whole. A longer table prints its largest rows, and a screen can open the rest.
_MOST_PRINTED_ROWS = 25
_LARGEST_ROWS = 12
_MOST_ROWS = 10_000
# What makes a row large, where a table has it. The later ones break ties.
_SIZES = (
    *("congestion_rent", "congestion_rent_per_h", "load_mwh"),
    *("binding_hours", "periods", "shadow_price", "loading_percent", "highest_flow_mw"),
    *("energy_mwh", "p_mw", "period_cost", "period_profit", "highest_price", "bus_price", "p_max"),
    *("held_mwh", "held_mw"),
)


class GridColumn(NamedTuple):
    heading: str
    cells: list[str]
    is_number: bool
    width: float

    @property
    def is_short(self) -> bool:
        """Whether its cells keep to one line."""
        return self.width < _WRAPS_PAST


Parts = list[list[GridColumn]]


class Grid(NamedTuple):
    """Each part has the first column and as many others as fit. `rows` counts them all.

    `parts` are printed, and the `caption` says if they are a choice. `folded` then has every row.
    """

    title: str
    parts: Parts
    rows: int
    folded: Parts | None = None
    caption: str = ""

    @property
    def rows_shown(self) -> int:
        return min(self.rows, _MOST_ROWS)


def grid(
    title: str,
    table: Table,
    currency: str,
    display: Display = IN_MW,
    *,
    by: Table | None = None,
    is_folded: bool = False,
) -> Grid:
    """`by` has the sizes of the rows, where they are not among the table's own columns."""
    rows = rows_in(table)
    first_rows = {key: values[:_MOST_ROWS] for key, values in table.items()}
    whole = _parts(first_rows, currency, display)
    if rows <= _MOST_PRINTED_ROWS and not is_folded:
        return Grid(title, whole, rows)
    if is_folded or (by is None and next(iter(table)) == "period" and not {*_SIZES} & {*table}):
        return Grid(title, [], rows, whole)
    by = by or {key: table[key] for key in _SIZES if key in table}
    chosen = np.arange(_LARGEST_ROWS)
    caption = f"The first {_LARGEST_ROWS} of {rows:,} rows."
    if by:
        sizes = [-np.abs(np.nan_to_num(np.asarray(each, float))) for each in by.values()]
        chosen = np.lexsort(sizes[::-1])[:_LARGEST_ROWS]
        measure = heading(next(iter(by))).partition(" (")[0]
        caption = (
            f"The {_LARGEST_ROWS} largest of {rows:,} rows, by {measure[0].lower()}{measure[1:]}."
        )
    largest = {key: _taken(values, chosen) for key, values in table.items()}
    largest = {key: values for key, values in largest.items() if not _is_blank(values)}
    return Grid(title, _parts(largest, currency, display), rows, whole, caption)


def side_by_side(title: str, table: Table, currency: str, display: Display) -> Grid:
    """With a column for each of the table's few rows, headed by its first cell."""
    names, *figures = (_column(*each, currency, display) for each in table.items())
    columns = [GridColumn(names.heading, [each.heading for each in figures], False, 0)]
    for k, name in enumerate(names.cells):
        columns.append(GridColumn(name, [each.cells[k] for each in figures], True, 0))
    return Grid(title, [columns], len(figures))


def _is_blank(values: Any) -> bool:
    return all(value is None or value == "" for value in values_of(values))


def _taken(values: Any, rows: Ints) -> Any:
    return values[rows] if isinstance(values, np.ndarray) else [values[k] for k in rows]


def _parts(table: Table, currency: str, display: Display) -> Parts:
    first, *others = (_column(*each, currency, display) for each in table.items())
    # As few parts as fit, and as even as can be, so that no column is left on pages of its own.
    fewest = len(_split(first, others, _PAGE_WIDTH))
    splits = (_split(first, others, width) for width in range(_PAGE_WIDTH + 1))
    return next(split for split in splits if len(split) <= fewest)


def _split(first: GridColumn, others: list[GridColumn], width: int) -> Parts:
    parts = [[first, *others[:1]]]
    for column in others[1:]:
        if sum(each.width for each in (*parts[-1], column)) > width:
            parts.append([first])
        parts[-1].append(column)
    return parts


def _column(key: str, values: Any, currency: str, display: Display) -> GridColumn:
    title, values, spec = shown_column(key, values, currency, display)
    kind = values.dtype.kind if isinstance(values, np.ndarray) else "O"
    if kind == "f":
        cells = ["" if value is None else format(value, spec) for value in values_of(values)]
    elif kind == "b":
        cells = ["yes" if value else "no" for value in values]
    else:
        cells = ["" if value is None else str(value) for value in values_of(values)]
    return GridColumn(title, cells, kind in "fi", _width(title, cells))


def _width(title: str, cells: list[str]) -> float:
    """A heading wraps between its words, and so does a long text."""
    word = max(map(len, title.split()), default=0)
    cell = max(map(len, cells), default=0)
    return min(max(_BOLD * word, cell), _WRAPS_PAST) + _PADDING
