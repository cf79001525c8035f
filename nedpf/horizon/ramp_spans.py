"""Ramps, for the spans of periods in which they matter.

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
from nedpf.horizon.coupled_periods import TOUCHING_MW
from nedpf.horizon.programs import mark_proved, solve_periods, variables_per_period
from nedpf.horizon.results import Results
from nedpf.horizon.window_sizes import is_too_large
from nedpf.horizon.windows import UnsolvedError, Windows
from nedpf.model.instance import Instance
from nedpf.model.ramps import Ramps
from nedpf.model.settings import Settings
from nedpf.program.continuous import NO_SOLUTION
from nedpf.verify.answer import Answer
from nedpf.verify.audit import require_kept

# Variables in a batch of short spans.
_BATCH = 20_000


def keep_ramps(results: Results, stated: Ramps, settings: Settings) -> None:
    whole = Instance(results.case, results.profile, ramps=stated)
    ramps = whole.binding_ramps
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
        _solve_spans(results, ramps, tied, [runs[k] for k in changed], settings)
    require_kept("ramps", Answer(whole, results.p_mw))
    if tied.any():
        results.note(
            f"The ramps into {count(int(tied.sum()), 'period')} were solved as a quadratic "
            "program. Any others are kept with room to spare."
        )
    else:
        results.note("The dispatch without ramps keeps every ramp, so it is the answer with them.")


def _touches(results: Results, ramps: Ramps) -> Bools:
    return results.ramp_excess_mw(ramps) > -TOUCHING_MW


def _first_margin(results: Results, ramps: Ramps) -> int:
    """The periods that a unit takes to make its largest change, which is a fair first guess."""
    change_mw = ramps.change_mw(results.p_mw)
    allowed_mw = np.where(change_mw > 0, ramps.rise_mw, ramps.fall_mw)
    steps = np.abs(change_mw) / np.maximum(allowed_mw, 1e-9)
    return int(min(steps.max() + 1, len(results.profile)))


def _solve_spans(
    results: Results, ramps: Ramps, tied: Bools, spans: list[Ints], settings: Settings
) -> None:
    width = variables_per_period(results.case)
    batches: list[list[Ints]] = []
    size = np.inf
    for span in spans:
        if size + len(span) * width > _BATCH:
            batches.append([])
            size = 0
        batches[-1].append(span)
        size += len(span) * width
    for done, batch in enumerate(batches):
        progress.report(f"Keeping the ramps from period {batch[0][0] + 1:,}.", done / len(batches))
        periods = np.concatenate(batch)
        own = ramps.part(periods).only_into(tied[periods])
        if is_too_large(len(periods), width):
            _by_windows(results, periods, own, settings)
        elif not solve_periods(results, periods, own):
            raise InfeasibleError(NO_SOLUTION)
        mark_proved(results, periods, np.repeat(np.arange(len(batch)), list(map(len, batch))))


def _by_windows(results: Results, periods: Ints, ramps: Ramps, settings: Settings) -> None:
    windows = Windows(results, results.instance_of(periods, ramps), settings, int(periods[0]))
    try:
        windows.roll()
    except UnsolvedError as error:
        raise InfeasibleError(str(error)) from None
    results.bound[periods] = windows.bound
