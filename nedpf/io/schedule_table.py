"""Someone else's schedule: a row for each period and a column for each unit, or turned."""

from itertools import zip_longest

import numpy as np

from nedpf.base.errors import InputError
from nedpf.base.words import count, listing
from nedpf.io.cells.header_row import find_table
from nedpf.io.cells.numbers import is_number
from nedpf.io.cells.remarks import has_numbers
from nedpf.io.cells.rows import Sheet, filled
from nedpf.io.cells.table import Table
from nedpf.io.output_layout import is_summary
from nedpf.io.output_table import Outputs, resolution_of
from nedpf.io.profile.columns import stated_measure
from nedpf.io.profile.time_axis import time_role
from nedpf.io.unit_names import UnitFinder
from nedpf.model.fleet import Fleet


def read_schedule(sheets: list[Sheet], fleet: Fleet, periods: int) -> Outputs:
    """Its outputs are indexed [period, unit]."""
    finder = UnitFinder(fleet)

    def score(labels: list[str]) -> int:
        return sum(finder.in_header(label) is not None for label in labels)

    table = _without_totals(find_table(sheets, score))
    named = {finder.find(text) for text in table.texts(0) if not is_number(text)}
    names_go_down = named >= set(np.flatnonzero(fleet.in_service))
    if len(table.rows) != periods or names_go_down:
        rows = [row.cells for row in table.sheet.rows if has_numbers(row) or len(row.cells) > 2]
        columns = (list(cells) for cells in zip_longest(*rows, fillvalue=""))
        turned = _without_totals(find_table([Sheet(filled(enumerate(columns, 1)))], score))
        if len(turned.rows) != periods:
            raise InputError(
                f"The schedule has {count(len(table.rows), 'row')}, but the profile has "
                f"{count(periods, 'period')}. Choose the periods on the Profile page."
            )
        table = turned
    p_mw = np.zeros((periods, len(fleet)))
    resolution_mw = 1.0
    columns_of_units = _unit_columns(table, finder)
    for unit, k in columns_of_units.items():
        measure = stated_measure(table.labels[k])
        factor = measure.factor if measure else 1.0
        p_mw[:, unit] = table.measured(k, measure, blank=())
        table.check()
        own = map(resolution_of, table.texts(k), (p_mw[:, unit] / factor).tolist())
        resolution_mw = min(resolution_mw, factor * min(own))
    if others := [
        label
        for k, label in enumerate(table.labels)
        if label and k not in columns_of_units.values()
    ]:
        table.notes.append(f"Columns not used: {listing(others)}.")
    return Outputs(p_mw, resolution_mw, tuple(table.notes))


def _without_totals(table: Table) -> Table:
    totals = [row.line for row in table.rows if is_summary(str(row.cells[0]))]
    table.rows = [row for row in table.rows if row.line not in totals]
    table.note_lines(totals, "a summary, and no period")
    return table


def _unit_columns(table: Table, finder: UnitFinder) -> dict[int, int]:
    """By name or else, past any times and totals, in the fleet's order."""
    fleet = finder.fleet
    named = [(finder.in_header(label), k) for k, label in enumerate(table.labels)]
    found = {unit: k for unit, k in reversed(named) if unit is not None}
    if set(np.flatnonzero(fleet.in_service)) <= found.keys():
        return found
    numeric = [
        k
        for k, label in enumerate(table.labels)
        if is_number(table.rows[0].cells[k]) and not (time_role(label) or is_summary(label))
    ]
    if len(numeric) == len(fleet) + 1 and (np.diff(table.numbers(numeric[0])) == 1).all():
        numeric.pop(0)
    if len(numeric) != len(fleet) or any(numeric[unit] != k for unit, k in found.items()):
        raise InputError(
            f"The schedule has {count(len(numeric), 'column')} of outputs for "
            f"{count(len(fleet), 'unit')}. Head each with its unit's name."
        )
    table.notes.append("The columns of outputs are taken in the fleet's order.")
    return dict(enumerate(numeric))
