"""A profile's step and its periods' labels, and any gap, duplicate or change of clocks."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError, Problem
from nedpf.base.words import number
from nedpf.io.cells.table import Table
from nedpf.io.profile.clocks import changes_clocks
from nedpf.io.profile.time_axis import DAY_MINUTES, TimeAxis, read_axes
from nedpf.model.notes import NO_TIMES, Note

TAKEN_AS_HOURS = Note("The profile has no times, so each row is taken as one hour.", NO_TIMES)


class Times(NamedTuple):
    """`axis` is None, and `labels` empty, for a table with no times."""

    periods: int
    step_h: float
    labels: tuple[str, ...] = ()
    axis: TimeAxis | None = None

    @property
    def is_dated(self) -> bool:
        return self.axis is not None and self.axis.dated

    def fits(self, other: "Times") -> bool:
        """Whether two tables have the same periods, as far as each says."""
        if (self.periods, self.step_h) != (other.periods, other.step_h):
            return False
        if self.axis is None or other.axis is None:
            return True
        if self.is_dated and other.is_dated:
            if self.axis.true is not None and other.axis.true is not None:
                return bool(self.axis.true[0] == other.axis.true[0])
            return bool(self.axis.local[0] == other.axis.local[0])
        # Hours with no date are numbered from 0 or from 1.
        apart = self.axis.local[0] - other.axis.local[0]
        if self.is_dated or other.is_dated:
            apart = (apart + 60) % DAY_MINUTES - 60
        return bool(abs(apart) <= 60 * self.step_h)


class _Candidate(NamedTuple):
    """The times as read with one order of day and month, and what is irregular about them."""

    axis: TimeAxis
    step_minutes: float
    problems: list[Problem]


def read_times(table: Table, roles: dict[str, int]) -> Times:
    """Faults are raised."""
    periods = len(table.rows)
    telling = ("clock", "stamp", "period", "minute", "day")
    column = next((roles[role] for role in telling if role in roles), None)
    is_only_numbered = column == roles.get("day") and not {"year", "month"} <= roles.keys()
    if column is None or is_only_numbered:
        table.notes.append(TAKEN_AS_HOURS)
        return Times(periods, 1.0)
    candidates = _candidates(table, roles, column)
    best = min(candidates, key=lambda each: (len(each.problems), np.ptp(each.axis.local)))
    if best.problems:
        raise InputError(best.problems)
    step_h = best.step_minutes / 60
    if len(candidates) == 2 and not any(each.problems for each in candidates):
        table.notes.append(
            "The order of day and month is ambiguous. It does not change the dispatch, and the "
            "dates are shown as typed."
        )
        return Times(periods, step_h, _as_typed(table, roles), best.axis)
    table.notes += best.axis.notes
    if best.axis.dated:
        return Times(periods, step_h, tuple(map(_iso_stamp, best.axis.local.tolist())), best.axis)
    return Times(periods, step_h, tuple(table.texts(column)), best.axis)


def _candidates(table: Table, roles: dict[str, int], column: int) -> list[_Candidate]:
    """One for each order of day and month in which the times can be read."""
    first_texts = [table.texts(k)[0] for k in roles.values()]
    ambiguous = any(re.match(r"(\D+ )?\d\d?[/-]\d\d?[/-]", text) for text in first_texts)
    axes = read_axes(table, roles, (True, False) if ambiguous else (True,))
    if ambiguous:
        for day_first, axis in axes.items():
            axis.notes.append(f"Dates are read with the {'day' if day_first else 'month'} first.")
    return [_checked(table, column, axis) for axis in axes.values()]


def _as_typed(table: Table, roles: dict[str, int]) -> tuple[str, ...]:
    columns = [table.texts(k) for k in sorted(roles.values())]
    return tuple(" ".join(texts) for texts in zip(*columns, strict=True))


def _iso_stamp(minutes: float) -> str:
    # Days are ordinals, which count from 1.
    stamp = datetime(1, 1, 1) + timedelta(minutes=round(minutes) - DAY_MINUTES)
    return stamp.isoformat(" ", "minutes")


def _checked(table: Table, column: int, axis: TimeAxis) -> _Candidate:
    label = table.labels[column]
    jumps = _jumps(axis)
    steps = _steps(axis)
    shortest = step = float(steps.min())
    # Times of 0, 15 and 30 are minutes that do not say so, and no step of 15 hours.
    if step < 5 or (step > 60 and DAY_MINUTES % step):
        message = (
            f"the step is {number(step)} minutes; it must be from 5 minutes to an hour, or divide "
            "a day evenly."
        )
        return _Candidate(axis, step, [Problem(message, column=label)])
    problems = []
    changed_days: set[int] = set()
    for k in np.flatnonzero(jumps != steps[:-1]).tolist()[:1_000]:
        jump = float(jumps[k])
        step = float(steps[k])
        line = table.rows[k + 1].line
        if not axis.dated and jump < 0 and jump == step - DAY_MINUTES:
            continue  # The clock or the hour numbers start again each day.
        if axis.dated and jump == step + DAY_MINUTES and _skips_leap_day(axis.local[k]):
            axis.notes.append("29 February is left out, as in a model year of 365 days.")
            continue
        day = _day_of_clock_change(axis, k, jump - step)
        if day is None or day in changed_days:
            problems.append(Problem(_fault(jump, step), line, label))
        else:
            changed_days.add(day)
            way = "forward" if jump > step else "back"
            axis.notes.append(f"The clocks go {way} an hour for daylight saving at line {line}.")
    return _Candidate(axis, shortest, problems)


def _steps(axis: TimeAxis) -> Floats:
    """Each row's minutes. They may change once, on the hour, as when a market's periods do."""
    jumps = _jumps(axis)
    steps = np.full(len(axis.local), usual_step(axis))
    if axis.dated and len(jumps) > 3:
        short, long = sorted(jumps[[0, -1]])
        change = int((jumps == jumps[-1]).argmax())
        is_settled = jumps[0] == jumps[1] and jumps[-2] == jumps[-1] and 0 < short < long <= 60
        if is_settled and not (long % short or axis.local[change] % 60):
            steps[:change] = jumps[0]
            steps[change:] = jumps[-1]
    return steps


def at_one_step(table: Table, times: Times) -> tuple[Times, Floats]:
    """A longer row is repeated for each period in it. Also the hours that each row is for."""
    axis = times.axis
    if axis is None or not np.ptp(steps := _steps(axis)):
        return times, np.full(times.periods, times.step_h)
    rows = np.repeat(np.arange(len(steps)), (steps / steps.min()).astype(int))
    local = axis.local[rows] + steps.min() * (np.arange(len(rows)) - np.searchsorted(rows, rows))
    line = table.rows[np.argmax(steps != steps[0])].line
    table.notes.append(
        f"The step changes from {steps[0]:g} to {steps[-1]:g} minutes at line {line}. A longer "
        "row holds for each period in it."
    )
    table.rows = [table.rows[k] for k in rows]
    labels = tuple(map(_iso_stamp, local.tolist()))
    return Times(len(rows), times.step_h, labels, axis), steps[rows] / 60


def usual_step(axis: TimeAxis) -> float:
    """In minutes."""
    jumps = _jumps(axis)
    sizes, counts = np.unique(jumps[jumps > 0], return_counts=True)
    return float(sizes[counts.argmax()]) if sizes.size else 60.0


def as_whole_days(minutes: Floats) -> Floats:
    """A day on which the clocks change is a day all the same."""
    return np.where(np.abs(minutes - DAY_MINUTES) <= 60, DAY_MINUTES, minutes)


def _jumps(axis: TimeAxis) -> Floats:
    """The minutes from each row to the next."""
    jumps = np.diff(axis.local) if axis.true is None else as_whole_days(np.diff(axis.true))
    # Hours typed as 0.083 and 0.167 are five minutes apart.
    return np.where(np.abs(jumps - jumps.round()) < 0.35, jumps.round(), jumps)


def _skips_leap_day(minutes_before: float) -> bool:
    """Whether a gap of one day, from this time on, is 29 February."""
    middle = _iso_stamp(minutes_before + DAY_MINUTES / 2)
    return middle[5:10] == "02-29" and "10:" <= middle[11:] <= "12:00"


def _day_of_clock_change(axis: TimeAxis, row: int, excess_minutes: float) -> int | None:
    """The day, if daylight saving explains why the step after this row is too long or short."""
    if not axis.dated or axis.true is not None or abs(excess_minutes) != 60:
        return None
    forward = excess_minutes > 0
    day = int(axis.local[row] // DAY_MINUTES)
    minute_of_day = axis.local[row] % DAY_MINUTES
    if axis.counted and minute_of_day < 60 and not forward:
        day -= 1  # Hour 25 belongs to the day before.
    if not axis.counted and minute_of_day >= DAY_MINUTES - 60:
        return day + 1 if changes_clocks(day + 1, forward, at_midnight=True) else None
    at_night = axis.counted or minute_of_day < 240
    return day if at_night and changes_clocks(day, forward) else None


def _fault(jump: float, step: float) -> str:
    if jump > step:
        return f"there is a gap of {number(jump - step)} minutes before it."
    if jump > 0:
        return f"it comes {number(jump)} minutes after the row before, not {step:g}."
    if jump == 0:
        return "it is a duplicate of the time before."
    return "it is earlier than the row before."
