"""Redrawing only what depends on the demand, which takes the browser far less time."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from nedpf.base.errors import InfeasibleError, InputError
from nedpf.model.case import Case
from nedpf.model.losses import LossFormula
from nedpf.studies.study import Study
from nedpf.ui import compute, history, moving_charts, shell, state
from nedpf.ui.keeping import notices, storage

# `compute.is_quick` allows two seconds for so many dispatches.
_SOLVES = 10


@dataclass
class _Surroundings:
    """The rest of the page, as the last whole run drew it."""

    study: Study
    has_messages: bool
    has_result: bool = False
    is_being_drawn: bool = True


def with_the_demand(study: Study, draw: Callable[[Study], None]) -> None:
    """`draw` holds the demand's widgets, and all that a move changes on the screen."""
    moving_charts.begin_whole_run()
    with st.container(gap=None):
        if _is_always_quick(study.case):
            _part(draw, _Surroundings(study, shell.has_messages()))
            return
        # Only a whole run can be interrupted by the next move.
        with st.container(), shell.guarded():
            draw(study)


def _is_always_quick(case: Case) -> bool:
    def guess() -> bool:
        if case.ac or not compute.is_quick(case, _SOLVES):
            return False
        if isinstance(case.losses, LossFormula) and not case.losses.is_convex:
            return False
        return compute.has_convex_costs(case)

    try:
        return compute.remembered("is quick", case.but_for_demand, guess)
    except (InputError, InfeasibleError):
        return False  # The page's own result says what is wrong.


@st.fragment
def _part(draw: Callable[[Study], None], around: _Surroundings) -> None:
    study = state.study()
    is_alone = not around.is_being_drawn
    around.is_being_drawn = False
    sent = storage.status().sent
    with st.container(gap=None):
        place = st.container(gap=None)
        if is_alone:
            with place:
                sent = storage.sync(study, key="storage after a move")
            if _is_outdated(around, study):
                st.rerun()
            state.share(study)
            history.note()
        with st.container(), shell.guarded():
            draw(study)
    storage.mark_sent(sent)
    # The downloads stand outside, and only under a result.
    if not is_alone:
        around.has_result = compute.has_result(study)
    elif around.has_result != compute.has_result(study):
        st.rerun()


def _is_outdated(around: _Surroundings, study: Study) -> bool:
    return (
        study.but_for_demand != around.study.but_for_demand
        or bool(study.case.reserve_percent)  # The options show it in MW too.
        or around.has_messages
        or state.has_errors()
        or notices.has_any(study)
    )
