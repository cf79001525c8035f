"""What each table is to the case, told by its columns."""

import re
from collections.abc import Mapping

from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.measures import word_of
from nedpf.io.cells.numbers import is_number, plain
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.headers import HAS_CAPACITY, header_score, recognise
from nedpf.io.fleet.formats.rts_gmlc import MUST_TAKE, VOLUMES
from nedpf.io.interfaces import is_a_table_of_interfaces
from nedpf.io.own_network import BUSES as BUS_KIND
from nedpf.io.own_network import LINES as LINE_KIND
from nedpf.io.own_network import fields_in
from nedpf.io.parts.fuels import gives_fuel_prices
from nedpf.io.parts.joining import column_of, keys_of, names_in
from nedpf.io.parts.part import Part
from nedpf.io.profile.columns import is_demand, is_price, mentions_load
from nedpf.io.profile.time_axis import time_role
from nedpf.io.reserves import is_a_table_of_reserves

UNITS = "units"
MORE = "more columns"
FUELS = "fuel prices"
STORES = "stores"
BUSES = "buses"
LINES = "lines"
DC_LINES = "DC lines"
INTERFACES = "interfaces"
RESERVES = "reserves"
LOSSES = "losses"
SERIES = "series"
NETWORK = "network"
NONE = "not used"
ROLES = (
    UNITS,
    MORE,
    FUELS,
    STORES,
    BUSES,
    LINES,
    DC_LINES,
    INTERFACES,
    RESERVES,
    LOSSES,
    SERIES,
    NETWORK,
    NONE,
)
_COSTS = {"a", "b", "c", "letter", "fuel_price", "heat_rate", "vom", "block_price"}
_RESULTS = re.compile(
    r"(?<![a-z])(result|solution)s?(?![a-z])|(^|/)(out|outputs?)[/.]|(^|/)(dispatch|schedule)\.csv"
)


def roles_of(parts: list[Part], chosen: Mapping[str, str], *, has_units: bool) -> dict[Part, str]:
    """The main table of units comes first. With `has_units`, the case need not get any."""
    results = {part.source.name for part in parts if _is_a_result(part)}
    others = [part for part in parts if part.source.name not in results]
    if results and {UNITS, NETWORK}.isdisjoint(map(own_role, others)):
        results.clear()
    roles = {
        part: chosen.get(part.name) or (NONE if part.source.name in results else own_role(part))
        for part in parts
    }
    _require_possible(roles)
    main = _main_units(roles, chosen, has_units)
    if main is not None:
        roles = {main: UNITS} | {part: role for part, role in roles.items() if part is not main}
    units = main.table() if main and main.sheet and len(parts) > 1 else None
    return {part: role or role_beside(part, units) for part, role in roles.items()}


def _is_a_result(part: Part) -> bool:
    """Of an earlier run, by its name or by the columns that we write."""
    if not (part.is_packed and part.sheet):
        return False
    labels = set(part.head.labels)
    is_ours = "period_cost" in labels or {"p_mw", "incremental_cost"} <= labels
    return is_ours or bool(_RESULTS.search(part.source.name.lower()))


def _require_possible(roles: dict[Part, str]) -> None:
    for part, role in roles.items():
        possible = [r for r in ROLES if r != NETWORK] if part.sheet else [UNITS, NETWORK, NONE]
        if role and role not in possible:
            raise InputError(
                f"{part.name} cannot be read as {role}, only as {listing(possible, len(ROLES))}."
            )


def own_role(part: Part) -> str:
    """Empty if it depends on the units."""
    if part.sheet is None:
        return NETWORK if part.source.suffix == ".m" else UNITS
    labels = part.head.labels
    of_lines = fields_in(labels, LINE_KIND)
    if {"from_bus", "to_bus"} <= of_lines.keys():
        is_dc = re.search(r"(?i)(?<![a-z])(hv)?dc|link", part.name)
        return DC_LINES if is_dc and "x_pu" not in of_lines else LINES
    if is_a_table_of_interfaces(labels) and not keys_of(part.head) & _COSTS:
        return INTERFACES
    if is_a_table_of_reserves(labels) and not keys_of(part.head) & {"p_max", "p_min"}:
        return RESERVES
    if VOLUMES[0] in labels:
        return STORES
    if labels[1:] == [MUST_TAKE]:
        return MORE
    has_bus = "bus" in fields_in(labels, BUS_KIND)
    if header_score(labels) > HAS_CAPACITY and (keys_of(part.head) & _COSTS or not has_bus):
        return UNITS
    return ""


