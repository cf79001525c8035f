"""What each unit burns, kept apart from the fuel's price."""

from typing import Any, NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints, Records
from nedpf.base.errors import InputError, Problem
from nedpf.io.cells.fuel_units import MMBTU, fuel_point, fuel_unit, heat_unit, is_known, priced_per
from nedpf.io.cells.measures import MMBTU_PER_MWH
from nedpf.io.cells.remarks import MISSING
from nedpf.io.fleet.field_values import FieldValues
from nedpf.model.curves import Curves
from nedpf.model.fleet import hot_to_cold
from nedpf.model.schema.fields import FUEL_TERMS, START_COSTS, START_FUELS

_HEAT_FIELDS = ("heat_rate", "heat_equation", "point_heat:0")


class FuelPrice(NamedTuple):
    """By row: the price, and the unit that it is per. That holds `mmbtu`, if it is one of heat.

    Where it is left `to_a_profile`, the amount is 0, so that the costs are without their fuel.
    """

    amount: Floats
    unit: list[str]
    mmbtu: float = 1.0
    to_a_profile: Bools | bool = False


def left_to_a_profile(fields: FieldValues, amount: Floats) -> Bools:
    """The rows whose blank price a profile could give: by the fuel's name, for the whole unit."""
    names = np.array(fields.names, object)
    priced = set(names[~np.isnan(amount)]) - {""}
    named = {name for name, fuel in zip(names, fields.texts("fuel"), strict=True) if fuel} - {""}
    may_wait = [
        name not in priced and (bool(fuel) or name in named)
        for name, fuel in zip(names, fields.texts("fuel"), strict=True)
    ]
    # A ripple in heat is not kept as fuel, so no later price could reach it.
    return np.asarray(np.isnan(amount) & may_wait & (fields.kind("e") != "heat0"))


def _fuel_price(
    fields: FieldValues, amount: Floats, unit: list[str], mmbtu: float = 1.0
) -> FuelPrice:
    to_a_profile = left_to_a_profile(fields, amount)
    return FuelPrice(np.where(to_a_profile, 0.0, amount), unit, mmbtu, to_a_profile)


def has_own_fuel(fields: FieldValues) -> bool:
    """Whether fuel is given as the native terms or as measured points, and not as heat."""
    keys = [key for key in fields.columns if key in FUEL_TERMS or key.startswith("point_fuel")]
    heat = [fields.label(key) for key in _HEAT_FIELDS if key in fields]
    if not heat:
        return bool(keys)
    if given := [fields.label(key) for key in keys if any(fields.texts(key))]:
        raise InputError(f"Fuel is given both by {heat[0]} and by {given[0]}. Keep one.")
    return False


def own_price(fields: FieldValues) -> FuelPrice:
    """It is taken out of the fields, so that nothing else is read as heat on its account."""
    if "fuel_price" not in fields:
        return _fuel_price(fields, np.full(len(fields), np.nan), fields.texts("fuel_unit"))
    column = fields.columns.pop("fuel_price")
    fields.used.add(column.index)
    factor, unit = priced_per(fields.table.labels[column.index])
    amount = factor * fields.table.numbers(column.index, MISSING)
    names = fields.texts("fuel_unit")
    if unit is None or not is_known(unit):
        return _fuel_price(fields, amount, [name or (unit.name if unit else "") for name in names])
    # The fuel is counted as its own column says, so the price is brought to that.
    counted = [fuel_unit(name.removesuffix(" of output")) if name else unit for name in names]
    is_other = np.array([each.kind != unit.kind for each in counted]) & ~np.isnan(amount)
    fields.fault(is_other, "fuel_unit", f"its fuel price is per {unit.name}. Convert one.")
    sizes = [each.size / unit.size for each in counted]
    return _fuel_price(fields, amount * sizes, [name or unit.name for name in names])


def price_of_heat(fields: FieldValues) -> FuelPrice:
    """In the header's own unit, since a profile's prices stand in for the column's."""
    amount = fields.numbers("fuel_price", optional=True)
    measure = fields.measure("fuel_price")
    if measure is None:
        return _fuel_price(fields, amount, [MMBTU.name] * len(fields))
    if measure.kind == "cost1":
        return _fuel_price(fields, amount, ["MWh of output"] * len(fields), MMBTU_PER_MWH)
    unit = heat_unit(1 / measure.factor)
    return _fuel_price(fields, amount * unit.size, [unit.name] * len(fields), unit.size)


