"""The list of cases: the user's own, then those that are built in."""

import streamlit as st

from nedpf.io.cases import built_ins, load_case
from nedpf.studies.choices import with_settings_from
from nedpf.studies.study import Study
from nedpf.ui import code_page, shelf, state


def picker(study: Study) -> None:
    label = shelf.label(study)
    own = [*reversed(shelf.contents())]
    if study.is_own_work:
        own.insert(0, label)
    st.selectbox(
        "Case",
        [*own, *built_ins()],
        format_func=_described,
        label_visibility="collapsed",
        **state.bound("case", label, picked),
    )


def _described(name: str) -> str:
    entry = built_ins().get(name)
    return f"{name}: {entry.about}" if entry else name


def picked(study: Study, name: str) -> Study:
    if name in shelf.contents():
        new = shelf.take(name)
    elif name in built_ins():
        new = with_settings_from(Study.of(load_case(name)), study)
    else:
        return study
    state.switch_to(new)
    code_page.remember("fleet", [])
    return new
