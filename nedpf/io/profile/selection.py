"""Choosing a profile's periods by number, date or time.

A time is on the profile's own clock, and stands for the period that it falls in. A date or a month
stands for all the periods that start in it.
"""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nedpf.base.arrays import Ints
from nedpf.base.errors import InputError
from nedpf.model.profile import Profile

Moments = NDArray[np.datetime64]
When = int | str | date
Periods = tuple[When | None, When | None] | str

_NUMBER = re.compile(r"\d{1,9}", re.ASCII)
_TWO_NUMBERS = re.compile(r"\s*(\d{1,9})\s*[-\u2013]\s*(\d{1,9})\s*")
_MONTH_OR_DAY = re.compile(r"[1-9]\d{3}-\d\d(-\d\d)?", re.ASCII)
_TIME = re.compile(
    r"(?:(\d{4}-\d\d-\d\d)[T ])?(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?",
    re.ASCII,
)


class _Span(NamedTuple):
    """Counted from 0. For a time that the clock skips, `last` is the one before `first`."""

    first: int
    last: int


def within_periods(profile: Profile, periods: Periods | None) -> Profile:
    """From the first to the last of `periods`, whose numbers count from 1. Each keeps its label."""
    if periods is None:
        return profile
    first, last = _range(profile, periods)
    note = f"Periods {first + 1:,} to {last + 1:,} of {len(profile):,} are dispatched"
    if profile.is_dated:
        note += f": {profile.label(first)} to {profile.label(last)}"
    return replace(
        profile.part(slice(first, last + 1)),
        times=tuple(map(profile.label, range(first, last + 1))),
        notes=(*profile.notes, f"{note}."),
    )


def period_at(profile: Profile, when: When) -> int:
    """Counted from 0. Of a day or a month it is the peak, and of a repeated time the first."""
    text = str(when).strip()
    span = _span(profile, text)
    if span is None:
        raise InputError(
            f"The period is {text:.60}; it must be a number from 1 to {len(profile):,}, a time "
            "such as 2027-01-31T18:00, a date for its peak, or none."
        )
    first, last = span
    if last < first:
        raise InputError(f"The profile skips {text}. Its next period is {profile.label(first)}.")
    if _MONTH_OR_DAY.fullmatch(text):
        return first + int(profile.demand_mw[first : last + 1].argmax())
    return first


def _range(profile: Profile, periods: Periods) -> _Span:
    text = str(periods).strip()
    ends = [end.strip() for end in text.split("..")]
    if isinstance(periods, tuple | list | np.ndarray):
        ends = ["" if end is None else str(end).strip() for end in periods]
        text = "..".join(ends)
    elif (numbers := _TWO_NUMBERS.fullmatch(text)) and not _is_a_month(profile, text):
        ends = list(numbers.groups())
    elif len(ends) == 1 and not _NUMBER.fullmatch(text):
        ends *= 2
    total = len(profile)
    spans = [_span(profile, end) if end else _Span(0, total - 1) for end in ends]
    if len(spans) == 2 and any(ends) and spans[0] and spans[1]:
        if spans[0].first <= spans[1].last:
            return _Span(spans[0].first, spans[1].last)
        if spans[0].first > spans[0].last and spans[0] == spans[1]:
            raise InputError(f"The profile skips {text}, so no period is chosen.")
    by_date = ""
    if (days := days_of(profile)).size:
        by_date = f" Dates and times will do too: {days[0]}..{days[-1]}."
    raise InputError(
        f"The periods are {text:.80}; they must be a first and a last from 1 to {total:,}, in "
        f"that order, as in --periods 1-{min(total, 24)}, or periods=(1, {min(total, 24)})."
        f"{by_date}"
    )


def _is_a_month(profile: Profile, text: str) -> bool:
    """As two numbers, 2027-01 would be out of order."""
    return profile.is_dated and bool(_MONTH_OR_DAY.fullmatch(text))


