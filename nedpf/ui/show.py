"""Putting text, charts and tables on a page. Users' text stays text."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any
from unicodedata import east_asian_width

import pandas as pd
import streamlit as st

from nedpf.base.errors import InfeasibleError, InputError
from nedpf.base.words import count
from nedpf.charts.display import displayed
from nedpf.charts.of_results import Chart
from nedpf.charts.style import Figure
from nedpf.model.notes import by_weight
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.headings import shown_column
from nedpf.reports.headlines import Metric
from nedpf.ui import state

# Streamlit makes links, icons and arrows of these even when they are escaped.
_SHORTCUTS = re.compile(
    r"(?<=:)(?=\S)|(?<=www)(?=\.)|(?=@)|(?<=[<>~-])(?=[>=])|(?<=<)(?=-)|(?<= -)(?=- )",
    re.IGNORECASE,
)
_MARKUP = re.compile(r"([\\`*_\[\]<>$~|#&!]|^[-+]|(?<=^\d)[.)]|(?<=^\d\d)[.)])")
# Plotly would offer to send a chart to its own cloud.
_CHART_CONFIG = {"displaylogo": False, "showSendToCloud": False}
_WIDEST_TEXT_PX = 480
# About three lines. More would push the charts off the first screen.
_MOST_LETTERS_IN_A_STATUS = 400
_WORD_JOINER = "\u2060"

Box = Callable[..., object]


def plain(text: str) -> str:
    """Text that Markdown will show as it is, with its amounts in kW if the case is shown so."""
    return _escaped(in_its_units(text))


def in_its_units(text: str) -> str:
    return state.display().text(text) if "MW" in text or "MVA" in text else text


def label(text: str) -> str:
    """For a number whose unit of measure ends the text, in brackets."""
    return _escaped(state.display().heading(text))


def _escaped(text: str) -> str:
    text = " ".join(text.split())
    text = _SHORTCUTS.sub(_WORD_JOINER, text)
    return _MARKUP.sub(r"\\\1", text)


def bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {plain(line)}" for line in lines)


def error(fault: InputError | InfeasibleError, *, is_of_the_case: bool = False) -> None:
    lines = str(fault).splitlines()
    # A fault in a file is told in that file's own terms.
    lines = list(
        map(plain if is_of_the_case or isinstance(fault, InfeasibleError) else _escaped, lines)
    )
    text = lines[0] if len(lines) == 1 else "\n".join(f"- {line}" for line in lines)
    st.error(text, icon=":material/error:")


def notes(lines: Sequence[str], title: str = "Notes", *, expanded: bool = False) -> None:
    if lines:
        with st.expander(f"{title} ({len(lines)})", expanded, icon=":material/info:"):
            st.markdown(bullets(by_weight(lines)))


def notes_on(result: Result | ProfileResult, *, expanded: bool = False) -> None:
    """Those on how the case was read are in the bar."""
    notes([note for note in result.notes if note not in result.case.notes], expanded=expanded)


def status(box: Box, icon: str, text: str, not_kept: Sequence[str], proof: str = "") -> None:
    """How far an answer can be trusted, and what it left out. `proof` is shown on hover."""
    lines = [plain(text)]
    if not_kept:
        lines.append(_not_kept_line(not_kept))
    place = st.container()
    if proof:
        place, aside = place.columns([7, 1], vertical_alignment="center")
        aside.caption("Optimality gap", help=plain(proof), width="content")
    with place:
        box("  \n".join(lines), icon=f":material/{icon}:")
    _not_kept_list(not_kept)


def quietly_not_kept(not_kept: Sequence[str]) -> None:
    """For a page with no status."""
    if not_kept:
        st.caption(_not_kept_line(not_kept))
    _not_kept_list(not_kept)


def _not_kept_line(not_kept: Sequence[str]) -> str:
    text = " ".join(not_kept)
    if _is_long(not_kept):
        text = f"{count(len(not_kept), 'thing')} that could change the answer, listed below."
    return f"**Not modelled:** {plain(text)}"


def _not_kept_list(not_kept: Sequence[str]) -> None:
    if _is_long(not_kept):
        notes(not_kept, "Not modelled")


def _is_long(sentences: Sequence[str]) -> bool:
    return sum(map(len, sentences)) > _MOST_LETTERS_IN_A_STATUS


def caption(text: str) -> None:
    st.caption(plain(text))


def metrics(*items: Metric) -> None:
    """A row of bordered figures, which wraps on a narrow screen."""
    with st.container(horizontal=True):
        for item in items:
            st.metric(
                plain(item.label),
                plain(item.value),
                help=item.help and plain(item.help),
                border=True,
                height="stretch",
            )


def chart(title: str, figure: Figure, caption: str = "", key: str | None = None) -> None:
    key = key or f"chart {title}"
    with st.container(gap=None):
        st.subheader(title, anchor=False)
        st.plotly_chart(
            displayed(figure, state.display()), key=key, alt=title, config=_CHART_CONFIG
        )
        if caption:
            st.caption(plain(caption))


def charts(*titled: Chart | tuple[str, Figure]) -> None:
    """Side by side."""
    if not titled:
        return
    for column, each in zip(st.columns(len(titled)), titled, strict=True):
        with column:
            chart(*each)


def table(columns: Table, *, is_whole: bool = False) -> None:
    """A long table scrolls within itself, unless it is to be seen whole."""
    config: dict[str, Any] = {}
    shown = {}
    display = state.display()
    for key, values in columns.items():
        title, shown[key], spec = shown_column(key, values, state.currency(), display)
        config[key] = title
        if spec:
            config[key] = st.column_config.NumberColumn(title, format=f"%{spec}")
        elif len(values) and isinstance(values[0], str):
            width = _text_width_px([title, *(str(text or "") for text in shown[key])])
            config[key] = st.column_config.TextColumn(title, width=width)
    st.dataframe(
        pd.DataFrame(shown),
        hide_index=True,
        column_config=config,
        placeholder="",
        height="content" if is_whole else "auto",
    )


def _text_width_px(texts: list[str]) -> int:
    """Streamlit measures only the first rows of the first table that it draws in a place."""
    longest = max(texts, key=len)
    letters = sum(2 if east_asian_width(letter) in "WF" else 1 for letter in longest)
    return min(8 * letters + 24, _WIDEST_TEXT_PX)
