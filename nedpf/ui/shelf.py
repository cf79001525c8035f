"""The user's own cases, other than the one in use. Each stays until the user removes it."""

from dataclasses import dataclass

import streamlit as st

from nedpf.io.cases import built_ins
from nedpf.studies.study import Study
from nedpf.studies.study_file.packing import Packed, Packer

# Older ones stay only in packed form, which takes far less memory.
_MOST_UNPACKED = 3


@dataclass
class Item:
    packed: Packed
    study: Study | None = None


def contents() -> dict[str, Item]:
    """By label, the oldest first."""
    items: dict[str, Item] = st.session_state.setdefault("shelf", {})
    return items


def label(study: Study) -> str:
    return _own_label(study.case.name) if study.is_own_work else study.case.name


def _own_label(name: str) -> str:
    return f"{name} (edited)" if name in built_ins() else f"{name} (yours)"


def packed(study: Study) -> Packed:
    """A study that is unchanged keeps the packed form that it came from, and so its id."""
    taken: Item | None = st.session_state.get("taken")
    if taken and taken.study is study:
        return taken.packed
    packer: Packer = st.session_state.setdefault("packer", Packer())
    return packer.pack(study)


def put(item: Item) -> None:
    if any(other.packed.id == item.packed.id for other in contents().values()):
        return
    name = _own_label(item.packed.name)
    free_label(name)
    contents()[name] = item
    for older in list(contents().values())[:-_MOST_UNPACKED]:
        older.study = None


def take(name: str) -> Study:
    """One that cannot be opened stays where it is: a later release may open it."""
    item = contents()[name]
    study = item.study or item.packed.unpack()
    del contents()[name]
    st.session_state["taken"] = Item(item.packed, study)
    return study


def free_label(name: str) -> None:
    """Work under this label gets another, so that it is neither hidden nor lost."""
    if name not in contents():
        return
    copy = 2
    while f"{name} {copy}" in contents():
        copy += 1
    renamed = {name: f"{name} {copy}"}
    st.session_state["shelf"] = {renamed.get(key, key): item for key, item in contents().items()}
