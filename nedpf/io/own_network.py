"""A network from a user's tables of lines and buses, in which most columns may be left out."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints, Records
from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.escaping import TOTAL
from nedpf.io.cells.measures import Measure, splits
from nedpf.io.cells.no_bearing import counts_rows, glance, holds_amounts, unused_columns, words_of
from nedpf.io.cells.numbers import as_text, is_number
from nedpf.io.cells.table import Table
from nedpf.io.fleet.states import state_of
from nedpf.model.fleet import Fleet
from nedpf.model.network import (
    BRANCH,
    BUS,
    LINK,
    LOAD_BUS,
    NO_ANGLE_LIMITS,
    REFERENCE_BUS,
    Network,
    checked,
)
from nedpf.model.notes import GRAVE, UNUSED_NUMBERS, Note

_COORDINATE = re.compile(r"(lat|latitude|lon|long|lng|longitude|elevation|easting|northing)( deg)?")
BASE_MVA = 100.0
_HOLDS_VOLTAGE = 2
_FIRST_NAMED = 10**12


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
        "from_bus": "from fbus busfrom fromnode source bus0",
        "to_bus": "to tbus busto tonode sink bus1",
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
        "bus": "busid busi busno busnumber node",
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
DC_LINES = Kind(
    "DC lines",
    LINK,
    needed=("from_bus", "to_bus", "p_max_mw"),
    aliases={
        "from_bus": LINES.aliases["from_bus"],
        "to_bus": LINES.aliases["to_bus"],
        "p_max_mw": f"pmax mwload {LINES.aliases['rating_mw']}",
        "p_min_mw": "pmin",
        "in_service": "status",
    },
    defaults={"in_service": 1, "p_min_mw": np.nan, "v_from_pu": 1, "v_to_pu": 1},
)
_NAMED = Kind("", np.dtype([("name", "O")]), (), {"name": "line linename branch uid id"}, {})


class BusNumbers:
    """A bus that is called by a number keeps it. Any other gets one that no file uses."""

    def __init__(self, network: Network | None = None) -> None:
        known = network.names if network else {}
        self._named = {name: number for number, name in known.items()}

    def of(self, name: str) -> int:
        if name.isdecimal() and len(name) < len(str(_FIRST_NAMED)) and name == str(int(name)):
            return int(name)
        return self._named.setdefault(name, _FIRST_NAMED + len(self._named))

    @property
    def names(self) -> dict[int, str]:
        return {number: name for name, number in self._named.items()}


def blank_records(kind: Kind, rows: int) -> Records:
    records = np.zeros(rows, kind.dtype)
    for name, default in kind.defaults.items():
        records[name] = default
    return records


class Read(NamedTuple):
    """`names` are the lines' own, or else blank."""

    records: Records
    names: list[str]
    notes: list[str]
    not_kept: list[str]


def fields_in(labels: list[str], kind: Kind) -> dict[str, tuple[int, Measure | None]]:
    """The column of each field that the headers name, with its unit. One with a unit wins."""
    by_word = {name.replace("_", ""): name for name in kind.dtype.names or ()}
    by_word |= {word: name for name, words in kind.aliases.items() for word in words.split()}
    found: dict[str, tuple[int, Measure | None]] = {}
    for k, label in enumerate(labels):
        for word, measure in splits(label):
            if (name := by_word.get(word)) and _suits(name, measure):
                if name not in found or (measure and not found[name][1]):
                    found[name] = k, measure
                break
    return found


def _suits(name: str, measure: Measure | None) -> bool:
    if measure is None:
        return True
    return measure.kind == ("power" if name.endswith("_mw") else "share")


