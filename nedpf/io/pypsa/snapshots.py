"""The snapshots of an export and their weights, as periods of one length."""

from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.base.errors import InputError
from nedpf.base.words import number
from nedpf.io.cells.source import faults_in
from nedpf.io.pypsa.export import Export
from nedpf.model.profile import require_small_enough

UNEQUAL = (
    "The snapshots' weights differ. That is read only where they are whole minutes, and no unit "
    "has ramps or rules on switching. Export snapshots of one length."
)


class Periods(NamedTuple):
    """`snapshot` has that of each period. `budget_share` is NaN if it differs between them.

    That is the hours for which a snapshot runs, over those for which it counts in e_sum_max.
    """

    step_h: float
    snapshot: Ints
    labels: tuple[str, ...] = ()
    budget_share: float = 1.0


def periods_of(export: Export) -> Periods:
    table = export.table("snapshots")
    if not table.table.rows:
        return Periods(1.0, np.arange(export.snapshots))
    has_stores = any(export.table(stem).table.rows for stem in ("storage_units", "stores"))
    with faults_in("snapshots.csv"):
        if len(set(table.texts("period"))) > 1:
            raise InputError("There are several investment periods. Export one of them.")
        objective, stores, generators = (
            table.numbers(name if name in table else "weightings", 1.0)
            for name in ("objective", "stores", "generators")
        )
        hours = stores if has_stores else objective
        table.require(hours > 0, "objective", "a weight must be above 0.")
        step_h, repeats = _lengths(hours)
    if not np.allclose(hours, objective):
        export.not_kept.append(
            "The snapshots' objective weights are not applied: each costs for the hours that its "
            "stores weight gives it."
        )
    if repeats.max() > 1:
        export.notes.append(f"Snapshots differ, and are repeated in periods of {number(step_h)} h.")
    require_small_enough(int(repeats.sum()), len(export.table("generators").table.rows))
    column = next(name for name in ("snapshot", "timestep", "name") if name in table)
    labels = [
        text.removesuffix(":00") if text.count(":") == 2 else text for text in table.texts(column)
    ]
    snapshot = np.repeat(np.arange(export.snapshots), repeats)
    counts = generators / hours
    share = 1 / counts[0] if counts[0] > 0 and np.allclose(counts, counts[0]) else np.nan
    return Periods(step_h, snapshot, tuple(labels[k] for k in snapshot), share)


def _lengths(hours: Floats) -> tuple[float, Ints]:
    """The hours of a period, and the periods in each snapshot."""
    if np.ptp(hours) == 0:
        return float(hours[0]), np.ones(len(hours), np.int64)
    minutes = np.round(60 * hours).astype(np.int64)
    if not np.allclose(minutes, 60 * hours, rtol=1e-9):
        raise InputError(UNEQUAL)
    step_minutes = int(np.gcd.reduce(minutes))
    return step_minutes / 60, minutes // step_minutes
