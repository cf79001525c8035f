"""What to build: the sizes with the least annual cost over the profile."""

import streamlit as st

from nedpf.ui import bar, shell
from nedpf.ui.views import profile as profile_view
from nedpf.ui.views import profile_input
from nedpf.ui.views import sizing as sizing_view

with shell.page("sizing") as study:
    bar.draw(study, uses_demand=False, uses_search=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        profile_input.controls(study)
        profile_view.commitment(study)
    profile_input.open_question(study)
    sizing_view.choices(study)
    profile_view.commitment_note(study)
    study = study.for_its_profile
    profile = profile_input.profile_in_use(study)
    if profile and (sizing := sizing_view.run(study, profile)):
        sizing_view.headline(study, sizing)
        sizing_view.pictures(sizing)