def _main_units(roles: dict[Part, str], chosen: Mapping[str, str], has_units: bool) -> Part | None:
    """With no table that is plainly one of units, the likeliest, so that it is asked about."""
    if plain_ones := [part for part, role in roles.items() if role == UNITS]:
        picked = [part for part in plain_ones if part.name in chosen]
        return max(picked or plain_ones, key=_likeness)
    if has_units:
        return None
    open_parts = [part for part in roles if part.name not in chosen]
    for role in (NETWORK, ""):
        candidates = [part for part in open_parts if roles[part] == role]
        if role == "" and LINES in roles.values():
            candidates = [part for part in candidates if role_beside(part, None) != BUSES]
        if candidates:
            return max(candidates, key=_likeness)
    if len(roles) == 1 and open_parts:
        return open_parts[0]
    raise InputError("None of the files is a table of units.")


def _likeness(part: Part) -> tuple[int, ...]:
    """A whole case, then costs beside a capacity, then a name that says units, then the headers."""
    if part.sheet is None:
        return (3,)
    head = part.head
    score = header_score(head.labels)
    if score > HAS_CAPACITY and keys_of(head) & _COSTS:
        return 2, score
    is_called_so = score > HAS_CAPACITY and bool(re.search(r"(?i)unit|gen|plant", part.title))
    is_series = any(map(is_demand, head.labels))
    numbers = 0 if is_series else sum(sum(map(is_number, row.cells)) for row in head.rows)
    return is_called_so, "p_max" in keys_of(head), score, numbers


def role_beside(part: Part, units: Table | None) -> str:
    head = part.head
    labels = head.labels
    has_times = any(map(time_role, labels))
    of_buses = fields_in(labels, BUS_KIND)
    if "bus" in of_buses and not has_times and (of_buses["bus"][0] == 0 or "p_mw" in of_buses):
        return BUSES
    if units and gives_fuel_prices(head, units):
        return FUELS
    if _is_loss_matrix(part, units):
        return LOSSES
    has_demand = any(map(is_demand, labels))
    if units and not has_demand and _adds_fields(part, units):
        return MORE
    names = set(map(word_of, names_in(units))) if units else set()
    names_units = any(word_of(label) in names for label in labels if not is_number(label))
    has_only_prices = head.has_header and all(map(is_price, labels))
    if len(head.rows) > 1 and (has_times or has_demand or names_units or has_only_prices):
        return SERIES
    if part.is_extra or part.is_packed:
        return SERIES if len(head.rows) > 1 and is_demand(part.title) else NONE
    return SERIES if len(labels) == 1 or any(map(mentions_load, labels)) or not units else NONE


def _adds_fields(part: Part, units: Table) -> bool:
    head = part.head
    if part.is_packed and "b" in keys_of(head) and keys_of(units) & {"b", "letter"}:
        return False  # A second price is that of something else.
    new = keys_of(head) - keys_of(units) - {"name"}
    if "cost" in part.title.lower() and not keys_of(units) & _COSTS:
        new.add("letter")  # Its headers may need the user's help.
    name = column_of(head, "name")
    if name is not None and set(head.texts(name)) & set(names_in(units)):
        return bool(new)
    if (part.is_packed or part.is_extra) and not new & _COSTS:
        # That it has as many rows may be chance, so it must hold nothing else.
        if not all(recognise(label) or label == units.labels[0] for label in head.labels if label):
            return False
    may_be_a_series = any(map(time_role, head.labels)) and len(new) < 2 and "letter" not in new
    return bool(new) and not may_be_a_series and _count(part) == len(units.rows)


def _count(part: Part) -> int:
    """Of its rows of data."""
    return len(part.head.rows) + part.length - len(part.head.sheet.rows)


def _is_loss_matrix(part: Part, units: Table | None) -> bool:
    if units is None or not 0 <= part.length - len(units.rows) <= 4:
        return False
    size = len(units.rows)
    rows = [[plain(cell) for cell in row.cells[-size:]] for row in part.fresh_sheet().rows]
    small = [row for row in rows if all(value is not None and abs(value) < 1 for value in row)]
    is_called_so = re.search(r"(?i)loss|kron|(?<![a-z])b(?![a-z])", part.name)
    is_bare = not part.head.has_header
    return bool(is_called_so or is_bare) and sum(len(row) == size for row in small) >= size > 1
