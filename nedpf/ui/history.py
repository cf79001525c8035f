"""Undo and redo. Each run notes the study that it finds, so every change counts, however made."""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

import streamlit as st

from nedpf.studies.study import Study
from nedpf.ui import editing, shelf, state

_MOST_STEPS = 30


class _Moment(NamedTuple):
    """The list of cases belongs to it, since a switch of cases moves one in or out."""

    study: Study
    shelved: dict[str, shelf.Item]
    unfinished: editing.Unfinished


@dataclass
class _History:
    now: _Moment
    past: deque[_Moment] = field(default_factory=lambda: deque(maxlen=_MOST_STEPS))
    undone: deque[_Moment] = field(default_factory=deque)


def note() -> _History:
    now = _Moment(state.study(), dict(shelf.contents()), editing.unfinished())
    history: _History = st.session_state.setdefault("history", _History(now))
    is_same = editing.are_the_same(now.unfinished, history.now.unfinished)
    if now.study is not history.now.study or not is_same:
        history.past.append(history.now)
        history.undone.clear()
    history.now = now
    return history


def forget() -> None:
    st.session_state.pop("history", None)


def buttons() -> None:
    # Neither is disabled: a change may arrive with the very click, or redraw only a part.
    if note().undone:
        st.button("Redo", icon=":material/redo:", type="tertiary", on_click=_redo)
    st.button("Undo", icon=":material/undo:", on_click=_undo)


def _undo() -> None:
    editing.catch_up()
    history = note()
    _step(history, history.past, history.undone, "undo")


def _redo() -> None:
    history = note()
    _step(history, history.undone, history.past, "redo")


def _step(history: _History, source: deque[_Moment], target: deque[_Moment], verb: str) -> None:
    if not source:
        state.say(f"There is nothing to {verb}.")
        return
    before = history.now
    st.session_state["shelf"] = dict(source[-1].shelved)
    editing.go_back_to(source[-1].unfinished)
    state.keep(source[-1].study)
    target.append(before)
    history.now = source.pop()
    state.say(f"{verb.capitalize()}ne: the change to the {_what_differs(before, history.now)}.")


def _what_differs(one: _Moment, other: _Moment) -> str:
    """The change may have been made on another page."""
    first = one.study
    second = other.study
    differs = {
        "case": first.case.name != second.case.name or one.shelved.keys() != other.shelved.keys(),
        "fleet": first.case.fleet is not second.case.fleet,
        "table": first is second,
        "lines": first.case.network is not second.case.network,
        "scenarios": first.scenarios != second.scenarios,
        "profile": first.over_time != second.over_time,
        "period": first.case.period != second.case.period,
        "demand": first.but_for_demand == second.but_for_demand,
    }
    return next((part for part, is_changed in differs.items() if is_changed), "options")
