"""Which row of someone else's schedule is for which period of the profile."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import count, listing
from nedpf.io.cells.numbers import is_number
from nedpf.io.cells.table import Table
from nedpf.io.profile.time_axis import DAY_MINUTES, PERIOD_WORD, TimeAxis, read_axes
from nedpf.io.profile.timestamps import parse_stamp
from nedpf.model.profile import Profile

_REMEDY = "Give it a row for each, or choose other periods of the profile."


def as_a_time(text: str) -> str | None:
    """`H3` and `Hour 3` as 3. None for what is no number, date or time."""
    text = PERIOD_WORD.sub("", text)
    if is_number(text):
        return text
    is_stamp = any(np.isfinite(_minutes(text, day_first)) for day_first in (True, False))
    return text if is_stamp else None


def rows_of_periods(table: Table, roles: dict[str, int], profile: Profile) -> list[int]:
    """The row of each period. `roles` are the table's columns of times, if it has any."""
    labels = [profile.label(t) for t in range(len(profile))]
    if not roles:
        if len(table.rows) != len(labels):
            raise InputError(f"{_sizes(table, profile)} {_REMEDY}")
        return list(range(len(labels)))
    for k in roles.values():
        for row, text in zip(table.rows, table.texts(k), strict=True):
            row.cells[k] = as_a_time(text) or text
    columns = [table.texts(k) for k in sorted(roles.values())]
    texts = [" ".join(cells) for cells in zip(*columns, strict=True)]
    rows = _found(labels, texts, profile) or _by_the_clock(table, roles, texts, profile)
    if not rows:
        missing = Counter(labels) - Counter(texts)
        repeated = Counter(texts) - Counter(labels) - Counter(set(texts) - set(labels))
        faults = [f"no row for {listing(missing, 4)}"] if missing else []
        if repeated:
            faults.append(f"more than one row for {listing(repeated, 4)}")
        elif not missing:
            faults.append(f"rows for {listing(Counter(texts) - Counter(labels), 4)} too")
        raise InputError(
            f"{_sizes(table, profile)} Its times, {listing(texts, 4)}, are not the profile's: it "
            f"has {', and '.join(faults)}. {_REMEDY}"
        )
    if rows != sorted(rows):
        table.notes.append("The rows are put in order of time.")
    if spare := len(texts) - len(rows):
        table.notes.append(f"Not checked, as outside the profile: {count(spare, 'row')}.")
    return rows


def _sizes(table: Table, profile: Profile) -> str:
    return (
        f"The schedule has {count(len(table.rows), 'row')}, and the profile "
        f"{count(len(profile), 'period')}."
    )


def _found(wanted: Sequence[Hashable], given: Sequence[Hashable], profile: Profile) -> list[int]:
    """Empty unless each is there as often as it is wanted. A time that recurs is taken in turn."""
    times = Counter(given)
    if any(times[key] != repeats for key, repeats in Counter(wanted).items()):
        return []
    if len(given) > len(wanted) and not profile.times:
        return []  # The labels are only ours, so they cannot pick a part.
    rows: dict[Hashable, list[int]] = {}
    for row in reversed(range(len(given))):
        rows.setdefault(given[row], []).append(row)
    return [rows[key].pop() for key in wanted]


def _by_the_clock(
    table: Table, roles: dict[str, int], texts: list[str], profile: Profile
) -> list[int]:
    """For times that are spelled otherwise than the profile's, or counted from elsewhere."""
    is_numbered = all(map(is_number, texts))
    for day_first, axis in read_axes(table, roles).items():
        wanted = np.array([_minutes(label, day_first) for label in profile.times]).round()
        has_dates = bool(wanted.size and wanted.min() >= DAY_MINUTES * 1000)
        if axis.dated and has_dates:
            rows = _found(wanted.tolist(), axis.local.round().tolist(), profile)
        else:
            rows = _undated(axis, wanted % DAY_MINUTES if has_dates else wanted, profile)
            if not rows and (rows := _counted(axis, is_numbered, profile)):
                first = texts[rows[0]]
                table.notes.append(f"The row for {first} is taken as period {profile.label(0)}.")
        if rows:
            return rows
    return []


def _minutes(label: str, day_first: bool) -> float:
    """A bare number is an hour. NaN for what is no time."""
    if re.fullmatch(r"\d{1,6}(\.\d+)?", label):
        return 60 * float(label)
    try:
        stamp = parse_stamp(label, day_first)
    except ValueError:
        return np.nan
    return stamp.day * DAY_MINUTES + stamp.minutes


def _undated(axis: TimeAxis, wanted: Floats, profile: Profile) -> list[int]:
    """By the time of day, where the two have just the same ones."""
    given = axis.local % DAY_MINUTES if axis.dated else axis.local
    if len(given) != len(wanted) or (axis.dated and len(set(given)) < len(given)):
        return []
    return _found(wanted.tolist(), given.round().tolist(), profile)


def _counted(axis: TimeAxis, is_numbered: bool, profile: Profile) -> list[int]:
    """In order of time, if they run evenly from the first period: as hour 0, or as hour 1."""
    minutes = axis.local.round()
    distinct = np.unique(minutes)
    if len(minutes) != len(profile):
        return []
    step = float(np.diff(distinct).min()) if len(distinct) > 1 else 60 * profile.step_h
    is_a_count = is_numbered and not axis.dated
    if not is_a_count and abs(step - 60 * profile.step_h) > 1:
        return []
    first = distinct[0] % DAY_MINUTES if axis.dated else distinct[0]
    if first not in (0, step) and (profile.times or is_a_count):
        return []
    places = np.round((minutes - distinct[0]) / step).astype(int)
    if len(distinct) == round(24 / profile.step_h):
        # The hours start again each day.
        seen: Counter[int] = Counter()
        for row, place in enumerate(places.tolist()):
            places[row] += seen[place] * len(distinct)
            seen[place] += 1
    if sorted(places.tolist()) != list(range(len(profile))):
        return []
    return list(np.argsort(places).tolist())
