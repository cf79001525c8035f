"""Getting the kernels ready, once for the server, without holding up its first answer."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from nedpf.base.compiled.warm_up import WarmUp
from nedpf.studies.rehearsal import rehearse

# Loading the kernels holds a core and the GIL, which a first page needs until it is drawn.
_PAGE_IS_DRAWN_S = 4.0


@st.cache_resource(show_spinner=False)
def _warm_up() -> WarmUp:
    return WarmUp(rehearse)


@st.cache_resource(show_spinner=False)
def _begin_soon() -> None:
    timer = threading.Timer(_PAGE_IS_DRAWN_S, _warm_up().begin)
    timer.daemon = True
    timer.start()


@contextmanager
def first_answer() -> Iterator[None]:
    _warm_up()
    yield
    _begin_soon()
