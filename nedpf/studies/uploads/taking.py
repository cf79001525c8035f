"""The study that follows from some uploaded files."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.source import Source
from nedpf.io.fleet.columns.questions import FuelPricesUnknownError, UnknownColumnsError
from nedpf.io.fleet.reader import Answers
from nedpf.io.parts import naming, roles
from nedpf.io.parts.additions import OF_A_NETWORK
from nedpf.io.parts.joining import names_in
from nedpf.io.parts.part import Opened, Part, opened
from nedpf.io.parts.reader import Reading, read_opened
from nedpf.io.parts.units import ADDING
from nedpf.model.case import Case
from nedpf.model.fleet import Fleet
from nedpf.model.schema.options import PRODUCTS
from nedpf.studies.choices import obstacle, with_settings_from
from nedpf.studies.kept_tables import KeptTable, staying
from nedpf.studies.study import Study
from nedpf.studies.study_file import is_study
from nedpf.studies.uploads import series
from nedpf.studies.uploads.fleet_tables import prices_in_use, read_with, with_stores, with_table
from nedpf.studies.uploads.given import roles_beside, sets_fields
from nedpf.studies.uploads.revision import is_revision, revised, without
from nedpf.studies.uploads.saying import what_changed

_AS_THEY_STAND = (*OF_A_NETWORK, roles.INTERFACES, roles.RESERVES, roles.LOSSES)
_OF_NO_CASE = (roles.SERIES, roles.NONE)
_MARK_OF_A_COPY = re.compile(r"(?i)( - copy| copy)?( ?\(\d+\))?$")


class Taken(NamedTuple):
    """`line` tells the user what was replaced. With `has_units`, the files brought some."""

    study: Study
    reading: Reading
    line: str
    has_units: bool
    is_new: bool = False


def study_from_files(
    sources: Sequence[Source],
    answers: Answers,
    current: Study,
    usual: str = roles.UNITS,
    earlier: Reading | None = None,
) -> Taken:
    """`usual` is the role of a file that shows none. `earlier` is a reading of these very files."""
    if any(map(is_study, sources)):
        raise InputError("A study file holds a whole case. Open it by itself.")
    sources = _without_copies(sources)
    found = opened(sources)
    if earlier:
        changed = {
            was for name, was in earlier.roles.items() if answers.roles.get(name, was) != was
        }
        current = without(current, changed)
    read = partial(_taken, sources, found, current, usual, earlier is not None)
    try:
        return read(answers)
    except (FuelPricesUnknownError, UnknownColumnsError) as doubt:
        # Of its own units, the study may know what the files leave out.
        with suppress(InputError):
            if taken := _answered_by(current.case.fleet, doubt, found, answers, read):
                return taken
        raise


def _answered_by(
    fleet: Fleet,
    doubt: FuelPricesUnknownError | UnknownColumnsError,
    found: Opened,
    answers: Answers,
    read: Callable[[Answers], Taken],
) -> Taken | None:
    if isinstance(doubt, UnknownColumnsError):
        more = [part.name for part in found.parts if sets_fields(part, fleet)]
        if answers.roles or not more or len(more) < len(found.parts):
            return None
        return read(replace(answers, roles=dict.fromkeys(more, roles.MORE)))
    prices = prices_in_use(fleet, doubt.fuels, doubt.per)
    taken = read(replace(answers, fuel_prices={**prices, **answers.fuel_prices}))
    if taken.is_new:
        return None
    return taken._replace(line=f"The fuel prices in use stay for {listing(prices)}. {taken.line}")


def _taken(
    sources: Sequence[Source],
    found: Opened,
    current: Study,
    usual: str,
    is_same_case: bool,
    answers: Answers,
) -> Taken:
    old = current.case
    if given := roles_beside(found, old.fleet, answers.roles, usual):
        study = _revised(current, Case(old.name, old.fleet), given, answers, [])
        reading = Reading(study.case, {part.name: role for part, role in given.items()})
        return Taken(study, reading, what_changed(current, study, reading.roles), has_units=False)
    if taken := _as_corrected_tables(found, answers, current, is_same_case):
        return taken
    reading = read_opened(found, answers)
    tables = _tables(found.parts, reading, answers)
    names = listing((source.name for source in sources), 4)
    if is_same_case or is_revision(old, reading.case):
        replaced = {*ADDING, *reading.roles.values()}
        study = _with_tables(revised(current, reading.case, replaced), current, tables)
        if not reading.case.profile:
            study = series.read_again(study, old)
        line = what_changed(current, study, reading.roles or {names: roles.UNITS})
        return Taken(study, reading, line, has_units=True)
    case = reading.case
    if naming.is_generic(case.name, is_one_of_several=len(sources) > 1):
        case = replace(case, name=naming.by_size(case))  # A browser does not tell the folder.
    study = replace(Study.of(case, current.demand_mw), tables=tables)
    study = study.with_profile_choice(commits=True)
    line = f"A new case from {names}, in place of {old.name}. Undo takes it back."
    return Taken(with_settings_from(study, current), reading, line, has_units=True, is_new=True)


def _without_copies(sources: Sequence[Source]) -> list[Source]:
    """Under another name, the same bytes may be another quantity."""
    firsts: dict[tuple[str, bytes], Source] = {}
    for source in sources:
        firsts.setdefault((_MARK_OF_A_COPY.sub("", source.stem), source.data), source)
    return list(firsts.values())


def answers_a_question(asked: Sequence[Source], sources: Sequence[Source]) -> bool:
    """Whether the files are the fuel prices that the units of `asked` are waiting for."""
    with suppress(InputError):
        given = roles.roles_of(opened([*asked, *sources]).parts, {}, has_units=False)
        return {role for part, role in given.items() if part.source in sources} == {roles.FUELS}
    return False


def _as_corrected_tables(
    found: Opened, answers: Answers, current: Study, is_same_case: bool
) -> Taken | None:
    """Loose tables of the study's own units, read with its other tables. None if they are not."""
    old = current.case
    if found.strays or not all(part.sheet and not part.is_packed for part in found.parts):
        return None
    given = roles.roles_of(found.parts, answers.roles, has_units=False)
    main = next(iter(given))
    if not set(names_in(main.table())) & set(old.fleet.names):
        return None
    own = {part: role for part, role in given.items() if role in ADDING or part.is_extra}
    new = [KeptTable.of(part, role, old) for part, role in own.items() if role in ADDING]
    kept = staying((table for table in current.tables if table.role in ADDING), new)
    if len([table for table in current.tables if table.role == roles.UNITS]) == 1:
        kept = [table for table in kept if table.role != roles.UNITS]
    answers = _with_earlier_answers(answers, new[0], current.tables)
    try:
        reading = read_with(replace(found, parts=list(own)), answers, kept)
    except InputError as error:
        if type(error) is not InputError:
            raise  # A question.
        return None
    if not (is_same_case or is_revision(old, reading.case)):
        return None
    rest = {part: role for part, role in given.items() if part not in own}
    tables = (*_tables(list(own), reading, answers), *kept)
    study = _revised(
        current, reading.case, rest, answers, [*ADDING, *reading.roles.values()], tables
    )
    named = {part.name: reading.roles.get(part.name, role) for part, role in given.items()}
    reading = Reading(study.case, named, reading.fields)
    return Taken(study, reading, what_changed(current, study, named), has_units=True)


