"""A profile's time columns, read into one axis of minutes."""

import re
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError, Problem
from nedpf.io.cells.measures import splits, word_of
from nedpf.io.cells.numbers import is_number, quoted
from nedpf.io.cells.table import Table
from nedpf.io.profile.timestamps import parse_stamp

DAY_MINUTES = 1440
# What stands before the number in `H3` and `Hour 3`.
PERIOD_WORD = re.compile(r"(?i)^(he?|hr|hour( ?ending)?|p|period|sp|step|t)[ _]?(?=\d+$)")
_ROLES = {
    "clock": r"hours?|hr|h|he|hour(ending|beginning|ofday|ofyear)|time(ofday)?|t|stunde|heures?|"
    r"(uhr)?zeit|hora|hrend|hourend",
    "period": r"(settlement)?period|interval|(time)?step|timeindex",
    "minute": r"minutes?|min",
    "stamp": r".*(datetime|timestamp).*|(settlement|delivery|trading|market|start|opr|oper(ating)?)"
    r"(date|day|dt)|date(heure)?|snapshots?|datum(von)?|fecha(hora)?|mtu.*|time(utc|local|cet.*)|"
    r"(local|utc|gmt|start|interval)+(time|start|end(ing)?)*(utc|gmt|local)?|hour(utc|dk)",
    "year": "year",
    "month": "month",
    "day": "day",
}


@dataclass
class TimeAxis:
    """Minutes on the local clock, and the same corrected for any stated offset from UTC.

    A `counted` axis comes from numbered hours or periods, and not from a clock.
    """

    local: Floats
    dated: bool
    true: Floats | None = None
    counted: bool = False
    notes: list[str] = field(default_factory=list)


def time_role(label: str) -> str | None:
    words = (word_of(label), splits(label)[0][0], word_of(label.partition("(")[0]))
    for role, pattern in _ROLES.items():
        if any(re.fullmatch(pattern, word) for word in words):
            return role
    return None


def read_axes(
    table: Table, roles: dict[str, int], day_first: tuple[bool, ...] = (True, False)
) -> dict[bool, TimeAxis]:
    """By whether the day comes before the month, for each order in which the times can be read."""
    axes = {}
    errors = []
    for order in day_first:
        try:
            axes[order] = _as_written(table, roles, order)
            _move_late_midnights(axes[order])
        except InputError as error:
            errors.append(error)
    if not axes:
        raise max(errors, key=lambda error: error.problems[0].line or 0)
    return axes


def _move_late_midnights(axis: TimeAxis) -> None:
    """Where times are the ends of periods, 00:00 after 23:00 may keep the old day's date."""
    fall = -np.diff(axis.local, prepend=axis.local[0])
    is_late = (axis.local % DAY_MINUTES == 0) & (fall >= 0.75 * DAY_MINUTES) & (fall < DAY_MINUTES)
    if axis.dated and is_late.any():
        axis.local = axis.local + DAY_MINUTES * is_late
        axis.true = None if axis.true is None else axis.true + DAY_MINUTES * is_late
        axis.notes.append("A midnight that keeps the old day's date is read as that day's end.")


def _as_written(table: Table, roles: dict[str, int], day_first: bool) -> TimeAxis:
    days = _days(table, roles, day_first)
    if days is not None and (days.local % DAY_MINUTES).any():
        return days  # Whole timestamps outrank any hour or period numbers beside them.
    clock = _clock(table, roles, days, day_first)
    if clock is None:
        assert days is not None
        return days
    if days is None or clock.dated:
        return clock
    midnight = days.local // DAY_MINUTES * DAY_MINUTES
    true = None if clock.true is None else clock.true + midnight
    return TimeAxis(clock.local + midnight, days.dated, true, clock.counted, clock.notes)


def _clock(
    table: Table, roles: dict[str, int], days: TimeAxis | None, day_first: bool
) -> TimeAxis | None:
    """The time within the day or, with no dates, since the start."""
    columns = {role: roles[role] for role in ("clock", "period", "minute") if role in roles}
    for column in columns.values():
        if not is_number(table.rows[0].cells[column]):
            return _stamps(table, column, day_first)
    values: dict[str, Floats] = {role: _numbers(table, column) for role, column in columns.items()}
    if "clock" in values:
        return _hours(values, days is not None, table.labels[columns["clock"]])
    if "period" in values:
        return _numbered(values["period"], days, table.labels[columns["period"]])
    if "minute" in values:
        return TimeAxis(values["minute"], dated=False)
    return None


