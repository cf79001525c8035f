"""Series that are uploaded by themselves, beside those of the profile in use."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from nedpf.base.errors import InputError, Problem
from nedpf.io.parts import roles
from nedpf.io.parts.part import Part
from nedpf.io.profile.requirements import reserve_in_title
from nedpf.model.case import Case
from nedpf.model.period import with_first_choice
from nedpf.studies.kept_tables import DEMAND, KeptTable, staying
from nedpf.studies.profile_choice import OWN, Upload
from nedpf.studies.study import Study

_NOT_AT_HAND = "The files of the profile in use are not kept, so upload them together with this."


def series_tables(given: Mapping[Part, str], case: Case) -> list[KeptTable]:
    """A file with nothing else in it is read whole. Of two with one name, the later stands."""
    mixed = {part.source for part, role in given.items() if role not in (roles.SERIES, roles.NONE)}
    tables: dict[str, KeptTable] = {}
    for part in (part for part, role in given.items() if role == roles.SERIES):
        table = KeptTable.of(part, roles.SERIES, case)
        if part.source not in mixed:
            table = replace(table, name=part.source.name)
        if (earlier := tables.get(table.name)) and earlier.source is table.source:
            table = replace(table, gives=table.gives | earlier.gives)
        tables[table.name] = table
    return list(tables.values())


def in_use(study: Study) -> Sequence[KeptTable]:
    """Empty for a profile whose files are not at hand."""
    upload = study.over_time.upload
    if upload and study.profile_kind != OWN:
        return upload.tables
    return [table for table in study.tables if table.role == roles.SERIES]


def with_series(study: Study, new: Sequence[KeptTable]) -> Study:
    """Those in use stay if they give something else, for the same times."""
    old = in_use(study)
    has_demand = any(DEMAND in table.gives for table in new)
    rest = old
    if not has_demand:
        # A file that gives more than these, such as the demand, loses only its columns of them.
        given = frozenset[str]().union(*(table.gives for table in new))
        rest = [
            table.less(given, study.case.fleet) if table.gives & given < table.gives else table
            for table in old
        ]
    try:
        upload = _read([*staying(rest, new), *new], old, study)
    except InputError as error:
        if not has_demand:
            if study.profile and not old:
                raise InputError([*error.problems, Problem(_NOT_AT_HAND)]) from None
            raise
        upload = _read(new, old, study)
    before = study.profile
    after = upload.profile
    has_same_times = before and after and (len(before), before.times) == (len(after), after.times)
    periods = study.over_time.periods if has_same_times else None
    return _in_a_period(study.with_upload(upload).with_profile_choice(periods=periods), study)


def _in_a_period(study: Study, before: Study) -> Study:
    """As for files that come together, unless the user has cleared the period."""
    if before.case.period is not None or before.has_own_period or study.profile is None:
        return study
    is_set = before.demand_mw != before.own_demand_mw
    has_demand = is_set or not before.has_no_demand
    given_mw = before.demand_mw if has_demand else None
    period = with_first_choice(
        replace(study.case, profile=study.profile, demand_mw=given_mw)
    ).period
    if period is None:
        return study
    study = replace(study.with_period(period), has_own_period=True)
    if study.has_no_demand:
        study = replace(study, own_demand_mw=study.demand_mw, has_no_demand=False)
    return study.with_case(demand_mw=before.demand_mw) if is_set else study


def _read(tables: Sequence[KeptTable], old: Sequence[KeptTable], study: Study) -> Upload:
    """What was said of the demand's columns holds for a file that has the same ones."""
    upload = Upload.of(tables, study.case)
    before = study.over_time.upload
    known = {table.labels for table in old}
    if before and all(each.labels in known for each in tables if DEMAND in each.gives):
        for place, question in enumerate(before.questions):
            asked = upload.questions[place : place + 1]
            if (
                asked
                and asked[0].choices == question.choices
                and asked[0].chosen != question.chosen
            ):
                upload = upload.answering(place, question.chosen, study.case)
    return upload


def read_again(study: Study, before: Case) -> Study:
    """Its columns may name a new unit, reserve or bus. If they cannot be read, all stays."""
    case = study.case
    has_new_names = not set(case.fleet.names) <= set(before.fleet.names)
    has_new_names |= not {row.name for row in case.reserves} <= {r.name for r in before.reserves}
    if not has_new_names and case.network is before.network:
        return study
    upload = study.over_time.upload
    own = [table for table in study.tables if table.role == roles.SERIES]
    with suppress(InputError):
        if own and has_new_names and (profile := Upload.of(own, case).profile):
            study = study.with_case(profile=profile)
        if upload and upload.tables:
            again = _read(_with_requirements(upload.tables, own, case), upload.tables, study)
            if again.profile:
                study = study.with_profile_choice(upload=again)
    return study


def _with_requirements(
    tables: Sequence[KeptTable], own: Sequence[KeptTable], case: Case
) -> Sequence[KeptTable]:
    """A reserve's series that came before its table was taken for a demand, in the case's place."""
    tables = [
        replace(table, gives=KeptTable.of(table.part(), roles.SERIES, case).gives)
        if DEMAND in table.gives and reserve_in_title(table.name, case.reserves)
        else table
        for table in tables
    ]
    if any(DEMAND in table.gives for table in tables):
        return tables
    return [*staying(own, tables), *tables]
