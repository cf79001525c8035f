"""A scenario's values for the fields of units: checking, typing and applying them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from nedpf.base.errors import InputError, Problem
from nedpf.base.words import listing
from nedpf.io.cells.writer import cell_text
from nedpf.io.fleet.costs import free_units_sentence
from nedpf.io.fleet.fields import NATIVE, TEXT_FIELDS
from nedpf.io.fleet.reader import read_columns
from nedpf.io.fleet.writer import fleet_columns
from nedpf.model.case import NETWORK, Case
from nedpf.model.fleet import START_COSTS, START_FUELS, Fleet
from nedpf.model.settings import is_number

Value = float | str | bool | None
UnitValues = Mapping[str, Mapping[str, Value]]
Row = dict[str, Any]
_FIELDS = [field.key for field in NATIVE if field.key != "name"]
# The power of a unit's size by which each field grows.
_BY_SIZE = {
    1: (
        *("p_min", "p_max", "c", "e", "co2_c", "fuel_use_c", "p_start", "p_prev", "q_min", "q_max"),
        *("ramp_up", "ramp_down", "ramp_start", "ramp_stop", "reserve_max", "stop_cost"),
        *("energy_mwh", "energy_start_mwh", "energy_end_mwh", *START_COSTS, *START_FUELS),
    ),
    -1: ("a", "f", "co2_a", "fuel_use_a"),
    -2: ("cubic",),
}
_PAIR = re.compile(r"""\s*(\w+)\s*=\s*("(?:[^"]|"")*"|[^,="]*?)\s*(?:,|$|\s(?=\w+\s*=))""")


def checked(values: Any) -> dict[str, dict[str, Value]]:
    """A copy, in Python's own types."""
    is_nested = isinstance(values, Mapping) and all(
        isinstance(name, str) and name.strip() and isinstance(own, Mapping)
        for name, own in values.items()
    )
    if not is_nested:
        raise InputError(
            "A scenario's values must be by unit and field: {'Battery': {'p_max': 2}}."
        )
    return {
        name: {key: _checked(name, key, value) for key, value in own.items()}
        for name, own in values.items()
    }


def _checked(name: str, key: str, value: Any) -> Value:
    if key not in _FIELDS:
        message = f"a scenario cannot set {key}. The fields are {listing(_FIELDS, 99)}."
        raise InputError(Problem(message, unit=name))
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if is_number(value):
        return float(value)
    if value is None or isinstance(value, str):
        return value
    raise InputError(Problem(f"{value!r} is no finite number, text or None.", None, key, name))


def with_values(case: Case, values: UnitValues) -> Case:
    """A unit that the fleet lacks is added at its end, so the others keep their places."""
    old = case.fleet
    units = _rows_by_unit(old)
    for name, own in values.items():
        if name in old.unit_called:
            place = old.unit_called[name]
            units[place] = _changed(units[place], own)
        else:
            units.append([_new_row(name, own)])
    rows = [row for unit in units for row in unit]
    try:
        fleet = read_columns(
            {key: [row[key] for row in rows] for key in rows[0]}, case.currency
        ).fleet
    except InputError as error:
        raise InputError(replace(problem, line=None) for problem in error.problems) from None
    if len(fleet) != len(units):
        raise InputError("The values make the ranges of one unit overlap. Change its limits alone.")
    added = np.arange(len(old), len(fleet))
    fleet = replace(fleet, cost_factor=np.append(old.cost_factor, np.ones(len(added))))
    old_units = np.append(np.arange(len(old)), np.full(len(added), -1))
    losses = case.losses if case.losses == NETWORK else case.losses.following(old_units)
    case = replace(case, fleet=fleet, losses=losses)
    return replace(case, not_kept=(*case.not_kept, *_left_open(case, values, added.tolist())))


def _rows_by_unit(fleet: Fleet) -> list[list[Row]]:
    columns = fleet_columns(fleet, all_fields=True)
    units: list[list[Row]] = [[] for _ in fleet.names]
    for unit, cells in zip(fleet.curves.unit, zip(*columns.values(), strict=True), strict=True):
        units[unit].append(dict(zip(columns, cells, strict=True)))
    return units


