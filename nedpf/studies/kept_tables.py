"""The tables that a study was read from, so that one can be replaced and the others stay."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from nedpf.io.cells.measures import word_of
from nedpf.io.cells.numbers import as_text
from nedpf.io.cells.rows import Sheet, filled, sheets_of
from nedpf.io.cells.source import Source
from nedpf.io.cells.table import Table
from nedpf.io.fleet.reader import Answers
from nedpf.io.parts import roles
from nedpf.io.parts.joining import keys_of, names_in
from nedpf.io.parts.part import Part, opened
from nedpf.io.profile.columns import is_reserve, mentions_load
from nedpf.io.profile.remarked import REQUIREMENT, remarked
from nedpf.io.profile.requirements import reserve_in_title
from nedpf.io.profile.time_axis import time_role
from nedpf.io.unit_names import UnitFinder
from nedpf.model.case import Case
from nedpf.model.fleet import Fleet
from nedpf.model.schema.fields import FUEL_TERMS

DEMAND = "demand"
_HEADER_ROWS = 20
_RAMPS = ("ramp_up", "ramp_down")
# The native fields that other columns come down to.
_GIVES = {
    "letter": ("a", "b", "c"),
    "cost_equation": ("a", "b", "c"),
    "vom": ("b",),
    "heat_rate": FUEL_TERMS,
    "efficiency": FUEL_TERMS,
    "heat_equation": FUEL_TERMS,
    "ramp": _RAMPS,
    "ramp_pu": _RAMPS,
    "round_trip_efficiency": ("charge_efficiency", "discharge_efficiency"),
}


@dataclass(frozen=True, eq=False)
class KeptTable:
    """Only its file's bytes are held. With the file's own `name`, it is the whole file.

    It `gives` units by name, fields of units, or quantities over time. Later files stand in for
    the columns that are `dropped`.
    """

    role: str
    name: str
    source: Source
    labels: tuple[str, ...] = ()
    gives: frozenset[str] = frozenset()
    answers: Answers = field(default_factory=Answers)
    dropped: frozenset[str] = frozenset()

    @classmethod
    def of(cls, part: Part, role: str, case: Case) -> "KeptTable":
        gives = {role}
        if role == roles.SERIES:
            gives = _quantities_in(part, case)
        elif role == roles.UNITS:
            gives = fields_in(part) | {f"unit {name}" for name in names_in(part.table())}
        elif role != roles.FUELS:
            gives = fields_in(part)
        return cls(role, part.name, part.source, tuple(part.head.labels), frozenset(gives))

    def part(self) -> Part:
        """Of a whole file, the one with its `labels`."""
        parts = opened([self.source]).parts
        named = [part for part in parts if part.name == self.name]
        alike = (part for part in parts if part.sheet and tuple(part.head.labels) == self.labels)
        return named[0] if named else next(alike)

    def sheets(self) -> list[Sheet]:
        if self.name == self.source.name:
            sheets = sheets_of(self.source)
        else:
            sheets = [self.part().fresh_sheet()]
        return [_without_columns(sheet, self.dropped) for sheet in sheets]

    def less(self, quantities: frozenset[str], fleet: Fleet) -> "KeptTable":
        """A series without its columns of these. A long table has none to drop."""
        head = self.part().head
        dropped = {
            head.labels[k]: quantity
            for k, quantity in _quantities_by_column(head, fleet).items()
            if quantity in quantities
        }
        gives = self.gives - set(dropped.values())
        return replace(self, gives=gives, dropped=self.dropped | set(dropped))

    def is_replaced_by(self, new: "KeptTable") -> bool:
        is_pasted = not self.source.suffix
        if (self.role, self.name) == (new.role, new.name) and not is_pasted:
            return True
        shared = self.gives & new.gives
        if self.role == roles.UNITS:
            return any(each.startswith("unit ") for each in shared)
        return bool(shared)


def staying(old: Iterable[KeptTable], new: Sequence[KeptTable]) -> list[KeptTable]:
    return [table for table in old if not any(map(table.is_replaced_by, new))]


def parts_beside(tables: Iterable[KeptTable], others: Sequence[Part]) -> dict[Part, str]:
    """With their roles. Tables are told apart by name, and all pasted text has one name."""
    taken = {part.name for part in others}
    parts = {}
    for table in tables:
        name = table.name
        while name in taken:
            name += " (earlier)"
        taken.add(name)
        parts[replace(table.part(), name=name)] = table.role
    return parts


def fields_in(part: Part) -> set[str]:
    keys = keys_of(part.head) - {"name", "fuel"}
    return {native for key in keys for native in _GIVES.get(key, [key.removesuffix("_pu")])}


def _without_columns(sheet: Sheet, labels: frozenset[str]) -> Sheet:
    headers = ([*map(as_text, row.cells)] for row in sheet.rows[:_HEADER_ROWS])
    places = {k for header in headers for k, label in enumerate(header) if label in labels}
    if not places:
        return sheet
    records = (
        (row.line, [cell for k, cell in enumerate(row.cells) if k not in places])
        for row in sheet.rows
    )
    return replace(sheet, rows=filled(records))


def _quantities_in(part: Part, case: Case) -> set[str]:
    fleet = case.fleet
    # A long table names its units in a column.
    units = map(UnitFinder(fleet).find, dict.fromkeys(names_in(part.head)))
    found = {f"available {fleet.labels[i]}" for i in units if i is not None}
    found.update(_quantities_by_column(part.head, fleet).values())
    if not found and (reserve := reserve_in_title(part.name, case.reserves)):
        return {f"{REQUIREMENT} {word_of(reserve)}"}
    return found or {DEMAND}


def _quantities_by_column(head: Table, fleet: Fleet) -> dict[int, str]:
    """A market's price stands in place of a demand, so it counts as one."""
    finder = UnitFinder(fleet)
    fuels = set(map(word_of, fleet.fuel)) - {""}
    found = {}
    for k, label in enumerate(head.labels):
        if column := remarked(head, k, finder):
            found[k] = f"{column.what} {word_of(column.name)}"
        elif (unit := finder.in_header(label)) is not None:
            found[k] = f"available {fleet.labels[unit]}"
        elif word_of(label) in fuels:
            found[k] = f"price {word_of(label)}"
        elif is_reserve(label):
            found[k] = "reserve"
        elif mentions_load(label) and not time_role(label):
            found[k] = DEMAND
    return found
