"""Editing a part of the study in a table, without losing a cell.

Streamlit's editor keeps a record of the changes to the table that it was given. That table must
stay as it is while the editor lives, and the page must not run again while the user types. So the
record is applied before a page is drawn, whichever page that is: a click that leaves the table
also ends the edit, and may interrupt the run that the edit began.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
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

_LINE_PX = 22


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
    how_rows_count: str = "Line 1 is the top row."


@dataclass
class _Draft:
    """`latest` is `base` with the `record` applied, and `good` those rows as the study has them.

    They share an index, by which `places` goes. `applied` is the subject that `good` made.
    """

    subject: Subject
    applied: object
    base: pd.DataFrame
    latest: pd.DataFrame
    good: pd.DataFrame
    places: dict[int, int]
    error: InputError | InfeasibleError | None = None
    look: object = None
    options: dict[str, Any] = field(default_factory=dict)
    record: object = None
    key: str = field(default_factory=lambda: f"editor {uuid4()}")


Unfinished = dict[str, _Draft]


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
        scripts.component("saving")(height=_LINE_PX)
        if draft.error:
            show.error(draft.error, is_of_the_case=True)
            st.caption(
                "These rows wait until they are mended. All other edits are in use, and in what "
                f"you save. {subject.how_rows_count}"
            )
            st.button("Discard these rows' edits", on_click=_discard_refused)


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
        f"{draft.subject.name} without it. {str(draft.error).splitlines()[0]}"
        for draft in _current(study).values()
        if draft.error and draft.subject.page != page
    ]


def unfinished() -> Unfinished:
    """The tables with rows that wait to be mended, as they now are."""
    drafts = _current(state.study())
    return {name: replace(draft) for name, draft in drafts.items() if draft.error}


def are_the_same(one: Unfinished, other: Unfinished) -> bool:
    return one.keys() == other.keys() and all(
        columns_of(one[name].latest) == columns_of(other[name].latest) for name in one
    )


def go_back_to(earlier: Unfinished) -> None:
    _discard_refused()
    _drafts().update({name: replace(draft, look=None) for name, draft in earlier.items()})


def _discard_refused() -> None:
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
        # An editor counts its rows from 0. A good row whose removal was refused goes beyond reach.
        new_row = {row: -1 - k for k, row in enumerate(old.good.index)}
        new_row |= {row: k for k, row in enumerate(old.latest.index)}
        frame = old.latest.reset_index(drop=True)
        good = old.good.rename(index=new_row)
        places = {new_row[row]: place for row, place in old.places.items()}
        return _Draft(subject, old.applied, frame, frame, good, places, old.error)
    columns, own_places = subject.rows(study)
    frame = pd.DataFrame(columns)
    places = dict(enumerate(own_places.tolist()))
    return _Draft(subject, subject.of(study), frame, frame, frame, places)


def _apply(draft: _Draft, record: Mapping[str, Any]) -> None:
    edited = with_record(draft.base, record)
    if not edited.equals(draft.latest):
        state.hold_messages()
        draft.error = _take_what_is_sound(draft, edited)
    draft.latest = edited
    draft.record = record


def _take_what_is_sound(draft: _Draft, edited: pd.DataFrame) -> InputError | InfeasibleError | None:
    """A row that is refused stays in the study as it was, or stays out of it if it is new."""
    first_error = None
    rows = edited
    while not rows.equals(draft.good):
        try:
            _take(draft, rows)
        except (InputError, InfeasibleError) as error:
            first_error = first_error or error
            lines = {each.line for each in getattr(error, "problems", ())}
            faulty = rows.index[[line in lines for line in range(1, len(rows) + 1)]]
            mended = _as_before(rows, faulty, draft.good)
            if mended.equals(rows):
                break
            rows = mended
    return first_error


def _as_before(rows: pd.DataFrame, faulty: "pd.Index[int]", good: pd.DataFrame) -> pd.DataFrame:
    mended = rows.drop(index=faulty.difference(good.index))
    old = faulty.intersection(good.index)
    mended.loc[old] = good.loc[old]
    return mended


def _take(draft: _Draft, rows: pd.DataFrame) -> None:
    old_places = np.array([draft.places.get(row, -1) for row in rows.index], np.int64)
    study, places = draft.subject.with_rows(state.study(), columns_of(rows), old_places)
    state.keep(study)
    draft.applied = draft.subject.of(study)
    draft.good = rows
    draft.places = dict(zip(rows.index, places.tolist(), strict=True))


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