def _span(profile: Profile, text: str) -> _Span | None:
    """None for a number that is out of range, or for what is no number, date or time."""
    if _NUMBER.fullmatch(text):
        return _Span(int(text) - 1, int(text) - 1) if 1 <= int(text) <= len(profile) else None
    time = _TIME.fullmatch(text)
    if not (time or _MONTH_OR_DAY.fullmatch(text)):
        return None
    starts = _starts(profile, text, needs_dates=not time or bool(time[1]))
    step = np.timedelta64(round(3600 * profile.step_h), "s")
    if time:
        moment = _on_its_clock(profile, time, starts)
        begin = np.datetime64(moment.replace(tzinfo=None), "s")
        inside = np.flatnonzero((starts <= begin) & (begin < starts + step))
        if moment.tzinfo:
            inside = inside[-1:] if moment.fold else inside[:1]
    else:
        try:
            begin = np.datetime64(text)
        except ValueError:
            raise _no_such(text) from None
        inside = np.flatnonzero(starts.astype(begin.dtype) == begin)
    if inside.size:
        return _Span(int(inside[0]), int(inside[-1]))
    if not starts.min() < begin < starts.max():
        raise InputError(
            f"{text} is outside the profile, which runs from {profile.label(0)} to "
            f"{profile.label(-1)}. Choose within that."
        )
    later = int(np.argmax(starts > begin))
    return _Span(later, later - 1)


def _starts(profile: Profile, text: str, *, needs_dates: bool) -> Moments:
    """Times of day that have no date are all put on one."""
    labels = [label[:16] for label in profile.times]
    if not needs_dates and all(re.fullmatch(r"\d\d?:\d\d(:00)?", label) for label in labels):
        minutes = [60 * int(label.split(":")[0]) + int(label.split(":")[1]) for label in labels]
        if minutes and (np.diff(minutes) > 0).all():
            return np.array(minutes, "datetime64[m]")
    elif days_of(profile).size:
        return np.array(labels, "datetime64[m]")
    lack = "no dates that can be told" if needs_dates else "no times that tell its periods apart"
    raise InputError(
        f"{text} cannot be found: the profile has {lack}. Give a period's number, from 1 to "
        f"{len(profile):,}, or give the profile a column of times such as 2027-01-31 18:00."
    )


def _on_its_clock(
    profile: Profile,
    time: re.Match[str],
    starts: Moments,
) -> datetime:
    day, clock, offset = time.groups("")
    days = np.unique(starts.astype("datetime64[D]"))
    if not day and profile.is_dated and len(days) > 1:
        raise InputError(
            f"The profile has several days, so {time[0]} needs a date, as in {days[0]}T{clock}."
        )
    if offset and profile.time_zone is None:
        raise InputError(
            f"{time[0]} has an offset from UTC. Leave it out, and give the time on the profile's "
            f"own clock, which starts at {profile.label(0)}."
        )
    padding = "0" if clock[1] == ":" else ""
    try:
        moment = datetime.fromisoformat(f"{day or days[0]} {padding}{clock}{offset}")
        return moment.astimezone(profile.time_zone) if offset else moment
    except (ValueError, OverflowError):
        raise _no_such(time[0]) from None


def _no_such(text: str) -> InputError:
    return InputError(f"There is no {text}. Write a date as 2027-01-31, and a time up to 23:59.")


def days_of(profile: Profile) -> Moments:
    """The day on which each period starts. Empty for a profile with no dates."""
    labels = [label[:16] for label in profile.times]
    if labels and re.match(r"\d{4}-\d\d-\d\d", labels[0]):
        with suppress(ValueError):
            starts = np.array(labels, "datetime64[m]")
            if not np.isnat(starts).any():
                return starts.astype("datetime64[D]")
    return np.zeros(0, "datetime64[D]")


def periods_on(profile: Profile, day: date) -> Ints:
    """Those of this day or, if the profile skips it, of the nearest that it has."""
    days = days_of(profile)
    return np.flatnonzero(days == days[np.abs(days - np.datetime64(day)).argmin()])
