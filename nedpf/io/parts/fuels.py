"""Fuel prices in a table of their own: a row for each fuel, or as in GenX a column for each."""

import re
from collections.abc import Mapping

import numpy as np

from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.currencies import currencies_in
from nedpf.io.cells.fuel_units import PRICED_PER
from nedpf.io.cells.measures import splits, word_of
from nedpf.io.cells.no_bearing import holds_amounts, unused_numbers
from nedpf.io.cells.numbers import Cell
from nedpf.io.cells.remarks import MISSING
from nedpf.io.cells.rows import Sheet, filled
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.headers import recognise
from nedpf.io.parts.joining import add_column, column_of, keys_of, names_in
from nedpf.io.profile.time_axis import time_role

_COST = re.compile("cost|price", re.IGNORECASE)


def gives_fuel_prices(table: Table, units: Table) -> bool:
    fuels = set(_fuels(units)) - {""}
    if _one_price(table):
        return "fuel_price" not in keys_of(units)
    if _is_by_hour(table):
        return bool(fuels & set(map(word_of, table.labels))) and table.texts(0)[0] == "0"
    column, price = _fuel_column(table, units), _price_column(table)
    if column is None or price is None:
        return False
    if set(names_in(table)) & set(names_in(units)):
        # Units may be called after their fuels, and a bare price then completes a heat rate.
        is_per_mwh = any(each and each.kind == "cost1" for _, each in splits(table.labels[price]))
        lacks_it = keys_of(units) & {"heat_rate", "fuel_price"} == {"heat_rate"}
        return column == column_of(table, "name") and lacks_it and not is_per_mwh
    return len(set(table.texts(column))) == len(table.rows)


def add_prices(units: Table, prices: Table) -> tuple[list[str], Sheet | None]:
    """Returns sentences for `not_kept`, and the prices by period if they change."""
    if line := _one_price(prices):
        add_column(units, str(line[0]), [line[1]] * len(units.rows))
        return [], None
    prices.check()
    if not any(_fuels(units)):
        raise InputError("The units have no column of fuels, so fuel prices cannot be joined.")
    if _is_by_hour(prices):
        return _add_genx_prices(units, prices)
    names, price = _fuel_column(prices, units), _price_column(prices)
    if names is None or price is None:
        raise InputError("A table of fuel prices needs a column of fuels and one of prices.")
    fuels = prices.texts(names)
    first_rows: dict[str, int] = {}
    for row, fuel in enumerate(fuels):
        if first_rows.setdefault(word_of(fuel), row) < row:
            prices.fault(row, names, f"{fuel} has a price already. Keep one.")
    co2 = column_of(prices, "co2")
    values = {k: prices.numbers(k, MISSING).tolist() for k in (price, co2) if k is not None}
    prices.check()
    label = _as_fuel_price(prices.labels[price])
    fill_prices(units, dict(zip(fuels, values[price], strict=True)), label)
    used = {names, price}
    if co2 is not None and "co2" not in keys_of(units):
        by_fuel = dict(zip(fuels, values[co2], strict=True))
        add_column(units, _per_heat(prices.labels[co2]), _cells(units, by_fuel))
        used.add(co2)
    others = [k for k in range(len(prices.labels)) if k not in used and holds_amounts(prices, k)]
    return unused_numbers([prices.labels[k] for k in others]), None


def fill_prices(units: Table, by_fuel: Mapping[str, float], label: str | None = None) -> None:
    """A unit's own price stands. With no `label`, the prices are in the unit of the others."""
    cells = _cells(units, by_fuel)
    own = column_of(units, "fuel_price")
    if own is None:
        add_column(units, label or "fuel_price", cells)
        return
    if label and splits(label)[0][1] != splits(units.labels[own])[0][1]:
        raise InputError(f"The units have {units.labels[own]}, in another unit than {label}.")
    if any(
        cell != "" and row.cells[own] != "" for row, cell in zip(units.rows, cells, strict=True)
    ):
        units.notes.append(f"Where {units.labels[own]} is filled, it stands before the fuel's.")
    for row, cell in zip(units.rows, cells, strict=True):
        row.cells[own] = cell if row.cells[own] == "" else row.cells[own]


