"""Choosing a period of a profile, by date where it has dates."""

from collections.abc import Callable
from datetime import date

import numpy as np
import streamlit as st

from nedpf.io.profile.selection import Moments, days_of, periods_on
from nedpf.model.profile import Profile
from nedpf.studies.study import Study
from nedpf.ui import compute, state

_ABOUT = (
    "The profile's period gives the demand, the MW available and any loads by bus, prices and "
    "reserve. Clear it to dispatch the fleet as it stands."
)


def fields(study: Study) -> None:
    """For one period of the study's profile, if it has one."""
    profile = study.period_profile
    if profile is None:
        return
    period = study.case.period
    days = compute.remembered("days", profile, lambda: days_of(profile))
    if not days.size:
        st.number_input(
            "Period",
            1,
            len(profile),
            None,
            placeholder="None",
            help=_ABOUT,
            width=130,
            **state.bound(f"period of {len(profile)}", _number(period), _with_number),
        )
        return
    day_field("Day", days, period, _with_day, _ABOUT)
    if period is not None:
        _time_field(profile, np.flatnonzero(days == days[period]).tolist(), period)


def _number(period: int | None) -> int | None:
    return None if period is None else period + 1


def _with_number(study: Study, number: int | None) -> Study:
    if number is None:
        return study.with_period(None)
    # The widget may have been drawn for another profile.
    return study.with_period(number - 1) if number <= len(study.period_profile or ()) else study


def _with_day(study: Study, day: date | None) -> Study:
    """At the same time of day if it has that, and else at its peak."""
    profile = study.period_profile
    if day is None or profile is None or not days_of(profile).size:
        return study.with_period(None)
    periods = periods_on(profile, day).tolist()
    before = study.case.period
    same = [
        t for t in periods if before is not None and _time(profile, t) == _time(profile, before)
    ]
    return study.with_period(same[0] if same else max(periods, key=lambda t: profile.demand_mw[t]))


def _time(profile: Profile, period: int) -> str:
    return profile.label(period)[11:16] or "00:00"


def _time_field(profile: Profile, periods: list[int], period: int) -> None:
    numbers: dict[str, int] = {}
    for t in periods:
        time = _time(profile, t)
        # A time comes twice where the clocks go back.
        numbers[f"{time} (period {t + 1})" if time in numbers else time] = t + 1

    def with_time(study: Study, time: str) -> Study:
        # The same run may have changed the day.
        now = study.case.period
        if now in periods or now is None or study.period_profile is not profile:
            return _with_number(study, numbers[time])
        day = days_of(profile)[now].item()
        return _with_day(_with_number(study, numbers[time]), day)

    st.selectbox(
        "Time",
        list(numbers),
        width=110,
        **state.bound(f"time {periods[0]}", list(numbers)[periods.index(period)], with_time),
    )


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
        width=175,
        **state.bound(f"{label} {first} {last}", shown, edit),
    )
