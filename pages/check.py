"""Check a dispatch from a colleague, a paper or the control room."""

import streamlit as st

from nedpf.ui import bar, shell, show
from nedpf.ui.views import check as check_view

with shell.page("check") as study:
    bar.draw(study, uses_search=False)
    st.subheader("Check a dispatch", anchor=False)
    outputs = check_view.given_outputs(study)
    if outputs is not None:
        check = check_view.run(study, outputs)
        check_view.headline(check)
        check_view.status(check)
        check_view.results(study.case, check)
        show.notes(outputs.notes, expanded=True)