def _hours(values: dict[str, Floats], has_days: bool, label: str) -> TimeAxis:
    """From a clock column of numbers, and any minutes or parts of an hour beside it."""
    hours = values["clock"]
    if re.search(r"\bmin", label.lower().replace("_", " ")):
        return TimeAxis(hours, dated=False)
    if serials := _serials(hours):
        return serials
    minutes = _minutes_past_the_hour(values)
    if has_days and "minute" not in values and hours.min() >= 1:
        hours = hours - 1  # Beside a date, hour 1 is the one that ends at 01:00.
    return TimeAxis(60 * hours + minutes, dated=False, counted=has_days)


def _minutes_past_the_hour(values: dict[str, Floats]) -> Floats:
    if "minute" in values:
        return values["minute"]
    if "period" in values and (np.diff(values["clock"]) == 0).any():
        parts = np.unique(values["period"])
        if len(parts) <= 12:
            return np.searchsorted(parts, values["period"]) * 60 / len(parts)
    return np.zeros_like(values["clock"])


def _days(table: Table, roles: dict[str, int], day_first: bool) -> TimeAxis | None:
    if "stamp" in roles:
        return _date_column(table, roles, day_first)
    if "day" in roles and not is_number(table.rows[0].cells[roles["day"]]):
        return _stamps(table, roles["day"], day_first)
    if {"year", "month", "day"} <= roles.keys():
        return _year_month_day(table, roles)
    return None


def _date_column(table: Table, roles: dict[str, int], day_first: bool) -> TimeAxis:
    column = roles["stamp"]
    is_compact_date = re.fullmatch(r"\d{8}", table.texts(column)[0])
    if is_compact_date or not is_number(table.rows[0].cells[column]):
        return _stamps(table, column, day_first)
    values = _numbers(table, column)
    # Small numbers count days beside another time column, and hours alone.
    minutes_each = DAY_MINUTES if len(roles) > 1 else 60
    return _serials(values) or TimeAxis(values * minutes_each, dated=False)


def _year_month_day(table: Table, roles: dict[str, int]) -> TimeAxis:
    parts = [_numbers(table, roles[key]).astype(int).tolist() for key in ("year", "month", "day")]
    try:
        days = [date(*each).toordinal() for each in zip(*parts, strict=True)]
    except (ValueError, OverflowError):
        raise InputError(
            "The year, month and day columns hold a date that does not exist."
        ) from None
    return TimeAxis(np.array(days, float) * DAY_MINUTES, dated=True)


def _numbers(table: Table, column: int) -> Floats:
    values = table.numbers(column, blank=())
    table.check()
    return values


def _serials(values: Floats) -> TimeAxis | None:
    """A spreadsheet's day numbers, or seconds since 1970."""
    if 30_000 < values.min() <= values.max() < 80_000:
        return TimeAxis(
            np.round((values + date(1899, 12, 30).toordinal()) * DAY_MINUTES), dated=True
        )
    if 5e8 < values.min() <= values.max() < 5e9:
        return TimeAxis(values / 60 + date(1970, 1, 1).toordinal() * DAY_MINUTES, dated=True)
    return None


def _numbered(values: Floats, days: TimeAxis | None, label: str) -> TimeAxis:
    per_day = 24 if days is None else np.unique(days.local, return_counts=True)[1].max()
    # A day on which the clocks change has an hour's periods more or fewer.
    step = next((m for m in (5.0, 10.0, 15.0, 30.0) if abs(per_day * m - DAY_MINUTES) <= 60), 60.0)
    if stated := re.search(r"(\d{1,3})[ -]?min", label.lower()):
        step = float(stated[1])
    note = f"The periods are only numbered, and are taken as {step:g} minutes each."
    first = 1 if values.min() >= 1 else 0
    return TimeAxis((values - first) * step, dated=False, counted=True, notes=[note])


def _stamps(table: Table, column: int, day_first: bool) -> TimeAxis:
    stamps = []
    for row, text in zip(table.rows, table.texts(column), strict=True):
        try:
            stamps.append(parse_stamp(text, day_first))
        except ValueError:
            message = f"{quoted(text)} is no date or time. Write it as 2025-03-01 14:00."
            raise InputError(Problem(message, row.line, table.labels[column])) from None
    if len({stamp.day > 0 for stamp in stamps}) > 1:
        raise InputError(
            Problem("some rows have a date and some do not.", column=table.labels[column])
        )
    local = np.array([stamp.day * DAY_MINUTES + stamp.minutes for stamp in stamps])
    if local.max() >= date.max.toordinal() * DAY_MINUTES:
        raise InputError(Problem("a date is past the year 9999.", column=table.labels[column]))
    offsets = np.array([stamp.utc_offset_minutes for stamp in stamps], float)
    if re.search(r"utc|gmt", table.labels[column].lower()) and np.isnan(offsets).all():
        offsets[:] = 0
    true = None if np.isnan(offsets).any() else local - offsets
    return TimeAxis(local, dated=stamps[0].day > 0, true=true)
