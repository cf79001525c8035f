"""Telling the user what was restored, and what cannot be kept."""

import streamlit as st

from nedpf.base.words import count, listing
from nedpf.io.cells.source import MOST_BYTES
from nedpf.studies.study import Study
from nedpf.ui import shelf, show
from nedpf.ui.keeping import restoring, storage

_AFRESH = "Clears all your cases from the list and from this browser. Saved files stay."


def draw(study: Study, before_typing: Study | None) -> None:
    if restoring.is_restored(before_typing):
        text = f"Your work on {study.case.name} was restored from this browser."
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/history: {show.plain(text)}", width="content")
            st.button(
                ":primary[Start afresh]",
                type="tertiary",
                help=_AFRESH,
                on_click=restoring.start_afresh,
            )
    if restoring.is_cleared(before_typing):
        st.markdown(
            ":material/history: Cleared from the list and from this browser. Undo brings it back."
        )
    for text in _warnings(study):
        st.warning(show.plain(text), icon=":material/save:")


def has_any(study: Study) -> bool:
    return restoring.is_restored(study) or restoring.is_cleared(study) or bool(_warnings(study))


def _warnings(study: Study) -> list[str]:
    status = storage.status()
    warnings = []
    if status.too_large:
        warnings.append(
            f"Too large to keep in this browser: {listing(status.too_large)}. It holds "
            f"{storage.MOST_KEPT_BYTES // 2**20} MB in all, compressed. Save the study, or remove "
            "other cases under Open."
        )
    if status.failure and (study.is_own_work or shelf.contents()):
        cause = "is full" if status.failure == "QuotaExceededError" else "cannot be used"
        warnings.append(
            f"This browser's storage {cause}, so your work will not survive a reload. Save the "
            "study to keep it."
        )
    if study.is_own_work and shelf.packed(study).unpacked_bytes > MOST_BYTES:
        warnings.append(
            f"Saved, this study would pass the {MOST_BYTES // 2**20} MB that can be opened again. "
            "Keep the files that it came from."
        )
    return warnings


def controls(study: Study) -> None:
    own = len(shelf.contents()) + study.is_own_work
    if not own:
        st.caption("Cases that you upload or edit are kept in this browser, and nowhere else.")
        return
    st.caption(f"This browser keeps your own work: {count(own, 'case')}.")
    with st.container(horizontal=True):
        if study.is_own_work:
            st.button(
                "Remove this case", icon=":material/delete:", on_click=restoring.remove_current
            )
        st.button("Start afresh", help=_AFRESH, on_click=restoring.start_afresh)
