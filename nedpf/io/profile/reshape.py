"""Wide and long tables, turned into one row for each period."""

import re
from collections import Counter
from collections.abc import Sequence
from copy import copy

from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.rows import Row
from nedpf.io.cells.table import Table
from nedpf.io.profile.columns import Layout, ProfileColumn
from nedpf.io.profile.demand import likely_columns, named_columns
from nedpf.io.profile.time_axis import PERIOD_WORD
from nedpf.model.case import Case

_CLOCK = re.compile(r"\d\d?:\d\d")
_PERIODS_IN_A_DAY = {24: 24, 25: 24, 48: 48, 50: 48, 96: 96, 100: 96, 288: 288}
_REGION = re.compile(
    r"zone|region|area|bus|node|hub|name|subs[iy]stem|country|state", re.IGNORECASE
)
_CLOCK_MARK = re.compile(r"time.?zone|dst|^tz$|repeat", re.IGNORECASE)


def _rebuilt(table: Table, labels: list[str], rows: list[Row]) -> Table:
    new = copy(table)
    new.labels = labels
    new.rows = rows
    return new


def _require_no_remarks(layout: Layout) -> None:
    for column in layout.remarked:
        raise column.refusal("it needs a table with one row for each period. Give it its own file.")


def from_wide(layout: Layout) -> Layout:
    """Of a row for each day, with a column for each hour or part of one."""
    table = layout.table
    slots = _times_of_day(layout)
    if not slots or not _has_a_row_a_day(layout):
        return layout
    _require_no_remarks(layout)
    usual = _PERIODS_IN_A_DAY.get(len(slots), len(slots))
    others = [column for column in layout.columns if column.position not in slots]
    names = [column for column in others if _REGION.search(column.label) or not column.has_numbers]
    kept = [*layout.times.values(), *(column.position for column in names)]
    rows = []
    for row in table.rows:
        for n, (k, time) in enumerate(slots.items()):
            # The last columns may be for the one long day of the year.
            if n < usual or row.cells[k] != "":
                rows.append(row._replace(cells=[*(row.cells[j] for j in kept), time, row.cells[k]]))
    table.notes.append(f"Each row is read as a day, with a column for each of {usual} periods.")
    dropped = tuple(column for column in others if column not in names)
    first = next(column for column in layout.columns if column.position in slots)
    labels = [*(table.labels[k] for k in kept), "Period", first.price_header or "demand"]
    new = _rebuilt(table, labels, rows)
    times = {role: kept.index(k) for role, k in layout.times.items() if role != "clock"}
    if "clock" in layout.times:
        times["stamp"] = kept.index(layout.times["clock"])
    times["period"] = len(kept)
    columns = [ProfileColumn(new, kept.index(column.position), column.measure) for column in names]
    columns.append(ProfileColumn(new, len(kept) + 1, first.measure))
    return Layout(new, times, columns, dropped=dropped)


def _times_of_day(layout: Layout) -> dict[int, str]:
    """By column, if the headers are the times or numbered periods of a day."""
    labels = [re.sub(r" ?[(\[].*", "", label) for label in layout.table.labels]
    clocks = {k: label for k, label in enumerate(labels) if _CLOCK.match(label)}
    if len(clocks) > 1:
        return clocks
    texts = enumerate(PERIOD_WORD.sub("", label) for label in labels)
    numbers = {k: int(text) for k, text in texts if re.fullmatch(r"\d{1,3}", text)}
    from_zero = [number - min(numbers.values()) for number in numbers.values()]
    if len(numbers) in _PERIODS_IN_A_DAY and from_zero == list(range(len(numbers))):
        return {k: str(number) for k, number in numbers.items()}
    return {}


def _has_a_row_a_day(layout: Layout) -> bool:
    """Beside times of day, 24 numbered columns are buses or regions."""
    times = layout.times
    if not times or {"period", "minute"} & times.keys():
        return False
    texts = [text for k in times.values() for text in layout.table.texts(k)]
    if "clock" in times and (len(times) > 1 or not re.search(r"\d[/.-]\w+[/.-]\d", texts[0])):
        return False
    return len({clock[0] for text in texts if (clock := _CLOCK.search(text))}) < 2


def from_long(layout: Layout, wanted: Sequence[str], case: Case) -> tuple[Layout, list[str]]:
    """Of a row for each zone and time. Also the `wanted` headers that this has used up."""
    layout = _with_periods_by_zone(layout)
    table = layout.table
    moments = [tuple(row.cells[k] for k in layout.times.values()) for row in table.rows]
    zone = _zone_column(layout, moments)
    if zone is None:
        return layout, []
    _require_no_remarks(layout)
    zones = table.texts(zone.position)
    # Each zone may have a row for each of several things, as the parts of its price.
    kind = _zone_column(layout, list(zip(moments, zones, strict=True)))
    if kind:
        zones = list(map(" ".join, zip(zones, table.texts(kind.position), strict=True)))
    others = [column for column in layout.columns if column not in (zone, kind)]
    used = [header for header in wanted if any(column.is_called(header) for column in others)]
    value, *more = named_columns(others, used) if used else likely_columns(others, {}, case)
    if more:
        raise InputError(f"With a row for each {zone.label}, choose only one of {listing(used)}.")
    table.notes.append(f"{value.label} is read for each {zone.label} and time.")
    dropped = (*layout.dropped, *(column for column in others if column != value))
    kept = list(layout.times.values())
    labels = [*(table.labels[k] for k in kept), *dict.fromkeys(zones)]
    new = _rebuilt(table, labels, table.pivoted(kept, zones, value.position))
    zone_header = zone.label if _REGION.search(zone.label) and not kind else ""
    columns = [
        ProfileColumn(new, k, value.measure, zone_header, value.price_header)
        for k in range(len(kept), len(labels))
    ]
    times = {role: k for k, role in enumerate(layout.times)}
    return Layout(new, times, columns, any_order=True, dropped=dropped), used


def _with_periods_by_zone(layout: Layout) -> Layout:
    """With no known times, each zone's rows are its periods. They must not run on in one series."""
    table = layout.table
    for column in layout.columns:
        if layout.times or not _REGION.search(column.label):
            continue
        zones = table.texts(column.position)
        sizes = set(Counter(zones).values())
        if column.has_numbers and any(not text.isdigit() for text in zones):
            continue
        if len(sizes) == 1 and 1 < sizes.pop() < len(zones):
            seen: Counter[str] = Counter()
            for row, zone in zip(table.rows, zones, strict=True):
                seen[zone] += 1
                row.cells.append(float(seen[zone]))
            table.labels = [*table.labels, "hour"]
            table.notes.append(
                f"The profile has no times, so each {column.label}'s rows are hours."
            )
            return layout._replace(times={"clock": len(table.labels) - 1})
    return layout


def _zone_column(layout: Layout, moments: Sequence[object]) -> ProfileColumn | None:
    """The column that best tells apart the rows of one time, if most times have several."""
    if not layout.times or len(moments) < 1.5 * len(set(moments)):
        return None
    best = None
    most_distinct = 1.4 * len(set(moments))
    for column in layout.columns:
        cells = layout.table.cells(column.position)
        distinct = len(set(zip(moments, cells, strict=True)))
        recurs = len(set(cells)) * len(set(moments)) <= 2 * len(cells)
        if _CLOCK_MARK.search(column.label) or not recurs or distinct < most_distinct:
            continue
        if _REGION.search(column.label) or not column.has_numbers:
            best = column
            most_distinct = distinct
    return best
