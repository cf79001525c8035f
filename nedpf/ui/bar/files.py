"""Files from the bar: uploading a case, opening and saving a study."""

import streamlit as st

from nedpf.paths import ROOT
from nedpf.reports.wording import fleet_size
from nedpf.studies.study import Study
from nedpf.studies.study_file import study_json
from nedpf.ui import code_page, downloads, upload
from nedpf.ui.keeping import notices
from nedpf.ui.views import reading

# Any narrower, and Streamlit's uploader takes two lines.
_ONE_LINE_PX = 370


def uploader() -> None:
    upload.at_once(
        "fleet",
        "Upload your generators",
        upload.take_case,
        width=_ONE_LINE_PX,
        is_bare=True,
        several=True,
    )


def open_and_save(study: Study) -> None:
    with st.popover("Open", icon=":material/folder_open:"):
        upload.at_once("study", "Open a study that you saved", upload.take_study)
        notices.controls(study)
    downloads.following("Save", f"{study.case.name}-study", "json", study_json, icon="save")


def how_it_was_read(study: Study) -> None:
    case = study.case
    label = "How it was read"
    if notes := study.assumed_or_left_out:
        label += f" ({len(notes)})"
    with st.popover(label, icon=":material/info:", type="tertiary"):
        reading.summary(case, "bar", f"{fleet_size(case.fleet)}. ")
        code_page.picker("fleet", upload.take_case)
        page = ROOT / "pages" / "fleet.py"
        st.page_link(page, label="See and edit the units", icon=":material/factory:")
