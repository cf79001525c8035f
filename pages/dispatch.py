"""Pick a case, set the demand, read the answer and download it."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from nedpf.studies.study import Study
from nedpf.ui import bar, redraw, shell, show
from nedpf.ui.views import dispatch as dispatch_view
from nedpf.ui.views import network_limits

ABOUT = (
    "Economic dispatch at least cost, with every answer verified. The search is from Benasla, "
    "Belmadani and Rahli, *Hooke-Jeeves' Method Applied to a New Economic Dispatch Problem "
    "Formulation*."
)


def demand_and_answer(foot: DeltaGenerator, study: Study) -> None:
    below = foot.container()
    bar.demand_row(study)
    result = dispatch_view.result_or_remedies(study)
    if result is None:
        return
    before = dispatch_view.before_the_move(study, result)
    dispatch_view.headline(study, result, before)
    line = st.container(horizontal=True, vertical_alignment="center")
    with line:
        dispatch_view.summary(result)
    dispatch_view.pictures(result, before)
    dispatch_view.results(result, before)
    with below:
        network_limits.quiet_line(result)
        show.notes_on(result)
    with line:
        dispatch_view.offer_to_switch_off(result)


with shell.page("dispatch") as study:
    # The gaps are narrow so that the first chart stays on a small laptop's screen.
    with st.container(gap="xsmall"):
        with st.container(gap=None):
            st.caption(ABOUT)
            bar.draw(study, uses_demand=False)
        answer = st.container()
    files = st.container(horizontal=True)
    foot = st.container()
    with answer:
        redraw.with_the_demand(study, partial(demand_and_answer, foot))
    with files:
        dispatch_view.files(study)
