"""Columns that give a reserve's requirement without saying so, as RTS-GMLC's do."""

from collections.abc import Sequence
from pathlib import PurePath

from nedpf.io.cells.measures import splits
from nedpf.io.cells.no_bearing import words_of
from nedpf.io.profile.columns import Layout, is_demand, is_price, mentions_load
from nedpf.io.profile.remarked import REQUIREMENT, Remarked
from nedpf.io.unit_names import UnitFinder
from nedpf.model.reserve_table import Requirement, key_of

_UNITS = {1.0: "MW", 1e-3: "kW", 1e3: "GW", 1e-6: "W"}


def reserve_in_title(file_name: str, reserves: Sequence[Requirement]) -> str:
    """The longest name of a reserve that a file's name ends in, if any."""
    title = _spaced(PurePath(file_name).stem)
    names = [row.name for row in reserves if title.endswith(_spaced(row.name))]
    return "" if mentions_load(title) or is_price(title) else max(names, key=len, default="")


def _spaced(text: str) -> str:
    return f" {words_of(text)}"


def with_requirements(
    layout: Layout,
    file_name: str,
    reserves: Sequence[Requirement],
    finder: UnitFinder,
    *,
    was_wide: bool,
) -> Layout:
    """A column that is called after a reserve, beside a demand or in a file of that name.

    In such a file, a row for each day needs no header.
    """
    titled = reserve_in_title(file_name, reserves)
    has_demand = any(is_demand(column.label) for column in layout.columns)
    names = {key_of(row.name): row.name for row in reserves}
    found = {}
    for column in layout.columns:
        name = next((names[word] for word, _ in splits(column.label) if word in names), "")
        if not (has_demand or name == titled or REQUIREMENT in column.label.lower()):
            name = ""
        if was_wide and len(layout.columns) == 1:
            name = titled
        is_in_mw = column.measure.kind == "power" and column.measure.factor in _UNITS
        if name and is_in_mw and finder.in_header(column.label) is None:
            unit = _UNITS[column.measure.factor]
            found[column] = Remarked(layout.table, column.position, name, REQUIREMENT, unit)
    columns = [column for column in layout.columns if column not in found]
    return layout._replace(columns=columns, remarked=(*layout.remarked, *found.values()))
