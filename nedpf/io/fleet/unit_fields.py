"""The fields of a unit beyond its limits and cost."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.base.words import listing
from nedpf.io.cells.measures import word_of
from nedpf.io.cells.numbers import plain, quoted
from nedpf.io.cells.remarks import MISSING
from nedpf.io.fleet.columns.headers import LETTER_FAMILIES
from nedpf.io.fleet.costs import heat_rate
from nedpf.io.fleet.field_values import FieldValues
from nedpf.io.fleet.piecewise import Steps
from nedpf.io.fleet.states import state_of
from nedpf.io.fleet.switching_fields import switching_fields
from nedpf.model.schema.field import FLAG, NUMBER, Field
from nedpf.model.schema.fields import BUILDING_NUMBERS, EMISSION_TERMS, HELD, STORE_NUMBERS, Zones

_READ_APART = ("fuel_price", "fuel_unit", *STORE_NUMBERS)


def unit_fields(fields: FieldValues, p_max: Floats, steps: dict[int, Steps]) -> dict[str, Any]:
    """Each field of `Fleet` with a value for each row. A flag is None where blank."""
    values: dict[str, Any] = {}
    both = _ramp(fields, "ramp", p_max)
    for key in ("ramp_up", "ramp_down"):
        own = _ramp(fields, key, p_max)
        values[key] = np.where(np.isnan(own), both, own)
    _take_emission_letters(fields)
    if (
        "co2_a" in fields
        and "efficiency" in fields
        and word_of(fields.label("efficiency")) == "eta"
    ):
        del fields.columns["efficiency"]  # Here it is the factor of an exponential term.
    values["co2"] = _co2(fields, p_max, steps)
    values["zones"] = _zones(fields)
    values["in_service"] = _in_service(fields)
    values |= switching_fields(fields, p_max)
    _pass_over_unusable_investments(fields)
    for field in HELD:
        if field.key not in (*values, *_READ_APART):
            values[field.key] = _plain(fields, field)
    return values


def _pass_over_unusable_investments(fields: FieldValues) -> None:
    """No dispatch needs them, so unless the table sizes units they cannot get it refused."""
    if "build_max_mw" in fields or "build_max_mwh" in fields:
        return
    for key in BUILDING_NUMBERS:
        if key in fields and not fields.columns[key].is_mapped:
            cells = fields.table.cells(fields.columns[key].index)
            values = [plain(cell) for cell in cells if cell != ""]
            if not all(value is not None and 0 <= value < 1e15 for value in values):
                del fields.columns[key]


def _plain(fields: FieldValues, field: Field) -> Any:
    if field.form == NUMBER:
        return fields.as_declared(field.key)
    return _flags(fields, field.key) if field.form == FLAG else fields.texts(field.key)


def _ramp(fields: FieldValues, key: str, p_max: Floats) -> Floats:
    values = fields.numbers(key, optional=True)
    given = values[~np.isnan(values)]
    if key == "ramp_down" and given.size and (given < 0).all() and not fields.is_explicit(key):
        fields.note(f"Column {fields.label(key)} is below 0 throughout, and is read as a fall.")
        values = -values
    fields.fault(values < 0, key, "it cannot be below 0. Leave it blank for no limit.")
    # PyPSA's ramp_limit_up is a share of capacity.
    pypsa = key in fields and fields.label(key).startswith("ramp_limit_")
    if fields.kind(key) == "share" or (pypsa and not (values > 1).any()):
        fields.note(f"Column {fields.label(key)} is read as a share of the maximum output.")
        return values * np.abs(p_max)
    return values


def _take_emission_letters(fields: FieldValues) -> None:
    """Beside the cost's letters, alpha, beta and gamma are the emission curve, in either order."""
    keys = [f"letter:{letter}" for letter in LETTER_FAMILIES[1]]
    is_whole = all(key in fields and fields.kind(key) == "-" for key in keys)
    if not is_whole or any(key in fields for key in EMISSION_TERMS):
        return
    first, last = (
        np.nanmax(np.abs(fields.numbers(key, optional=True)), initial=0.0) for key in keys[::2]
    )
    rising = keys if first > last else keys[::-1]
    c, b, a = map(fields.label, rising)
    fields.note(f"The emissions are read as {a}·P² + {b}·P + {c}, and taken to be in t/h.")
    for key, term in zip(rising, EMISSION_TERMS, strict=True):
        fields.columns[term] = replace(fields.columns.pop(key), key=term)


