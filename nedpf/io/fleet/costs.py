"""Each row's cost polynomial, from coefficients, a price, a heat rate or an equation."""

import re
from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.base.errors import InputError
from nedpf.io.cells.fuel_units import MMBTU, heat_unit
from nedpf.io.cells.measures import MMBTU_PER_MWH, Measure
from nedpf.io.cells.numbers import quoted
from nedpf.io.fleet.columns.questions import FuelPricesUnknownError, UnknownColumnsError
from nedpf.io.fleet.equations import parse_polynomial
from nedpf.io.fleet.field_values import FieldValues
from nedpf.io.fleet.fuel import left_to_a_profile
from nedpf.io.fleet.quadratic_term import oddness
from nedpf.io.fleet.store_fields import speaks_of_charging
from nedpf.model.notes import FREE_UNITS, GRAVE, Note
from nedpf.model.schema.fields import TERMS

# In $/MMBtu. Only uranium and lignite come near it.
_CHEAPEST_FUEL = 0.8
_WHOLE_PRICE = re.compile(r"marg|grenz|mc|offer|bid|price")


def polynomials(
    fields: FieldValues, p_max: Floats, stepped: Bools, own_fuel_cost: Floats
) -> tuple[Floats, Floats]:
    """Of the cost, and of the heat in MMBtu that is part of it, indexed [power of P, row].

    `stepped` rows get the rest from their blocks. `own_fuel_cost` is from the native fuel terms.
    """
    _price_fuel_by_its_energy(fields)
    terms, heat = _as_given(fields)
    _per_kw_to_per_mw(fields, terms)
    _prefer_blocks(fields, terms, heat, stepped)
    if _in_heat(fields):
        heat = terms
        terms = np.full_like(terms, np.nan)
    burns = np.asarray(~np.isnan(heat).all(axis=0))
    priced = ~np.isnan(terms[1])
    vom = fields.numbers("vom", optional=True)
    stated_fuel = _fuel_per_mwh(fields, heat[1]) if priced.any() else heat[1]
    _require_fuel_in_price(fields, terms[1], heat[1], stated_fuel, np.nan_to_num(vom))
    fuel, heat = _fuel_cost(fields, heat, burns & ~priced, priced | stepped)
    fuel = np.where(np.isnan(own_fuel_cost), fuel, own_fuel_cost)
    total: Floats = np.nan_to_num(terms, posinf=np.inf) + np.nan_to_num(fuel, posinf=np.inf)
    has_room_for_vom = terms[1] >= stated_fuel + np.nan_to_num(vom) / 2
    total[1] += _vom_to_add(fields, vom, priced & (burns | has_room_for_vom), priced)
    costed_elsewhere = stepped | ~np.isnan(fuel).all(axis=0)
    _check_blanks(fields, terms, total, costed_elsewhere, ~np.isnan(vom))
    _note_if_swapped(fields, total, p_max)
    return total, np.nan_to_num(heat)


def _price_fuel_by_its_energy(fields: FieldValues) -> None:
    """Beside an efficiency, a fuel price is per MWh of fuel, unless it says MWh_el."""
    if "efficiency" not in fields or "fuel_price" not in fields or "a" in fields:
        return
    label = fields.label("fuel_price")
    kind = fields.kind("fuel_price")
    has_heat = "heat_rate" in fields or "heat_equation" in fields
    if kind == "cost/heat" or (kind == "-" and has_heat) or re.search(r"(?i)wh\W?_?el?\b", label):
        return
    column = fields.columns["fuel_price"]
    per_mwh = column.measure.factor if column.measure else 1.0
    per_mmbtu = Measure("cost/heat", per_mwh / MMBTU_PER_MWH)
    fields.columns["fuel_price"] = replace(column, measure=per_mmbtu)
    fields.note(f"Column {label} is taken as per MWh of fuel, and divided by the efficiency.")


