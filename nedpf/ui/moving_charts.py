"""Charts that follow the demand in place: the server's side of moving_charts.js.

Streamlit builds a chart anew whenever its figure changes, which is slow and blinks. So after a
move the page repeats the figures of its last whole run, and the script draws the new ones in them.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from uuid import uuid4

import plotly.io
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from nedpf.charts.display import displayed
from nedpf.charts.of_results import Chart
from nedpf.charts.style import Figure
from nedpf.ui import scripts, show, state


@dataclass
class _Charts:
    """`built` holds the figures that Streamlit knows of, by title."""

    key: str = field(default_factory=lambda: uuid4().hex)
    built: dict[str, Figure] = field(default_factory=dict)
    has_moved: bool = False


def begin_whole_run() -> None:
    charts = _charts()
    charts.built = {}
    if charts.has_moved:
        # Streamlit would leave a chart alone if it got the figure that it was built with.
        st.session_state["charts"] = _Charts()


def draw(placed: Iterable[tuple[DeltaGenerator, Chart]]) -> None:
    """Each chart in its own place."""
    if not _script_can_run():
        begin_whole_run()
    charts = _charts()
    moves = {}
    for place, (title, figure, caption) in placed:
        built = charts.built.setdefault(title, figure)
        key = "-".join([charts.key, *title.split()])
        with place:
            show.chart(title, built, caption, key)
        if figure is not built:
            moves[key] = plotly.io.to_json(displayed(figure, state.display()), validate=False)
    if moves:
        charts.has_moved = True
        component = scripts.component("moving_charts")
        component(key="moving charts", data=moves, height=0, on_failure_change=_give_up)


def _charts() -> _Charts:
    charts: _Charts = st.session_state.setdefault("charts", _Charts())
    return charts


def _script_can_run() -> bool:
    is_in_a_browser = st.context.timezone_offset is not None
    return is_in_a_browser and "charts cannot move" not in st.session_state


def _give_up() -> None:
    st.session_state["charts cannot move"] = True
