"""Putting text, charts and tables on a page. Users' text stays text."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from nedpf.base.errors import InfeasibleError, InputError
from nedpf.charts.style import Figure
from nedpf.reports.headings import decimals, heading
from nedpf.reports.tables import Table
from nedpf.ui import state

# Streamlit makes links, icons and arrows of these even when they are escaped.
_SHORTCUTS = re.compile(
    r"(?<=:)(?=\S)|(?<=www)(?=\.)|(?=@)|(?<=[<>~-])(?=[>=])|(?<=<)(?=-)|(?<= -)(?=- )",
    re.IGNORECASE,
)
_MARKUP = re.compile(r"([\\`*_\[\]<>$~|#&!]|^[-+]|(?<=^\d)[.)]|(?<=^\d\d)[.)])")
_WORD_JOINER = "\u2060"


class Metric(NamedTuple):
    label: str
    value: str
    help: str | None = None


def plain(text: str) -> str:
    """Text that Markdown will show as it is."""
    text = " ".join(text.split())
    text = _SHORTCUTS.sub(_WORD_JOINER, text)
    return _MARKUP.sub(r"\\\1", text)


def bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {plain(line)}" for line in lines)


def error(fault: InputError | InfeasibleError) -> None:
    lines = str(fault).splitlines()
    st.error(plain(lines[0]) if len(lines) == 1 else bullets(lines), icon=":material/error:")


def notes(lines: Sequence[str], title: str = "Notes", *, expanded: bool = False) -> None:
    if lines:
        with st.expander(f"{title} ({len(lines)})", expanded, icon=":material/info:"):
            st.markdown(bullets(lines))


def with_not_kept(text: str, not_kept: Sequence[str]) -> str:
    """Markdown for a status, with what the run left out beside it."""
    if not not_kept:
        return plain(text)
    return f"{plain(text)}  \n**Not kept:** {plain(' '.join(not_kept))}"


def caption(text: str) -> None:
    st.caption(plain(text))


def metrics(*items: Metric) -> None:
    """A row of bordered figures, which wraps on a narrow screen."""
    with st.container(horizontal=True):
        for item in items:
            st.metric(
                plain(item.label),
                plain(item.value),
                help=item.help,
                border=True,
                height="stretch",
            )


def chart(title: str, figure: Figure, key: str | None = None) -> None:
    key = key or f"chart {title}"
    with st.container(gap=None):
        st.subheader(title, anchor=False)
        st.plotly_chart(figure, key=key, alt=title, config={"displaylogo": False})


def charts(*titled: tuple[str, Figure]) -> None:
    """Side by side."""
    for column, (title, figure) in zip(st.columns(len(titled)), titled, strict=True):
        with column:
            chart(title, figure)


def table(columns: Table, *, is_whole: bool = False) -> None:
    """A long table scrolls within itself, unless it is to be seen whole."""
    config: dict[str, Any] = {key: heading(key, state.currency()) for key in columns}
    shown = dict(columns)
    for key, values in columns.items():
        if isinstance(values, np.ndarray) and values.dtype == float:
            largest = np.abs(np.nan_to_num(values)).max(initial=0.0)
            is_tiny_cost = "cost" in key and 0 < largest < 0.01
            places = decimals(key, values)
            digits = "%.3e" if is_tiny_cost else f"%,.{places}f"
            config[key] = st.column_config.NumberColumn(config[key], format=digits)
            if not is_tiny_cost:
                rounds_to_zero = np.abs(values) < 0.5 * 10.0**-places
                shown[key] = np.where(rounds_to_zero & (values <= 0), 0.0, values)  # No "-0.00".
    st.dataframe(
        pd.DataFrame(shown),
        hide_index=True,
        column_config=config,
        placeholder="",
        height="content" if is_whole else "auto",
    )