def read_table(table: Table, kind: Kind, numbers: BusNumbers) -> Read:
    fields = fields_in(table.labels, kind)
    _require_columns(table, kind, fields)
    ends = [k for name, (k, _) in fields.items() if name.endswith("bus")]
    _drop_totals(table, ends, set(numbers.names.values()))
    table.require_fields(max(fields[name][0] for name in kind.needed))
    records = blank_records(kind, len(table.rows))
    has_names = _has_names(table, ends)
    for name, (column, measure) in fields.items():
        if has_names and name.endswith("bus"):
            records[name] = _named_buses(table, column, numbers)
            continue
        values = _values(table, name, column, measure, is_needed=name in kind.needed)
        is_whole = kind.dtype[name] == np.int64
        for row in np.flatnonzero(is_whole & np.isfinite(values) & (values != values.round())):
            table.fault(int(row), column, "it must be a whole number.")
        is_given = np.isfinite(values)
        records[name][is_given] = values[is_given]
    table.check()
    used = {column for column, _ in fields.values()}
    names = [""] * len(table.rows)
    if kind is LINES and (named := fields_in(table.labels, _NAMED).get("name")):
        names = table.texts(named[0])
        used.add(named[0])
    places = [k for k, label in enumerate(table.labels) if _COORDINATE.fullmatch(words_of(label))]
    notes = [*table.notes, *unused_columns([table.labels[k] for k in places])]
    return Read(records, names, notes, unused_amounts(table, kind, {*used, *places}))


def unused_amounts(table: Table, kind: Kind, used: set[int]) -> list[str]:
    """A sentence for `not_kept`, if any of the others holds amounts."""
    others = (k for k in range(len(table.labels)) if k not in used)
    if amounts := [table.labels[k] for k in others if holds_amounts(table, k)]:
        text = f"These columns of the {kind.noun} are not used: {listing(amounts, 12)}."
        return [Note(text, UNUSED_NUMBERS, GRAVE)]
    return []


def _drop_totals(table: Table, ends: list[int], known: set[str]) -> None:
    """A totals row says so, and names no bus besides."""
    totals = []
    for row in table.rows:
        names = [name for k in ends if (name := as_text(row.cells[k]))]
        texts = names or [as_text(row.cells[0])]
        if all(TOTAL.search(text) and text not in known for text in texts):
            totals.append(row.line)
    table.drop_lines(totals, "a totals row, and not read")


def _has_names(table: Table, columns: list[int]) -> bool:
    """One word among the numbers of buses is a slip."""
    cells = [cell for column in columns for cell in table.cells(column) if cell != ""]
    return sum(not is_number(cell) for cell in cells) >= min(2, len(cells))


def _named_buses(table: Table, column: int, numbers: BusNumbers) -> list[int]:
    names = table.texts(column)
    for row, name in enumerate(names):
        if not name:
            table.fault(row, column, "it is blank.")
    return [numbers.of(name) for name in names]


def _require_columns(table: Table, kind: Kind, fields: Mapping[str, object]) -> None:
    if missing := [name for name in kind.needed if name not in fields]:
        raise InputError(
            f"A table of {kind.noun} needs the column {listing(missing)}. Its columns are "
            f"{listing(filter(None, table.labels), 12)}."
        )
    if not table.rows:
        raise InputError(f"The table of {kind.noun} has a header but no rows.")
    if fields.get("p_mw") == (0, None) and counts_rows(glance(table, 0)):
        raise InputError(
            f"Column {table.labels[0]} seems only to number the rows. Call the column that holds "
            "the loads “load (MW)”."
        )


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


def network_of(
    lines: Records, buses: Records | None, links: Records, numbers: BusNumbers, fleet: Fleet
) -> Network:
    """With no table of buses, they are those that the lines name, in rising order."""
    if buses is None:
        ends = [table[end] for table in (lines, links) for end in ("from_bus", "to_bus")]
        named = np.unique(np.concatenate(ends))
        buses = blank_records(BUSES, len(named))
        buses["bus"] = named
    links = links.copy()
    runs_both_ways = np.isnan(links["p_min_mw"])
    links["p_min_mw"][runs_both_ways] = -links["p_max_mw"][runs_both_ways]
    network = Network(BASE_MVA, buses, lines, links, numbers.names)
    if not buses["type"].any():
        network = replace(network, buses=_with_types(buses, network.numbers_of(fleet)))
    return checked(network)


def _with_types(buses: Records, unit_buses: Ints) -> Records:
    """A bus with a unit holds its voltage, and the first such bus is the reference."""
    buses = buses.copy()
    has_unit = np.isin(buses["bus"], unit_buses)
    buses["type"] = np.where(has_unit, _HOLDS_VOLTAGE, LOAD_BUS)
    buses["type"][has_unit.argmax()] = REFERENCE_BUS
    return buses