def _changed(rows: list[Row], own: Mapping[str, Value]) -> list[Row]:
    """The limits are those of the whole unit. Any other value holds for each of its ranges."""
    others = {key: value for key, value in own.items() if key not in ("p_min", "p_max")}
    rows = [row | others for row in rows]
    if "p_max" in own:
        if isinstance(own["p_max"], float):
            rows = [row for row in rows if row["p_min"] < own["p_max"]] or rows[:1]
        rows[-1]["p_max"] = own["p_max"]
    if "p_min" in own:
        if isinstance(own["p_min"], float):
            rows = [row for row in rows[:-1] if row["p_max"] > own["p_min"]] + rows[-1:]
        rows[0]["p_min"] = own["p_min"]
    return rows


def _new_row(name: str, own: Mapping[str, Value]) -> Row:
    if own.get("p_max") is None:
        raise InputError(f"The fleet has no unit called {name}. To add one, give its p_max too.")
    return dict.fromkeys(_FIELDS) | {"name": name, "p_min": 0.0, "b": 0.0} | dict(own)


def _left_open(case: Case, values: UnitValues, added: list[int]) -> list[str]:
    """What the scenario does not say of the units that it adds."""
    fleet = case.fleet
    sentences = []
    costs = {"a", "b", "c", "fuel_price", "energy_mwh"}
    if free := [fleet.names[i] for i in added if not costs & set(values.get(fleet.names[i], ()))]:
        sentences.append(free_units_sentence(listing(free)))
    if added and case.losses != NETWORK and not case.losses.is_fixed:
        sentences.append(
            f"The loss coefficients are 0 for {listing(fleet.names[i] for i in added)}."
        )
    return sentences


def resizable(fleet: Fleet) -> list[str]:
    """The units whose every field is one number."""
    has_one_range = np.diff(fleet.curves.first) == 1
    return [name for i, name in enumerate(fleet.labels) if has_one_range[i] and not fleet.zones[i]]


def resized(fleet: Fleet, name: str, factor: float) -> dict[str, Value]:
    """The values that make a unit so many times its size."""
    (row,) = _rows_by_unit(fleet)[fleet.unit_called[name]]
    return {
        key: float(f"{row[key] * factor**power:.12g}")
        for power, keys in _BY_SIZE.items()
        for key in keys
        if np.nan_to_num(row[key]) != 0
    }


def as_text(values: UnitValues) -> str:
    """A line for each unit, which `from_text` reads."""
    return "\n".join(
        f"{name}: {', '.join(f'{key}={_text(value)}' for key, value in own.items())}"
        for name, own in values.items()
    )


def _text(value: Value) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = "" if value is None else cell_text(value) if isinstance(value, float) else value
    return '"' + text.replace('"', '""') + '"' if re.search('[,="]', text) else text


def from_text(text: str) -> dict[str, dict[str, Value]]:
    values: dict[str, dict[str, Value]] = {}
    for line in filter(str.strip, text.splitlines()):
        parts = re.fullmatch(r"(.+?):(\s*\w+\s*=.*)", line.strip())
        if parts is None or _PAIR.sub("", parts[2]).strip():
            raise InputError(
                f"“{line.strip()[:80]}” cannot be read. Write a unit's name and its fields, with "
                "decimal points: Battery: p_max=2.5, energy_mwh=10"
            )
        own = values.setdefault(parts[1].strip(), {})
        for key, cell in _PAIR.findall(parts[2]):
            own[key] = _value(key, cell)
    return values


def _value(key: str, cell: str) -> Value:
    if cell.startswith('"'):
        return cell[1:-1].replace('""', '"')
    if key in TEXT_FIELDS or not cell:
        return cell or None
    try:
        return float(cell)
    except ValueError:
        raise InputError(f"{key} is {cell[:40]}; it must be a number, with no unit.") from None