def _fuel_per_mwh(fields: FieldValues, heat: Floats) -> Floats:
    """Of output. NaN where the table does not say."""
    kind = fields.kind("fuel_price")
    is_per_mwh = kind == "cost1" or (kind == "-" and "a" not in fields and np.isnan(heat).all())
    if is_per_mwh or not np.isnan(heat).all():
        return fields.numbers("fuel_price", optional=True) * (1.0 if is_per_mwh else heat)
    return heat


def _require_fuel_in_price(
    fields: FieldValues, price: Floats, heat: Floats, fuel: Floats, vom: Floats
) -> None:
    """Beside its workings, a cost is the whole one if its header says so, or the figures agree."""
    if "b" not in fields:
        return
    column = fields.columns["b"]
    doubt = f"Column {fields.label('b')} may be the whole price (b) or add to the fuel (vom)."
    if "fuel_price" not in fields:
        doubt += " It is too low for the heat rates, but the table has no fuel price."
        per_mmbtu = (price / heat)[np.isfinite(price * heat) & (heat > 0)]
        disagrees = per_mmbtu.size > 0 and np.percentile(per_mmbtu, 75) < _CHEAPEST_FUEL
    else:
        both = np.isfinite(price * fuel) & (fuel > 0)
        if fields.label("b") == "b" or _says_whole_price(fields):
            disagrees = both.any() and (price < 0.5 * fuel)[both].all()
        else:
            too_high = (price > 1.5 * fuel + vom) & (heat > 0)
            disagrees = ((price < 0.9 * fuel) | too_high)[both].any()
    if disagrees and not column.is_mapped:
        raise UnknownColumnsError(doubt, fields.table, fields.columns, {column.index: "vom"})


def _says_whole_price(fields: FieldValues) -> bool:
    return "b" in fields and bool(_WHOLE_PRICE.search(fields.label("b").lower()))


def _heat_rate_of_efficiency(fields: FieldValues) -> Floats:
    efficiency = fields.numbers("efficiency", optional=True)
    impossible = np.isfinite(efficiency) & ((efficiency < 0) | (efficiency > 1))
    fields.fault(impossible, "efficiency", "an efficiency must be from 0 to 1, or 100%.")
    return MMBTU_PER_MWH / np.where(efficiency > 0, efficiency, np.nan)


def _as_given(fields: FieldValues) -> tuple[Floats, Floats]:
    """The polynomials of cost and of heat input, with NaN for what the table leaves out."""
    terms = np.array([fields.numbers(key) for key in TERMS])
    typed = _equations(fields, "cost_equation")
    heat = _equations(fields, "heat_equation")
    heat[1] = np.where(np.isnan(heat[1]), heat_rate(fields, "heat_rate"), heat[1])
    if not (np.isnan(terms[1]) | np.isnan(typed[1])).all():
        raise InputError("The costs are given both as coefficients and as equations. Keep one.")
    return np.where(np.isnan(terms), typed, terms), heat


def _prefer_blocks(fields: FieldValues, terms: Floats, heat: Floats, stepped: Bools) -> None:
    """Blank the other price of a row that has offer blocks too."""
    twice = stepped & (np.nan_to_num(terms[1:]).any(axis=0) | ~np.isnan(heat[1]))
    if twice.any():
        fields.note(f"The blocks are used, not the other price, for {fields.who(twice)}.")
        terms[1:, twice] = np.nan
        heat[:, twice] = np.nan


def _vom_to_add(fields: FieldValues, vom: Floats, included: Bools, priced: Bools) -> Floats:
    """Nothing where it is `included` in the price."""
    if included.any():
        fields.note(f"The price in the table is used, not fuel + VOM, for {fields.who(included)}.")
    if (priced & ~included & (np.nan_to_num(vom) != 0)).any():
        fields.note(f"Column {fields.label('vom')} is added to the linear cost.")
    return np.where(included, 0.0, np.nan_to_num(vom, posinf=np.inf))


