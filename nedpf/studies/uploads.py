"""The study that follows from some uploaded files."""

from collections.abc import Sequence
from contextlib import suppress

from nedpf.base.errors import InputError
from nedpf.io.case_files import CaseFiles
from nedpf.io.cases import read_case, read_several
from nedpf.io.cells.source import Source
from nedpf.io.fleet.reader import Answers
from nedpf.model.case import Case
from nedpf.studies.choices import with_settings_from
from nedpf.studies.study import Study
from nedpf.studies.study_file import is_study


def study_from_files(sources: Sequence[Source], answers: Answers, current: Study) -> Study:
    """A new case or, from tables of a network alone, the current one on that network."""
    if any(map(is_study, sources)):
        raise InputError("A study file holds a whole case. Open it by itself.")
    case = _read(sources, answers, current.case)
    if case.fleet is current.case.fleet:
        return current.with_network_of(case)
    return with_settings_from(Study.of(case, current.demand_mw), current)


def _read(sources: Sequence[Source], answers: Answers, current: Case) -> Case:
    if len(sources) > 1:
        return read_several(sources, answers, current)
    try:
        return read_case(sources[0], answers)
    except InputError:
        # Most single files are units, so only one that fails as such is looked at again.
        files = CaseFiles()
        with suppress(InputError):
            files = CaseFiles.of(sources)
        if not files.lines:
            raise
    return files.added_to(current)
