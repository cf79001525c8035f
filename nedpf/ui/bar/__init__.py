"""The bar at the top of a page: the case, its files, the demand and the options."""

import streamlit as st

from nedpf.studies.study import Study
from nedpf.ui import history, show, state, upload
from nedpf.ui.bar import cases, demand, files, options, period


def draw(study: Study, *, uses_demand: bool = True, uses_search: bool = True) -> None:
    """A page says what it uses, and controls that would do nothing there are left out."""
    # The paper's method closes some options, so it is shown wherever they are.
    uses_search = uses_search or study.settings.method == "paper"
    with st.container(gap="xsmall"):
        with _row():
            _case(study, options.summary(study, uses_search))
            files.uploader()
            files.open_and_save(study)
            options.menu(study, uses_search)
            history.buttons()
        _what_was_done()
        if uses_demand:
            demand_row(study)
        upload.open_question()


def demand_row(study: Study) -> None:
    with _row():
        period.fields(study)
        demand.field(study)
        demand.slider(study)


def draw_without_options(study: Study, *, has_own_uploader: bool = False) -> None:
    """For a page that solves nothing."""
    with st.container(gap="xsmall"):
        with _row():
            cases.picker(study)
            if not has_own_uploader:
                files.uploader()
            files.open_and_save(study)
            history.buttons()
        _what_was_done()
        if not has_own_uploader:
            upload.open_question()


def _what_was_done() -> None:
    for line in state.messages().lines:
        st.caption(show.plain(line), text_alignment="right")


def _row() -> st.delta_generator.DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="center")


def _case(study: Study, summary: str) -> None:
    with st.container(gap=None):
        cases.picker(study)
        with _row():
            if not study.built_in:
                files.how_it_was_read(study)
            if summary:
                show.caption(summary)
