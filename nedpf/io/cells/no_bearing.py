"""Columns that are known to have no bearing on a dispatch. Any other that is not used is named."""

import re

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import listing
from nedpf.io.cells.numbers import Cell, as_text, plain, readings
from nedpf.io.cells.remarks import MISSING
from nedpf.io.cells.table import Table
from nedpf.model.notes import GRAVE, SLIGHT, UNUSED_COLUMNS, UNUSED_NUMBERS, Note

_NOTHING = MISSING | {"false", "no", "inf", "-inf"}
_LABELS = r"id|ids|uid|index|idx|no|nr|number|code|key|unnamed|name|type|category|group|cluster"
_PLACES = r"lat|latitude|lon|lng|longitude|zone|area|region|bus|node|country|county|zip|elevation"
_DATES = r"year|vintage|built|commissioned|age|life|lifetime|date"
_MACHINE = r"mva|mbase|mvar|kv|volt|voltage|reactive|reactance|inertia|damping|droop|power factor"
_RELIABILITY = r"e?ford?|mtt[fr]|outage (rate|prob\w*)|forced outage|maint\w* (weeks|days|rate)"
_POLLUTANTS = r"nox|so ?2|sox|sul(f|ph)ur|pm ?\d*|ch ?4|n ?2 ?o|vocs?"
_CAPITAL = (
    r"capital|capex|cap cost|inv|invest|investment|overnight|fom|fix(ed)? (om|o m|o and m)|annuity|"
    r"annuali[sz]ed|discount|interest|wacc|lcoe|\w*wy(ea)?r|[km]w (yr|year|a)"
)
_OF_A_FLEET = re.compile(
    rf"\b({_PLACES}|{_DATES}|{_MACHINE}|{_RELIABILITY}|{_POLLUTANTS}|{_CAPITAL})\b|"
    rf"\b({_LABELS})( \d+)?$|^([xyhr]|x ?[dq].*|pf|q ?g|q ?g? m(in|ax)|v ?[gm]|v (nom|set).*)$"
)
# These make a header about running the unit, whatever else it says.
_RUNNING = re.compile(r"\b([km]wh|ramp|start|fuel|heat|energy|hours|loss)\b")
_OF_A_PROFILE = re.compile(
    r"\b(temp|temperature|humidity|dew|bulb|weekday|weekend|holiday|season|week|month|year|day|dst|"
    rf"flag|frequency|voltage|version|ptid)\b|\b({_LABELS})$"
)


def bears_on_a_fleet(label: str) -> bool:
    words = words_of(label)
    return bool(_RUNNING.search(words)) or not _OF_A_FLEET.search(words)


def bears_on_a_profile(label: str) -> bool:
    return not _OF_A_PROFILE.search(words_of(label))


def glance(table: Table, column: int) -> Floats:
    """A column's numbers, for judging it: other cells are passed over, and none is a fault."""
    cells = table.cells(column)
    value_of = {cell: _smallest_reading(cell) for cell in set(cells)}
    return np.array([value_of[cell] for cell in cells if value_of[cell] is not None], float)


def _smallest_reading(cell: Cell) -> float | None:
    value = plain(cell)
    return min(readings(cell).values(), key=abs, default=None) if value is None else value


def holds_amounts(table: Table, column: int) -> bool:
    """Whether it has a number other than 0, and does more than count the rows."""
    values = glance(table, column)
    return bool(values.any()) and not (counts_rows(values) and (column == 0 or len(values) > 4))


def counts_rows(values: Floats) -> bool:
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def says_something(table: Table, column: int) -> bool:
    return any(
        as_text(cell).lower() not in _NOTHING and set(readings(cell).values()) != {0.0}
        for cell in table.cells(column)
    )


def unused_numbers(labels: list[str]) -> list[str]:
    """A sentence for `not_kept`, if there are any."""
    text = f"These columns of numbers are not used: {listing(labels, 12)}."
    return [Note(text, UNUSED_NUMBERS, GRAVE)] if labels else []


def unused_columns(labels: list[str]) -> list[str]:
    """A note on those that have no bearing, if there are any."""
    text = f"Columns not used: {listing(labels, 60)}."
    return [Note(text, UNUSED_COLUMNS, SLIGHT)] if labels else []


def words_of(label: str) -> str:
    """`Fixed_OM (perMWyr)` as `fixed om per mwyr`."""
    apart = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Za-z])(?=\d)", " ", label[:200])
    return " ".join(re.findall(r"[^\W_]+", apart.lower()))