def _add_genx_prices(units: Table, table: Table) -> tuple[list[str], Sheet | None]:
    """Row 0 is the CO2 in t/MMBtu, and each other row an hour's price in $/MMBtu."""
    burned = set(_fuels(units))
    columns = [k for k, label in enumerate(table.labels) if k and word_of(label) in burned]
    values = {table.labels[k]: table.numbers(k, ()) for k in columns}
    table.check()
    if len(table.rows) < 2 or table.texts(0)[0] != "0":
        raise InputError("GenX's fuels need a row 0 of CO2 rates, and rows of prices under it.")
    fill_prices(units, {fuel: float(own[1:].mean()) for fuel, own in values.items()})
    if "co2" not in keys_of(units):
        rates = {fuel: float(own[0]) for fuel, own in values.items()}
        add_column(units, "co2 (t/MMBtu)", _cells(units, rates))
    changing = {fuel: own[1:].tolist() for fuel, own in values.items() if np.ptp(own[1:])}
    if not changing:
        return [], None
    units.notes.append(
        f"Outside the case's own profile, the mean price is used for {listing(changing)}."
    )
    header: list[Cell] = [f"{fuel} (price)" for fuel in changing]
    rows = [header, *map(list, zip(*changing.values(), strict=True))]
    return [], Sheet(filled(enumerate(rows, 1)))


def _one_price(table: Table) -> list[Cell] | None:
    """A line by itself, with a header and the price of every unit's fuel."""
    first, *others = table.sheet.rows
    column = recognise(str(first.cells[0])) if len(first.cells) == 2 and not others else None
    return first.cells if column and column.key == "fuel_price" else None


def _is_by_hour(table: Table) -> bool:
    return bool(table.rows) and word_of(table.labels[0]) == "timeindex"


def _fuels(units: Table) -> list[str]:
    column = column_of(units, "fuel")
    return [] if column is None else [word_of(fuel) for fuel in units.texts(column)]


def _cells(units: Table, by_fuel: Mapping[str, float]) -> list[Cell]:
    known = {word_of(fuel): value for fuel, value in by_fuel.items() if not np.isnan(value)}
    return [known.get(fuel, "") for fuel in _fuels(units)]


def _fuel_column(table: Table, units: Table) -> int | None:
    fuels = set(_fuels(units)) - {""}
    columns = range(min(len(table.labels), 20))
    return next((k for k in columns if fuels & set(map(word_of, table.texts(k)))), None)


def _price_column(table: Table) -> int | None:
    if any(map(time_role, table.labels)):
        return None
    for k, label in enumerate(table.labels):
        column = recognise(label)
        is_price = column is not None and column.key in ("fuel_price", "b")
        is_per_fuel = any(measure and measure.kind == "cost/heat" for _, measure in splits(label))
        is_per_fuel |= bool(
            PRICED_PER.search(label[:200]) and (currencies_in(label) or _COST.search(label))
        )
        if is_per_fuel or ((is_price or word_of(label) == "value") and holds_amounts(table, k)):
            return k
    return None


def _as_fuel_price(label: str) -> str:
    """The header with its own unit of measure, under a name that is read as a fuel's price."""
    per = PRICED_PER.search(label[:200])
    if per is None:
        return "fuel_price"
    money = "" if _COST.search(per[1]) else per[1]
    return f"Fuel price ({money}/{per[2]})"


def _per_heat(label: str) -> str:
    """A fuel's rate of CO2 is for the fuel burned."""
    has_unit = any(measure for _, measure in splits(label))
    return label if has_unit else f"{label} (t/MMBtu)"
