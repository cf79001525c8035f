"""Ramps, for the stretches of periods in which they matter.

The periods come dispatched without ramps. Around each change that breaks or touches one, some
periods are tied together and solved again, until every change that is left untied has room. Each
round solves a relaxation of the whole horizon, so the last one is its optimum, and a period that
fails cannot be saved by looking further.
"""

import numpy as np
import scipy  # scipy.ndimage is slow to import, and loads on first use.

from nedpf.base import progress
from nedpf.base.arrays import Bools, Ints
from nedpf.base.errors import InfeasibleError
from nedpf.base.words import count
from nedpf.horizon.lines_and_reserve import TOUCHING_MW
from nedpf.horizon.programs import enter, mark_proved, solve_periods, variables_per_period
from nedpf.horizon.results import Results
from nedpf.horizon.rolling_windows import solve_by_windows
from nedpf.model.ramps import Ramps
from nedpf.program.schedule import NO_SOLUTION
from nedpf.verify.answer import Answer
from nedpf.verify.audit import require_kept
from nedpf.verify.ramps import excess_mw

# Variables in a batch of short stretches, and in the longest stretch that is solved whole.
_BATCH = 20_000
MOST_VARIABLES = 250_000


def keep_ramps(results: Results, stated: Ramps) -> None:
    ramps = _that_can_bind(results, stated)
    periods = len(results.profile)
    # Whether the ramps into each period are in its program.
    tied = np.zeros(periods, bool)
    margin = 0
    while (touching := ~tied & _touches(results, ramps)).any():
        margin = max(3 * margin, _first_margin(results, ramps))
        added = scipy.ndimage.maximum_filter1d(touching, 2 * margin + 1) & ~tied
        # Past half the horizon, further rounds would cost more than the rest of it.
        if 2 * np.count_nonzero(tied | added) > periods:
            added = ~tied
        tied |= added
        starts = np.union1d([0], np.flatnonzero(~tied))
        runs = np.split(np.arange(periods), starts[1:])
        changed = np.flatnonzero(np.add.reduceat(added, starts))
        _solve_stretches(results, ramps, tied, [runs[k] for k in changed])
    require_kept("ramps", Answer(results.case, results.profile, results.p_mw, stated))
    if tied.any():
        results.note(
            f"The ramps into {count(int(tied.sum()), 'period')} were solved as a quadratic "
            "program. Any others are kept with room to spare."
        )
    else:
        results.note("The dispatch without ramps keeps every ramp, so it is the answer with them.")


def _touches(results: Results, ramps: Ramps) -> Bools:
    too_fast_mw = excess_mw(Answer(results.case, results.profile, results.p_mw, ramps))
    assert too_fast_mw is not None
    return too_fast_mw > -TOUCHING_MW


def _that_can_bind(results: Results, ramps: Ramps) -> Ramps:
    """Without the limits that a unit could not break by crossing its whole range."""
    limits = results.profile.limits(results.case)
    lo, hi = limits.lo[:, ramps.units], limits.hi[:, ramps.units]
    lo_before = np.vstack([ramps.before_mw, lo[:-1]])
    hi_before = np.vstack([ramps.before_mw, hi[:-1]])
    fall_mw = np.where(ramps.fall_mw < hi_before - lo, ramps.fall_mw, np.inf)
    rise_mw = np.where(ramps.rise_mw < hi - lo_before, ramps.rise_mw, np.inf)
    kept = np.isfinite(np.minimum(fall_mw, rise_mw)).any(axis=0)
    return Ramps(ramps.units[kept], fall_mw[:, kept], rise_mw[:, kept], ramps.before_mw[kept])


def _first_margin(results: Results, ramps: Ramps) -> int:
    """The periods that a unit takes to make its largest change, which is a fair first guess."""
    change_mw = ramps.change_mw(results.p_mw)
    allowed_mw = np.where(change_mw > 0, ramps.rise_mw, ramps.fall_mw)
    steps = np.abs(change_mw) / np.maximum(allowed_mw, 1e-9)
    return int(min(steps.max() + 1, len(results.profile)))


def _solve_stretches(results: Results, ramps: Ramps, tied: Bools, stretches: list[Ints]) -> None:
    width = variables_per_period(results.case)
    batches: list[list[Ints]] = []
    size = np.inf
    for stretch in stretches:
        if size + len(stretch) * width > _BATCH:
            batches.append([])
            size = 0
        batches[-1].append(stretch)
        size += len(stretch) * width
    for done, batch in enumerate(batches):
        progress.report(f"Keeping the ramps from period {batch[0][0] + 1:,}.", done / len(batches))
        periods = np.concatenate(batch)
        own = _over(ramps, periods, tied[periods])
        if len(periods) * width > MOST_VARIABLES and len(periods) > 24:
            solve_by_windows(results, periods, own)
        elif schedule := solve_periods(results, periods, own):
            enter(results, periods, schedule)
        else:
            raise InfeasibleError(NO_SOLUTION)
        mark_proved(results, periods, np.repeat(np.arange(len(batch)), list(map(len, batch))))


def _over(ramps: Ramps, periods: Ints, tied: Bools) -> Ramps:
    fall_mw = np.where(tied[:, None], ramps.fall_mw[periods], np.inf)
    rise_mw = np.where(tied[:, None], ramps.rise_mw[periods], np.inf)
    return Ramps(ramps.units, fall_mw, rise_mw, ramps.before_mw)
