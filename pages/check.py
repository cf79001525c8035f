"""Check a dispatch from a colleague, a paper or the control room."""

import streamlit as st

from nedpf.ui import bar, shell, show
from nedpf.ui.views import check as check_view
from nedpf.ui.views import schedule_check

with shell.page("check") as study:
    bar.draw(study, uses_search=False)
    st.subheader("Check a dispatch", anchor=False)
    if schedule_check.is_wanted():
        schedule_check.section(study)
    elif outputs := check_view.given_outputs(study):
        check = check_view.run(study, outputs)
        check_view.headline(check)
        check_view.status(check)
        check_view.results(check)
        show.notes(outputs.notes, expanded=True)
