"""A fresh server's first page: the browser loads Plotly while the server imports the solvers.

Each takes about a second. This module must import neither NumPy nor anything that does.
"""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import streamlit as st

_BLANK_CHART = {
    "data": [{"type": "scatter"}],
    "layout": {"height": 10, "xaxis": {"visible": False}, "yaxis": {"visible": False}},
}


@contextmanager
def slow_imports() -> Iterator[None]:
    # Every run has this place, or the second would move the whole page.
    place = st.empty()
    if "nedpf.ui.shell" in sys.modules:
        yield
        return
    with place.container():
        st.caption("Starting the dashboard.")
        # Plotly looks into NumPy and pandas, which another session may have half imported.
        with suppress(AttributeError):
            st.plotly_chart(_BLANK_CHART, config={"staticPlot": True})
    with _without_collecting():
        yield
    place.empty()


@contextmanager
def _without_collecting() -> Iterator[None]:
    """What imports make is never garbage, and searching it takes a fifth of their time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
