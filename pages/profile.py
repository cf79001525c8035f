"""Dispatch over a day or a year."""

import streamlit as st

from nedpf.ui import bar, shell, show
from nedpf.ui.views import line_outages, profile_input, profile_results, profile_scenarios
from nedpf.ui.views import profile as profile_view

with shell.page("profile") as study:
    bar.draw(study, uses_demand=False, uses_search=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        profile_input.controls(study)
        linked = profile_view.keeps_links(study)
        profile_view.commitment(study)
    profile_input.open_question(study)
    profile_view.commitment_note(study)
    study = study.for_its_profile
    if profile := profile_input.profile_in_use(study):
        run = profile_view.run(study, profile, linked)
        if run and run.result:
            profile_results.headline(study, run.result)
            profile_results.pictures(run.result)
            line_outages.over_time(run.result)
            profile_results.results(study, run.result, run.is_stopped)
            show.notes_on(run.result, expanded=True)
            if not run.is_stopped:
                profile_scenarios.section(study, run.result)
