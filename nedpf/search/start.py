"""Turning the starting outputs that were asked for into a point that balances."""

import math

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.curves import Curves, balance_margin_mw
from nedpf.model.losses import LossFormula

_MOST_HOPS = 200


def _distance_to_balance(
    losses: LossFormula, p_mw: Floats, direction: Floats, demand_mw: float
) -> float:
    """How far along `direction` the outputs meet the demand. Infinite if they never do."""
    need_mw = demand_mw - losses.delivered_mw(p_mw)
    if need_mw == 0:
        return 0.0
    rate = float(losses.weights(p_mw) @ direction)
    curvature = 0.0 if losses.is_fixed else float(direction @ losses.b @ direction)
    discriminant = rate * rate - 4 * curvature * need_mw
    if rate == 0 or discriminant < 0:
        return math.inf
    return 2 * need_mw / (rate + math.copysign(math.sqrt(discriminant), rate))


def balanced(losses: LossFormula, p_mw: Floats, lo: Floats, hi: Floats, demand_mw: float) -> Floats:
    """Move every unit the same share of the way to its limit, until the demand is met."""
    limit = hi if losses.delivered_mw(p_mw) < demand_mw else lo
    share = _distance_to_balance(losses, p_mw, limit - p_mw, demand_mw)
    return limit.copy() if share >= 1 else np.clip(p_mw + share * (limit - p_mw), lo, hi)


def starting_point(
    losses: LossFormula,
    start_mw: Floats,
    lo: Floats,
    hi: Floats,
    demand_mw: float,
    slack: int,
    limited: bool,
) -> Floats:
    """Balanced outputs near `start_mw`, in which NaN leaves the choice open.

    The slack takes up the balance, as in the paper. If that breaks its limits and they count, all
    units share it instead.
    """
    blank = np.isnan(start_mw)
    p_mw = np.where(blank, lo, start_mw).clip(lo, hi)
    if blank.any():
        p_mw = balanced(losses, p_mw, p_mw, np.where(blank, hi, p_mw), demand_mw)
    alone = np.zeros(len(p_mw))
    alone[slack] = 1.0
    output = p_mw[slack] + _distance_to_balance(losses, p_mw, alone, demand_mw)
    if math.isfinite(output) and (not limited or lo[slack] <= output <= hi[slack]):
        p_mw[slack] = output
        return p_mw
    return balanced(losses, p_mw, lo, hi, demand_mw)


def off_the_gaps(
    curves: Curves, losses: LossFormula, p_mw: Floats, demand_mw: float
) -> Floats | None:
    """Balanced outputs near `p_mw` with no unit in a gap, or None if a simple repair finds none."""
    margin_mw = balance_margin_mw(demand_mw)
    held_mw = curves.held(p_mw)
    # Sharing out a remainder that is only rounding would push units off their edges.
    if abs(losses.delivered_mw(held_mw) - demand_mw) <= margin_mw:
        return held_mw
    lo, hi = curves.ranges["lo"], curves.ranges["hi"]
    opens = np.concatenate([[True], (lo[1:] > hi[:-1]) | (np.diff(curves.unit) > 0)])
    starts = np.flatnonzero(opens)
    if len(starts) == len(curves):
        return p_mw
    # A stretch is a run of ranges with no gap between them. Each unit stays on one.
    lo = lo[starts]
    hi = np.maximum.reduceat(hi, starts)
    unit = curves.unit[starts]
    distance = np.maximum(lo - p_mw[unit], p_mw[unit] - hi)
    first = np.searchsorted(unit, np.arange(len(curves) + 1))
    chosen = np.lexsort((distance, unit))[first[:-1]]
    for _ in range(min(len(starts), _MOST_HOPS)):
        if losses.delivered_mw(hi[chosen]) < demand_mw - margin_mw:
            hop = 1
            able = np.flatnonzero(chosen + 1 < first[1:])
        elif losses.delivered_mw(lo[chosen]) > demand_mw + margin_mw:
            hop = -1
            able = np.flatnonzero(chosen > first[:-1])
        else:
            near = np.clip(p_mw, lo[chosen], hi[chosen])
            return curves.held(balanced(losses, near, lo[chosen], hi[chosen], demand_mw))
        if not able.size:
            break
        chosen[able[np.argmin(distance[chosen[able] + hop])]] += hop
    return None
