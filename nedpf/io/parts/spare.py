"""The tables that a folder or a workbook happens to hold, and that its case can do without."""

import re
from collections import Counter

from nedpf.io.cells.no_bearing import words_of
from nedpf.io.own_network import BUSES, DC_LINES, LINES, fields_in
from nedpf.io.parts import roles
from nedpf.io.parts.joining import names_in
from nedpf.io.parts.part import Part
from nedpf.io.profile.columns import is_price, is_reserve, mentions_load
from nedpf.io.profile.remarked import REQUIREMENT
from nedpf.io.profile.requirements import reserve_in_title
from nedpf.io.unit_names import UnitFinder
from nedpf.model.case import Case
from nedpf.model.fleet import Fleet

_HEADER_ROWS = 3


def repeated_units(parts: list[Part]) -> dict[Part, str]:
    """Of tables of units, those that name a unit again. Each comes with the reason."""
    known: set[str] = set()
    found = {}
    for part in parts:
        names = set(names_in(part.head)) - {""} if part.sheet else set()
        if part is not parts[0] and (not known or not names or known & names):
            found[part] = f"They need other names than those in {parts[0].name}."
        elif _lies_apart(part, parts[0]):
            found[part] = f"It is in another folder than {parts[0].name}, and shares no header."
        else:
            known |= names
    return found


def _lies_apart(part: Part, main: Part) -> bool:
    is_below = part.source.name.count("/") > main.source.name.count("/")
    return is_below and not set(part.head.labels) & set(main.head.labels)


def spare_for_a_network(parts: dict[Part, str], fleet: Fleet) -> dict[Part, str]:
    """Of two that give the same, the earlier stays. Buses and their loads may come apart."""
    found = {}
    given: dict[object, Part] = {}
    for part in sorted(parts, key=lambda each: each.sheet is None):
        role = parts[part]
        gives: list[object] = [roles.BUSES, roles.LINES] if role == roles.NETWORK else [role]
        if role == roles.BUSES and part.sheet and "p_mw" in fields_in(part.head.labels, BUSES):
            gives = ["loads"]
        elif role in (roles.LINES, roles.DC_LINES):
            kind = LINES if role == roles.LINES else DC_LINES
            fields = fields_in(part.head.labels, kind)
            if missing := [name for name in kind.needed if name not in fields]:
                found[part] = f"It has no column {missing[0]}."
                continue
            ends = (part.head.texts(fields[end][0]) for end in kind.needed[:2])
            gives = [(role, frozenset(pair)) for pair in zip(*ends, strict=True)]
        if rival := next(filter(None, map(given.get, gives)), None):
            found[part] = f"{rival.name} gives the same."
        elif role != roles.BUSES and not any(fleet.bus):
            found[part] = "No unit has a bus."
        else:
            given |= dict.fromkeys([role, *gives], part)
    return found


def spare_series(parts: list[Part], case: Case) -> dict[Part, str]:
    """Those that say nothing of the case, or are at another resolution than its load."""
    finder = UnitFinder(case.fleet)
    of_reserves = [part for part in parts if _is_of_a_reserve(part, case)]
    loads = [part for part in parts if any(map(mentions_load, (part.title, *part.head.labels)))]
    others = [part for part in parts if part not in (*loads, *of_reserves)]
    silent = [part for part in others if not _is_of_the_case(part, finder)]
    if not loads and len(silent) == 1:
        loads.append(silent.pop())
    found = dict.fromkeys(silent, "")
    parts = [part for part in parts if part not in found]
    usual = Counter(part.length for part in loads or parts).most_common(1)
    for part in parts:
        lengths = [part.length, _length_if_wide(part)] if part in of_reserves else [part.length]
        if all(abs(length - usual[0][0]) > _HEADER_ROWS for length in lengths):
            found[part] = "It is not as long as the other series."
        for other in parts:
            is_named_so = part.title != other.title and part.title.startswith(other.title)
            if is_named_so and part.head.labels == other.head.labels:
                found[part] = f"{other.name} gives the same."
    return found


def _is_of_a_reserve(part: Part, case: Case) -> bool:
    says_so = any(REQUIREMENT in label.lower() for label in part.head.labels)
    return bool(case.reserves and (says_so or reserve_in_title(part.name, case.reserves)))


def _length_if_wide(part: Part) -> int:
    """With a row for each day, and a numbered column for each period of it."""
    return (part.length - 1) * sum(label.isdecimal() for label in part.head.labels)


def _is_of_the_case(part: Part, finder: UnitFinder) -> bool:
    return is_price(part.title) or any(
        finder.in_header(label) is not None
        or is_price(label)
        or is_reserve(label)
        or re.match(r"(bus|node|area) \d", words_of(label))
        for label in part.head.labels
    )
