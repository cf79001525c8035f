"""Which dispatch the Network page shows: that of the demand, or of a period of the profile."""

import streamlit as st

from nedpf.base.words import power
from nedpf.model.result import Result
from nedpf.reports import shortfalls
from nedpf.studies.period_result import result_in
from nedpf.studies.study import Study
from nedpf.ui import compute, show
from nedpf.ui.views import dispatch as dispatch_view
from nedpf.ui.views import profile as profile_view
from nedpf.ui.views.profile_input import follows_the_demand, profile_in_use

_KEY = "shows a period"


def is_chosen(study: Study) -> bool:
    # A network with no loads of its own has only the profile's to show.
    has_only_periods = not study.case.grid().load_mw and study.profile is not None
    return bool(st.session_state.setdefault(_KEY, has_only_periods))


def uses_the_demand(study: Study) -> bool:
    return not is_chosen(study) or follows_the_demand(study)


def chosen_result(study: Study) -> Result | None:
    """None where there is nothing to show yet, and the page has said why."""
    row = st.container(horizontal=True, vertical_alignment="center")
    if not row.toggle("Show a period of the profile", key=_KEY, persist_state="session"):
        return dispatch_view.result_or_remedies(study)
    profile = profile_in_use(study)
    if profile is None:
        st.info("Choose the profile's demand on the Profile page first.", icon=":material/help:")
        return None
    number = row.number_input(
        "Period",
        1,
        len(profile),
        key=f"period of {len(profile)}",
        width=160,
        label_visibility="collapsed",
        persist_state="session",
    )
    linked = study.over_time.linked and profile_view.can_be_linked(study.case)
    done = profile_view.quiet_run(study, profile, linked)
    if not (done and done.result):
        return None
    run = done.result
    result = compute.remembered("period", (run, number), lambda: result_in(run, number - 1))
    text = f"Period {profile.label(number - 1)}, with a demand of {power(result.demand_mw)}."
    with row:
        show.caption(f"{text} {shortfalls.sentence(result)}")
    return result
