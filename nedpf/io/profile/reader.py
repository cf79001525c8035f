"""Tables of demand over time, with the MW available from named units."""

import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from nedpf.base.errors import InputError
from nedpf.base.words import count, listing
from nedpf.io.cells.escaping import TOTAL
from nedpf.io.cells.header_row import find_table
from nedpf.io.cells.no_bearing import (
    bears_on_a_profile,
    holds_amounts,
    unused_columns,
    unused_numbers,
    words_of,
)
from nedpf.io.cells.numbers import as_text
from nedpf.io.cells.rows import Sheet, sheets_of
from nedpf.io.cells.source import Source, faults_in
from nedpf.io.cells.table import Table
from nedpf.io.parts.blocks import blocks
from nedpf.io.profile.columns import (
    PRICE_WORDS,
    Layout,
    is_demand,
    is_price,
    layout_of,
    mentions_load,
)
from nedpf.io.profile.demand import is_forecast_of_load
from nedpf.io.profile.prices import currency_of
from nedpf.io.profile.remarked import PRICE, unused_prices
from nedpf.io.profile.requirements import with_requirements
from nedpf.io.profile.reshape import from_long, from_wide
from nedpf.io.profile.roles import Roles, roles_of
from nedpf.io.profile.scenarios import one_scenario
from nedpf.io.profile.time_axis import time_role
from nedpf.io.profile.time_step import Times
from nedpf.io.profile.values import Values
from nedpf.io.unit_names import UnitFinder
from nedpf.model.case import Case
from nedpf.model.currency import DOLLAR
from nedpf.model.fleet import Fleet
from nedpf.model.profile import Profile, require_small_enough

# PyPSA and GenX say in a file's name what its columns hold.
_SOMETHING_ELSE = re.compile(
    r"(generators|storage_units|links)-(?!p_max_pu)|p_min_pu|_cost|Vre_and_stor"
)


class Reading(NamedTuple):
    """A profile, the headers that were taken as its demand or price, and all that could be.

    `currency` is the case's own or, where all the money comes from the prices, theirs.
    """

    profile: Profile
    demand_columns: list[str]
    choices: list[str]
    currency: str = DOLLAR


def read_files(
    sources: Sequence[Source],
    case: Case,
    demand_columns: Sequence[str] = (),
    step_h: float | None = None,
) -> Reading:
    """Files that share one time axis. Several `demand_columns` are summed."""
    files = []
    for source in sources:
        with faults_in(source.name if len(sources) > 1 else ""):
            files.append((source.name, sheets_of(source)))
    return read_for(case, files, demand_columns, step_h)


def read_for(
    case: Case,
    files: Sequence[tuple[str, list[Sheet]]],
    wanted: Sequence[str] = (),
    step_h: float | None = None,
) -> Reading:
    """From the sheets of named files. `step_h` is for those that have no times."""
    fleet = case.fleet
    names = [name if len(files) > 1 else "" for name, _ in files]
    finder = UnitFinder(fleet)
    layouts = []
    scenarios = []
    unread = []
    unmet = list(wanted)
    for name, (file_name, sheets) in zip(names, files, strict=True):
        with faults_in(name):
            table, others = _table_among_others(sheets)
            unread += others
            scenario = one_scenario(_layout(table, file_name, finder, wanted), wanted)
            layout = from_wide(scenario.layout)
            was_wide = layout is not scenario.layout
            layout, used = from_long(layout, wanted, case)
            layout = with_requirements(layout, file_name, case.reserves, finder, was_wide=was_wide)
            if _SOMETHING_ELSE.search(file_name):
                layout = layout._replace(columns=[], dropped=(*layout.dropped, *layout.columns))
            require_small_enough(len(layout.table.rows), len(fleet))
        layouts.append(layout)
        scenarios.append(scenario)
        unmet = [header for header in unmet if header not in (*used, *scenario.offered[:1])]
    columns = [column for layout in layouts for column in layout.columns]
    roles = roles_of(columns, finder, unmet, case)
    found = Values(roles, finder, case.reserves)
    axes: list[tuple[str, Times]] = []
    for name, (file_name, _), layout in zip(names, files, layouts, strict=True):
        with faults_in(name):
            axes.append((name, found.read(layout, file_name, step_h)))

    prices = [roles.market.price_header] if roles.market else []
    prices += [each.label for layout in layouts for each in layout.remarked if PRICE in each.what]
    currency, unconverted = currency_of(prices, case)
    not_kept = [*unread, *_unused(layouts, roles, fleet), *unconverted]
    not_kept += [sentence for scenario in scenarios for sentence in scenario.not_kept]
    parts = roles.demand if len(roles.demand) != 1 or unmet else roles.passed_over
    if case.network and roles.demand and len(parts) > 1 and not roles.placed:
        not_kept.append(
            f"The loads of {listing((column.label for column in parts), 12)} are summed, and "
            "spread like the network's own. To place them, call each after its bus or area."
        )
    profile = found.profile(_shared_times(axes), _notes(names, layouts), not_kept)
    labels = [column.label for column in roles.leading]
    labels += [name for scenario in scenarios for name in scenario.offered[:1] if name in wanted]
    offered = [column.label for column in roles.offered]
    offered += [name for scenario in scenarios for name in scenario.offered]
    choices = list(dict.fromkeys(offered + labels))
    return Reading(profile, list(dict.fromkeys(labels)), choices, currency)


def _layout(table: Table, file_name: str, finder: UnitFinder, wanted: Sequence[str]) -> Layout:
    """Where the headers are silent, a file that is called so holds inflows or prices."""
    title = words_of(PurePath(file_name).stem)
    last_word = title.rstrip("0123456789 ").rpartition(" ")[2]
    of_prices = PRICE_WORDS.search(last_word) and not mentions_load(title)
    of_prices = of_prices and not any(is_demand(each) or is_price(each) for each in table.labels)
    fuels = set(map(words_of, finder.fleet.fuel)) - {""}
    is_reservoir = finder.fleet.cyclic & ~finder.fleet.charges  # As GenX's hydro is.
    for k, label in enumerate(table.labels):
        unit = finder.find(label)
        if "inflow" in title and unit is not None and finder.fleet.is_store[unit]:
            table.labels[k] = f"{label} (inflow)"
        elif "variability" in title and unit is not None and is_reservoir[unit]:
            table.labels[k] = f"{label} (inflow) (pu)"
        elif of_prices and (unit is not None or words_of(label) in fuels):
            table.labels[k] = f"{label} (price)"
    layout = layout_of(table, finder, wanted)
    if not of_prices:
        return layout
    columns = [
        each._replace(quantity=title) if bears_on_a_profile(each.label) else each
        for each in layout.columns
    ]
    return layout._replace(columns=columns)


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


def _unused(layouts: list[Layout], roles: Roles, fleet: Fleet) -> list[str]:
    """Sentences on the columns that may matter. The others go into the notes."""
    used = set(roles.used)
    unknown = []
    for layout in layouts:
        unused = [column for column in (*layout.dropped, *layout.columns) if column not in used]
        unknown += [
            column
            for column in unused
            if column not in roles.passed_over
            and not (roles.market and column.price_header and column in layout.dropped)
            and (column.price_header or bears_on_a_profile(column.label))
            and not (time_role(column.label) or is_forecast_of_load(column.label))
            and holds_amounts(column.table, column.position)
        ]
        layout.table.notes.extend(
            unused_columns([column.label for column in unused if column not in unknown])
        )
    prices = [column.label for column in unknown if column.price_header]
    numbers = [column.label for column in unknown if not column.price_header]
    return [*unused_numbers(numbers), *unused_prices(prices, fleet)]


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
