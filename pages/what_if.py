"""Demand sweeps, scenarios, outages and carbon prices."""

import streamlit as st

from nedpf.ui import bar, shell
from nedpf.ui.views import scenario_editor
from nedpf.ui.views import scenarios as scenarios_view
from nedpf.ui.views import what_if as what_if_view

with shell.page("what_if") as study:
    bar.draw(study, uses_search=False)
    sections = {
        "Demand sweep": [what_if_view.demand_sweep],
        "Scenarios": [scenario_editor.section, scenarios_view.comparison],
        "Outages": [what_if_view.outages],
        "Carbon": [what_if_view.carbon],
    }
    # Tabs would run every study on every click.
    chosen = st.segmented_control(
        "Study",
        list(sections),
        default="Demand sweep",
        required=True,
        key="section",
        label_visibility="collapsed",
        persist_state="session",
    )
    what_if_view.what_is_not_kept(study)
    for draw in sections[chosen]:
        draw(study)
    if study.case.ac:
        st.caption("Each point of a study is an AC optimal power flow.")
    else:
        st.caption(
            "Studies use the exact method, for all points at once where the fleet is convex."
        )
