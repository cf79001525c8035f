"""The sections of the Check page."""

import streamlit as st

from nedpf.base.errors import InputError, Problem
from nedpf.io.cells.numbers import as_text
from nedpf.io.cells.rows import Sheet, sheets_of
from nedpf.io.cells.source import Source
from nedpf.io.output_table import Outputs, read_outputs
from nedpf.io.unit_names import UnitFinder
from nedpf.model.fleet import Fleet
from nedpf.reports import checks
from nedpf.studies.checking import Check, check_rounded
from nedpf.studies.study import Study
from nedpf.ui import compute, downloads, show, upload

_SOURCE = "outputs source"
_MOST_BROKEN = 12


def given_outputs(study: Study) -> Outputs | None:
    """Ask for a dispatch. None until there is one."""
    upload.file_or_paste(
        "outputs",
        "An output in MW for each unit in order, or names with outputs",
        _take,
        "110.34, 80, 15, 40, 26.54, 20.65",
    )
    source = st.session_state.get(_SOURCE)
    if source is None:
        return None
    sheets = sheets_of(source)
    try:
        return read_outputs(sheets, study.case.fleet)
    except InputError as error:
        if not _heads_columns_with_units(sheets[0], study.case.fleet):
            raise
        hint = Problem("For a row in each period, choose “A whole schedule” above.")
        raise InputError([*error.problems, hint]) from None


def _heads_columns_with_units(sheet: Sheet, fleet: Fleet) -> bool:
    finder = UnitFinder(fleet)
    labels = [as_text(cell) for row in sheet.rows[:1] for cell in row.cells[1:]]
    return len(sheet.rows) > 2 and any(finder.in_header(label) is not None for label in labels)


def _take(source: Source) -> None:
    st.session_state[_SOURCE] = source


def run(study: Study, outputs: Outputs) -> Check:
    case = study.case
    limit_s = study.settings.time_limit_s
    return compute.remembered(
        "check",
        (case, st.session_state[_SOURCE], limit_s),
        lambda: check_rounded(case, outputs.p_mw, outputs.resolution_mw, limit_s),
    )


def headline(check: checks.AnyCheck) -> None:
    show.metrics(*checks.metrics(check))


def status(check: checks.AnyCheck) -> None:
    verdict = checks.verdict(check)
    if not check.broken:
        box, icon = (st.warning, "warning") if check.lost_load_cost else (st.success, "verified")
        show.status(box, icon, " ".join([verdict, *check.notes]), check.not_kept)
        return
    faults = list(check.broken[:_MOST_BROKEN])
    if more := len(check.broken) - len(faults):
        faults.append(f"And {more:,} more, which the Violations CSV has too.")
    st.error(f"{verdict}\n{show.bullets(faults)}", icon=":material/error:")
    if check.notes:
        st.info(show.plain(" ".join(check.notes)), icon=":material/info:")


def results(check: checks.AnyCheck) -> None:
    name = check.case.name
    table = checks.check_table(check)
    show.table(table)
    with st.container(horizontal=True):
        downloads.csv("Check CSV", f"{name}-check", lambda: table)
        if check.broken:
            downloads.csv("Violations CSV", f"{name}-faults", lambda: checks.fault_table(check))
