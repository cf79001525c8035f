"""A scenario's values for the fields of units: checking, applying and wording them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from nedpf.base.errors import InputError, Problem
from nedpf.base.words import listing
from nedpf.io.cells.writer import cell_text
from nedpf.io.fleet.costs import free_units_sentence
from nedpf.io.fleet.reader import NativeFleet, read_columns
from nedpf.io.fleet.writer import fleet_columns
from nedpf.io.unit_names import UnitFinder
from nedpf.model.case import NETWORK, Case
from nedpf.model.currency import in_currency
from nedpf.model.fleet import Fleet
from nedpf.model.notes import GRAVE, NO_LOSSES, Note
from nedpf.model.schema.fields import FIELDS, NATIVE
from nedpf.model.settings import is_number

Value = float | str | bool | None
UnitValues = Mapping[str, Mapping[str, Value]]
Row = dict[str, Any]
SETTABLE = [field.key for field in NATIVE if field.key != "name"]
_OF_A_NEW_UNIT = dict.fromkeys(("p_min", "a", "b", "c"), 0.0)
_COSTS = {"a", "b", "c", "fuel_price", "energy_mwh"}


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
    if key not in SETTABLE:
        message = f"a scenario cannot set {key}. The fields are {listing(SETTABLE, 99)}."
        raise InputError(Problem(message, unit=name))
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if is_number(value):
        return float(value)
    if value is None or isinstance(value, str):
        return value
    raise InputError(Problem(f"{value!r} is no finite number, text or None.", None, key, name))


def new_names(fleet: Fleet, values: UnitValues, stated: Sequence[str] | None) -> Sequence[str]:
    """Those that are `stated`, or else those that the fleet lacks, unless one looks like a slip."""
    if stated is not None:
        if taken := [name for name in stated if name in fleet.unit_called]:
            raise InputError(
                f"The fleet has a unit called {listing(taken)}, so a new one needs another name."
            )
        return stated
    lacking = [name for name in values if name not in fleet.unit_called]
    finder = UnitFinder(fleet)
    for name in lacking:
        if (like := finder.find(name)) is not None and not _COSTS & values[name].keys():
            raise InputError(
                f"The fleet has no unit called {name}. Did you mean {fleet.labels[like]}?"
            )
    return lacking


def with_values(case: Case, values: UnitValues, new: Sequence[str]) -> Case:
    """The `new` units are added at the end, so the others keep their places."""
    old = case.fleet
    if unknown := [name for name in values if name not in old.unit_called and name not in new]:
        raise InputError(f"The fleet has no unit called {listing(unknown)}.")
    units = rows_by_unit(old)
    places = [old.unit_called[name] for name in values if name not in new]
    notes_before = _read([units[place] for place in places], case).notes if places else ()
    for name, own in values.items():
        if name in new:
            places.append(len(units))
            units.append([_new_row(name, own)])
        else:
            units[old.unit_called[name]] = _changed(units[old.unit_called[name]], own)
    fleet = _read(units, case).fleet
    if len(fleet) != len(units):
        raise InputError("The values make the ranges of one unit overlap. Change its limits alone.")
    fleet = replace(fleet, cost_factor=np.append(old.cost_factor, np.ones(len(new))))
    old_units = np.append(np.arange(len(old)), np.full(len(new), -1))
    losses = case.losses if case.losses == NETWORK else case.losses.following(old_units)
    notes = _read([units[place] for place in places], case).notes
    sentences = _left_open(case, values, new)
    sentences += [note for note in notes if note not in notes_before]
    return replace(case, fleet=fleet, losses=losses, not_kept=(*case.not_kept, *sentences))


def has_value(rows: list[Row], key: str, value: Value) -> bool:
    """Whether setting it would leave the unit of these rows as it is."""
    before = [_as_blank(row[key]) for row in rows]
    after = [_as_blank(row[key]) for row in _changed(rows, {key: value})]
    return before == after


def _as_blank(value: Value) -> Value:
    return None if value == "" or (isinstance(value, float) and np.isnan(value)) else value


def _read(units: list[list[Row]], case: Case) -> NativeFleet:
    rows = [row for unit in units for row in unit]
    try:
        return read_columns({key: [row[key] for row in rows] for key in rows[0]}, case.currency)
    except InputError as error:
        raise InputError(replace(problem, line=None) for problem in error.problems) from None


def rows_by_unit(fleet: Fleet) -> list[list[Row]]:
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
    return dict.fromkeys(SETTABLE) | {"name": name, **_OF_A_NEW_UNIT, **own}


def _left_open(case: Case, values: UnitValues, new: Sequence[str]) -> list[str]:
    """What the scenario does not say of the units that it adds."""
    sentences = []
    if free := [name for name in new if not _COSTS & values[name].keys()]:
        sentences.append(free_units_sentence(listing(free)))
    if new and case.losses != NETWORK and not case.losses.is_fixed:
        sentences.append(no_losses_note(new))
    return sentences


def no_losses_note(names: Iterable[str]) -> Note:
    return Note(f"The loss coefficients are 0 for {listing(names)}.", NO_LOSSES, GRAVE)


def value_text(value: Value) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return cell_text(value)
    return value or ""


def value_in_words(key: str, value: Value, currency: str) -> str:
    """Such as `maximum 250 MW`."""
    field = FIELDS[key]
    title = field.title if field.title[1:2].isupper() else field.title[0].lower() + field.title[1:]
    if value is None:
        return f"no {title}"
    if key == "p_min" and isinstance(value, float) and value < 0:
        return f"intake up to {value_text(-value)} MW"
    return f"{title} {value_text(value)} {in_currency(field.unit, currency)}".rstrip()
