"""Tables of demand over time, with the MW available from named units."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from nedpf.base.errors import InputError
from nedpf.base.words import count, listing
from nedpf.io.cells.escaping import TOTAL
from nedpf.io.cells.header_row import find_table
from nedpf.io.cells.no_bearing import bears_on_a_profile, holds_amounts, unused_numbers
from nedpf.io.cells.numbers import as_text
from nedpf.io.cells.rows import Sheet, sheets_of
from nedpf.io.cells.source import Source, faults_in
from nedpf.io.cells.table import Table
from nedpf.io.parts.blocks import blocks
from nedpf.io.profile.availability import holds_something_else
from nedpf.io.profile.columns import Column, Layout, is_demand, layout_of, mentions_load
from nedpf.io.profile.demand import is_forecast_of_load
from nedpf.io.profile.remarked import unmarked_prices
from nedpf.io.profile.reshape import from_long, from_wide
from nedpf.io.profile.roles import roles_of
from nedpf.io.profile.scenarios import one_scenario
from nedpf.io.profile.time_axis import time_role
from nedpf.io.profile.time_step import Times
from nedpf.io.profile.values import Values
from nedpf.io.unit_names import UnitFinder
from nedpf.model.fleet import Fleet
from nedpf.model.network import Network
from nedpf.model.profile import Profile, require_small_enough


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
    return _read([_File("", "", sheets)], fleet, (), None).profile


def read_tables(
    tables: Mapping[str, list[Sheet]], fleet: Fleet, network: Network | None = None
) -> Profile:
    """By the names of their files."""
    files = [_File(name, name if len(tables) > 1 else "", own) for name, own in tables.items()]
    return _read(files, fleet, (), network).profile


def read_files(
    sources: Sequence[Source],
    fleet: Fleet,
    demand_columns: Sequence[str] = (),
    network: Network | None = None,
) -> Reading:
    """Files that share one time axis. Several `demand_columns` are summed."""
    files = []
    for source in sources:
        name = source.name if len(sources) > 1 else ""
        with faults_in(name):
            files.append(_File(source.name, name, sheets_of(source)))
    return _read(files, fleet, demand_columns, network)


def _read(
    files: list[_File], fleet: Fleet, wanted: Sequence[str], network: Network | None
) -> Reading:
    finder = UnitFinder(fleet)
    layouts = []
    scenarios = []
    unread = []
    unmet = list(wanted)
    for file in files:
        with faults_in(file.label):
            table, others = _table_among_others(file.sheets)
            unread += others
            if "inflow" in file.name.lower():
                _mark_inflows(table, finder)
            scenario = one_scenario(layout_of(table, finder, wanted), wanted)
            layout, used = from_long(from_wide(scenario.layout), wanted)
            if holds_something_else(file.name):
                layout = layout._replace(columns=[], dropped=(*layout.dropped, *layout.columns))
            require_small_enough(len(layout.table.rows), len(fleet))
        layouts.append(layout)
        scenarios.append(scenario)
        unmet = [header for header in unmet if header not in (*used, *scenario.offered[:1])]
    columns = [column for layout in layouts for column in layout.columns]
    roles = roles_of(columns, finder, unmet, network)
    found = Values(roles, finder)
    axes: list[tuple[str, Times]] = []
    unknown = []
    for file, layout in zip(files, layouts, strict=True):
        with faults_in(file.label):
            axes.append((file.label, found.read(layout, file.name)))
        unknown += _unused(layout, roles.used, roles.passed_over)

    notes = _notes([file.label for file in files], layouts)
    applied = set(roles.used)
    unused = [column.label for column in columns if column not in applied]
    not_kept = [*unread, *unused_numbers(unknown), *unmarked_prices(unused, finder)]
    not_kept += [sentence for scenario in scenarios for sentence in scenario.not_kept]
    parts = roles.demand if len(roles.demand) != 1 or unmet else roles.passed_over
    if network and len(parts) > 1 and not roles.placed:
        not_kept.append(
            f"The loads of {listing((column.label for column in parts), 12)} are summed, and "
            "spread like the network's own. To place them, call each after its bus or area."
        )
    profile = found.profile(_shared_times(axes), notes, not_kept)
    labels = [column.label for column in roles.demand]
    labels += [name for scenario in scenarios for name in scenario.offered[:1] if name in wanted]
    offered = [column.label for column in roles.offered]
    offered += [name for scenario in scenarios for name in scenario.offered]
    return Reading(profile, list(dict.fromkeys(labels)), list(dict.fromkeys(offered + labels)))


def _mark_inflows(table: Table, finder: UnitFinder) -> None:
    """In a file that is called so, a store's column is its inflow."""
    for k, label in enumerate(table.labels):
        unit = finder.find(label)
        if unit is not None and finder.fleet.is_store[unit]:
            table.labels[k] = f"{label} (inflow)"


def header_score(labels: list[str]) -> int:
    """A header names the demand or the times. A lone cell that only mentions load is a title."""
    if len(labels) == 1:
        return int(is_demand(labels[0]))
    score = 0
    if any(map(is_demand, labels)):
        score += 3
    if any(map(time_role, labels)):
        score += 3 if any(map(mentions_load, labels)) else 2
    return score


def _table_among_others(sheets: list[Sheet]) -> tuple[Table, list[str]]:
    """With a sentence for each other table in its sheet."""
    table = _table(sheets)
    own = blocks(table.sheet)
    if len(own) == 1:
        return table, []
    scores = [
        max(header_score([*map(as_text, row.cells[:500])]) for row in each.rows[:20])
        for each in own
    ]
    if scores.count(max(scores)) > 1:
        return table, []
    best = own.pop(scores.index(max(scores)))
    return _table([best]), [
        f"The other table from line {each.rows[0].line} is not used." for each in own
    ]


def _table(sheets: list[Sheet]) -> Table:
    table = find_table(sheets, header_score)
    if not header_score(table.labels):
        # `Date,1,2,3` is a header, though it is mostly numbers.
        for k, row in enumerate(table.sheet.rows[:20]):
            if len(row.cells) > 2 and any(time_role(as_text(row.cells[end])) for end in (0, -1)):
                table = Table(table.sheet, k)
                break
    totals = [row.line for row in table.rows[-3:] if TOTAL.match(as_text(row.cells[0]))]
    table.drop_lines(totals, "a totals row, and no period")
    if not table.rows:
        table.check()
        raise InputError("The profile has no periods.")
    return table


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