def in_priced_units(fields: FieldValues, key: str, price: FuelPrice, mw: Floats | float) -> Floats:
    """A column of fuel in an hour, in what its price is per. One for each kW counts for `mw`."""
    point = fuel_point(fields.label(key)) if key in fields else None
    if point is None:
        return fields.numbers(key, optional=True)
    price.unit[:] = [name or point.unit.name for name in price.unit]
    units = [fuel_unit(name) for name in price.unit]
    if other := next((unit for unit in units if unit.kind != point.unit.kind), None):
        message = (
            f"it is in {point.unit.name}, but the fuel price is per {other.name}. Convert one."
        )
        raise InputError(Problem(message, column=fields.label(key)))
    fuel = fields.not_negative(key) * [point.unit.size / unit.size for unit in units]
    return np.asarray(fuel * point.per_mwh * mw if point.per_mwh else fuel)


def own_terms(fields: FieldValues, price: FuelPrice, p_max: Floats) -> Floats:
    """Indexed [power of P, row], and NaN in a row that has none."""
    terms = np.zeros((4, len(fields)))
    for power, key in enumerate(FUEL_TERMS):
        terms[power] = in_priced_units(fields, key, price, 1.0 if power else p_max)
    burns = np.nan_to_num(terms).any(axis=0)
    if "fuel_use_b" in fields and fuel_point(fields.label("fuel_use_b")):
        fields.fault(burns & np.isnan(terms[1]), "fuel_use_b", "it is blank. Write 0 for none.")
    fields.fault(burns & np.isnan(price.amount), None, "it burns fuel but has no fuel_price.")
    return np.where(burns, np.nan_to_num(terms, posinf=np.inf), np.nan)


def has_start_fuel(fields: FieldValues) -> bool:
    return any(key in fields for key in ("start_heat", *START_FUELS))


def with_start_fuel(
    fields: FieldValues, price: FuelPrice, by_row: dict[str, Any]
) -> dict[str, Any]:
    """The fields of a start, with its fuel in its cost."""
    fuels = {key: by_row[key] for key in START_FUELS}
    heat = fields.not_negative("start_heat") / price.mmbtu
    fuels["start_fuel"] = np.where(np.isnan(fuels["start_fuel"]), heat, fuels["start_fuel"])
    fuel = hot_to_cold(*fuels.values())
    place = "start_heat" if "start_heat" in fields else "start_fuel"
    fields.fault(fuel.any(axis=0) & np.isnan(price.amount), place, "start fuel needs a fuel_price.")
    costs = hot_to_cold(*(by_row[key] for key in START_COSTS)) + fuel * np.nan_to_num(price.amount)
    for key, cost, own_fuel in zip(START_COSTS, costs, tuple(fuels.values()), strict=True):
        fuels[key] = np.where(np.isnan(by_row[key]) & np.isnan(own_fuel), np.nan, cost)
    return by_row | fuels


def fuel_fields(
    price: FuelPrice, use: Records, rows: Ints, unit: Ints, by_unit: dict[str, Any]
) -> dict[str, Any]:
    """Those of `Fleet`, from the ranges of fuel in `use`, the row of each, and each row's unit.

    A unit whose fuel one price and a quadratic cannot describe keeps only its cost.
    """
    has_term = np.any([use[name] != 0 for name in ("a", "b", "c")], axis=0)
    burns = np.bincount(unit[rows], has_term) > 0
    starts_on_fuel = hot_to_cold(*(by_unit[key] for key in START_FUELS)).any(axis=0)
    lowest, highest = np.full((2, len(burns)), np.nan)
    np.fmin.at(lowest, unit, price.amount)
    np.fmax.at(highest, unit, price.amount)
    is_odd = np.bincount(unit[rows], (use["cubic"] != 0) | (use["e"] != 0)) > 0
    is_kept = (burns | starts_on_fuel) & (lowest == highest) & ~is_odd
    use = use.copy()
    for name in ("a", "b", "c", "cubic", "e"):
        use[name][~is_kept[unit[rows]]] = 0.0
    is_priced = is_kept & (np.bincount(unit, np.broadcast_to(price.to_a_profile, len(unit))) == 0)
    names = dict(pair for pair in zip(unit.tolist(), price.unit, strict=True) if pair[1])
    return {
        "fuel_use": Curves.gather(use, unit[rows]) if (burns & is_kept).any() else None,
        "fuel_price": np.where(is_priced, lowest, np.nan),
        "fuel_unit": tuple(names.get(i, "") if kept else "" for i, kept in enumerate(is_kept)),
        **{key: np.where(is_kept, by_unit[key], np.nan) for key in START_FUELS},
    }
