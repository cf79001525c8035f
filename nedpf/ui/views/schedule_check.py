"""The Check page's sections for a whole schedule."""

import streamlit as st

from nedpf.base.errors import InputError
from nedpf.io.cells.rows import sheets_of
from nedpf.io.cells.source import Source
from nedpf.io.output_table import Outputs
from nedpf.io.schedule_table import read_schedule
from nedpf.model.profile import Profile
from nedpf.studies.schedule_check import ScheduleCheck, check_alone
from nedpf.studies.study import Study
from nedpf.ui import compute, show, upload
from nedpf.ui.views import check as check_view
from nedpf.ui.views import profile as profile_view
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
        "Outputs in MW, with a row for each period of the time series and a column for each unit"
    )
    upload.file_or_paste("schedule", label, _take, "hour   G1   G2   G3")
    source = st.session_state.get(_SOURCE)
    if source is None:
        return
    profile = profile_in_use(study)
    if profile is None:
        st.info(
            "Choose the profile's demand on the Time series page first.", icon=":material/help:"
        )
        return
    study = study.for_its_profile
    case = study.case
    linked = study.over_time.linked and profile_view.can_be_linked(case)

    def checked() -> tuple[Outputs, ScheduleCheck]:
        outputs = read_schedule(sheets_of(source), case.fleet, profile)
        return outputs, check_alone(case, profile, outputs, study.settings, linked)

    inputs = (source, profile_view.inputs_of(study, linked))
    outputs, check = compute.remembered("schedule check", inputs, checked)
    # The faults do not wait for the optimum, which may take long.
    figures = st.container()
    for_the_optimum = st.container()
    check_view.status(check)
    with for_the_optimum:
        beside = _beside_the_optimum(study, check, profile, linked)
    with figures:
        check_view.headline(beside)
    check_view.results(beside)
    new_notes = [note for note in beside.notes if note not in check.notes]
    show.notes((*new_notes, *outputs.notes), expanded=True)


def _beside_the_optimum(
    study: Study, check: ScheduleCheck, profile: Profile, linked: bool
) -> ScheduleCheck:
    """It is the Time series page's run."""
    try:
        done = profile_view.quiet_run(study, profile, linked)
    except InputError as error:
        return check.noting(f"There is no optimum to compare with. {error}")
    if done is None:
        st.caption("That run gives the optimum, and this schedule's excess over it.")
    if done is None or done.result is None:
        return check
    if linked and not done.result.linked:
        return check.noting("There is no optimum to compare with: no run keeps this case's ramps.")
    return check.beside(done.result)


def _take(source: Source) -> None:
    st.session_state[_SOURCE] = source
