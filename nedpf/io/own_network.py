"""A network from a user's tables of lines and buses, in which most columns may be left out."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints, Records
from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.measures import Measure, splits
from nedpf.io.cells.no_bearing import holds_amounts
from nedpf.io.cells.table import Table
from nedpf.io.fleet.states import state_of
from nedpf.model.network import (
    BRANCH,
    BUS,
    LOAD_BUS,
    NO_ANGLE_LIMITS,
    REFERENCE_BUS,
    Network,
    checked,
)

BASE_MVA = 100.0
_HOLDS_VOLTAGE = 2


class Kind(NamedTuple):
    """A kind of table. A field that is left out has its default, or else 0."""

    noun: str
    dtype: np.dtype[np.void]
    needed: tuple[str, ...]
    aliases: Mapping[str, str]
    defaults: Mapping[str, float]


LINES = Kind(
    "lines",
    BRANCH,
    needed=("from_bus", "to_bus", "x_pu"),
    aliases={
        "from_bus": "from fbus busfrom",
        "to_bus": "to tbus busto",
        "x_pu": "x reactance",
        "r_pu": "r resistance",
        "b_pu": "b",
        "rating_mw": "rating ratea contrating limit capacity",
        "emergency_mw": "emergency emergencyrating ratec",
        "tap": "ratio trratio",
        "in_service": "status",
    },
    defaults={"in_service": 1, "tap": 1, **NO_ANGLE_LIMITS},
)
BUSES = Kind(
    "buses",
    BUS,
    needed=("bus",),
    aliases={
        "bus": "busid busi busno busnumber",
        "p_mw": "p pd load demand mwload",
        "q_mvar": "qd mvarload",
        "g_mw": "gs mwshuntg",
        "b_mvar": "bs mvarshuntb",
    },
    defaults={
        "area": 1,
        "vm_pu": 1,
        "v_set_pu": 1,
        "v_max_pu": np.inf,
        "q_min_mvar": -np.inf,
        "q_max_mvar": np.inf,
    },
)


class Read(NamedTuple):
    records: Records
    notes: list[str]
    not_kept: list[str]


def fields_in(labels: list[str], kind: Kind) -> dict[str, tuple[int, Measure | None]]:
    """The column of each field that the headers name, with its unit of measure."""
    by_word = {name.replace("_", ""): name for name in kind.dtype.names or ()}
    by_word |= {word: name for name, words in kind.aliases.items() for word in words.split()}
    found: dict[str, tuple[int, Measure | None]] = {}
    for k, label in enumerate(labels):
        for word, measure in splits(label):
            if (name := by_word.get(word)) and _suits(name, measure):
                found.setdefault(name, (k, measure))
                break
    return found


def _suits(name: str, measure: Measure | None) -> bool:
    if measure is None:
        return True
    return measure.kind == ("power" if name.endswith("_mw") else "share")


def read_table(table: Table, kind: Kind) -> Read:
    fields = fields_in(table.labels, kind)
    _require_columns(table, kind, fields)
    table.require_fields(max(fields[name][0] for name in kind.needed))
    records = np.zeros(len(table.rows), kind.dtype)
    for name, default in kind.defaults.items():
        records[name] = default
    for name, (column, measure) in fields.items():
        values = _values(table, name, column, measure, is_needed=name in kind.needed)
        is_whole = kind.dtype[name] == np.int64
        for row in np.flatnonzero(is_whole & np.isfinite(values) & (values != values.round())):
            table.fault(int(row), column, "it must be a whole number.")
        is_given = np.isfinite(values)
        records[name][is_given] = values[is_given]
    table.check()
    used = {column for column, _ in fields.values()}
    others = [k for k in range(len(table.labels)) if k not in used]
    notes = list(table.notes)
    not_kept = []
    if amounts := [table.labels[k] for k in others if holds_amounts(table, k)]:
        not_kept.append(f"These columns of the {kind.noun} are not used: {listing(amounts, 12)}.")
    return Read(records, notes, not_kept)


def _require_columns(table: Table, kind: Kind, fields: Mapping[str, object]) -> None:
    if missing := [name for name in kind.needed if name not in fields]:
        raise InputError(
            f"A table of {kind.noun} needs the column {listing(missing)}. Its columns are "
            f"{listing(filter(None, table.labels), 12)}."
        )
    if not table.rows:
        raise InputError(f"The table of {kind.noun} has a header but no rows.")


def _values(
    table: Table, name: str, column: int, measure: Measure | None, *, is_needed: bool
) -> Floats:
    """NaN where blank."""
    if name == "in_service":
        states = [state_of(text) for text in table.texts(column)]
        for row in [row for row, state in enumerate(states) if state is None]:
            table.fault(row, column, "it must be yes or no, or 1 or 0.")
        return np.array(states, float)
    values = table.measured(column, measure, () if is_needed else ("", "inf", "-inf"))
    if name == "tap":
        values[values == 0] = np.nan  # As in MATPOWER, 0 is a line.
    return values


def network_of(lines: Records, buses: Records | None, unit_buses: Ints) -> Network:
    """With no table of buses, they are those that the lines name, in rising order."""
    if buses is None:
        numbers = np.union1d(lines["from_bus"], lines["to_bus"])
        buses = np.zeros(len(numbers), BUS)
        buses["bus"] = numbers
        for name, default in BUSES.defaults.items():
            buses[name] = default
    if not buses["type"].any():
        buses = _with_types(buses, unit_buses)
    return checked(Network(BASE_MVA, buses, lines))


def _with_types(buses: Records, unit_buses: Ints) -> Records:
    """A bus with a unit holds its voltage, and the first such bus is the reference."""
    buses = buses.copy()
    has_unit = np.isin(buses["bus"], unit_buses)
    buses["type"] = np.where(has_unit, _HOLDS_VOLTAGE, LOAD_BUS)
    buses["type"][has_unit.argmax()] = REFERENCE_BUS
    return buses
