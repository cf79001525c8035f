"""Loading a case from any source, a study file among them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TypeGuard, cast

from nedpf.base.errors import InputError
from nedpf.base.words import count
from nedpf.io import cases
from nedpf.io.cases import Place
from nedpf.io.cells.frames import is_frame
from nedpf.io.cells.source import Source
from nedpf.io.fleet.reader import Answers
from nedpf.io.parts.packs import Pack
from nedpf.io.parts.part import opened
from nedpf.io.parts.reader import read_opened, read_parts, without_answers
from nedpf.io.profile.selection import within_periods
from nedpf.model.case import Case
from nedpf.model.settings import Settings
from nedpf.studies.study import Study
from nedpf.studies.study_file import is_study, read_study

FilePath = str | os.PathLike[str]


def load_case(
    source: "Place | Sequence[Place]",
    *,
    quadratic: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Case:
    """A built-in case by name, or a table, workbook, MATPOWER, pglib-uc or study file by path.

    A DataFrame may stand for a table's file. A list, a folder or a zip is a set of tables: units,
    fuels, a network, series.
    `quadratic` names the quadratic cost column where the table does not show it. `columns` maps
    headers to fields, or to "" to ignore them. Raises InputError with every problem found.
    """
    if not isinstance(source, list | tuple):
        return _load_one(cast(Place, source), quadratic, columns)
    if len(source) < 2:
        if not source:
            raise InputError("The list of files is empty.")
        return _load_one(source[0], quadratic, columns)
    first, *more = source
    answers = Answers(quadratic, columns or {})
    is_built_in = isinstance(first, str) and first in cases.built_ins()
    if not (is_built_in or (_is_json(first) and is_study(Source.at(first)))):
        return read_parts(_sources(source), answers).case
    case = _load_one(first, quadratic, columns)
    added = read_opened(opened(_sources(more)), Answers(), case).case
    if added.fleet is not case.fleet:
        raise InputError(f"{case.name} has its units, so it takes no second table of units.")
    return added


def _sources(places: Sequence[Place]) -> list[Source | Pack]:
    """A DataFrame is called by its place in the list, so that a message can tell which it is."""
    sources = []
    for number, place in enumerate(places, 1):
        source = cases.source_at(place)
        if is_frame(place):
            source = replace(source, name=f"DataFrame {number}")
        sources.append(source)
    return sources


def _load_one(source: Place, quadratic: str | None, columns: Mapping[str, str] | None) -> Case:
    if not _is_json(source):
        return cases.load_case(source, quadratic=quadratic, columns=columns)
    file = Source.at(source)
    answers = Answers(quadratic, columns or {})
    if not is_study(file):
        return cases.read_case(file, answers)
    study = read_study(file)
    case = replace(study.case, notes=(*study.case.notes, *_unused(study)))
    if study.profile is not None:
        profile = within_periods(study.profile, study.over_time.periods)
        period_of = None if case.period is None or profile is study.profile else study.profile
        case = replace(case, profile=profile, period_of=period_of)
    return without_answers(case, answers)


def load_grid(source: FilePath, *more: FilePath) -> Case:
    """A case for a power flow, which needs no costs."""
    return load_case([source, *more]) if more or _is_json(source) else cases.load_grid(source)


def _is_json(source: object) -> TypeGuard[FilePath]:
    return isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".json"


def _unused(study: Study) -> list[str]:
    """Notes on what a study holds and a case cannot."""
    notes = list(study.demand_notes)
    if study.scenarios:
        scenarios = count(len(study.scenarios), "scenario")
        notes.append(f"The study has {scenarios}, which only the dashboard runs.")
    if not study.over_time.linked:
        notes.append(
            "The study dispatches each period by itself. Outside the dashboard, ask for that with "
            "--no-ramps, or ramps=False."
        )
    defaults = Settings()
    changed = [
        f"{field.name} = {getattr(study.settings, field.name)}"
        for field in fields(Settings)
        if getattr(study.settings, field.name) != getattr(defaults, field.name)
    ]
    if changed:
        notes.append(
            f"The study's solver settings apply only in the dashboard: {', '.join(changed)}."
        )
    return notes
