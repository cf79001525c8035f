"""A profile's columns of load at a bus or in an area."""

import re
from itertools import product
from typing import NamedTuple

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.io.cells.measures import splits, word_of
from nedpf.io.profile.columns import ProfileColumn
from nedpf.model.fleet import Fleet
from nedpf.model.network import Network

BUS = "bus"
AREA = "area"
_NUMBERED = re.compile(
    r"(?:load|demand)?(?:at|in)?(bus|node|area)(?:id|no|number)?(\d{1,15})(?:load|demand)?"
)
_LOAD = ("", "load", "demand")
_BEFORE_A_NAME = ["".join(words) for words in product(_LOAD, ("", "at"), ("", "bus", "node"))]


class Place(NamedTuple):
    kind: str
    number: int
    is_named: bool = False


def places_of(
    columns: list[ProfileColumn], fleet: Fleet, network: Network | None
) -> dict[ProfileColumn, Place]:
    """Of the columns that have one."""
    names = {name: number for number, name in network.names.items()} if network else {}
    names = {word_of(name): number for name, number in names.items()} | names
    bare = {column: int(column.label) for column in columns if column.label.isdecimal()}
    kind = _kind_of(set(bare.values()), fleet, network)
    found = {column: Place(kind, number) for column, number in bare.items() if kind}
    return found | {column: place for column in columns if (place := _stated(column, names))}


def _stated(column: ProfileColumn, names: dict[str, int]) -> Place | None:
    if column.label in names:
        return Place(BUS, names[column.label], is_named=True)
    for word, _ in splits(column.label):
        cores = [word.removeprefix(a).removesuffix(b) for a, b in product(_BEFORE_A_NAME, _LOAD)]
        if name := max(filter(names.__contains__, cores), key=len, default=""):
            return Place(BUS, names[name], is_named=True)
        for text in (word, word_of(column.zone_header) + word):
            if parts := _NUMBERED.fullmatch(text):
                return Place(AREA if parts[1] == AREA else BUS, int(parts[2]))
    return None


def _kind_of(numbers: set[int], fleet: Fleet, network: Network | None) -> str:
    """Bare numbers are buses if they take in each that has a load. Bus 213 is in area 2."""
    areas = {int(bus[0]) for bus in fleet.bus if len(bus) == 3 and bus.isdecimal()}
    if network:
        buses = network.buses
        if len(numbers) > 1 and set(buses["bus"][buses["p_mw"] != 0]) <= numbers <= {*buses["bus"]}:
            return BUS
        if len(own := set(buses["area"].tolist())) > 1:
            areas = own
    return AREA if numbers <= areas else ""


def placed_loads(
    loads_mw: dict[ProfileColumn, Floats], places: dict[ProfileColumn, Place]
) -> dict[str, dict[int, Floats]]:
    """By kind and number."""
    found: dict[str, dict[int, Floats]] = {BUS: {}, AREA: {}}
    for column, (kind, number, is_named) in places.items():
        if number in found[kind]:
            place = column.label if is_named else f"{kind} {number}"
            raise InputError(f"Two columns give the load of {place}. Keep one.")
        found[kind][number] = loads_mw[column]
    return found
