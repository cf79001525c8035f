"""A case from several files. Each gets its role by what it holds, so their order is free."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from nedpf.base.arrays import Records
from nedpf.base.errors import InputError, Problem
from nedpf.base.words import listing
from nedpf.io.cells.header_row import find_table
from nedpf.io.cells.rows import sheets_of
from nedpf.io.cells.source import Source, faults_in
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.headers import HAS_CAPACITY, header_score, recognise
from nedpf.io.fleet.scripts import script_sheet
from nedpf.io.matpower.reader import read_matpower
from nedpf.io.own_network import BUSES, LINES, Kind, fields_in, network_of, read_table
from nedpf.io.profile.reader import read_files
from nedpf.io.profile.time_axis import time_role
from nedpf.model.case import Case
from nedpf.model.network import Network

_COSTS = ("a", "b", "c", "letter", "fuel_price", "heat_rate", "vom", "block_price")


@dataclass
class CaseFiles:
    """`others` have no role by their columns: they are the units, or else a profile."""

    matpower: list[Source] = field(default_factory=list)
    lines: list[tuple[Source, Table]] = field(default_factory=list)
    buses: list[tuple[Source, Table]] = field(default_factory=list)
    fleets: list[Source] = field(default_factory=list)
    others: list[Source] = field(default_factory=list)

    @classmethod
    def of(cls, sources: Sequence[Source]) -> "CaseFiles":
        files = cls()
        for source in sources:
            with faults_in(source.name):
                files._add(source)
        return files

    def _add(self, source: Source) -> None:
        if source.suffix == ".m" and not script_sheet(source.text()[0]):
            self.matpower.append(source)
            return
        if source.suffix in (".m", ".json"):
            self.fleets.append(source)
            return
        table = find_table(sheets_of(source), _score)
        if _is_lines(table.labels):
            self.lines.append((source, table))
        elif _is_fleet(table.labels):
            self.fleets.append(source)
        elif _is_buses(table):
            self.buses.append((source, table))
        else:
            self.others.append(source)

    def take_units(self) -> Source | None:
        """The file of units, which then has no other role. None if there is only a network."""
        for candidates in (self.fleets, self.matpower, self.others):
            if candidates:
                return candidates.pop(0)
        return None

    def added_to(self, case: Case) -> Case:
        """The case with the network and the profile that the files hold."""
        if self.fleets:
            raise InputError(
                f"{self.fleets[0].name} is a second table of units. Put all units in one table."
            )
        networks = [*self.matpower, *(source for source, _ in self.lines)]
        tables_of_buses = [*self.matpower, *(source for source, _ in self.buses)]
        for noun, sources in (("lines", networks), ("buses", tables_of_buses)):
            if len(sources) > 1:
                names = listing(source.name for source in sources)
                raise InputError(f"{names} each give the {noun}. Keep one.")
        if self.matpower:
            case = _with_lent_network(case, self.matpower[0])
        elif self.lines or self.buses:
            case = self._with_tables(case)
        if self.others:
            case = _with_profile(case, self.others)
        return case

    def _with_tables(self, case: Case) -> Case:
        if not self.lines:
            raise InputError(
                f"{self.buses[0][0].name} is a table of buses. Give it together with one of lines."
            )
        case, lines = _read(case, *self.lines[0], LINES)
        buses = None
        if self.buses:
            case, buses = _read(case, *self.buses[0], BUSES)
        return _with_network(case, network_of(lines, buses, case.fleet.bus_numbers))


def _score(labels: list[str]) -> int:
    of_network = max(len(fields_in(labels, kind)) for kind in (LINES, BUSES))
    return max(header_score(labels), of_network if of_network > 1 else 0)


def _is_lines(labels: list[str]) -> bool:
    return {"from_bus", "to_bus"} <= fields_in(labels, LINES).keys()


def _is_fleet(labels: list[str]) -> bool:
    keys = {column.key.partition(":")[0] for column in map(recognise, labels) if column}
    has_capacity = header_score(labels) > HAS_CAPACITY
    return has_capacity and (bool(keys & set(_COSTS)) or "bus" not in fields_in(labels, BUSES))


def _is_buses(table: Table) -> bool:
    """A profile with a row for each bus and time has a column of times too."""
    return "bus" in fields_in(table.labels, BUSES) and not any(map(time_role, table.labels))


def _read(case: Case, source: Source, table: Table, kind: Kind) -> tuple[Case, Records]:
    """With what there is to say of the table in the case's notes."""
    with faults_in(source.name):
        records, notes, not_kept = read_table(table, kind)
    notes = [f"{source.name} is read as the {kind.noun}.", *notes]
    case = replace(case, notes=(*case.notes, *notes), not_kept=(*case.not_kept, *not_kept))
    return case, records


def _with_lent_network(case: Case, source: Source) -> Case:
    with faults_in(source.name):
        lender = read_matpower(source, costs=False)
    note = f"{source.name} lends its network and its load. Its own units are not used."
    return _with_network(replace(case, notes=(*case.notes, note, *lender.notes)), lender.grid())


def _with_network(case: Case, network: Network) -> Case:
    network.rows_of(case.fleet)  # A unit that is on no bus is refused here.
    return replace(case, network=network, demand_mw=network.load_mw or case.demand_mw)


def _with_profile(case: Case, sources: list[Source]) -> Case:
    names = listing(source.name for source in sources)
    try:
        profile = read_files(sources, case.fleet).profile
    except InputError as error:
        doubt = f"{names}: no units, lines or buses were found, and as a profile it fails too."
        raise InputError([Problem(doubt), *error.problems]) from None
    return replace(case, profile=profile, notes=(*case.notes, f"Read as its profile: {names}."))
