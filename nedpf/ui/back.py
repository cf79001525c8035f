"""The browser's Back and Forward return to a case: the server's side of back.js."""

import streamlit as st

from nedpf.studies.study import Study
from nedpf.ui import scripts, shelf, state
from nedpf.ui.bar import cases


def follow(study: Study) -> None:
    """After the address has been set."""
    heard = st.session_state.get("step heard")
    data = {"label": shelf.label(study), "heard": heard}
    script = scripts.component("back")
    step = script(key="back", data=data, height=0, on_step_change=lambda: None).get("step")
    if not step or step["id"] == heard:
        return
    st.session_state["step heard"] = step["id"]
    if step["label"] != shelf.label(study):
        state.change(lambda current: cases.picked(current, step["label"]))
        # The user's own work comes back as it was left.
        if state.study().built_in == step["label"] and not state.study().is_own_work:
            state.change(lambda current: state.at_the_links_demand(current, step["demand"]))
    # This run, or the one before it, may have put the case that was left in the address.
    st.query_params.from_dict(state.link_to(state.study()))
    st.rerun()
