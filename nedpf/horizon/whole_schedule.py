"""The last step of every route that commits: the schedule is verified as one, with its bound."""

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Bools
from nedpf.horizon.results import Results
from nedpf.model.instance import Instance
from nedpf.model.result import BEST_FOUND, OPTIMAL, PROVED_GAP, relative_gap
from nedpf.verify.audit import audit

HELD_PRICES = "Prices are those with every unit held on or off as it is scheduled."


@progress.watching(None)  # A stop here would lose it all.
def conclude(results: Results, instance: Instance, on: Bools, bound: float) -> None:
    """Of the outputs entered for the first periods, those of `instance`. `bound` is their sum's."""
    answer = results.answer_in(slice(len(instance)), instance, on)
    checked = audit(answer)
    checked.require_sound(instance.served)
    results.enter_commitment(answer, checked.cost)
    met = np.flatnonzero(instance.served)
    # Starts and stores make a period's own share meaningless, so the periods share alike.
    results.bound[met] = bound / max(len(met), 1)
    gap = relative_gap(float(np.nansum(results.cost)), bound, instance.case.curves)
    results.status[met] = OPTIMAL if gap <= PROVED_GAP else BEST_FOUND
