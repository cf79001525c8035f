"""Getting the kernels ready, once for the server, without holding up its first answer."""

import gc

import streamlit as st

from nedpf.base.compiled.warm_up import WarmUp
from nedpf.studies.rehearsal import rehearse


@st.cache_resource(show_spinner=False)
def warm_up() -> WarmUp:
    # What the imports made is never garbage, and every full collection would search it.
    gc.freeze()
    return WarmUp(rehearse)
