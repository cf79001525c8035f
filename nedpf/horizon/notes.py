"""Notes that explain what is surprising in a profile's result."""

import numpy as np

from nedpf.base.arrays import Ints
from nedpf.base.words import count, listing, money
from nedpf.exact.envelope import envelopes
from nedpf.model.fleet import Fleet
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import QUADRATIC_PROGRAM
from nedpf.program.limits import is_coupled


def ramp_notes(fleet: Fleet, result: ProfileResult) -> list[str]:
    """`fleet` still has its previous outputs, which the result's own case has not."""
    notes = _ramp_prices(result)
    if (outrun := _outrun(fleet, result)).size:
        notes.insert(
            0,
            "A trip, a return or a limit that cannot be reached in time forces a move faster than "
            f"the ramp of {listing(fleet.names[i] for i in outrun)}.",
        )
    return notes


def _outrun(fleet: Fleet, result: ProfileResult) -> Ints:
    """The units that exceed their stated ramps anywhere."""
    change_mw = np.diff(result.p_mw, axis=0, prepend=fleet.p_prev[None])
    up_mw, down_mw = fleet.ramps_in(result.profile.step_h)
    excess_mw = np.maximum(change_mw - up_mw, -change_mw - down_mw)
    return np.flatnonzero((excess_mw > 1e-4).any(axis=0) & fleet.in_service)


def _ramp_prices(result: ProfileResult) -> list[str]:
    """Explain prices that lie outside every unit's own incremental cost."""
    segments = envelopes(result.case.curves).used_segments
    price = result.price
    profile = result.profile
    if profile.prices or profile.fuel_prices:
        return []
    if not segments.size or result.method != QUADRATIC_PROGRAM:
        return []
    margin = 1e-4 * result.case.curves.typical_price
    low, high = price < segments["m0"].min() - margin, price > segments["m1"].max() + margin
    unit = f"{result.case.currency}/MWh"
    notes = []
    if low.any():
        notes.append(
            f"In {count(int(low.sum()), 'period')} the price is below every unit's own cost, down "
            f"to {money(price[low].min())} {unit}. More demand then would let a ramp-limited unit "
            "get nearer to where it is needed in a neighbouring period, which saves money there."
        )
    if high.any():
        notes.append(
            f"In {count(int(high.sum()), 'period')} the price is above every unit's own cost, up "
            f"to {money(price[high].max())} {unit}. To give one more MW then, a ramp-limited unit "
            "must also run higher in neighbouring periods, in place of cheaper ones."
        )
    if notes and is_coupled(result.case):
        notes.append("Line limits and reserve can move the price in the same ways.")
    return notes
