"""Tables of demand over time, with the MW available from named units."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError, Problem
from nedpf.base.words import count, listing
from nedpf.io.cells.escaping import TOTAL
from nedpf.io.cells.header_row import find_table
from nedpf.io.cells.no_bearing import bears_on_a_profile, holds_amounts, unused_numbers
from nedpf.io.cells.numbers import as_text
from nedpf.io.cells.rows import Sheet, sheets_of
from nedpf.io.cells.source import Source
from nedpf.io.cells.table import Table
from nedpf.io.profile.availability import (
    available_mw,
    holds_something_else,
    limit_series,
    unit_columns,
)
from nedpf.io.profile.columns import (
    Column,
    Layout,
    is_demand,
    is_reserve,
    layout_of,
    mentions_load,
    sounds_available,
    unit_of,
)
from nedpf.io.profile.demand import (
    DemandUnknownError,
    choices,
    is_forecast_of_load,
    likely_columns,
    named_columns,
    names_the_demand,
    other_demands,
)
from nedpf.io.profile.periods import settle_periods
from nedpf.io.profile.remarked import INFLOW, LEAST, PRICE, RemarkedValues
from nedpf.io.profile.reshape import from_long, from_wide
from nedpf.io.profile.time_axis import time_role
from nedpf.io.profile.time_step import Times
from nedpf.io.unit_names import UnitFinder
from nedpf.model.fleet import Fleet
from nedpf.model.profile import Profile, require_small_enough
from nedpf.model.series import Series


class Reading(NamedTuple):
    """A profile, the headers that were summed as its demand, and all that could have been."""

    profile: Profile
    demand_columns: list[str]
    choices: list[str]


class _File(NamedTuple):
    """`label` is its name in a message, which is empty if it is the only one."""

    name: str
    label: str
    sheets: list[Sheet]


def read_profile(sheets: list[Sheet], fleet: Fleet) -> Profile:
    return _read([_File("", "", sheets)], fleet, ()).profile


def read_files(
    sources: Sequence[Source], fleet: Fleet, demand_columns: Sequence[str] = ()
) -> Reading:
    """Files that share one time axis. Several `demand_columns` are summed."""
    files = []
    for source in sources:
        name = source.name if len(sources) > 1 else ""
        with _faults_in(name):
            files.append(_File(source.name, name, sheets_of(source)))
    return _read(files, fleet, demand_columns)


@contextmanager
def _faults_in(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if not name or isinstance(error, DemandUnknownError):
            raise
        raise InputError([Problem(f"In {name}:"), *error.problems]) from None


def _read(files: list[_File], fleet: Fleet, wanted: Sequence[str]) -> Reading:
    finder = UnitFinder(fleet)
    layouts = []
    unmet = list(wanted)
    for file in files:
        with _faults_in(file.label):
            layout = layout_of(_table(file.sheets), finder, wanted)
            layout, used = from_long(from_wide(layout), wanted)
            if holds_something_else(file.name):
                layout = layout._replace(columns=[], dropped=(*layout.dropped, *layout.columns))
            require_small_enough(len(layout.table.rows), len(fleet))
        layouts.append(layout)
        unmet = [header for header in unmet if header not in used]
    columns = [column for layout in layouts for column in layout.columns]
    rest = [column for column in columns if not _is_about_a_unit(column, finder)]
    reserves = [column for column in rest if is_reserve(column.label)]
    rest = [column for column in rest if column not in reserves]
    demand = named_columns(columns, unmet) if unmet else likely_columns(rest, _areas(fleet))
    reserves = [column for column in reserves if column not in demand]
    if len(reserves) > 1:
        labels = [column.label for column in reserves]
        raise InputError(f"The columns {listing(labels)} each give the reserve. Keep one.")
    units = unit_columns([column for column in columns if column not in demand], finder)
    if not unmet:
        _require_no_zone_among_the_units(demand, units, fleet)
    alternatives = other_demands(demand, rest, is_chosen=bool(unmet))

    axes: list[tuple[str, Times]] = []
    loads_mw = []
    available: dict[int, Floats] = {}
    unknown = []
    remarked = RemarkedValues(finder)
    reserve = None
    for file, layout in zip(files, layouts, strict=True):
        table = layout.table
        loads = [column for column in demand if column.table is table]
        with _faults_in(file.label):
            times = settle_periods(layout, loads)
            loads_mw += [_demand_mw(column, times.step_h) for column in loads]
            own = {unit: column for unit, column in units.items() if column.table is table}
            available |= available_mw(own, file.name, fleet, times.step_h)
            for column in layout.remarked:
                remarked.read(column, times.step_h)
            if reserves and reserves[0].table is table:
                reserve = _reserve(reserves[0], times.step_h)
            table.check()
        axes.append((file.label, times))
        unknown += _unused(layout, [*demand, *reserves, *units.values()], alternatives)
    notes = _notes([file.label for file in files], layouts)
    times = _shared_times(axes)
    labels = [column.label for column in demand]
    if len(demand) > 1:
        notes.append(f"The demand is the sum of the columns {listing(labels, 30)}.")
    elif not is_demand(labels[0]):
        notes.append(f"The demand is read from {labels[0]}.")
    demand_mw = np.sum(loads_mw, axis=0)
    if reserve is not None and reserves[0].measure.kind == "share":
        reserve = reserve * np.maximum(demand_mw, 0.0)
        notes.append(f"Column {reserves[0].label} is read as a share of the demand.")
    capped, most_mw, least_mw = limit_series(
        available, remarked.found[LEAST], len(demand_mw), fleet
    )
    profile = Profile(
        demand_mw,
        times.step_h,
        capped,
        most_mw,
        times.labels,
        tuple(notes),
        least_mw=least_mw,
        reserve_mw=reserve,
        not_kept=(*unused_numbers(unknown), *remarked.not_kept),
        inflow_mw=Series.of(remarked.found[INFLOW]),
        prices=Series.of(remarked.found[PRICE]),
        fuel_prices=Series.of(remarked.fuel_prices),
    )
    offered = [column.label for column in choices([*rest, *demand])]
    return Reading(profile, list(dict.fromkeys(labels)), list(dict.fromkeys(offered + labels)))


def _score(labels: list[str]) -> int:
    """A header names the demand or the times. A lone cell that only mentions load is a title."""
    if len(labels) == 1:
        return int(is_demand(labels[0]))
    score = 0
    if any(map(is_demand, labels)):
        score += 3
    if any(map(time_role, labels)):
        score += 3 if any(map(mentions_load, labels)) else 2
    return score


def _table(sheets: list[Sheet]) -> Table:
    table = find_table(sheets, _score)
    if not _score(table.labels):
        # `Date,1,2,3` is a header, though it is mostly numbers.
        for k, row in enumerate(table.sheet.rows[:20]):
            if len(row.cells) > 2 and time_role(as_text(row.cells[0])):
                table = Table(table.sheet, k)
                break
    totals = [row.line for row in table.rows[-3:] if TOTAL.match(as_text(row.cells[0]))]
    table.rows = [row for row in table.rows if row.line not in totals]
    table.note_lines(totals, "a totals row, and no period")
    if not table.rows:
        table.check()
        raise InputError("The profile has no periods.")
    return table


def _areas(fleet: Fleet) -> set[str]:
    """By the custom that bus 213 is in area 2."""
    return {bus[0] for bus in fleet.bus if len(bus) == 3 and bus.isdigit()}


def _is_about_a_unit(column: Column, finder: UnitFinder) -> bool:
    if column.is_region:
        return False
    if mentions_load(column.label):
        return unit_of(column, finder) is not None
    return finder.in_header(column.label) is not None


def _require_no_zone_among_the_units(
    demand: list[Column], units: dict[int, Column], fleet: Fleet
) -> None:
    """Beside a column SOUTH, one that is called NORTH is likely a zone, though a unit is too."""
    if any(column.is_region or names_the_demand(column.label) for column in demand):
        return
    has_a_cost = np.bincount(fleet.curves.unit, fleet.curves.ranges["b"] != 0) > 0
    alike = [
        column
        for unit, column in units.items()
        if column.table is demand[0].table
        and has_a_cost[unit]
        and column.measure == demand[0].measure
        and not sounds_available(column.label)
    ]
    if alike:
        labels = listing(column.label for column in alike)
        reason = f"{labels} may be part of the demand, or the MW available from a unit."
        raise DemandUnknownError(reason, [*demand, *alike])


def _unused(layout: Layout, used: list[Column], alternatives: list[Column]) -> list[str]:
    """The labels of those that may matter. The others go into the notes."""
    unused = [column for column in (*layout.dropped, *layout.columns) if column not in used]
    unknown = [
        column.label
        for column in unused
        if column not in alternatives
        and bears_on_a_profile(column.label)
        and not (time_role(column.label) or is_forecast_of_load(column.label))
        and holds_amounts(column.table, column.position)
    ]
    if others := [column.label for column in unused if column.label not in unknown]:
        layout.table.notes.append(f"Columns not used: {listing(others, 30)}.")
    return unknown


def _notes(names: list[str], layouts: list[Layout]) -> list[str]:
    """What holds for every file is said once, and the rest by file."""
    notes = []
    for name, layout in zip(names, layouts, strict=True):
        for note in layout.table.notes:
            is_shared = all(note in other.table.notes for other in layouts)
            notes.append(note if is_shared else f"{name}: {note}")
    return list(dict.fromkeys(notes))


def _shared_times(axes: list[tuple[str, Times]]) -> Times:
    name, times = max(axes, key=lambda each: (each[1].is_dated, bool(each[1].labels)))
    for other_name, other in axes:
        if not times.fits(other):
            raise InputError(
                f"The files must have the same times, but {name} has {_span(times)}, and "
                f"{other_name} has {_span(other)}."
            )
    return times


def _span(times: Times) -> str:
    text = f"{count(times.periods, 'period')} of {60 * times.step_h:g} minutes"
    return f"{text} from {times.labels[0]}" if times.labels else text


def _demand_mw(column: Column, step_h: float) -> Floats:
    if column.measure.kind not in ("power", "energy"):
        raise InputError(Problem("it must be in MW, W, kW, GW or MWh.", column=column.label))
    return column.power_mw(step_h, blank=())


def _reserve(column: Column, step_h: float) -> Floats:
    """In MW, or as a share if the header says so."""
    if column.measure.kind not in ("power", "share"):
        raise InputError(Problem("it must be in MW, kW, GW or %.", column=column.label))
    values = column.power_mw(step_h, blank=())
    for row in np.flatnonzero(values < 0).tolist():
        column.table.fault(row, column.position, "the reserve cannot be below 0.")
    return values
