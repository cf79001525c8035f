"""A study's fleet as a table to edit. Whatever refers to a unit follows it through an edit."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from nedpf.base.arrays import Ints
from nedpf.base.errors import InputError, Problem
from nedpf.base.words import listing
from nedpf.dispatch.demand_range import demand_range
from nedpf.io.fleet.costs import free_units_sentence
from nedpf.io.fleet.reader import read_columns
from nedpf.io.fleet.writer import fleet_columns
from nedpf.io.parts import roles
from nedpf.model.curves import COEFFICIENTS
from nedpf.model.fleet import Fleet
from nedpf.model.losses import LossFormula
from nedpf.model.notes import FREE_UNITS, NO_LOSSES, without_code
from nedpf.model.profile import Profile
from nedpf.studies.study import Study
from nedpf.studies.unit_values import no_losses_note

Columns = Mapping[str, list[Any]]
_NEVER_BLANK = ("p_min", "a", "b", "c")


def fleet_rows(study: Study) -> tuple[Columns, Ints]:
    """The table, and the unit that each row belongs to."""
    fleet = study.case.fleet
    return fleet_columns(fleet, all_fields=True), fleet.curves.unit


def with_fleet_rows(study: Study, columns: Columns, old_units: Ints) -> tuple[Study, Ints]:
    """`old_units` has each row's unit in the study, or −1 for a new row. Returns the new ones."""
    _require_filled(columns)
    fleet, _, unit_of_row = read_columns(columns, study.case.currency)
    _require_own_names(fleet, study.case.fleet, unit_of_row)
    old_of_new = np.full(len(fleet), -1)
    taken = set()
    for new, old in zip(unit_of_row.tolist(), old_units.tolist(), strict=True):
        # A unit's ranges may have been split into two units, and only one can be the old.
        if new >= 0 and old_of_new[new] < 0 and old not in taken:
            old_of_new[new] = old
            taken.add(old)
    # Read again, the table of units would undo the edit.
    study = replace(study, tables=tuple(each for each in study.tables if each.role != roles.UNITS))
    return with_fleet(study, fleet, old_of_new), unit_of_row


def _require_filled(columns: Columns) -> None:
    """In a file a blank is 0 with a note. Here it is a row that is not finished."""
    problems = [
        Problem("it is blank. Write 0 for none.", row + 1, key, columns["name"][row])
        for key in _NEVER_BLANK
        for row, cell in enumerate(columns[key])
        if cell is None
    ]
    if problems:
        raise InputError(sorted(problems, key=lambda problem: problem.line or 0))


def _require_own_names(fleet: Fleet, before: Fleet, unit_of_row: Ints) -> None:
    """Namesakes that came in a file may stay."""
    had = Counter(before.names)
    shared = {name for name, units in Counter(fleet.names).items() if units > max(had[name], 1)}
    message = "another unit has this name. Rows share one only as ranges that do not overlap."
    problems = [
        Problem(message, row + 1, "name", fleet.names[unit])
        for row, unit in enumerate(unit_of_row.tolist())
        if unit >= 0 and fleet.names[unit] in shared
    ]
    if problems:
        raise InputError(problems)


def with_fleet(study: Study, fleet: Fleet, old_units: Ints) -> Study:
    """`old_units` has the place that each unit had in the study, or −1."""
    case = study.case
    before = case.fleet

    def following(losses: Any) -> Any:
        return losses.following(old_units) if isinstance(losses, LossFormula) else losses

    def refitted(profile: Profile) -> Profile:
        return profile.following(old_units).with_maxima(before.rated_mw[old_units], fleet.rated_mw)

    kron = following(study.kron)
    notes = without_code(NO_LOSSES, case.notes)
    if kron and (len(notes) < len(case.notes) or (old_units < 0).any()):
        if (lossless := np.flatnonzero(~kron.b.any(axis=0))).size:
            notes.append(no_losses_note(fleet.labels[i] for i in lossless))
    for whose, profile in (("The case's", case.profile), ("Your", study.over_time.uploaded)):
        if profile and (gone := np.setdiff1d(profile.named_units, old_units)).size:
            names = listing(before.labels[i] for i in gone)
            notes.append(f"{whose} profile no longer has the MW of {names}.")
    case = replace(
        case,
        fleet=fleet,
        losses=following(case.losses),
        notes=tuple(dict.fromkeys(notes)),
        not_kept=_still_not_kept(case.not_kept, fleet, old_units),
        profile=refitted(case.profile) if case.profile else None,
    )
    demand_range(case)  # A fleet that can hold no output is refused here, not on another page.
    new_names = {
        before.labels[old]: fleet.labels[new] for new, old in enumerate(old_units) if old >= 0
    }
    case = replace(case, reserves=tuple(row.following(new_names) for row in case.reserves))
    is_renamed = any(old != new for old, new in new_names.items())
    return replace(
        study,
        tables=() if is_renamed else study.tables,
        case=case,
        own_losses=following(study.own_losses),
        kron=kron,
        scenarios=tuple(scenario.following(new_names) for scenario in study.scenarios),
        over_time=study.over_time.with_uploaded(refitted, is_renamed=is_renamed),
    )


def _still_not_kept(sentences: tuple[str, ...], fleet: Fleet, old_units: Ints) -> tuple[str, ...]:
    """A unit that has been given a cost is no longer taken as free."""
    others = tuple(without_code(FREE_UNITS, sentences))
    has_a_term = np.any([fleet.curves.ranges[name] != 0 for name in COEFFICIENTS], axis=0)
    has_a_cost = np.bincount(fleet.curves.unit, has_a_term) > 0
    free = np.flatnonzero(~has_a_cost & (old_units >= 0))
    if len(others) == len(sentences) or not free.size:
        return others
    return (*others, free_units_sentence(listing(fleet.labels[i] for i in free)))
