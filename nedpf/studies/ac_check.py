"""Whether there are voltages at which given outputs keep every limit of the AC model."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InfeasibleError
from nedpf.base.words import listing, number
from nedpf.dispatch.routes import dispatch
from nedpf.model.case import Case
from nedpf.model.curves import Curves, make_ranges
from nedpf.model.result import Result
from nedpf.model.settings import Settings

# The interior-point method stays about this far from a kink in a cost.
_SAME_MW = 1e-3


def ac_faults(
    case: Case, p_mw: Floats, rounding_mw: float, optimum: Result | None
) -> tuple[float, list[str]]:
    """The losses at the nearest AC dispatch, and a sentence if that is not these outputs."""
    if optimum and np.abs(optimum.p_mw - p_mw).max() <= rounding_mw + _SAME_MW:
        return optimum.losses_mw, []
    try:
        nearest = dispatch(_paying_for_distance(case, p_mw, rounding_mw), Settings("exact"))
    except InfeasibleError as error:
        return np.nan, [str(error)]
    change_mw = nearest.p_mw - p_mw
    moved = np.flatnonzero(np.abs(change_mw) > rounding_mw + _SAME_MW)
    if not moved.size:
        return nearest.losses_mw, []
    moves = (
        f"{case.fleet.labels[i]} at {number(nearest.p_mw[i])} MW"
        for i in moved[np.argsort(-np.abs(change_mw[moved]))]
    )
    return nearest.losses_mw, [
        "No voltages were found at which these outputs meet the demand within the network's "
        f"limits. The nearest dispatch that does has {listing(moves, 5)}."
    ]


def _paying_for_distance(case: Case, p_mw: Floats, rounding_mw: float) -> Case:
    """Each unit pays 1 for every MW between its output and the given one, past the rounding."""
    p_min, p_max = case.curves.p_min, case.curves.p_max
    low_mw = np.clip(p_mw - rounding_mw, p_min, p_max)
    high_mw = np.clip(p_mw + rounding_mw, p_min, p_max)
    below = make_ranges(p_min, low_mw, b=-1.0, c=low_mw)
    within = make_ranges(low_mw, high_mw)
    above = make_ranges(high_mw, p_max, b=1.0, c=-high_mw)
    ranges = np.concatenate([below, within, above])
    unit = np.tile(np.arange(len(p_mw)), 3)
    is_kept = np.concatenate(
        [p_min < low_mw, (low_mw < high_mw) | (p_min == p_max), high_mw < p_max]
    )
    fleet = replace(
        case.running.fleet,
        curves=Curves.gather(ranges[is_kept], unit[is_kept]),
        energy_mwh=np.full(len(p_mw), np.nan),
    )
    return replace(case, fleet=fleet, carbon_price=0.0)