def _with_earlier_answers(answers: Answers, new: KeptTable, old: Sequence[KeptTable]) -> Answers:
    """What was said of a table holds for another with the same headers."""
    before = next((table.answers for table in old if table.labels == new.labels), Answers())
    return replace(
        answers,
        quadratic=answers.quadratic or before.quadratic,
        columns={**before.columns, **answers.columns},
    )


def _tables(parts: Sequence[Part], reading: Reading, answers: Answers) -> tuple[KeptTable, ...]:
    """A network and losses need none: they are replaced as they stand in the case."""
    given = {part: reading.roles.get(part.name, "") for part in parts if part.sheet}
    return tuple(
        replace(KeptTable.of(part, role, reading.case), answers=answers)
        for part, role in given.items()
        if role in (*ADDING, roles.SERIES)
    )


def _with_tables(study: Study, before: Study, tables: Sequence[KeptTable]) -> Study:
    if not any(table.role == roles.SERIES for table in tables):
        tables = [*tables, *(each for each in before.tables if each.role == roles.SERIES)]
    return replace(study, tables=tuple(tables))


def _revised(
    current: Study,
    case: Case,
    given: Mapping[Part, str],
    answers: Answers,
    replaced: Sequence[str],
    tables: Sequence[KeptTable] | None = None,
) -> Study:
    """With the units of `case`, which came from `tables`, and the other tables that are `given`."""
    if tables is None:
        tables = [table for table in current.tables if table.role in ADDING]
    for part, role in given.items():
        if role in ADDING:
            if role == roles.STORES:
                case = with_stores(case, part, tables)
                replaced = [*replaced, *ADDING]
            else:
                case = replace(case, currency=current.case.currency)
                case = with_table(case, part, role, answers)
            new = KeptTable.of(part, role, case)
            kept = [each for each in tables if each.role == roles.UNITS or staying([each], [new])]
            tables = [*kept, new]
    if others := {part: role for part, role in given.items() if role in _AS_THEY_STAND}:
        has_network = any(role != roles.LOSSES for role in others.values())
        network = case.network or (current.case.network if has_network else None)
        chosen = Answers(roles={part.name: role for part, role in others.items()})
        case = read_opened(Opened(list(others)), chosen, replace(case, network=network)).case
    replaced = [*replaced, *(role for role in given.values() if role not in _OF_NO_CASE)]
    study = current
    if replaced:
        study = _with_tables(revised(current, case, replaced), current, tables)
    if roles.RESERVES in given.values() and not current.case.reserves:
        # A table that is added to the case in use is meant to apply.
        wanted = study.with_case(reserve_mw=PRODUCTS)
        study = study if obstacle(wanted) else wanted
    if over_time := series.series_tables(given, study.case):
        return series.with_series(study, over_time)
    return series.read_again(study, current.case)
