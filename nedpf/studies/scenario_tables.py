"""A scenario's values as tables to edit: the fields that it sets, and the units that it adds."""

from collections.abc import Mapping, Sequence
from typing import Any

from nedpf.base.errors import InputError, Problem
from nedpf.io.cells.numbers import plain
from nedpf.io.fleet.states import state_of
from nedpf.model.schema.fields import FIELDS, FLAGS, FUEL_TERMS, TERMS, TEXT_FIELDS
from nedpf.model.settings import is_number
from nedpf.studies.scenarios import Scenario
from nedpf.studies.unit_values import Row, Value, value_text

_NEVER_BLANK = ("p_min", "p_max", *TERMS[:3])
# What a new row of the table holds before anything is typed in it.
_UNTOUCHED: dict[str, Any] = {key: FIELDS[key].default for key in FLAGS}


def setting_rows(scenario: Scenario) -> list[Row]:
    """Each has a `unit`, a `field` and a `value` as text."""
    return [
        {"unit": name, "field": key, "value": value_text(value)}
        for name, own in scenario.values.items()
        if name not in (scenario.new_units or ())
        for key, value in own.items()
    ]


def new_unit_rows(scenario: Scenario) -> list[Row]:
    """Each has a `name` and native fields."""
    rows = []
    for name in scenario.new_units or ():
        row = {"name": name, **_UNTOUCHED}
        for key, value in scenario.values[name].items():
            if text := value_text(value):
                row[key] = _value(name, key, text)
        rows.append(row)
    return rows


def settings_in(rows: Sequence[Row]) -> dict[str, dict[str, Value]]:
    values: dict[str, dict[str, Value]] = {}
    for row in rows:
        name = row["unit"]
        key = row["field"]
        text = (row["value"] or "").strip()
        if not (name or key or text):
            continue
        if not (name and key):
            raise InputError("Each row of the fields to set needs a unit and a field.")
        if key in values.setdefault(name, {}):
            raise InputError(Problem("it is set twice. Keep one row.", None, key, name))
        values[name][key] = _value(name, key, text)
    return values


def _value(name: str, key: str, text: str) -> Value:
    if not text and key not in _NEVER_BLANK:
        return None
    value: Value = text
    rule = ""
    if key in _UNTOUCHED:
        value = state_of(text)
        rule = "yes or no"
    elif key not in TEXT_FIELDS:
        value = _number(text)
        rule = "a number such as 1250.5, with no unit and no thousands separator"
    if value is None:
        raise InputError(
            Problem(f"it is {text[:40] or 'blank'}; it must be {rule}.", None, key, name)
        )
    return value


def _number(text: str) -> float | None:
    """A point is always a decimal point. A comma is one where it cannot separate thousands."""
    try:
        value = float(text.replace("−", "-"))
    except ValueError:
        return plain(text)
    return value if is_number(value) else None


def new_units_in(rows: Sequence[Mapping[str, Any]]) -> dict[str, dict[str, Value]]:
    values: dict[str, dict[str, Value]] = {}
    for row in rows:
        own = {
            key: cell
            for key, cell in row.items()
            if cell not in (None, "") and cell is not _UNTOUCHED.get(key)
        }
        if not own:
            continue
        name = own.pop("name", "").strip()
        if not name or name in values:
            raise InputError("Each new unit needs a name of its own.")
        if "p_max" not in own:
            raise InputError(f"The new unit {name} needs a maximum, p_max.")
        if not own.keys() & {"b", *FUEL_TERMS}:
            raise InputError(f"The new unit {name} needs a cost, b. Write 0 if it runs for free.")
        values[name] = own
    return values
