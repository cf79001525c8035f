"""The sections of the Check page."""

import streamlit as st

from nedpf.base.words import money
from nedpf.io.cells.rows import sheets_of
from nedpf.io.cells.source import Source
from nedpf.io.output_table import Outputs, read_outputs
from nedpf.model.case import Case
from nedpf.model.result import OPTIMAL
from nedpf.reports.headlines import Metric
from nedpf.reports.tables import check_table
from nedpf.studies.checking import Check, check_rounded
from nedpf.studies.schedule_check import ScheduleCheck
from nedpf.studies.study import Study
from nedpf.ui import compute, downloads, show, state, upload

_SOURCE = "outputs source"
_MOST_BROKEN = 50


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
    return read_outputs(sheets_of(source), study.case.fleet)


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


def headline(check: Check) -> None:
    if check.optimum is not None and check.optimum.status == OPTIMAL:
        excess_label = "Excess over the optimum"
    else:
        excess_label = "Excess over the best known"
    excess = (
        "no dispatch exists"
        if check.excess is None
        else f"{check.excess:+,.2f} {state.currency()}/h"
    )
    surplus_mw = round(check.surplus_mw, 4) + 0.0  # Adding 0 turns −0 into 0.
    show.metrics(
        Metric("Its cost", f"{money(check.cost)} {state.currency()}/h"),
        Metric("Its losses", f"{check.losses_mw:,.3f} MW"),
        Metric("Balance error", f"{surplus_mw:+,.4f} MW"),
        Metric(excess_label, excess),
    )


def status(check: Check | ScheduleCheck) -> None:
    if check.broken:
        text = "It is not feasible, so its cost is no fair match for the optimum.\n"
        st.error(text + show.bullets(check.broken[:_MOST_BROKEN]), icon=":material/error:")
        if check.notes:
            st.info(show.plain(" ".join(check.notes)), icon=":material/info:")
    else:
        text = " ".join(["It meets the demand within every limit.", *check.notes])
        show.status(st.success, "verified", text, check.not_kept)


def results(case: Case, check: Check) -> None:
    show.table(check_table(case, check))
    downloads.csv("Check CSV", f"{case.name}-check", lambda: check_table(case, check))
