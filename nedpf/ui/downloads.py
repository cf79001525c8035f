"""Download buttons. A file is made only when it is asked for, and never from a replaced study."""

import re
import time
from collections.abc import Callable
from dataclasses import fields

import streamlit as st

from nedpf.io.cells.writer import csv_bytes, csv_text
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.noise import without_noise
from nedpf.studies.study import Study
from nedpf.ui import state

_MIME = {
    "csv": "text/csv",
    "html": "text/html",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
# The click that asks for a file may also end an edit in a field, which takes a moment to arrive.
_EDIT_ARRIVES_S = 0.25


class OutdatedError(Exception):
    """The button was drawn for an answer that no longer holds. Streamlit shows that it failed."""


def button(
    label: str, name: str, suffix: str, content: Callable[[], str | bytes], icon: str = "download"
) -> None:
    """For what this run has drawn."""
    titled(label, name, suffix, lambda _: content(), icon)


def titled(
    label: str, name: str, suffix: str, content: Callable[[str], str | bytes], icon: str
) -> None:
    """The same, with the report's title as it is after the click."""
    drawn = state.study()

    def unless_outdated(study: Study) -> str | bytes:
        rest = (each.name for each in fields(study) if each.name != "title")
        if any(getattr(study, key) != getattr(drawn, key) for key in rest):
            raise OutdatedError
        return content(study.title)

    following(label, name, suffix, unless_outdated, icon)


def csv(label: str, name: str, columns: Callable[[], Table]) -> None:
    button(label, name, "csv", lambda: csv_file(columns()))


def csv_file(columns: Table) -> bytes:
    return csv_bytes(csv_text(without_noise(columns)))


def following(
    label: str,
    name: str,
    suffix: str,
    content: Callable[[Study], str | bytes],
    icon: str = "download",
) -> None:
    """For a file that is made from the study as it is after the click."""
    latest = state.latest()

    def made() -> str | bytes:
        time.sleep(_EDIT_ARRIVES_S)
        return content(latest())

    stem = re.sub(r"[^\w.-]+", "-", name).strip("-.")[-100:]
    st.download_button(
        label,
        made,
        f"{stem}.{suffix}",
        _MIME[suffix],
        on_click="ignore",
        icon=f":material/{icon}:",
    )
