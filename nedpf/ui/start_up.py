"""Getting the kernels ready, once for the server, without holding up its first answer."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from nedpf.base.compiled.warm_up import WarmUp
from nedpf.studies.rehearsal import rehearse


@st.cache_resource(show_spinner=False)
def _warm_up() -> WarmUp:
    return WarmUp(rehearse)


@contextmanager
def first_answer() -> Iterator[None]:
    warm_up = _warm_up()
    yield
    warm_up.begin()
