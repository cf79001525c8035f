"""The browser's Back and Forward return to a case: the server's side of back.js."""

import streamlit as st

from nedpf.studies.study import Study
from nedpf.ui import scripts, shelf, state
from nedpf.ui.bar import cases


def follow(study: Study) -> None:
    """After the address has been set."""
    if not study.is_own_work:
        _built_ins_left()[shelf.label(study)] = study
    heard = st.session_state.get("step heard")
    data = {"label": shelf.label(study), "heard": heard}
    script = scripts.component("back")
    step = script(key="back", data=data, height=0, on_step_change=lambda: None).get("step")
    if not step or step["id"] == heard:
        return
    st.session_state["step heard"] = step["id"]
    if step["label"] != shelf.label(study):
        state.change(lambda current: _as_it_was_left(current, step["label"], step["demand"]))
    # This run, or the one before it, may have put the case that was left in the address.
    st.query_params.from_dict(state.link_to(state.study()))
    st.rerun()


def _as_it_was_left(current: Study, label: str, demand: str | None) -> Study:
    """The user's own work comes off the shelf. A built-in case gets its options back here."""
    found = cases.picked(current, label)
    if found is current or found.is_own_work:
        return found
    return state.at_the_links_demand(_built_ins_left().get(label, found), demand)


def _built_ins_left() -> dict[str, Study]:
    left: dict[str, Study] = st.session_state.setdefault("built-ins left", {})
    return left
