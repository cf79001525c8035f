"""A profile's columns of load at a bus or in an area."""

import re
from typing import NamedTuple

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.io.cells.measures import splits, word_of
from nedpf.io.profile.columns import Column

BUS = "bus"
AREA = "area"
_PLACE = re.compile(
    r"(?:load|demand)?(?:at|in)?(bus|area)(?:id|no|number)?(\d{1,15})(?:load|demand)?"
)


class Place(NamedTuple):
    kind: str
    number: int


def place_of(column: Column, areas: set[str]) -> Place | None:
    """A bare number is a place if its table says of what, or if it is among `areas`."""
    for word, _ in splits(column.label):
        for text in (word, word_of(column.zone_header) + word):
            if parts := _PLACE.fullmatch(text):
                return Place(parts[1], int(parts[2]))
    return Place(AREA, int(column.label)) if column.label in areas else None


def placed_loads(loads_mw: dict[Column, Floats], areas: set[str]) -> dict[str, dict[int, Floats]]:
    """By kind and number. Empty unless every column has its place."""
    found: dict[str, dict[int, Floats]] = {BUS: {}, AREA: {}}
    places = [place for column in loads_mw if (place := place_of(column, areas))]
    if len(places) < len(loads_mw):
        return found
    for (kind, number), load_mw in zip(places, loads_mw.values(), strict=True):
        if number in found[kind]:
            raise InputError(f"Two columns give the load of {kind} {number}. Keep one.")
        found[kind][number] = load_mw
    return found
