"""Getting the kernels ready, once for the server, without holding up its first answer."""

import gc
import threading

import streamlit as st

from nedpf.base import progress
from nedpf.base.compiled.warm_up import WarmUp
from nedpf.base.errors import InfeasibleError, InputError
from nedpf.model.case import Case
from nedpf.studies.precompile import precompile
from nedpf.ui import compute

# Up to these sizes, a convex case is solved as Python sooner than the kernels are compiled.
_FEW_UNITS = 60
_FEW_BUSES = 120
# Loading the kernels holds a core, which the browser needs until the first page is drawn.
_PAGE_IS_DRAWN_S = 4.0


@st.cache_resource(show_spinner=False)
def warm_up() -> WarmUp:
    # What the imports made is never garbage, and every full collection would search it.
    gc.freeze()
    return WarmUp(precompile)


@st.cache_resource(show_spinner=False)
def begin_soon() -> None:
    timer = threading.Timer(_PAGE_IS_DRAWN_S, warm_up().begin)
    timer.daemon = True
    timer.start()


def wait_unless_small_and_convex(case: Case) -> None:
    bar = compute.Bar(stop=None)
    if warm_up().is_over or _is_small_and_convex(case):
        return
    with progress.watching(bar):
        warm_up().wait()
    bar.place.empty()


def _is_small_and_convex(case: Case) -> bool:
    buses = len(case.network.buses) if case.network else 0
    if len(case.fleet) > _FEW_UNITS or buses > _FEW_BUSES:
        return False
    try:
        return compute.has_convex_costs(case)
    except (InputError, InfeasibleError):
        return True  # There is nothing to wait for, and the page says what is wrong.
