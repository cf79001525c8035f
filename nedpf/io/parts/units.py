"""A fleet from its main table, and those that add units, columns or fuel prices to it."""

from dataclasses import replace
from typing import NamedTuple

from nedpf.base.errors import InputError
from nedpf.base.spelling import word_of
from nedpf.io.cells.header_row import find_table
from nedpf.io.cells.rows import Sheet
from nedpf.io.cells.source import faults_in
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.headers import header_score
from nedpf.io.fleet.formats.genx_kinds import FLAG_OF_FILE
from nedpf.io.fleet.formats.rts_gmlc import VOLUMES
from nedpf.io.fleet.reader import Answers, ParsedFleet, read_units
from nedpf.io.parts import roles
from nedpf.io.parts.fuels import add_prices, fill_prices
from nedpf.io.parts.joining import add_column, add_columns, add_rows
from nedpf.io.parts.part import Part

ADDING = (roles.UNITS, roles.MORE, roles.STORES, roles.FUELS)


class Joined(NamedTuple):
    """`series` are prices by period. `failed` has why each table that was left out did not fit."""

    units: ParsedFleet
    series: dict[str, list[Sheet]]
    failed: dict[Part, InputError]


def joined_units(main: Part, others: dict[Part, str], answers: Answers, label: str) -> Joined:
    """A table that only happens to be in a file is left out if the rest can do without it."""
    optional = [part for part in others if part.is_extra and part.name not in answers.roles]
    try:
        return _joined(main, others, optional, answers, label)
    except InputError as error:
        needed = {part: role for part, role in others.items() if part not in optional}
        if len(needed) == len(others):
            raise
        try:
            joined = _joined(main, needed, [], answers, label)
        except InputError:
            raise error from None
        return joined._replace(failed=dict.fromkeys(optional, error))


def _joined(
    main: Part, others: dict[Part, str], optional: list[Part], answers: Answers, label: str
) -> Joined:
    table = _table(main)
    not_kept = []
    series = {}
    failed = {}
    for part in sorted(others, key=lambda part: ADDING.index(others[part])):
        try:
            with faults_in("" if part in optional else part.name):
                sentences, prices = _add(table, _table(part), others[part])
        except InputError as error:
            if part not in optional:
                raise
            failed[part] = error
            continue
        not_kept += [f"{part.name}: {sentence}" for sentence in sentences]
        if prices:
            series[part.name] = [prices]
    if answers.fuel_prices:
        fill_prices(table, answers.fuel_prices)
    with faults_in(label):
        case, fields = read_units(main.source.stem, table, answers)
    case = replace(case, not_kept=(*case.not_kept, *not_kept))
    return Joined(ParsedFleet(case, fields), series, failed)


def _table(part: Part) -> Table:
    table = find_table([part.fresh_sheet()], header_score)
    words = set(map(word_of, table.labels))
    flag = FLAG_OF_FILE.get(word_of(part.source.stem)) or FLAG_OF_FILE.get(word_of(part.title))
    if flag and {"resource", "existingcapmw"} <= words and word_of(flag) not in words:
        add_column(table, flag, [1.0] * len(table.rows))
    return table


def _add(units: Table, more: Table, role: str) -> tuple[list[str], Sheet | None]:
    if role == roles.FUELS:
        return add_prices(units, more)
    if role == roles.UNITS:
        add_rows(units, more)
        return [], None
    if role == roles.STORES and VOLUMES[0] in more.labels:
        # RTS-GMLC models a battery as two reservoirs, of which the upper holds its energy.
        more.rows = [row for row in more.rows if "tail" not in row.cells]
        return add_columns(units, more, VOLUMES), None
    return add_columns(units, more), None
