"""Where a result's energy comes from."""

from collections import Counter

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result


def generated(result: Result | ProfileResult) -> Floats:
    """By unit, in MW or over a profile in MWh. What a store gives back was generated before."""
    if isinstance(result, Result):
        return np.maximum(result.p_mw, 0.0)
    return np.maximum(result.energy_mwh, 0.0)


def largest_shares(result: Result | ProfileResult, most: int) -> list[tuple[str, float]]:
    """By fuel or, with fewer than two, by unit."""
    fleet = result.case.fleet
    names = fleet.labels
    if len(set(fleet.fuel_labels)) > 1:
        names = tuple(fuel or name for fuel, name in zip(fleet.fuel_labels, names, strict=True))
    amounts = generated(result)
    totals: Counter[str] = Counter()
    for name, amount in zip(names, amounts.tolist(), strict=True):
        totals[name] += amount
    whole = float(amounts.sum())
    return [(name, own / whole) for name, own in totals.most_common(most) if own > whole / 200]
