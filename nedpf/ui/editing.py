"""Editing a part of the study in a table, without losing a cell.

Streamlit's editor keeps a record of the changes to the table that it was given. That table must
stay as it is while the editor lives, and the page must not run again while the user types. So the
record is applied before a page is drawn, whichever page that is: a click that leaves the table
also ends the edit, and may interrupt the run that the edit began.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

import numpy as np
import pandas as pd
import streamlit as st

from nedpf.base.arrays import Ints
from nedpf.base.errors import InfeasibleError, InputError
from nedpf.studies.fleet_edits import Columns
from nedpf.studies.study import Study
from nedpf.ui import scripts, show, state


@dataclass(frozen=True)
class Subject:
    """A part of a study. Each row has a place in it, by which the rest of the study refers to it.

    `rows` gives the table and the places. `with_rows` takes both, with −1 for a new row, and gives
    the new study and places.
    """

    name: str
    page: str
    of: Callable[[Study], object]
    rows: Callable[[Study], tuple[Columns, Ints]]
    with_rows: Callable[[Study, Columns, Ints], tuple[Study, Ints]]


@dataclass
class _Draft:
    """`latest` is `base` with the `record` applied. `places` goes by the index that they share.

    `applied` is the subject as the last good edit left it.
    """

    subject: Subject
    applied: object
    base: pd.DataFrame
    latest: pd.DataFrame
    places: dict[int, int]
    error: InputError | InfeasibleError | None = None
    look: object = None
    options: dict[str, Any] = field(default_factory=dict)
    record: object = None
    key: str = field(default_factory=lambda: f"editor {uuid4()}")


def table(subject: Subject, look: object, options: Callable[[], dict[str, Any]]) -> None:
    """`options` are the editor's. They are taken anew only when `look` changes."""
    study = state.study()
    draft = _current(study).get(subject.name)
    if draft is None or draft.look != look or draft.key not in st.session_state:
        draft = _drafts()[subject.name] = _new_draft(subject, study, draft)
        draft.look = look
        draft.options = options()
    st.data_editor(
        draft.base,
        key=draft.key,
        on_change=catch_up,
        hide_index=True,
        placeholder="",
        **draft.options,
    )
    with st.container(gap="xsmall"):
        scripts.component("held_keys")(height=0)
        if draft.error:
            show.error(draft.error)
            st.caption(
                f"Until this is mended, the {subject.name} stays as it was. Line 1 is the top row."
            )
            st.button("Discard these edits", on_click=discard_refused)


def catch_up() -> None:
    """Apply what has been typed. Doing so twice does no harm."""
    for draft in _current(state.study()).values():
        record = st.session_state.get(draft.key)
        if record is not None and draft.look is not None and record != draft.record:
            with state.changing():
                _apply(draft, record)


def begin_run(page: str) -> None:
    scripts.component("held_clicks")(height=0)
    catch_up()
    for draft in _drafts().values():
        if draft.subject.page != page:
            draft.look = None  # The browser forgets an editor's record with its page.


def refusals(study: Study, page: str) -> list[str]:
    """For the edits that are waiting to be mended on other pages."""
    return [
        f"An edit on the {draft.subject.page.capitalize()} page was refused, so this is the "
        f"{draft.subject.name} as it was before. {str(draft.error).splitlines()[0]}"
        for draft in _current(study).values()
        if draft.error and draft.subject.page != page
    ]


def has_refused() -> bool:
    return any(draft.error for draft in _current(state.study()).values())


def discard_refused() -> None:
    for name in [name for name, draft in _drafts().items() if draft.error]:
        del _drafts()[name]


def _drafts() -> dict[str, _Draft]:
    drafts: dict[str, _Draft] = st.session_state.setdefault("drafts", {})
    return drafts


def _current(study: Study) -> dict[str, _Draft]:
    """Without those whose subject has been replaced in some other way."""
    return {
        name: draft for name, draft in _drafts().items() if draft.applied is draft.subject.of(study)
    }


def _new_draft(subject: Subject, study: Study, old: _Draft | None) -> _Draft:
    if old and old.error:
        frame = old.latest.reset_index(drop=True)
        places = [old.places.get(row, -1) for row in old.latest.index]
        return _Draft(subject, old.applied, frame, frame, dict(enumerate(places)), old.error)
    columns, own_places = subject.rows(study)
    frame = pd.DataFrame(columns)
    return _Draft(subject, subject.of(study), frame, frame, dict(enumerate(own_places.tolist())))


def _apply(draft: _Draft, record: Mapping[str, Any]) -> None:
    edited = with_record(draft.base, record)
    if not edited.equals(draft.latest):
        columns = columns_of(edited)
        old_places = np.array([draft.places.get(row, -1) for row in edited.index], np.int64)
        try:
            study, places = draft.subject.with_rows(state.study(), columns, old_places)
        except (InputError, InfeasibleError) as error:
            draft.error = error
        else:
            state.keep(study)
            draft.applied = draft.subject.of(study)
            draft.places = dict(zip(edited.index, places.tolist(), strict=True))
            draft.error = None
    draft.latest = edited
    draft.record = record


def with_record(base: pd.DataFrame, record: Mapping[str, Any]) -> pd.DataFrame:
    """`record` is what an editor keeps under its key."""
    edited = base.astype(object)
    for row, cells in record["edited_rows"].items():
        for key, value in cells.items():
            edited.loc[int(row), key] = value
    edited = edited.drop(index=record["deleted_rows"])
    for row, cells in enumerate(record["added_rows"], len(base)):
        edited.loc[row] = [cells.get(key) for key in base]
    flags = base.select_dtypes(bool).columns
    edited[flags] = edited[flags].eq(True)
    return edited.astype(base.dtypes.to_dict())


def columns_of(table: pd.DataFrame) -> Columns:
    """With None for a blank."""
    return {
        str(key): [None if pd.isna(cell) else cell for cell in column.tolist()]
        for key, column in table.items()
    }
