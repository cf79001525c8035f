"""Taking up what a browser kept, and clearing it away."""

import json
from typing import Any

import streamlit as st

from nedpf.base.errors import InputError, Problem
from nedpf.io.cases import load_case
from nedpf.studies.study import Study
from nedpf.studies.study_file.packing import Packed, Part
from nedpf.ui import code_page, history, shelf, state


def restore(text: str) -> None:
    """A link, or a change made meanwhile, decides the case. The user's own go into the list."""
    try:
        found = json.loads(text)
        entries = [_packed(entry) for entry in found["entries"]]
        tab = dict(found["tab"] or {})
        optioned = _packed(tab) if "setup" in tab else None
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError):
        raise InputError("What this browser kept is damaged, and was not restored.") from None
    current = state.study()
    history.forget()  # Going back past this would drop what is restored.
    for packed in entries:
        shelf.put(shelf.Item(packed))
    arrival: state.Arrival | None = st.session_state.get("arrival")
    if arrival is None or arrival.study is not current:
        return
    if arrival.is_linked:
        if optioned and state.link_to(study := optioned.unpack()) == state.link_to(current):
            _take_up(study)
    elif entries:
        labels = {item.packed.id: label for label, item in shelf.contents().items()}
        _take_up(_from_shelf(labels.get(str(tab.get("id")), labels[entries[-1].id])))


def _packed(entry: Any) -> Packed:
    parts = {str(key): Part(str(text)) for key, text in entry["parts"].items()}
    return Packed(str(entry["setup"]), parts)


def _from_shelf(label: str) -> Study:
    try:
        return shelf.take(label)
    except InputError as error:
        stays = Problem(f"{label} could not be restored. It stays in the list of cases.")
        raise InputError([stays, *error.problems]) from None


def _take_up(study: Study) -> None:
    st.session_state["restored"] = study
    state.keep(study)


def is_restored(study: Study | None) -> bool:
    """Until the user's next change."""
    return st.session_state.get("restored") is study


def start_afresh() -> None:
    shelf.contents().clear()
    remove_current()


def remove_current() -> None:
    first = Study.of(load_case(state.FIRST_CASE))
    st.session_state["cleared"] = first
    code_page.remember("fleet", [])
    state.keep(first)


def is_cleared(study: Study | None) -> bool:
    """Until the user's next change."""
    return st.session_state.get("cleared") is study
