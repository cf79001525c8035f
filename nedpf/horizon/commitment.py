"""A profile with commitment or storage, verified at the end as one schedule."""

import numpy as np

from nedpf.base import progress
from nedpf.horizon.results import Results
from nedpf.horizon.windows import UnsolvedError, Windows
from nedpf.model.instance import Instance
from nedpf.model.result import OPTIMAL, PROVED_GAP, relative_gap
from nedpf.model.settings import Settings
from nedpf.verify.audit import audit


def commit(results: Results, instance: Instance, settings: Settings) -> None:
    windows = Windows(results, instance, settings)
    try:
        windows.roll()
        windows.find_the_bound()
    except progress.StopRequestedError:
        _conclude(results, windows)
        results.stop()
    except UnsolvedError as error:
        _conclude(results, windows)
        results.leave_unsolved(str(error))
    else:
        _conclude(results, windows)


@progress.watching(None)  # A stop here would lose it all.
def _conclude(results: Results, windows: Windows) -> None:
    if not windows.done:
        return
    done = slice(windows.done)
    instance = windows.as_started.between(0, windows.done)
    answer = results.answer_in(done, instance, windows.on[done])
    checked = audit(answer)
    checked.require_sound(instance.served)
    results.enter_commitment(answer, checked.cost)
    # Starts and stores make a period's own share meaningless, so the periods share alike.
    met = results.met
    results.bound[met] = windows.bound.sum() / max(met.sum(), 1)
    gap = relative_gap(float(np.nansum(results.cost)), windows.bound.sum(), instance.case.curves)
    if gap <= PROVED_GAP:
        results.status[met] = OPTIMAL
    if windows.sizes.choices:
        results.note("Prices are those with every unit held on or off as it is scheduled.")
