"""How far each unit may move from one period to the next."""

from dataclasses import dataclass, replace

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.model.fleet import Fleet
from nedpf.model.profile import OutputLimits


@dataclass(frozen=True, eq=False)
class Ramps:
    """The largest fall and rise of `units` into each period, indexed [period, k].

    They are infinite where there is no limit. `before_mw` is NaN where it is not known.
    """

    units: Ints
    fall_mw: Floats
    rise_mw: Floats
    before_mw: Floats

    @classmethod
    def none(cls, periods: int) -> "Ramps":
        return cls(
            np.zeros(0, np.int64), np.zeros((periods, 0)), np.zeros((periods, 0)), np.zeros(0)
        )

    def part(self, periods: slice | Ints) -> "Ramps":
        return replace(self, fall_mw=self.fall_mw[periods], rise_mw=self.rise_mw[periods])

    def only_into(self, periods: Bools) -> "Ramps":
        fall_mw = np.where(periods[:, None], self.fall_mw, np.inf)
        rise_mw = np.where(periods[:, None], self.rise_mw, np.inf)
        return replace(self, fall_mw=fall_mw, rise_mw=rise_mw)

    def for_every_unit(self, units: int) -> tuple[Floats, Floats]:
        """The fall and the rise, indexed [period, unit]."""
        fall_mw, rise_mw = np.full((2, len(self.fall_mw), units), np.inf)
        fall_mw[:, self.units] = self.fall_mw
        rise_mw[:, self.units] = self.rise_mw
        return fall_mw, rise_mw

    def change_mw(self, p_mw: Floats) -> Floats:
        """Each of `units`' change into each period, from the whole fleet's outputs."""
        first_row = np.nan_to_num(self.before_mw)[np.newaxis]
        return np.diff(p_mw[:, self.units], axis=0, prepend=first_row)


def ramps_over(fleet: Fleet, limits: OutputLimits, step_h: float, before_mw: Floats) -> Ramps:
    """The fleet's ramps over a profile, from the outputs before it.

    A unit outruns its ramp only where it must: when it trips, when it returns to its minimum,
    and when it could not otherwise get under its cap in time.
    """
    has_ramp = ~np.isnan(fleet.ramp_down) | ~np.isnan(fleet.ramp_up)
    units = np.flatnonzero(has_ramp & fleet.in_service)
    if not units.size:
        return Ramps.none(len(limits.lo))
    up_mw, down_mw = (ramp_mw[units] for ramp_mw in fleet.ramps_in(step_h))
    lo = limits.lo[:, units]
    hi = limits.hi[:, units]
    off = limits.off[:, units]
    fall_mw = np.empty(lo.shape)
    rise_mw = np.empty(lo.shape)
    # The outputs that each unit can have reached. NaN, for an unknown start, passes through.
    lowest = before_mw[units]
    highest = before_mw[units]
    for t in range(len(lo)):
        fall_mw[t] = np.where(off[t], np.inf, np.maximum(down_mw, lowest - hi[t]))
        rise_mw[t] = np.maximum(up_mw, lo[t] - highest)
        lowest = np.fmax(lowest - fall_mw[t], lo[t])
        highest = np.fmin(highest + rise_mw[t], hi[t])
    fall_mw[np.isnan(fall_mw)] = np.inf
    rise_mw[np.isnan(rise_mw)] = np.inf
    return Ramps(units, fall_mw, rise_mw, before_mw[units])
