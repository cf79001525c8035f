"""A demand that is too small for any one unit."""

from nedpf.base.arrays import Floats
from nedpf.base.words import number
from nedpf.model.curves import NEAR_MW
from nedpf.model.fleet import Fleet


def under_every_minimum(fleet: Fleet, most_mw: Floats, demand_mw: float) -> str:
    """Words that follow "The demand is", or nothing. A unit with no `most_mw` does not count."""
    p_min = fleet.curves.p_min
    units = (most_mw > 0).nonzero()[0]
    if not units.size:
        return ""
    lowest = units[p_min[units].argmin()]
    if not 0 < demand_mw < p_min[lowest] - NEAR_MW:
        return ""
    return (
        f"below every unit's minimum, of which the lowest is {number(p_min[lowest])} MW "
        f"({fleet.labels[lowest]})"
    )
