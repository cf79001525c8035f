"""What uploaded files are to the case in use."""

from collections.abc import Mapping

from nedpf.io.cells.source import Source
from nedpf.io.cells.table import Table
from nedpf.io.cells.writer import csv_text
from nedpf.io.fleet.columns.headers import header_score, recognise
from nedpf.io.parts import roles
from nedpf.io.parts.joining import keys_of, names_in
from nedpf.io.parts.part import Opened, Part, opened
from nedpf.io.profile.columns import is_demand, is_price
from nedpf.io.profile.time_axis import time_role
from nedpf.io.pypsa.reader import is_pypsa
from nedpf.io.unit_names import UnitFinder
from nedpf.model.fleet import Fleet


def roles_beside(
    found: Opened, fleet: Fleet, chosen: Mapping[str, str], usual: str
) -> dict[Part, str] | None:
    """None if they bring units of their own. `usual` is the role of a file that shows none."""
    if found.strays or found.faults or is_pypsa(found.parts):
        return None
    units = _names_and_fuels(fleet)
    given = {
        part: chosen.get(part.name) or _role(part, units, fleet, usual) for part in found.parts
    }
    if roles.UNITS in given.values() or set(given.values()) <= {roles.NONE}:
        return None
    return given


def sets_fields(part: Part, fleet: Fleet) -> bool:
    """Whether it has only known columns, for units that the fleet has."""
    if part.sheet is None or not all(map(recognise, part.head.labels)):
        return False
    names = set(names_in(part.table()))
    return bool(names) and names <= set(fleet.names)


def _names_and_fuels(fleet: Fleet) -> Table:
    text = csv_text({"name": fleet.names, "fuel": fleet.fuel, "p_max": fleet.curves.p_max.tolist()})
    (part,) = opened([Source("units.csv", text.encode())]).parts
    return part.table()


def _role(part: Part, units: Table, fleet: Fleet, usual: str) -> str:
    if part.sheet is None:
        return roles.UNITS
    own = roles.own_role(part)
    if own in ("", roles.UNITS) and _is_over_time(part, fleet, looks_like_units=bool(own)):
        return roles.SERIES
    if keys_of(part.head) == {"fuel", "fuel_price"} and len(part.head.labels) == 2:
        return roles.FUELS  # Even if the fleet burns none of them.
    role = own or roles.role_beside(part, units)
    has_own_names = not set(names_in(part.head)) <= set(fleet.names)
    is_doubtful = role == roles.MORE and (has_own_names or not names_in(part.head))
    if role not in (roles.SERIES, roles.NONE) and not is_doubtful:
        return role
    is_among_others = part.is_extra or part.is_packed
    is_filler = is_among_others and part.head.has_header and not header_score(part.head.labels)
    return role if is_filler else usual


def _is_over_time(part: Part, fleet: Fleet, *, looks_like_units: bool) -> bool:
    """A fleet too may have a column of years, or one of demand."""
    head = part.head
    names = names_in(head)
    has_times = any(map(time_role, head.labels))
    if names and (len(set(names)) == len(names) or not has_times):
        return False
    if looks_like_units:
        return has_times and not keys_of(head) & {"p_min", "letter", "heat_rate"}
    if roles.role_beside(part, None) == roles.BUSES:
        return False
    finder = UnitFinder(fleet)
    names_a_unit = head.has_header and any(
        finder.in_header(label) is not None for label in head.labels
    )
    is_bare = len(head.labels) == 1 and not (part.is_extra or part.is_packed)
    has_only_prices = head.has_header and all(map(is_price, head.labels))
    has_demand = any(map(is_demand, head.labels))
    return has_times or names_a_unit or is_bare or has_only_prices or has_demand
