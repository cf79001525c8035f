"""The snapshots of an export and their weights, as periods of one length."""

from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Ints
from nedpf.base.errors import InputError
from nedpf.base.words import number
from nedpf.io.cells.source import faults_in
from nedpf.io.fleet.formats.translation import Translation
from nedpf.io.pypsa.export import Export
from nedpf.model.fleet import Fleet
from nedpf.model.profile import require_small_enough


class Periods(NamedTuple):
    """`snapshot` has that of each period."""

    step_h: float
    snapshot: Ints
    labels: tuple[str, ...]


def snapshot_count(export: Export) -> int:
    """Without a table of them, the series say how many there are."""
    series = [export.rows_in(stem) for stem in export.stems if "-" in stem]
    return export.rows_in("snapshots") or max(series, default=1) or 1


def periods_of(export: Export, fleet: Fleet) -> Periods:
    snapshots = snapshot_count(export)
    table = export.components("snapshots")
    if not table.table.rows:
        return Periods(1.0, np.arange(snapshots), ())
    with faults_in("snapshots.csv"):
        if len(set(table.texts("period"))) > 1:
            raise InputError("There are several investment periods. Export one of them.")
        step_h, repeats = _lengths(table, export, fleet)
    require_small_enough(int(repeats.sum()), len(fleet))
    column = next(name for name in ("snapshot", "timestep", "name") if name in table)
    labels = [
        text.removesuffix(":00") if text.count(":") == 2 else text for text in table.texts(column)
    ]
    snapshot = np.repeat(np.arange(snapshots), repeats)
    return Periods(step_h, snapshot, tuple(labels[k] for k in snapshot))


def _lengths(table: Translation, export: Export, fleet: Fleet) -> tuple[float, Ints]:
    """The hours of a period, and the periods in each snapshot."""
    usual = table.numbers("weightings", 1.0)
    objective, stores = (table.numbers(name) for name in ("objective", "stores"))
    objective = np.where(np.isnan(objective), usual, objective)
    hours = np.where(np.isnan(stores), usual, stores) if fleet.is_store.any() else objective
    table.require(hours > 0, "objective", "a weight must be above 0.")
    if not np.allclose(hours, objective):
        export.not_kept.append(
            "The snapshots' objective weights are not applied: each costs for the hours that its "
            "stores weight gives it."
        )
    if np.ptp(hours) == 0:
        return float(hours[0]), np.ones(len(hours), np.int64)
    minutes = np.round(60 * hours).astype(np.int64)
    if not np.allclose(minutes, 60 * hours, rtol=1e-9) or fleet.per_period.any():
        raise InputError(
            "The snapshots' weights differ. That is read only where they are whole minutes, and no "
            "unit has ramps or rules on switching. Export snapshots of one length."
        )
    step_minutes = int(np.gcd.reduce(minutes))
    export.notes.append(
        f"The snapshots' weights differ, so each is repeated in periods of "
        f"{number(step_minutes / 60)} h."
    )
    return step_minutes / 60, minutes // step_minutes
