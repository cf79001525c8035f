"""What tables add to a case beyond its units: a network, reserves, losses and a profile."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Records
from nedpf.base.errors import InputError
from nedpf.base.spelling import word_of
from nedpf.base.words import listing
from nedpf.io import own_network
from nedpf.io.cells.rows import Sheet
from nedpf.io.cells.source import faults_in
from nedpf.io.interfaces import read_interfaces
from nedpf.io.loss_table import read_losses
from nedpf.io.matpower.reader import read_matpower
from nedpf.io.own_network import BusNumbers, blank_records, network_of, read_table
from nedpf.io.parts import roles
from nedpf.io.parts.part import Part
from nedpf.io.profile.reader import read_for
from nedpf.io.reserves import CLASSES, read_reserves
from nedpf.model.case import Case
from nedpf.model.line_names import own_names
from nedpf.model.network import Network, checked, interface_problems
from nedpf.model.notes import about
from nedpf.model.reserve_table import Requirement
from nedpf.model.reserves import eligibility

_KINDS = {
    roles.LINES: own_network.LINES,
    roles.BUSES: own_network.BUSES,
    roles.DC_LINES: own_network.DC_LINES,
}
OF_A_NETWORK = (roles.NETWORK, *_KINDS)


def with_network(case: Case, parts: dict[Part, str]) -> Case:
    for role in _KINDS:
        givers = [part.name for part in parts if parts[part] in (role, roles.NETWORK)]
        if len(givers) > 1 and roles.NETWORK in parts.values():
            raise InputError(f"{listing(givers)} each give the {role}. Keep one.")
    by_role = {role: part for part, role in parts.items()}
    if lender := by_role.get(roles.NETWORK):
        return _with_lent_network(case, lender)
    old = case.network
    numbers = BusNumbers(old)
    records: dict[str, Records] = {role: blank_records(kind, 0) for role, kind in _KINDS.items()}
    line_names: list[str] = []
    # A bus that a line names is no totals row, so the lines come first.
    for part, role in sorted(parts.items(), key=lambda each: each[1] == roles.BUSES):
        with faults_in(part.name):
            own, names, notes, not_kept = read_table(part.table(), _KINDS[role], numbers)
            records[role] = _together(records[role], own, role) if len(records[role]) else own
        line_names += names if role == roles.LINES else []
        case = replace(case, notes=(*case.notes, *about(role, notes)))
        case = replace(case, not_kept=(*case.not_kept, *about(role, not_kept)))
    buses = records[roles.BUSES] if roles.BUSES in by_role else None
    if buses is not None and len(by_role) == 1 and old is None:
        return _with_summed_load(case, by_role[roles.BUSES], buses)
    # The tables that are not given anew stay.
    if old and buses is None and old.load_mw:
        buses = old.buses
    lines = old.branches if old and roles.LINES not in by_role else records[roles.LINES]
    links = old.links if old and roles.DC_LINES not in by_role else records[roles.DC_LINES]
    network = network_of(lines, buses, links, numbers, case.fleet)
    if old and lines is old.branches:
        network = replace(network, base_mva=old.base_mva, line_names=old.line_names)
    else:
        network = replace(network, line_names=own_names(line_names))
    if old and not interface_problems(replace(network, interfaces=old.interfaces)):
        network = replace(network, interfaces=old.interfaces)
    elif old:
        gone = "The interfaces are left out, since the new lines do not have all of theirs."
        case = replace(case, not_kept=(*case.not_kept, *about(roles.INTERFACES, [gone])))
    return _on(case, network)


def with_interfaces(case: Case, parts: dict[Part, str]) -> Case:
    if case.network is None:
        raise InputError("Interfaces are made of lines. Give a table of those too.")
    interfaces = []
    for part in parts:
        table = part.table()
        with faults_in(part.name):
            own, not_kept = read_interfaces(table)
        interfaces += own
        case = replace(case, notes=(*case.notes, *about(roles.INTERFACES, table.notes)))
        case = replace(case, not_kept=(*case.not_kept, *not_kept))
    return replace(case, network=checked(replace(case.grid(), interfaces=tuple(interfaces))))


def with_reserves(case: Case, parts: dict[Part, str]) -> Case:
    reserves: list[Requirement] = []
    for part in parts:
        table = part.table()
        with faults_in(part.name):
            own, not_kept = read_reserves(table)
            unknown = eligibility(replace(case, reserves=tuple(own))).unknown
            if unknown and CLASSES not in map(word_of, table.labels):
                raise InputError(
                    f"No unit answers to {listing(unknown, 6)}. Give units by name or by fuel, "
                    "joined by “;”, or as in “area 1” beside a table of buses that has areas."
                )
        reserves += own
        case = replace(case, notes=(*case.notes, *about(roles.RESERVES, table.notes)))
        case = replace(case, not_kept=(*case.not_kept, *not_kept))
    return replace(case, reserves=tuple(reserves))


def _together(first: Records, second: Records, role: str) -> Records:
    """Lines between other buses, or the buses and the loads at some of them."""
    if role != roles.BUSES:
        ends = ["from_bus", "to_bus"]
        if not {*first[ends].tolist()} & {*second[ends].tolist()}:
            return np.concatenate([first, second])
    elif first["p_mw"].any() != second["p_mw"].any():
        buses, loads = (second, first) if first["p_mw"].any() else (first, second)
        buses = np.concatenate([buses, loads[~np.isin(loads["bus"], buses["bus"])]])
        row_of = {bus: row for row, bus in enumerate(buses["bus"].tolist())}
        for name in ("p_mw", "q_mvar"):
            buses[name] = np.bincount(
                [row_of[bus] for bus in loads["bus"]], loads[name], len(buses)
            )
        return buses
    raise InputError(f"It repeats the {role} of another table. Keep one.")


def _with_summed_load(case: Case, part: Part, buses: Records) -> Case:
    if len(buses) > 1 and not (part.is_packed or part.is_extra):
        raise InputError(f"{part.name} is a table of buses. Give it together with one of lines.")
    note = f"There are no lines, so {part.name} gives only the sum of its loads."
    demand_mw = float(buses["p_mw"].sum()) or case.demand_mw
    return replace(case, demand_mw=demand_mw, notes=(*case.notes, note))


def _with_lent_network(case: Case, part: Part) -> Case:
    with faults_in(part.name):
        lender = read_matpower(part.source, costs=False)
    note = f"{part.name} lends its network and its load. Its own units are not used."
    return _on(replace(case, notes=(*case.notes, note, *lender.notes)), lender.grid())


def _on(case: Case, network: Network) -> Case:
    network.rows_of(case.fleet)  # A unit that is on no bus is refused here.
    return replace(case, network=network, demand_mw=network.load_mw or case.demand_mw)


def with_losses(case: Case, parts: dict[Part, str]) -> Case:
    part, *others = parts
    if others:
        raise InputError(f"{listing(each.name for each in parts)} each give the losses. Keep one.")
    with faults_in(part.name):
        losses, notes = read_losses([part.fresh_sheet()], case.fleet)
    return replace(case, losses=losses, notes=(*case.notes, *notes))


def with_profile(case: Case, parts: dict[Part, str], prices: dict[str, list[Sheet]]) -> Case:
    tables = {part.name: [part.fresh_sheet()] for part in parts}
    with faults_in(next(iter(tables)) if len(tables | prices) == 1 else ""):
        reading = read_for(case, list((tables | prices).items()))
    return replace(case, profile=reading.profile, currency=reading.currency)
