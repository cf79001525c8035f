"""Adding, changing and removing scenarios. Each is known by its name, never by its place."""

import time
from collections.abc import Callable
from typing import Any

import streamlit as st

from nedpf.base.errors import InputError
from nedpf.studies.scenarios import Scenario
from nedpf.studies.study import Study
from nedpf.ui import show, state
from nedpf.ui.views.scenario_form import Form

# The second click of a double click lands on whatever the first has moved under the pointer.
_DOUBLE_CLICK_S = 0.7


def section(study: Study, *, folded: bool = False) -> None:
    """The form opens where it was asked for: under its scenario, or else under them all."""
    form: Form = st.session_state.setdefault("scenario form", Form())
    if form.editing and form.editing not in study.scenarios:
        form = st.session_state["scenario form"] = Form()
    with st.container(gap="xsmall"):
        for scenario in study.scenarios:
            _row(scenario)
            if scenario == form.editing:
                _draw(form, study, border=True)
        if not form.editing:
            is_open = not (folded or study.scenarios)
            with st.expander("New scenario", is_open, key=form.key("fold"), icon=":material/add:"):
                _draw(form, study, border=False)


def _draw(form: Form, study: Study, *, border: bool) -> None:
    with st.form(form.key("form"), border=border):
        form.draw(study)
        with st.container():
            if form.error:
                show.error(form.error)
        with st.container(horizontal=True):
            label = "Keep the changes" if form.editing else "Add the scenario"
            st.form_submit_button(label, type="primary", **_once("keep", lambda: _keep(form)))
            if form.editing:
                st.form_submit_button("Cancel", on_click=_open, args=(None,))


def _row(scenario: Scenario) -> None:
    name = scenario.name

    def remove() -> None:
        state.change(lambda study: study.without_scenario(name))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Edit", f"edit {name}", icon=":material/edit:", on_click=_open, args=(scenario,))
        st.button("Remove", f"remove {name}", icon=":material/delete:", **_once("remove", remove))
        changes = scenario.in_words(state.currency())
        st.text(show.in_its_units(changes if name == changes else f"{name}: {changes}"))


def _open(scenario: Scenario | None) -> None:
    st.session_state["scenario form"] = Form(scenario)


def _once(action: str, act: Callable[[], bool | None]) -> dict[str, Any]:
    """Arguments for a button that takes a double click as one, unless `act` returns False."""

    def clicked() -> None:
        last_s = st.session_state.get(f"last {action}", -_DOUBLE_CLICK_S)
        if time.monotonic() - last_s >= _DOUBLE_CLICK_S and act() is not False:
            st.session_state[f"last {action}"] = time.monotonic()

    return {"on_click": clicked}


def _keep(form: Form) -> bool:
    """A fault is shown in the form, which still holds what was typed."""
    if st.session_state["scenario form"] is not form:
        return False
    study = state.study()
    try:
        scenario = form.scenario(study.case.currency)
        scenario.apply(study.case)
        state.keep(study.with_scenario(scenario, form.editing.name if form.editing else None))
    except InputError as error:
        form.error = error
        return False
    _open(None)
    return True
