"""Reading one of a fleet's tables anew, beside those that it already has."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nedpf.base.errors import InputError
from nedpf.io.cells.fuel_units import fuel_unit
from nedpf.io.cells.measures import word_of
from nedpf.io.cells.source import Source
from nedpf.io.cells.writer import csv_text
from nedpf.io.fleet.reader import Answers, read_columns
from nedpf.io.fleet.writer import fleet_columns
from nedpf.io.parts import roles
from nedpf.io.parts.joining import names_in
from nedpf.io.parts.part import Opened, Part, opened
from nedpf.io.parts.reader import Reading, read_opened
from nedpf.model.case import Case
from nedpf.model.fleet import Fleet
from nedpf.model.notes import subject_of
from nedpf.model.schema.fields import FIELDS
from nedpf.studies.kept_tables import KeptTable, fields_in, parts_beside
from nedpf.studies.unit_values import rows_by_unit


def read_with(found: Opened, answers: Answers, kept: Sequence[KeptTable]) -> Reading:
    """As if the tables that are `kept` had been uploaded too."""
    earlier = parts_beside(kept, found.parts)
    chosen = {part.name: role for part, role in earlier.items() if role != roles.UNITS}
    found = replace(found, parts=[*found.parts, *earlier])
    return read_opened(found, replace(answers, roles={**chosen, **answers.roles}))


def with_table(case: Case, part: Part, role: str, answers: Answers) -> Case:
    """The fleet with the fields that a table of fuels or of more columns gives, and its notes."""
    fleet = case.fleet
    places = _units_spoken_of(case, part, role)
    units = rows_by_unit(fleet)
    replaced = {"fuel_price"} if role == roles.FUELS else fields_in(part)
    keys = [key for key in fleet_columns(fleet) if key not in replaced]
    rows = [row for place in places for row in units[place]]
    # With their units of measure, the reader has no doubts about our own columns.
    columns = {FIELDS[key].label(""): [row[key] for row in rows] for key in keys}
    (own,) = opened([Source("The units in use", csv_text(columns).encode())]).parts
    answers = replace(answers, roles={own.name: roles.UNITS, part.name: role})
    read = read_opened(Opened([own, part]), answers).case
    for place, unit in zip(places, rows_by_unit(read.fleet), strict=True):
        units[place] = unit
    rows = [row for unit in units for row in unit]
    fleet = read_columns({key: [row[key] for row in rows] for key in rows[0]}, case.currency).fleet
    return replace(
        case,
        fleet=fleet,
        notes=(*case.notes, *(each for each in read.notes if subject_of(each) == role)),
        not_kept=(*case.not_kept, *read.not_kept),
    )


def with_stores(case: Case, part: Part, tables: Sequence[KeptTable]) -> Case:
    """Their volumes mean something only beside the units' own columns, so those are read again."""
    units = [table for table in tables if table.role == roles.UNITS]
    if not units:
        raise InputError(f"{part.name} is a table of storage. Upload it together with the units.")
    kept = [table for table in tables if table.role != roles.STORES]
    answers = replace(units[0].answers, roles={part.name: roles.STORES})
    return replace(read_with(Opened([part]), answers, kept).case, name=case.name)


def prices_in_use(fleet: Fleet, fuels: Sequence[str], per: str) -> dict[str, float]:
    """In `per`, such as $/GJ, for those of the fuels whose units all pay one price."""
    wanted = fuel_unit(per.rpartition("/")[2])
    paid: dict[str, set[float]] = {}
    for k in np.flatnonzero(fleet.burns).tolist():
        own = fuel_unit(fleet.fuel_unit[k])
        factor = wanted.size / own.size if own.kind == wanted.kind else np.nan
        paid.setdefault(word_of(fleet.fuel[k]), set()).add(float(fleet.fuel_price[k] * factor))
    prices = {fuel: paid.get(word_of(fuel), set()) for fuel in fuels}
    return {fuel: own.pop() for fuel, own in prices.items() if len(own) == 1}


def _units_spoken_of(case: Case, part: Part, role: str) -> list[int]:
    fleet = case.fleet
    table = part.table()
    if role != roles.FUELS:
        names = set(map(word_of, names_in(table)))
        named = [k for k, name in enumerate(fleet.names) if word_of(name) in names]
        return named or list(range(len(fleet)))
    texts = [*table.labels, *(text for k in range(len(table.labels)) for text in table.texts(k))]
    words = set(map(word_of, texts)) - {""}
    burning = [k for k in np.flatnonzero(fleet.burns).tolist() if word_of(fleet.fuel[k]) in words]
    if not burning:
        raise InputError(
            f"No unit of the fuels in {part.name} has a heat rate, so their prices would change "
            "nothing. If a, b and c are the fuel burned, upload it together with the units."
        )
    return burning