def _note_if_swapped(fields: FieldValues, terms: Floats, p_max: Floats) -> None:
    linear = np.abs(terms[1])
    quadratic = np.abs(terms[2])
    size_mw = np.abs(p_max)
    is_odd = linear.any() and oddness({1: linear, 2: quadratic}, size_mw) > 2
    if is_odd and np.median(quadratic * size_mw) > np.median(linear):
        fields.note("The quadratic term dwarfs the linear one. Is it swapped with the constant?")


def _per_kw_to_per_mw(fields: FieldValues, terms: Floats) -> None:
    measure = fields.measure("p_max")
    unlabelled = [k for k in (1, 2, 3) if TERMS[k] in fields and fields.kind(TERMS[k]) == "-"]
    if "cost_equation" in fields and not unlabelled:
        unlabelled = [1, 2, 3]
    if not (measure and measure.factor <= 1e-3 and unlabelled):
        return
    if 1 in unlabelled:
        prices = np.abs(terms[1][np.isfinite(terms[1])])
        per_kw = bool(prices.size and np.median(prices) < 2)
    else:
        linear = fields.measure("b")
        per_kw = linear is None or linear.factor > 1
    if per_kw:
        for k in unlabelled:
            terms[k] *= 1e3**k
    unit = "kW" if measure.factor == 1e-3 else "W"
    fields.note(
        f"The limits are in {unit}, and costs with no unit are taken to be per "
        f"{'kWh' if per_kw else 'MWh'}. Add units to the headers if that is wrong."
    )


def _equations(fields: FieldValues, key: str) -> Floats:
    terms = np.full((4, len(fields)), np.nan)
    if key not in fields:
        return terms
    for row, text in enumerate(fields.texts(key)):
        if not text:
            continue
        try:
            terms[:, row] = parse_polynomial(text[:1000])
        except ValueError as error:
            terms[:, row] = 0.0
            fields.table.fault(row, fields.columns[key].index, f"{quoted(text)} {error}.")
    if measure := fields.measure(key):
        terms *= measure.factor
    return terms


def heat_rate(fields: FieldValues, key: str) -> Floats:
    """In MMBtu/MWh. With no unit in the header, Btu/kWh is told from that by its size."""
    rates = fields.numbers(key, optional=True)
    if key not in fields:
        is_needed = key == "heat_rate" and fields.kind("fuel_price") == "cost/heat"
        return _heat_rate_of_efficiency(fields) if is_needed and "a" not in fields else rates
    if fields.kind(key) == "-" and key.startswith("point_heat"):
        return rates / 1000  # RTS-GMLC defines these headers.
    if fields.kind(key) == "-" and (np.nan_to_num(rates, posinf=0.0) > 1000).any():
        note = "Heat rates have no unit, and are taken by their size to be in Btu/kWh."
        if note not in fields.table.notes:
            fields.note(note)
        rates = rates / 1000
    # Units that burn nothing have all sorts of things in this column.
    matters = np.nan_to_num(fields.numbers("fuel_price", optional=True)) != 0
    impossible = matters & np.isfinite(rates) & (rates != 0) & ((rates < 0.5) | (rates > 500))
    fields.fault(impossible, key, "no heat rate is of this size. Check its unit and decimal mark.")
    return rates


def _in_heat(fields: FieldValues) -> bool:
    """Whether the coefficients give heat input, which the fuel price turns into cost."""
    kinds = {fields.kind(key)[:4] for key in TERMS if key in fields}
    if {"heat", "cost"} <= kinds:
        raise InputError("Some cost terms are in money and some in heat. Give all in one of them.")
    if "heat" in kinds:
        return True
    other_use = any(key in fields for key in ("heat_rate", "heat_equation", "point_heat:0"))
    if kinds == {"-"} and "a" in fields and "fuel_price" in fields and not other_use:
        if fields.kind("fuel_price") != "cost1" and not _says_whole_price(fields):
            fields.note(
                f"The coefficients are taken as heat input and multiplied by "
                f"{fields.label('fuel_price')}. If they are costs, add ({fields.currency}/MWh) to "
                "the linear term's header."
            )
            return True
    return False


