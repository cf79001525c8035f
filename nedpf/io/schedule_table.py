"""Someone else's schedule, as outputs by period and unit."""

import re

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import count, listing
from nedpf.io.cells.escaping import unescaped
from nedpf.io.cells.measures import Measure
from nedpf.io.cells.no_bearing import unused_columns
from nedpf.io.cells.numbers import is_number
from nedpf.io.cells.rows import Sheet
from nedpf.io.cells.table import Table
from nedpf.io.output_layout import is_summary
from nedpf.io.output_table import Outputs, resolution_of
from nedpf.io.profile.columns import stated_measure
from nedpf.io.profile.time_axis import time_role
from nedpf.io.schedule_layout import OFF, by_period, is_an_output
from nedpf.io.schedule_times import as_a_time, rows_of_periods
from nedpf.io.unit_names import UnitFinder
from nedpf.model.fleet import Fleet
from nedpf.model.profile import Profile

# As our own files head their columns.
_OWN_HEADER = re.compile(r"(.+) \((MW|on|MWh stored)\)", re.DOTALL)
_MW = Measure("power", 1.0)


def read_schedule(sheets: list[Sheet], fleet: Fleet, profile: Profile) -> Outputs:
    """Its outputs and states are indexed [period, unit]."""
    finder = UnitFinder(fleet)
    table = by_period(sheets, finder, len(profile))
    named = _named_columns(table, finder)
    states = _own_columns(table, finder, "on")
    roles = _time_columns(table, named, fleet)
    columns = named
    if not set(np.flatnonzero(fleet.in_service)) <= named.keys():
        columns = _in_fleet_order(table, named, roles, fleet)
    rows = rows_of_periods(table, roles, profile)
    table.rows = [table.rows[row] for row in rows]

    p_mw = np.zeros((len(profile), len(fleet)))
    resolution_mw = 1.0
    for unit, k in columns.items():
        measure = _measure(table.labels[k], finder)
        values = table.measured(k, measure, blank=OFF)
        table.check()
        hours = profile.step_h if measure.kind == "energy" else 1.0
        p_mw[:, unit] = values / hours
        typed = zip(table.texts(k), np.nan_to_num(values / measure.factor).tolist(), strict=True)
        finest = min(resolution_of(text, value) for text, value in set(typed))
        resolution_mw = min(resolution_mw, finest * measure.factor / hours)
    if blanks := int(np.isnan(p_mw).sum()):
        table.notes.append(f"Taken as 0 MW: {count(blanks, 'cell')} with no output.")
    used = {*columns.values(), *states.values(), *roles.values()}
    table.notes.extend(
        unused_columns([label for k, label in enumerate(table.labels) if label and k not in used])
    )
    on = _states(table, states, len(fleet))
    return Outputs(np.nan_to_num(p_mw), resolution_mw, tuple(table.notes), on)


def _own_columns(table: Table, finder: UnitFinder, kind: str) -> dict[int, int]:
    """By unit, those that are headed as in our own files."""
    found = {}
    for k, label in enumerate(table.labels):
        own = _OWN_HEADER.fullmatch(unescaped(label))
        if own and own[2] == kind and (unit := finder.find(own[1])) is not None:
            found[unit] = k
    return found


def _measure(label: str, finder: UnitFinder) -> Measure:
    """A name may look as if it held one."""
    if label.endswith(" (MW)") or unescaped(label) in finder.fleet.unit_called:
        return _MW
    return stated_measure(label) or _MW


def _named_columns(table: Table, finder: UnitFinder) -> dict[int, int]:
    """By unit, the column that is headed as its output."""
    candidates: dict[int, list[int]] = {}
    for k, label in enumerate(table.labels):
        own = _OWN_HEADER.fullmatch(unescaped(label))
        unit = finder.find(own[1]) if own else None
        if unit is None:
            unit = finder.in_header(label)
        is_output = _measure(label, finder).kind in ("power", "energy")
        if unit is not None and is_output and (not own or own[2] == "MW"):
            candidates.setdefault(unit, []).append(k)
    found = {}
    for unit, columns in candidates.items():
        first, *more = [k for k in columns if table.labels[k].endswith(" (MW)")] or columns
        if more:
            raise InputError(
                f"The schedule has {len(more) + 1} columns for {finder.fleet.labels[unit]}: "
                f"{listing(table.labels[k] for k in (first, *more))}. Keep one."
            )
        found[unit] = first
    return found


def _time_columns(table: Table, named: dict[int, int], fleet: Fleet) -> dict[str, int]:
    """By their roles. With no header to say so, a first column of times is one."""
    roles: dict[str, int] = {}
    for k, label in enumerate(table.labels):
        if k not in named.values() and (role := time_role(label)):
            roles.setdefault(role, k)
    if roles.keys() - {"year", "month", "day"}:
        return roles
    if 0 in named.values() or not all(map(as_a_time, table.texts(0))):
        return {}
    if all(is_number(text) for text in table.texts(0)):
        numbers = sorted(table.numbers(0).tolist())
        counts_rows = numbers[0] in (0, 1) and (np.diff(numbers) == 1).all()
        is_spare = bool(named) or len(_numeric_columns(table)) > len(fleet)
        if not (counts_rows and is_spare):
            return {}
    return {"clock": 0}


def _numeric_columns(table: Table) -> list[int]:
    return [
        k
        for k, label in enumerate(table.labels)
        if not is_summary(label)
        and (label or any(table.texts(k)))
        and is_an_output(table.texts(k)[0])
    ]


def _in_fleet_order(
    table: Table, named: dict[int, int], roles: dict[str, int], fleet: Fleet
) -> dict[int, int]:
    """Past any times and totals."""
    numeric = [
        k
        for k in _numeric_columns(table)
        if not (k in roles.values() or time_role(table.labels[k]))
    ]
    if len(numeric) != len(fleet) or any(numeric[unit] != k for unit, k in named.items()):
        missing = (fleet.labels[i] for i in np.flatnonzero(fleet.in_service) if i not in named)
        raise InputError(
            f"The schedule has {count(len(numeric), 'column')} of outputs for "
            f"{count(len(fleet), 'unit')}, and none that names {listing(missing)}. Give each "
            "unit's outputs under its name."
        )
    table.notes.append("The columns of outputs are taken in the fleet's order.")
    return dict(enumerate(numeric))


def _states(table: Table, columns: dict[int, int], units: int) -> Floats | None:
    if not columns:
        return None
    on = np.full((len(table.rows), units), np.nan)
    for unit, k in columns.items():
        on[:, unit] = table.numbers(k)
        for row in np.flatnonzero(np.isfinite(on[:, unit]) & ~np.isin(on[:, unit], (0, 1))):
            table.fault(int(row), k, "it must be 1 for on, or 0 for off.")
    table.check()
    return on
