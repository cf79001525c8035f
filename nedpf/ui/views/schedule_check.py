"""The Check page's sections for a whole schedule."""

import numpy as np
import streamlit as st

from nedpf.base.words import money
from nedpf.io.cells.rows import sheets_of
from nedpf.io.cells.source import Source
from nedpf.io.schedule_table import read_schedule
from nedpf.reports.headlines import Metric
from nedpf.studies.schedule_check import check_schedule
from nedpf.studies.study import Study
from nedpf.ui import downloads, show, state, upload
from nedpf.ui.views import check as check_view
from nedpf.ui.views.profile_input import profile_in_use

_SOURCE = "schedule source"


def is_wanted() -> bool:
    kinds = ("One period", "A whole schedule")
    kind = st.radio(
        "What to check",
        kinds,
        horizontal=True,
        key="check kind",
        persist_state="session",
        label_visibility="collapsed",
    )
    return kind == kinds[1]


def section(study: Study) -> None:
    label = (
        "Outputs in MW, with a row for each period of the Profile page and a column for each unit"
    )
    upload.file_or_paste("schedule", label, _take, "hour   G1   G2   G3")
    source = st.session_state.get(_SOURCE)
    profile = profile_in_use(study)
    if source is None or profile is None:
        return
    outputs = read_schedule(sheets_of(source), study.case.fleet, len(profile))
    check = check_schedule(study.case, profile, outputs.p_mw, outputs.resolution_mw)
    show.metrics(
        Metric("Its cost", f"{money(check.cost)} {state.currency()}"),
        Metric("Worst balance error", f"{np.abs(check.surplus_mw).max():,.4f} MW"),
        Metric("Broken limits", f"{len(check.broken):,}"),
    )
    check_view.status(check)
    table = {
        "period": [profile.label(t) for t in range(len(profile))],
        "demand_mw": profile.demand_mw,
        "losses_mw": check.losses_mw,
        "balance_error_mw": check.surplus_mw,
        "period_cost": check.period_cost,
    }
    show.table(table)
    downloads.csv("Check CSV", f"{study.case.name}-check", lambda: table)
    show.notes(outputs.notes, expanded=True)


def _take(source: Source) -> None:
    st.session_state[_SOURCE] = source