def _fuel_cost(
    fields: FieldValues, heat: Floats, burns: Bools, otherwise_priced: Bools
) -> tuple[Floats, Floats]:
    """The cost and the heat that it pays for. NaN in rows whose cost does not come from fuel."""
    cost, paid_heat = np.full((2, *heat.shape), np.nan)
    kind = fields.kind("fuel_price")
    has_heat = burns.any() or "heat_rate" in fields or "heat_equation" in fields
    if has_heat and kind != "cost1" and not otherwise_priced.all():
        price = fields.numbers("fuel_price", optional=True)
        if _may_leave_blanks(fields, heat):
            price = np.where(left_to_a_profile(fields, price), 0.0, price)
        unpriced = burns & np.isnan(price) & np.nan_to_num(heat).any(axis=0)
        _ask_for_prices(fields, unpriced, ~np.isnan(price))
        fields.fault(unpriced, "fuel_price", "it has a heat rate but no fuel price.")
        unrated = ~burns & ~otherwise_priced & (np.nan_to_num(price) != 0)
        fields.fault(unrated, "heat_rate", "it has a fuel price but no heat rate or efficiency.")
        return np.where(burns, heat * price, cost), np.where(burns, heat, paid_heat)
    if "fuel_price" in fields and not otherwise_priced.any():
        if kind == "cost/heat":
            raise InputError(f"Column {fields.label('fuel_price')} needs a heat rate beside it.")
        cost[1] = fields.numbers("fuel_price")
        fields.note(f"Column {fields.label('fuel_price')} is read as a cost per MWh of output.")
        if kind == "cost1":
            paid_heat[1] = np.where(np.nan_to_num(cost[1]) != 0, MMBTU_PER_MWH, np.nan)
    return cost, paid_heat


def _may_leave_blanks(fields: FieldValues, heat: Floats) -> bool:
    """A price that another table lacks is asked for. No later price could reach a cubic term."""
    column = fields.columns.get("fuel_price")
    is_own = column is not None and column.index not in fields.table.joined
    return is_own and not np.nan_to_num(heat[3]).any()


def _ask_for_prices(fields: FieldValues, unpriced: Bools, priced: Bools) -> None:
    """If whole fuels lack a price. A price that one unit of a fuel lacks is a fault in its row."""
    if not unpriced.any() or fields.table.problems:
        return
    fuels = np.array(fields.texts("fuel"))
    if all(fuels[unpriced]) and not np.isin(fuels[unpriced], fuels[priced]).any():
        measure = fields.measure("fuel_price")
        unit = heat_unit(1 / measure.factor) if measure else MMBTU
        per = f"{fields.currency}/{unit.name}"
        raise FuelPricesUnknownError(list(dict.fromkeys(fuels[unpriced].tolist())), per)


def _check_blanks(
    fields: FieldValues, terms: Floats, total: Floats, costed_elsewhere: Bools, has_vom: Bools
) -> None:
    blank = np.isnan(terms) & ~costed_elsewhere
    no_data = blank[1] & ~np.nan_to_num(terms).any(axis=0) & ~has_vom
    if "b" in fields:
        lost = blank[1] & np.nan_to_num(terms).any(axis=0)
        fields.fault(
            lost, "b", "it is blank, though the unit has other cost terms. Write 0 for none."
        )
    for power in (2, 0):
        rows = blank[power] & ~blank.all(axis=0)
        if TERMS[power] in fields and rows.any():
            label = fields.label(TERMS[power])
            fields.note(f"A blank {label} is taken as 0, for {fields.who(rows)}.")
    # A battery has no running cost to give.
    no_data &= ~speaks_of_charging(fields)
    if no_data.all() and not fields.table.problems:
        raise InputError("No unit has any cost data.")
    note_free_units(fields, no_data & ~total.any(axis=0))


def note_free_units(fields: FieldValues, rows: Bools) -> None:
    if rows.any():
        fields.not_kept.append(free_units_sentence(fields.who(rows)))


def free_units_sentence(names: str) -> str:
    text = f"No cost data for {names}: taken as free, and as fully available but for a profile."
    return Note(text, FREE_UNITS, GRAVE)
