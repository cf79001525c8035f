"""Which rows of a profile are its periods, and in what order."""

from contextlib import suppress

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.io.cells.rows import Row
from nedpf.io.profile.columns import Layout, ProfileColumn
from nedpf.io.profile.time_axis import DAY_MINUTES, TimeAxis, read_axes
from nedpf.io.profile.time_step import Times, at_one_step, read_times, usual_step

_MOST_STRAYS = 0.2


def settle_periods(layout: Layout, leading: list[ProfileColumn]) -> tuple[Times, Floats]:
    """Leaves the table with a row for each period, in order. Also the hours that each is for."""
    table = layout.table
    times = _without_blanks(layout, leading)
    if times.axis and times.axis.local[[0, -1]].tolist() == [0, DAY_MINUTES]:
        first, last = ([table.rows[k].cells[c.position] for c in layout.columns] for k in (0, -1))
        if first == last and len(table.rows) > 2 and ":" in times.labels[-1]:
            table.drop_lines([table.rows[-1].line], "24:00, which only closes the day's curve")
            times = read_times(table, layout.times)
    return at_one_step(table, times)


def _without_blanks(layout: Layout, leading: list[ProfileColumn]) -> Times:
    table = layout.table
    blank = np.asarray(np.all([column.blanks() for column in leading], axis=0))
    if leading and layout.times and blank.any() and not blank.all():
        filled = [row for row, is_blank in zip(table.rows, blank, strict=True) if not is_blank]
        lines = [row.line for row, is_blank in zip(table.rows, blank, strict=True) if is_blank]
        gaps = np.diff(np.flatnonzero(~blank))
        # One blank between two values is a lost value, not a longer step.
        alternates = blank.sum() > 1 and gaps.size > 0 and (gaps == gaps[0]).all() and gaps[0] > 1
        with suppress(InputError):
            trial = layout._replace(table=table.trial(filled))
            times = _in_order(trial)
            if alternates or (times.is_dated and (gaps == 1).any()):
                table.rows = trial.table.rows
                table.notes += trial.table.notes
                table.note_lines(sorted(set(lines)), "a time with no value, left out", verb="has")
                return times
    return _in_order(layout)


def _in_order(layout: Layout) -> Times:
    table = layout.table
    try:
        return read_times(table, layout.times)
    except InputError:
        if table.problems:
            raise
        for rows in _other_orders(layout):
            table.rows, as_written = rows, table.rows
            with suppress(InputError):
                times = read_times(table, layout.times)
                if times.is_dated:
                    table.notes.append("The rows are put in order of time.")
                    return times
            table.rows = as_written
        if times_on_the_marks := _without_strays(layout):
            return times_on_the_marks
        raise


def _without_strays(layout: Layout) -> Times | None:
    """Leaves out a few readings between the marks, if every mark has its own."""
    table = layout.table
    if any(column.measure.kind == "energy" for column in layout.columns):
        return None  # An energy is no reading: it belongs in the sum.
    rows = table.rows
    for axis in _axes(layout):
        with suppress(InputError):
            is_stray = (axis.local - axis.local[0]) % usual_step(axis) != 0
            if axis.dated and 0 < is_stray.mean() <= _MOST_STRAYS:
                table.rows = [rows[k] for k in np.flatnonzero(~is_stray)]
                times = read_times(table, layout.times)
                lines = [rows[k].line for k in np.flatnonzero(is_stray)]
                table.note_lines(lines, "a reading between the marks, and left out")
                return times
        table.rows = rows
    return None


def _other_orders(layout: Layout) -> list[list[Row]]:
    """Newest first, or sorted where the rows come in no set order."""
    rows = layout.table.rows
    orders = [rows[::-1]]
    for axis in _axes(layout) if layout.any_order else ():
        minutes = axis.local if axis.true is None else axis.true
        orders.append([rows[k] for k in np.argsort(minutes, kind="stable")])
    return orders


def _axes(layout: Layout) -> list[TimeAxis]:
    with suppress(InputError):
        return list(read_axes(layout.table, layout.times).values())
    return []
