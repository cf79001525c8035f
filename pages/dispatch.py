"""Pick a case, set the demand, read the answer and download it."""

import streamlit as st

from nedpf.studies.study import Study
from nedpf.ui import bar, redraw, shell
from nedpf.ui.views import dispatch as dispatch_view


def demand_and_answer(study: Study) -> None:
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
    flags = st.container()
    dispatch_view.results(result, before)
    dispatch_view.notes(result)
    with flags:
        dispatch_view.network_flags(result)
    with line:
        dispatch_view.offer_to_switch_off(result)


with shell.page("dispatch") as study:
    bar.draw(study, uses_demand=False)
    redraw.with_the_demand(study, demand_and_answer)
    dispatch_view.files(study)
