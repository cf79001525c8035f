"""A first answer to a hard case, shown while the kernels are not yet compiled."""

from dataclasses import replace

import streamlit as st

from nedpf.base.compiled import warm_up
from nedpf.base.errors import InfeasibleError, InputError
from nedpf.base.words import money
from nedpf.dispatch.routes import dispatch
from nedpf.model.result import Result
from nedpf.reports.tables import unit_table
from nedpf.studies.study import Study
from nedpf.ui import compute, show, state
from nedpf.ui.views import dispatch as dispatch_view

_TIME_LIMIT_S = 2.0
NOTICE = (
    "This is a first answer, found while the solver is compiled. The full one takes its place "
    "within about a minute."
)


def result_of(study: Study) -> Result:
    """The full result. Nothing but this place on the page ever holds the first answer."""
    place = st.empty()
    if not warm_up.is_under_way() or compute.has_result(study):
        return compute.result_of(study)
    with place.container():
        first = _first_answer(study)
        if first and warm_up.is_under_way():
            _draw(first)
    result = compute.result_of(study)
    place.empty()
    return result


def _first_answer(study: Study) -> Result | None:
    try:
        return compute.remembered("interim", compute.result_inputs(study), lambda: _hurried(study))
    except (InputError, InfeasibleError):
        return None  # The full result says what is wrong, if anything is.


def _hurried(study: Study) -> Result | None:
    settings = study.settings
    # The paper's method may end dearer than a first answer, which would look like a step back.
    if settings.method == "paper" or compute.has_convex_costs(study.case):
        return None
    # The tree keeps to a time limit, and a single search may not.
    time_limit_s = min(settings.time_limit_s, _TIME_LIMIT_S)
    with warm_up.hurried():
        return dispatch(study.case, replace(settings, method="exact", time_limit_s=time_limit_s))


def _draw(first: Result) -> None:
    st.info(NOTICE, icon=":material/hourglass_top:")
    show.metrics(show.Metric("Total cost so far", f"{money(first.cost)} {state.currency()}/h"))
    dispatch_view.status(first)
    show.table(unit_table(first))
