"""Every quantity of a result, declared once, and the views of it that the writers lay out.

Keys, JSON keys, sheets and the figures' labels are in files that programs read, and never change.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.currency import in_currency
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.catalogue.declaration import (
    Catalogue,
    Quantity,
    Series,
    Subject,
    Table,
    get,
    holds,
)
from nedpf.reports.catalogue.of_a_dispatch import DISPATCH
from nedpf.reports.catalogue.of_a_profile import PERIOD, PROFILE
from nedpf.reports.other_costs import with_other_costs

AnyResult = Result | ProfileResult
# A workbook, a download and the JSON leave out a larger series.
MOST_CELLS = 5_000_000
_MOST_COLUMNS = 16_000


def catalogue_of(result: AnyResult) -> Catalogue[Any]:
    return DISPATCH if isinstance(result, Result) else PROFILE


def _is_shown(each: Quantity[Any] | Subject[Any], result: AnyResult) -> bool:
    return holds(each.needs, result) and holds(each.matters, result)


def _shown(
    quantities: Sequence[Quantity[Any]], result: AnyResult, in_a_file: bool
) -> list[tuple[Quantity[Any], Any]]:
    return [
        (each, each.of(result))
        for each in quantities
        if _is_shown(each, result) or (in_a_file and each.stays_in_files)
    ]


def figures_for_people(
    result: AnyResult, *, in_a_file: bool = False
) -> list[tuple[Quantity[Any], Any]]:
    return _shown(catalogue_of(result).figures, result, in_a_file)


def figures_for_programs(result: AnyResult) -> dict[str, Any]:
    figures = catalogue_of(result).figures
    return {each.key: each.of(result) for each in figures if holds(each.needs, result)}


def subjects_of(result: AnyResult) -> dict[str, Subject[Any]]:
    """All that apply, though some may have no rows."""
    return {each.key: each for each in catalogue_of(result).subjects if holds(each.needs, result)}


def columns_of(result: AnyResult, key: str, *, in_a_file: bool = False) -> Table:
    """A subject's own rows, with the columns that matter."""
    quantities = subjects_of(result)[key].quantities
    return {each.key: values for each, values in _shown(quantities, result, in_a_file)}


def table_of(result: AnyResult, key: str, *, in_a_file: bool = True) -> Table:
    """With the costs that are no unit's. On a screen, a price taker's sales are not among them."""
    table = columns_of(result, key, in_a_file=in_a_file)
    if subjects_of(result)[key].sums_to_the_total:
        return with_other_costs(table, result, with_trade=in_a_file)
    return table


def tables_of(result: AnyResult) -> Iterator[tuple[Subject[Any], Table]]:
    """For people: those that matter, and have rows."""
    for key, subject in subjects_of(result).items():
        if _is_shown(subject, result) and rows_in(table := table_of(result, key, in_a_file=False)):
            yield subject, table


def columns_for_programs(result: AnyResult, subject: Subject[Any]) -> Table:
    quantities = (each for each in subject.quantities if holds(each.needs, result))
    return {each.json_key or each.key: each.of(result) for each in quantities}


def rows_in(table: Table) -> int:
    return len(next(iter(table.values())))


def rows_with(table: Table, key: str) -> Table:
    """Those in which a column is above 0, the largest rent first. None if it is not there."""
    rows = np.flatnonzero(table[key] > 0) if key in table else np.zeros(0, np.int64)
    for rent in table.keys() & {"congestion_rent", "congestion_rent_per_h"}:
        rows = rows[np.argsort(-table[rent][rows], kind="stable")]
    return {name: np.asarray(column)[rows] for name, column in table.items()}


class Grid(NamedTuple):
    """A series' values by period, for the `items` of its subject that have it."""

    subject: Subject[Any]
    series: Series[Any]
    items: list[int]
    names: list[Any]
    values: Floats
    currency: str

    @property
    def is_small(self) -> bool:
        return self.values.size <= MOST_CELLS and len(self.items) <= _MOST_COLUMNS

    def columns(self) -> Table:
        heading = in_currency(self.series.heading, self.currency)
        return {heading.format(name): self.values[:, k] for k, name in enumerate(self.names)}


def series_of(result: AnyResult) -> dict[str, Grid]:
    found = {}
    for subject in subjects_of(result).values():
        for series in (each for each in subject.series if holds(each.needs, result)):
            names = list(get(subject.names, result))
            items = list(range(len(names)))
            values = series.of(result)
            if series.only:
                items = get(series.only, result).tolist()
                names = [names[k] for k in items]
                values = values[:, items]
            found[series.key] = Grid(subject, series, items, names, values, result.case.currency)
    return found


def series_for_people(result: AnyResult) -> list[Grid]:
    return [grid for grid in series_of(result).values() if holds(grid.series.matters, result)]


def period_column(run: ProfileResult) -> Table:
    return {PERIOD.key: PERIOD.of(run)}


def csv_table(result: AnyResult) -> Table:
    """A CSV file holds one table: the units, or the periods with each unit's series."""
    if isinstance(result, Result):
        return table_of(result, "units")
    table = table_of(result, "periods")
    for grid in series_of(result).values():
        if grid.series.is_in_the_csv:
            table |= grid.columns()
    return table
