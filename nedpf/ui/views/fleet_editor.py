"""The editable table of units. Every edit goes through the same reader as a file."""

from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from nedpf.base.errors import InputError
from nedpf.io.fleet.fields import NATIVE, TEXT_FIELDS, Field
from nedpf.io.fleet.reader import read_columns
from nedpf.io.fleet.writer import fleet_columns
from nedpf.model.fleet import FLAGS, Fleet
from nedpf.studies.study import Study
from nedpf.ui import show, state


@dataclass
class _Draft:
    """The editor is fed `base` for as long as it lives: fed its own output, it drops edits."""

    fleet: Fleet
    base: pd.DataFrame
    latest: pd.DataFrame
    shown: list[str]
    key: str = field(default_factory=lambda: f"editor {uuid4()}")
    error: InputError | None = None


def fleet_editor(study: Study, all_fields: bool) -> None:
    draft = _draft(study.case.fleet, all_fields)
    edited = st.data_editor(
        draft.base,
        key=draft.key,
        num_rows="dynamic",
        hide_index=True,
        column_order=draft.shown,
        column_config={native.key: _column(native) for native in NATIVE},
        placeholder="",
    )
    if not edited.equals(draft.latest):
        draft.latest = edited
        try:
            fleet, notes = read_columns(_columns_of(edited), state.currency())
            state.keep(study.with_fleet(fleet, notes))
        except InputError as error:
            draft.error = error
        else:
            draft.fleet = fleet
            draft.error = None
            st.rerun()
    if draft.error:
        show.error(draft.error)
        st.caption(
            "Until these are mended, the last good fleet stays in use. Line 1 is the first row."
        )
        st.button("Discard these edits", on_click=lambda: st.session_state.pop("draft"))


def _columns_of(frame: pd.DataFrame) -> dict[str, list[Any]]:
    columns = {}
    for key in frame:
        columns[str(key)] = [None if pd.isna(cell) else cell for cell in frame[key].tolist()]
    return columns


def _draft(fleet: Fleet, all_fields: bool) -> _Draft:
    draft: _Draft | None = st.session_state.get("draft")
    if draft is None or draft.fleet is not fleet:
        frame = pd.DataFrame(fleet_columns(fleet, all_fields=True))
        draft = _Draft(fleet, frame, frame, [])
    keys = ["name", "in_service", *fleet_columns(fleet)]
    if all_fields:
        keys += [native.key for native in NATIVE]
    shown = list(dict.fromkeys(keys))
    showed_all = len(draft.shown) == len(NATIVE)
    shows_all = len(shown) == len(NATIVE)
    if draft.key not in st.session_state or showed_all != shows_all:
        # A page switch or a change of columns drops the editor's own record of the edits.
        latest = draft.latest.reset_index(drop=True)
        draft = _Draft(fleet, latest, latest, shown, error=draft.error)
    st.session_state["draft"] = draft
    return draft


def _column(native: Field) -> Any:
    key = native.key
    label = native.label(state.currency())
    about = show.plain(native.help)
    if key == "in_service":
        return st.column_config.CheckboxColumn(label, help=about, default=True)
    if key in FLAGS:
        return st.column_config.CheckboxColumn(label, help=about, default=False)
    if key in TEXT_FIELDS:
        return st.column_config.TextColumn(label, help=about)
    return st.column_config.NumberColumn(label, help=about, format="%.10g")
