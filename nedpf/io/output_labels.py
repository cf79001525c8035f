"""Which unit each row of someone else's dispatch is for: by name, by number or by bus."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from nedpf.base.errors import InputError
from nedpf.base.words import count, listing
from nedpf.io.cells.measures import word_of
from nedpf.io.cells.numbers import is_number
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.headers import recognise
from nedpf.io.unit_names import UnitFinder
from nedpf.model.fleet import Fleet

_NUMBERED = re.compile(r"(\D*)(\d{1,15})(?:\.0*)?(\D*)")
_NUMBER_HEADER = re.compile(r"n[or]?|num(ber)?|i|index")
_BUS = re.compile(r"\bbus|\bnode", re.IGNORECASE)
_BY_BUS = "by bus"
_USE_NAMES = "Give each row its unit's name, or leave the labels out to use the fleet's order."

# For each way to read some labels, the unit of each row.
Readings = dict[str, list[int]]


def units_of_rows(table: Table, output_column: int, fleet: Fleet) -> list[int]:
    """Unless the rows have the fleet's own names, the table gets a note on how they were read."""
    columns = _label_columns(table, output_column)
    for k in columns:
        if not _BUS.search(table.labels[k]) and (units := _named(table.texts(k), fleet)):
            return units
    if readings := _numbered(table, columns, fleet):
        how, units = _only_reading(readings)
        table.notes.append(f"The rows are matched to the units {how}.")
        if how == _BY_BUS and len({fleet.bus[i] for i in units}) < len(units):
            table.notes.append("Rows for one bus are taken in the fleet's order.")
        return units
    for k in columns:
        _require_no_other_order(table.labels[k], table.texts(k), fleet)
    if columns:
        table.notes.append("The labels are not the fleet's, so the outputs are taken in its order.")
    return _in_fleet_order(len(table.rows), fleet)


def are_labels(texts: list[str], fleet: Fleet) -> bool:
    """Whether they stand for each unit once, in some way."""
    return bool(_named(texts, fleet) or _by_number(texts, fleet))


def _label_columns(table: Table, output_column: int) -> list[int]:
    """Those that are headed so or hold words, and the first unless it is another field."""
    columns = []
    for k, label in enumerate(table.labels):
        field = recognise(label)
        if field:
            is_label = field.key in ("name", "alias", "bus")
        else:
            is_headed = label == "#" or bool(_NUMBER_HEADER.fullmatch(word_of(label)))
            has_words = any(text and not is_number(text) for text in table.texts(k))
            is_label = k == 0 or is_headed or has_words or bool(_BUS.search(label))
        if is_label and k != output_column:
            columns.append(k)
    return columns


def _named(texts: list[str], fleet: Fleet) -> list[int] | None:
    if texts == list(fleet.names):
        return list(range(len(fleet)))
    finder = UnitFinder(fleet)
    return _each_once([finder.find(text) for text in texts], fleet)


def _each_once(units: Sequence[int | None], fleet: Fleet) -> list[int] | None:
    """The units, if none is unknown or repeated and none in service is left out."""
    known = [i for i in units if i is not None]
    if len(set(known)) < len(units) or fleet.in_service[known].sum() < fleet.in_service.sum():
        return None
    return known


def _numbers(texts: Sequence[str]) -> list[int] | None:
    """Of labels that differ in nothing else, such as P1 and P2."""
    parts = [found for text in texts if (found := _NUMBERED.fullmatch(text))]
    if len(parts) < len(texts) or len({word_of(part[1] + part[3]) for part in parts}) != 1:
        return None
    return [int(part[2]) for part in parts]


def _by_number(texts: list[str], fleet: Fleet) -> Readings:
    numbers = _numbers(texts)
    if numbers is None:
        return {}
    first = 0 if 0 in numbers else 1
    units_numbers = {
        "by the number in their names": _numbers(fleet.names) or [],
        "by their place in the fleet": list(range(first, first + len(fleet))),
        _BY_BUS: fleet.bus_numbers.tolist(),
    }
    readings = {how: _matched(numbers, own, fleet) for how, own in units_numbers.items()}
    return {how: units for how, units in readings.items() if units}