def _co2(fields: FieldValues, p_max: Floats, steps: dict[int, Steps]) -> Floats:
    if fields.kind("co2") != "mass/heat":
        rates = fields.numbers("co2", optional=True)
        large = (np.nan_to_num(rates, posinf=0.0) > 10).any()
        if (
            large
            and "co2_a" not in fields
            and fields.kind("co2") == "-"
            and not fields.columns["co2"].is_mapped
        ):
            fields.note("CO2 rates have no unit, and are taken by their size to be in kg/MWh.")
            return rates / 1000
        return rates
    heat = heat_rate(fields, "heat_rate")
    if fields.series("point_heat"):
        price = fields.numbers("fuel_price", optional=True)
        for row, curve in steps.items():
            top = curve.pieces(0.0, max(p_max[row], 0.0))[-1]
            if top.hi * price[row] > 0:
                cost_per_mwh = top.slope + top.intercept / top.hi
                heat[row] = cost_per_mwh / price[row]
            else:
                heat[row] = 0.0
    if np.isnan(heat).all():
        return heat
    fields.note("CO2 per MWh is the fuel's rate times the heat rate at full output.")
    return fields.numbers("co2", optional=True) * heat


def _flags(fields: FieldValues, key: str) -> list[bool | None]:
    """None where blank."""
    texts = fields.texts(key)
    states = {text: state_of(text) for text in set(texts)}
    unknown = np.array([states[text] is None for text in texts])
    fields.fault(unknown, key, "it must be yes or no, or 1 or 0.")
    return [states[text] if text else None for text in texts]


def _in_service(fields: FieldValues) -> list[bool | None]:
    texts = fields.texts("in_service")
    states = [state_of(text) for text in texts]
    unknown: Bools = np.array([state is None for state in states])
    if unknown.any():
        label = fields.label("in_service")
        if word_of(label) == "inservice" or fields.columns["in_service"].is_mapped:
            fields.fault(unknown, "in_service", "it must be yes or no, or 1 or 0.")
        else:
            odd = listing(dict.fromkeys(quoted(texts[k]) for k in np.flatnonzero(unknown)), 4)
            fields.not_kept.append(
                f"Column {label} holds {odd}, so it is not taken for availability: every unit is "
                "in service."
            )
        return [None] * len(fields)
    return [state if text else None for state, text in zip(states, texts, strict=True)]


def _zones(fields: FieldValues) -> list[Zones]:
    found: list[Zones] = []
    measure = fields.measure("zones")
    factor = measure.factor if measure else 1.0
    for row, text in enumerate(fields.texts("zones")):
        zones = () if text.lower() in MISSING else _parse_zones(text)
        if zones is None:
            message = f"{quoted(text)} is no list of zones such as 210-240;350-380, low end first."
            fields.table.fault(row, fields.columns["zones"].index, message)
            zones = ()
        found.append(tuple((lo * factor, hi * factor) for lo, hi in zones))
    return found


def _parse_zones(text: str) -> Zones | None:
    if len(text) >= 20_000:
        return None
    text = text.replace("\u2013", "-").replace("\u2212", "-")
    between = "-|to|:" if re.search(r"\d *(-|to|:)", text) else ",| "
    for mark in (r"\.", ","):
        value = rf"(-?\d{{1,15}}(?:{mark}\d*)?(?:e-\d+)?)"
        pair = re.compile(rf"{value} *(?:{between}) *{value}", re.ASCII)
        left_over = pair.sub("", text).strip(" ;,|[]()")
        if not left_over:
            zones = tuple((_float(lo), _float(hi)) for lo, hi in pair.findall(text))
            return zones if all(lo < hi for lo, hi in zones) else None
    return None


def _float(text: str) -> float:
    return float(text.replace(",", "."))
