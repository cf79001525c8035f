"""Choosing a period of a profile, by date where it has dates."""

from collections.abc import Callable
from datetime import date

import streamlit as st

from nedpf.io.profile.selection import Moments
from nedpf.studies.study import Study
from nedpf.ui import state


def day_field(
    label: str,
    days: Moments,
    period: int | None,
    edit: Callable[[Study, date | None], Study],
    about: str | None = None,
) -> None:
    """It shows the day of `period`, and may be cleared."""
    first = days.min().item()
    last = days.max().item()
    shown = None if period is None else days[period].item()
    st.date_input(
        label,
        None,
        first,
        last,
        format="YYYY-MM-DD",
        help=about,
        width=150,
        **state.bound(f"{label} {first} {last}", shown, edit),
    )
