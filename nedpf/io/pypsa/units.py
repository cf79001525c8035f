"""Generators and storage units, with their series."""

from collections import defaultdict

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.io.cells.numbers import Cell
from nedpf.io.cells.source import faults_in
from nedpf.io.cells.table import Table
from nedpf.io.fleet.formats.pypsa import finite_capacity
from nedpf.io.fleet.formats.translation import Translation
from nedpf.io.fleet.reader import Answers, read_units
from nedpf.io.parts.joining import add_column, add_rows
from nedpf.io.pypsa.export import Export
from nedpf.model.case import Case

# By attribute, and by each unit's row or its place in the fleet. Limits are in MW.
UnitSeries = dict[str, dict[int, Floats]]


def read_components(
    export: Export, components: dict[str, Translation], budget_share: float
) -> tuple[Case, UnitSeries]:
    tables: list[Table] = []
    series: UnitSeries = defaultdict(dict)
    for stem, table in components.items():
        first = sum(len(each.rows) for each in tables)
        for name, by_row in _series(export, table, stem).items() if stem != "stores" else ():
            series[name] |= {first + row: values for row, values in by_row.items()}
        with faults_in(f"{stem}.csv"):
            budget_mwh = table.numbers("e_sum_max", np.nan)
        is_lost = ~np.isnan(budget_mwh) & np.isnan(budget_share)
        table.leave_out(is_lost, "e_sum_max is not applied to {}: its weights are not the costs'.")
        _set(table.table, "e_sum_max", budget_mwh * budget_share)
        if table.table.rows:
            tables.append(table.table)
    if not tables:
        raise InputError("The network has no generator or storage unit on an electric bus.")
    with faults_in("generators.csv, storage_units.csv or stores.csv"):
        for more in tables[1:]:
            _tell_apart(tables[0], more)
            add_rows(tables[0], more)
        return read_units("", tables[0], Answers()).case, series


def _series(export: Export, table: Translation, stem: str) -> UnitSeries:
    """The table's own values are widened to hold them."""
    is_storage = stem == "storage_units"
    with faults_in(f"{stem}.csv"):
        size_mw = finite_capacity(table)
        is_plain = table.numbers("sign") == 1
        is_committable = table.flags("committable")
        static = {name: table.numbers(name) for name in ("p_max_pu", "marginal_cost", "inflow")}
        static["p_min_pu"] = table.numbers("p_min_pu", -float(is_storage))
        static["p_set"] = export.set_points(table)
        left_mw = table.numbers("p_set")
    found = {name: export.series(f"{stem}-{name}", table, own) for name, own in static.items()}
    has_series = np.isin(np.arange(len(size_mw)), [row for own in found.values() for row in own])
    with faults_in(f"{stem}.csv"):
        table.require(is_plain | ~has_series, "sign", "it must be 1 for a unit that has a series.")
        if is_storage:
            _set(table.table, "max_hours", table.numbers("max_hours"))
    _set(table.table, "p_nom", size_mw)
    for row, own in found["marginal_cost"].items():
        static["marginal_cost"][row] = own.mean()
    for row, shares in found["p_max_pu"].items():
        static["p_max_pu"][row] = max(shares.max(), 1.0)
    for row, shares in found["p_min_pu"].items():
        static["p_min_pu"][row] = shares.min()
    most, least = (
        {row: shares * size_mw[row] for row, shares in found[name].items()}
        for name in ("p_max_pu", "p_min_pu")
    )
    while_on = {row: own for row, own in least.items() if is_committable[row]}
    held = export.steady(static["p_set"], ~np.isnan(static["p_set"])) | found["p_set"]
    for row, set_mw in held.items():
        is_outside = (set_mw < 0) | (set_mw > size_mw[row] * static["p_max_pu"][row] + 1e-9)
        # One that is left in the table is named there.
        left_mw[row] = 1.0 if is_outside.any() or row in while_on or not is_plain[row] else np.nan
        if np.isnan(left_mw[row]):
            most[row] = np.fmin(most.get(row, np.inf), set_mw)
            least[row] = np.fmax(least.get(row, -np.inf), set_mw)
    inflow = export.steady(static["inflow"], static["inflow"] != 0) | found["inflow"]
    for name, by_row in (("p_max_pu", most), ("inflow", inflow)):
        is_below = np.isin(np.arange(len(size_mw)), [r for r in by_row if by_row[r].min() < 0])
        table.leave_out(is_below, f"Where {name} is below 0, it is taken as 0 for {{}}.")
        by_row |= {row: np.maximum(own, 0.0) for row, own in by_row.items()}
    for name, values in (static | {"p_set": left_mw, "inflow": size_mw * np.nan}).items():
        _set(table.table, name, values)
    prices = found["marginal_cost"]
    return {"most": most, "least": least, "while_on": while_on, "price": prices, "inflow": inflow}


def _set(table: Table, label: str, values: Floats) -> None:
    cells: list[Cell] = ["" if np.isnan(value) else value for value in values.tolist()]
    if label in table.labels:
        column = table.labels.index(label)
        for row, cell in zip(table.rows, cells, strict=True):
            row.cells[column] = cell
    elif not np.isnan(values).all():
        add_column(table, label, cells)


def _tell_apart(units: Table, stores: Table) -> None:
    """PyPSA lets components of different kinds have one name."""
    taken = set(units.texts(0))
    for row, name in zip(stores.rows, stores.texts(0), strict=True):
        if name in taken:
            row.cells[0] = f"{name} (store)"