def _matched(given: Sequence[object], own: Sequence[object], fleet: Fleet) -> list[int] | None:
    """Units that share a value take its rows in turn."""
    is_listed = fleet.in_service | (len(given) == len(fleet))
    waiting = defaultdict(list)
    # They are taken from the end, so that a unit out of service gets only a row to spare.
    for i in sorted(range(len(own)), key=lambda i: (is_listed[i], -i)):
        waiting[own[i]].append(i)
    return _each_once([waiting[value].pop() if waiting[value] else None for value in given], fleet)


def _numbered(table: Table, columns: list[int], fleet: Fleet) -> Readings:
    """A column of buses decides. Other numbers then only tell apart the units of one bus."""
    by_bus = None
    readings: Readings = {}
    for k in columns:
        texts = table.texts(k)
        found = _by_number(texts, fleet)
        if _BUS.search(table.labels[k]) or _BUS.search(texts[0]):
            by_bus = found.get(_BY_BUS) or _matched(texts, fleet.bus, fleet)
            if by_bus is None and any(fleet.bus):
                raise _other_buses(texts, fleet)
            continue
        if not is_number(texts[0]):
            _require_no_stray_name(texts, fleet)
        field = recognise(table.labels[k])
        if field and len(found) > 1:
            found.pop(_BY_BUS, None)  # The header says that they number the units.
        readings = readings or found
    if by_bus is None:
        return readings
    buses = [fleet.bus[i] for i in by_bus]
    agreeing = {
        how: units for how, units in readings.items() if [fleet.bus[i] for i in units] == buses
    }
    return agreeing or {_BY_BUS: by_bus}


def _only_reading(readings: Readings) -> tuple[str, list[int]]:
    how, units = next(iter(readings.items()))
    for other, other_units in readings.items():
        if other_units != units:
            raise InputError(
                f"The rows' numbers match the units {how} and {other}, and the two differ. "
                f"{_USE_NAMES}"
            )
    return how, units


def _other_buses(texts: list[str], fleet: Fleet) -> InputError:
    own = listing(fleet.bus[i] or "none" for i in np.flatnonzero(fleet.in_service))
    return InputError(
        f"The rows are for buses {listing(texts)}, but the units are at {own}. {_USE_NAMES}"
    )


def _require_no_other_order(header: str, texts: list[str], fleet: Fleet) -> None:
    """Labels that match no unit may be passed over only if they do not speak of another order."""
    numbers = _numbers(texts)
    if not _BUS.search(header):
        _require_no_stray_name(texts, fleet)
    if len(set(texts)) == 1 or not (numbers or all(map(is_number, texts))):
        return
    if numbers is None or numbers != sorted(set(numbers)) or _has_a_gap(numbers, fleet):
        raise InputError(
            f"The labels {listing(texts)} do not give each of the fleet's "
            f"{count(len(fleet), 'unit')} once, by name, number or bus. {_USE_NAMES}"
        )


def _has_a_gap(numbers: list[int], fleet: Fleet) -> bool:
    """Whether they are places in the fleet, which then leave out a unit in service."""
    return numbers[0] > 0 and len(numbers) < numbers[-1] <= len(fleet)


def _require_no_stray_name(names: list[str], fleet: Fleet) -> None:
    """For labels that do not name each unit once: then none of them may name one."""
    finder = UnitFinder(fleet)
    units = [finder.find(name) for name in names]
    mentions = np.bincount([i for i in units if i is not None], minlength=len(fleet))
    if not mentions.any():
        return
    unknown = [name for name, i in zip(names, units, strict=True) if i is None]
    twice = [fleet.labels[i] for i in np.flatnonzero(mentions > 1)]
    missing = [fleet.labels[i] for i in np.flatnonzero(fleet.in_service & (mentions == 0))]
    faults = []
    if unknown:
        faults.append(f"These name no unit of the fleet: {listing(unknown)}.")
    if twice:
        faults.append(f"These are given twice: {listing(twice)}.")
    if missing:
        faults.append(f"These have no output: {listing(missing)}.")
    raise InputError(" ".join(faults))


def _in_fleet_order(rows: int, fleet: Fleet) -> list[int]:
    """The rows are for every unit, or for those in service."""
    if rows == len(fleet):
        return list(range(rows))
    if rows != fleet.in_service.sum():
        raise InputError(
            f"The fleet has {count(len(fleet), 'unit')}, but the table gives "
            f"{count(rows, 'output')}."
        )
    return list(np.flatnonzero(fleet.in_service).tolist())
