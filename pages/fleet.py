"""Pick, upload and edit the generators."""

import streamlit as st

from nedpf.ui import bar, shell, upload
from nedpf.ui.views import fleet as fleet_view
from nedpf.ui.views import reading
from nedpf.ui.views.fleet_editor import fleet_editor

with shell.page("fleet") as study:
    bar.draw_without_options(study, has_own_uploader=True)
    fleet_view.uploader()
    with st.container():
        upload.open_question()

    with st.container(horizontal=True, vertical_alignment="bottom"):
        fleet_view.heading(study.case.fleet)
        fleet_view.currency(study)
        fleet_view.unit_of_power(study)
        all_fields = st.toggle("Show all fields", key="all fields", persist_state="session")
        fleet_view.files(study)
        fleet_view.template()
    st.caption(
        "Double-click a cell to edit it. Add a unit in the last row; select a row to remove it."
    )
    with st.container():
        fleet_editor(study, all_fields)
    # Its height changes with an edit, so above the table it would move the table.
    with st.expander("How it was read", expanded=True):
        reading.summary(study.case, "fleet", folds=True)
    fleet_view.origin(study)
    with st.container():
        fleet_view.reserves(study)

    left, right = st.columns(2)
    with left:
        fleet_view.formulas(study.case)
    with right:
        fleet_view.cost_curve(study)
