"""The study that follows from some uploaded files."""

from collections.abc import Sequence

from nedpf.base.errors import InputError
from nedpf.io.cells.source import Source
from nedpf.io.fleet.reader import Answers
from nedpf.io.parts import roles
from nedpf.io.parts.part import opened
from nedpf.io.parts.reader import Reading, read_parts
from nedpf.model.case import Case
from nedpf.studies.choices import with_settings_from
from nedpf.studies.study import Study
from nedpf.studies.study_file import is_study


def study_from_files(
    sources: Sequence[Source], answers: Answers, current: Study
) -> tuple[Study, Reading]:
    """A new case or, from tables of lines with no units, the current one on that network."""
    if any(map(is_study, sources)):
        raise InputError("A study file holds a whole case. Open it by itself.")
    reading = _read(sources, answers, current.case)
    case = reading.case
    if case.fleet is current.case.fleet:
        return current.with_network_of(case), reading
    return with_settings_from(Study.of(case, current.demand_mw), current), reading


def _read(sources: Sequence[Source], answers: Answers, current: Case) -> Reading:
    try:
        return read_parts(sources, answers)
    except InputError:
        # Most uploads hold units, so only one that fails as such is looked at again.
        found = roles.roles_of(opened(sources).parts, answers.roles, has_units=True).values()
        if roles.LINES not in found or not set(found) <= {
            roles.LINES,
            roles.DC_LINES,
            roles.BUSES,
            roles.SERIES,
        }:
            raise
    return read_parts(sources, answers, current)
