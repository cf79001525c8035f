"""Generators and storage units, with their series."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.io.cells.numbers import Cell
from nedpf.io.cells.source import faults_in
from nedpf.io.cells.table import Table
from nedpf.io.fleet.formats.pypsa import capacity
from nedpf.io.fleet.formats.translation import Translation
from nedpf.io.fleet.reader import Answers, read_units
from nedpf.io.parts.joining import add_column, add_rows
from nedpf.io.pypsa.export import Export, or_static
from nedpf.io.pypsa.network import Buses
from nedpf.model.case import Case

# The series that are applied, each with its attribute's default.
_SERIES = {
    "generators": {"p_max_pu": 1.0, "p_min_pu": 0.0, "marginal_cost": 0.0},
    "storage_units": {"p_max_pu": 1.0, "marginal_cost": 0.0, "inflow": 0.0},
}
_WIDEST: dict[str, Callable[[Floats], float]] = {
    "p_max_pu": lambda shares: max(shares.max(), 1.0),
    "p_min_pu": lambda shares: shares.min(),
    "marginal_cost": lambda prices: prices.mean(),
}


class Units(NamedTuple):
    """The series are by each unit's place in the fleet."""

    case: Case
    most_mw: dict[int, Floats]
    least_mw: dict[int, Floats]
    prices: dict[int, Floats]
    inflow_mw: dict[int, Floats]


def read_components(export: Export, buses: Buses, snapshots: int) -> Units:
    tables: list[Table] = []
    series: dict[str, dict[int, Floats]] = {name: {} for own in _SERIES.values() for name in own}
    for stem in _SERIES:
        components = buses.components(stem, "bus")
        first = sum(len(table.rows) for table in tables)
        for name, by_row in _series(export, components, stem, snapshots).items():
            series[name] |= {first + row: values for row, values in by_row.items()}
        if components.table.rows:
            tables.append(components.table)
    if not tables:
        raise InputError("The network has no generator or storage unit on an electric bus.")
    with faults_in("generators.csv or storage_units.csv"):
        for more in tables[1:]:
            _tell_apart(tables[0], more)
            add_rows(tables[0], more)
        case, _ = read_units("", tables[0], Answers())
    return Units(
        case, *(series[name] for name in ("p_max_pu", "p_min_pu", "marginal_cost", "inflow"))
    )


def _series(
    export: Export, components: Translation, stem: str, snapshots: int
) -> dict[str, dict[int, Floats]]:
    """By attribute and row, with limits in MW. The static values are widened to hold them."""
    table = components.table
    rows = {name: row for row, name in enumerate(table.texts(0))}
    given = {name: export.series(f"{stem}-{name}", snapshots, rows) for name in _SERIES[stem]}
    found: dict[str, dict[int, Floats]] = {}
    with faults_in(f"{stem}.csv"):
        for name, default in _SERIES[stem].items():
            static = components.numbers(name, default)
            found[name] = {
                rows[unit]: or_static(own, static[rows[unit]]) for unit, own in given[name].items()
            }
            if name == "inflow":
                steady = {
                    row: np.full(snapshots, static[row]) for row in np.flatnonzero(static).tolist()
                }
                found[name] = steady | found[name]
                static[:] = 0.0
            for row, values in found[name].items():
                if name in _WIDEST:
                    static[row] = _WIDEST[name](values)
            _set(table, name, static)
        has_series = np.isin(np.arange(len(rows)), [row for own in found.values() for row in own])
        is_plain = ~has_series | (components.numbers("sign", 1.0) == 1)
        components.require(is_plain, "sign", "it must be 1 for a unit that has a series.")
        size_mw = capacity(components)
        if stem == "storage_units":
            _set(table, "max_hours", components.numbers("max_hours", 1.0))
        _set(table, "p_nom", components.numbers("p_nom", 0.0))
    for name in found.keys() & {"p_max_pu", "p_min_pu"}:
        found[name] = {row: shares * size_mw[row] for row, shares in found[name].items()}
    return found


def _set(table: Table, label: str, values: Floats) -> None:
    cells: list[Cell] = list(values.tolist())
    if label not in table.labels:
        add_column(table, label, cells)
        return
    column = table.labels.index(label)
    for row, cell in zip(table.rows, cells, strict=True):
        row.cells[column] = cell


def _tell_apart(generators: Table, stores: Table) -> None:
    """PyPSA lets a generator and a storage unit have one name."""
    taken = set(generators.texts(0))
    for row, name in zip(stores.rows, stores.texts(0), strict=True):
        if name in taken:
            row.cells[0] = f"{name} (store)"
