"""How a case was read: its size and costs, each table's role and each column's field."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from nedpf.base.words import listing
from nedpf.io.fleet.reader import BY_FORMAT
from nedpf.io.parts.roles import ROLES, UNITS
from nedpf.model.case import Case
from nedpf.model.schema.fields import FIELDS
from nedpf.reports.wording import cost_range, full_load_costs
from nedpf.ui import show, state, upload

_MOST_UNFOLDED_NOTES = 8


def summary(case: Case, place: str, size: str = "", *, folds: bool = False) -> None:
    """`place` tells apart the widgets of two summaries on a page. A long list of notes `folds`."""
    st.markdown(f"**{show.plain(f'{size}{cost_range(case)}')}**")
    st.markdown(show.plain(full_load_costs(case)))
    if (last := upload.last_read(case)) and (last.reading.fields or _tables(last)):
        if st.toggle("Change how it is read", key=f"change reading {place}"):
            _form(last, place)
        else:
            _overview(last)
    notes = state.study().assumed_or_left_out
    if folds and len(notes) > _MOST_UNFOLDED_NOTES:
        show.notes(notes, "Assumed or left out")
    elif notes:
        st.markdown(show.bullets(notes))


def _tables(last: upload.LastRead) -> dict[str, str]:
    """Those whose role can be changed."""
    roles = last.reading.roles
    return {} if list(roles.values()) == [UNITS] else roles


def _overview(last: upload.LastRead) -> None:
    """The tables' roles, and the columns that are not used, are among the notes."""
    fields = last.reading.fields
    pairs = [
        f"{show.plain(label)} → `{key}`"
        for label, key in fields.items()
        if key not in ("", BY_FORMAT)
    ]
    if by_format := [label for label, key in fields.items() if key == BY_FORMAT]:
        pairs.append(show.plain(f"{listing(by_format, 12)} → as the format defines"))
    st.markdown(" &nbsp;·&nbsp; ".join(pairs))


def _form(last: upload.LastRead, place: str) -> None:
    key = f"reading {place} {id(last.reading)}"
    columns = {label: field or upload.IGNORED for label, field in last.reading.fields.items()}
    with st.form(key, border=False):
        roles = _changes(_tables(last), ROLES, f"{key} role")
        fields = _changes(columns, [upload.IGNORED, *FIELDS], f"{key} field", upload.described)
        if not st.form_submit_button("Read it again", type="primary"):
            return
    mapping = {label: "" if field == upload.IGNORED else field for label, field in fields.items()}
    displaced = {
        label: "" for label, field in last.reading.fields.items() if field in fields.values()
    }
    mapping = displaced | mapping
    # With other roles there may be other columns, which the old answers do not fit.
    kept = {} if roles else last.answers.columns
    answers = replace(
        last.answers, roles={**last.answers.roles, **roles}, columns={**kept, **mapping}
    )
    with state.reporting():
        upload.take_case(*last.sources, answers=answers, earlier=last.reading)
    st.rerun()


def _changes(
    now: dict[str, str], choices: Sequence[str], key: str, words: Callable[[str], str] = str
) -> dict[str, str]:
    changes = {}
    with st.container(horizontal=True):
        for name, old in now.items():
            options = list(dict.fromkeys([old, *choices]))
            new = st.selectbox(
                show.plain(name), options, format_func=words, key=f"{key} {name}", width=230
            )
            if new != old:
                changes[name] = new
    return changes
