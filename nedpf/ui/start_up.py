"""Getting the kernels ready, once for the server, without holding up its first answer."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from nedpf.base.compiled.warm_up import WarmUp
from nedpf.studies.rehearsal import rehearse

# Loading the kernels holds the GIL, which the server needs to send a first page its scripts.
_SCRIPTS_ARE_SENT_S = 1.5


@st.cache_resource(show_spinner=False)
def _warm_up() -> WarmUp:
    return WarmUp(rehearse)


@st.cache_resource(show_spinner=False)
def _begin_soon() -> None:
    timer = threading.Timer(_SCRIPTS_ARE_SENT_S, _warm_up().begin)
    timer.daemon = True
    timer.start()


@contextmanager
def first_answer() -> Iterator[None]:
    _warm_up()
    yield
    _begin_soon()
