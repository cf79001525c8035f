"""Rows that share a name: the ranges of one unit, or units of their own."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.base.errors import InputError
from nedpf.io.fleet.columns.questions import UnknownColumnsError
from nedpf.io.fleet.field_values import FieldValues
from nedpf.model.fleet import MOST_UNITS


def repeat_counted(fields: FieldValues) -> None:
    """A row for each of the identical units that one stands for."""
    table = fields.table
    counts = np.nan_to_num(fields.numbers("count", optional=True), nan=1, posinf=1)
    fields.fault((counts < 0) | (counts % 1 > 0), "count", "it must be a whole number, or 0.")
    table.check()
    if not 0 < counts.sum() <= MOST_UNITS:
        raise InputError(f"Column {fields.label('count')} must sum to 1 to {MOST_UNITS:,} units.")
    if (counts == 1).all():
        return
    column = fields.columns["count"]
    size = fields.label("p_max") if "p_max" in fields else ""
    may_be_summed = re.match(r"(?i)(?!.*(unit|each)).*(cap|install|total|plant|station)", size)
    is_running = len(counts) > 2 and (np.diff(counts) == 1).all()
    if (may_be_summed or is_running) and not column.is_mapped:
        doubt = f"{size} may be that of each of {fields.label('count')} units, or of them all."
        raise UnknownColumnsError(doubt, table, fields.columns, {column.index: "count"})
    fields.note(f"{fields.label('count')} counts the identical units of {fields.who(counts != 1)}.")
    copies = [(row, k) for row, count in enumerate(counts.astype(int)) for k in range(count)]
    table.rows = [table.rows[row] for row, _ in copies]
    fields.names = [
        f"{fields.names[row]} {k + 1}"
        if fields.names[row] and counts[row] > 1
        else fields.names[row]
        for row, k in copies
    ]


def continues(
    held: list[tuple[float, float]], held_bus: str, lo: float, hi: float, bus: str
) -> bool:
    """Whether a row is one more range of its namesake, which has the ranges `held`."""
    overlaps = any((lo < end and start < hi) or (lo, hi) == (start, end) for start, end in held)
    return not overlaps and (bus == held_bus or "" in (bus, held_bus))


@dataclass
class _Unit:
    """A unit as its rows so far give it."""

    index: int
    bus: str
    ranges: list[tuple[float, float]]


def units_of_rows(fields: FieldValues, p_min: Floats, p_max: Floats, buses: list[str]) -> Ints:
    """Rows with one name are one unit's ranges, unless they overlap or are on different buses."""
    _carry_names_down(fields, p_min, p_max)
    if len(set(fields.names)) == len(fields):
        return np.arange(len(fields))
    latest: dict[str, _Unit] = {}
    units = 0
    unit = np.empty(len(fields), np.int64)
    joined = np.zeros(len(fields), bool)
    twins = np.zeros(len(fields), bool)
    for row, (name, lo, hi) in enumerate(zip(fields.names, p_min, p_max, strict=True)):
        namesake = latest.get(name) if name else None
        if namesake and len(namesake.ranges) > 1_000:
            raise InputError(f"Unit {name} has more than the limit of 1,000 ranges.")
        if namesake and continues(namesake.ranges, namesake.bus, lo, hi, buses[row]):
            namesake.ranges.append((lo, hi))
            joined[row] = True
        else:
            latest[name] = _Unit(units, buses[row], [(lo, hi)])
            twins[row] = namesake is not None
            units += 1
        unit[row] = latest[name].index
    if joined.any():
        fields.note(f"Rows with one name are the ranges of one unit: {fields.who(joined)}.")
    if twins.any():
        fields.note(
            f"Rows with one name are separate units where they overlap or differ in bus: "
            f"{fields.who(twins)}."
        )
    return unit


def _carry_names_down(fields: FieldValues, p_min: Floats, p_max: Floats) -> None:
    """Merged cells, and papers' tables, name a unit in its first row only."""
    for row in range(1, len(fields)):
        if not fields.names[row] and p_min[row] == p_max[row - 1] < p_max[row]:
            fields.names[row] = fields.names[row - 1]
    if "" in fields.names and any(fields.names):
        blank = fields.who(np.array([not name for name in fields.names]))
        fields.note(f"A row with no name is a unit of its own: {blank}.")


def per_unit(fields: FieldValues, key: str, values: Any, unit: Ints) -> Any:
    """One value for each unit. Its rows may leave the value blank, but may not disagree."""
    is_array = isinstance(values, np.ndarray)
    if unit.max() + 1 == len(unit):
        return values if is_array else tuple(values)
    merged: dict[int, Any] = {}
    for row, (i, value) in enumerate(zip(unit.tolist(), values, strict=True)):
        known = merged.setdefault(i, value)
        if _is_blank(known):
            merged[i] = value
        elif key == "zones":
            merged[i] = tuple(dict.fromkeys(known + value))
        elif not _is_blank(value) and value != known and key not in ("fuel", "alias"):
            column = fields.columns[key].index if key in fields else None
            fields.table.fault(row, column, f"the rows of this unit disagree on {key}.")
    return np.array(list(merged.values())) if is_array else tuple(merged.values())


def _is_blank(value: Any) -> bool:
    return bool(np.isnan(value)) if isinstance(value, float) else value in (None, "", ())
