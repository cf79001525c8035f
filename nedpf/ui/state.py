"""The user's study. It lives in the browser session, so no two users share one."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from uuid import uuid4

import streamlit as st

from nedpf.base.errors import InfeasibleError, InputError
from nedpf.io.cases import built_ins, load_case
from nedpf.reports.display import Display, display_of, shifted_exactly
from nedpf.studies.study import Study
from nedpf.ui import shelf

FIRST_CASE = "ieee-30"


class Arrival(NamedTuple):
    """The study that a session began with, and whether a link asked for it."""

    study: Study
    is_linked: bool


def study() -> Study:
    if "study" not in st.session_state:
        st.session_state["study"] = Study.of(load_case(FIRST_CASE))
        change(_from_link)
        is_linked = "case" in st.query_params or "demand" in st.query_params
        st.session_state["arrival"] = Arrival(st.session_state["study"], is_linked)
    current: Study = st.session_state["study"]
    return current


@dataclass
class _Latest:
    study: Study
    lock: threading.RLock = field(default_factory=threading.RLock)


def _latest() -> _Latest:
    held: _Latest = st.session_state.setdefault("latest", _Latest(study()))
    return held


def latest() -> Callable[[], Study]:
    """For a download, which is made outside the session, and perhaps while an edit is applied."""
    held = _latest()
    held.study = study()

    def after_any_edit() -> Study:
        with held.lock:
            return held.study

    return after_any_edit


def changing() -> AbstractContextManager[bool]:
    """For a change that may take long. A download waits for it."""
    return _latest().lock


def currency() -> str:
    return study().case.currency


def display() -> Display:
    current = study()
    named = (each.name for each in current.scenarios if not each.named_by_changes)
    return display_of(current.case, named)


def _from_link(_: Study) -> Study:
    name = st.query_params.get("case", FIRST_CASE)
    if name not in built_ins():
        raise InputError(f"The link names the case {name[:60]}, which is not built in.")
    linked = Study.of(load_case(name))
    keep(linked)  # The case stands even if its demand is refused.
    return at_the_links_demand(linked, st.query_params.get("demand"))


def at_the_links_demand(linked: Study, demand: str | None) -> Study:
    if demand is None:
        return linked
    try:
        return linked.with_case(demand_mw=float(demand))
    except ValueError:
        raise InputError(
            "The demand in the link is not a number, so the default is used."
        ) from None


def link_to(current: Study) -> dict[str, str]:
    """Empty for the user's own work, so that a copied link gives nothing away."""
    if current.is_own_work:
        return {}
    return {"case": current.case.name, "demand": repr(current.demand_mw).removesuffix(".0")}


def share(current: Study) -> None:
    """Keep a built-in case and its demand in the URL."""
    wanted = link_to(current)
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)


def change(edit: Callable[[Study], Study]) -> None:
    """Apply an edit. If it is refused, the study stays as it was and the page says why."""
    with reporting():
        keep(edit(study()))


@contextmanager
def reporting() -> Iterator[None]:
    """Hold an error until the page is next drawn, since a widget's callback runs before that."""
    try:
        yield
    except (InputError, InfeasibleError) as error:
        _coming().errors.append(error)


def keep(new: Study) -> None:
    shelf.free_label(shelf.label(new))
    held = _latest()
    # Streamlit may interrupt at any look into the session, so this one is the last.
    st.session_state["study"] = new
    held.study = new


def switch_to(new: Study) -> None:
    """Go to another case, setting aside the user's own work so that it can be taken up again."""
    old = study()
    is_same = new.is_own_work and old.is_own_work and shelf.packed(old).id == shelf.packed(new).id
    if old.is_own_work and not is_same:
        shelf.put(shelf.Item(shelf.packed(old), old))
    st.session_state.pop("question", None)
    keep(new)


@dataclass
class Messages:
    """What a page says once, and the `study` that it then had.

    `lines` tell what a click or an upload did. They stand under the buttons, which a toast hides.
    """

    errors: list[InputError | InfeasibleError] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    study: Study | None = None


def _coming() -> Messages:
    coming: Messages = st.session_state.setdefault("coming messages", Messages())
    return coming


def say(line: str) -> None:
    _coming().lines.append(line)


def has_errors() -> bool:
    return bool(_coming().errors)


def hold_messages() -> None:
    """Show the same once more. Were they to go, a table would move under the user's pointer."""
    if not (_coming().errors or _coming().lines):
        st.session_state["coming messages"] = messages()


def take_messages() -> Messages:
    """At the top of a page."""
    taken = _coming()
    taken.study = taken.study or study()
    st.session_state["messages"] = taken
    st.session_state["coming messages"] = Messages()
    return taken


def messages() -> Messages:
    shown: Messages = st.session_state.get("messages", Messages())
    return shown


def measured(
    label: str, name: str, value: Any, edit: Callable[[Study, Any], Study]
) -> dict[str, Any]:
    """`bound` for a number that is shown in kW if the case is. `label` ends in its unit."""
    places = display().places(label)
    if not places:
        return bound(name, value, edit)

    def in_mw(current: Study, typed: float | None) -> Study:
        return edit(current, typed and shifted_exactly(typed, -places))

    return bound(f"{name} in kW", value and shifted_exactly(value, places), in_mw)


def bound(name: str, value: Any, edit: Callable[[Study, Any], Study]) -> dict[str, Any]:
    """Arguments for a widget that shows `value` and edits the study.

    The study is the one source of truth, so the widget survives page switches and resets.
    """
    # A widget in a closed popover learns no new value, and the browser would send its old one
    # back as an edit. So a value that the widget did not choose makes it a new widget.
    keys: dict[str, str] = st.session_state.setdefault("widget keys", {})
    if name not in keys or st.session_state.get(keys[name], value) != value:
        keys[name] = f"{name} {uuid4().hex}"
    key = keys[name]

    # The browser learns a value only in a run that sets it, and a widget in a popover or on a new
    # page may be drawn for the first time in any run. The one in the user's hand is left alone.
    if st.session_state.get("in hand") == key and key in st.session_state:
        del st.session_state["in hand"]
    else:
        st.session_state[key] = value

    def changed() -> None:
        # A browser that lags behind still sends the value of a widget that has been replaced.
        if keys[name] != key and st.session_state[key] == value:
            return
        st.session_state["in hand"] = key
        change(lambda current: edit(current, st.session_state[key]))

    return {"key": key, "on_change": changed}
