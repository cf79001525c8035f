"""How far each unit may move from one period to the next."""

from dataclasses import dataclass

import numpy as np

from nedpf.model.arrays import Bools, Floats
from nedpf.model.fleet import Fleet


@dataclass(frozen=True, eq=False)
class Ramps:
    """In MW for one step, infinite where unlimited. `before_mw` is NaN where it is not known."""

    down_mw: Floats
    up_mw: Floats
    before_mw: Floats

    @classmethod
    def of(cls, fleet: Fleet, step_h: float) -> "Ramps":
        down, up = (
            np.where(np.isnan(rate) | ~fleet.in_service, np.inf, rate * step_h)
            for rate in (fleet.ramp_down, fleet.ramp_up)
        )
        return cls(down, up, fleet.p_prev)

    def allowance(self, lo: Floats, hi: Floats, off: Bools) -> tuple[Floats, Floats]:
        """The largest fall and rise into each period, indexed [period, unit].

        A unit outruns its ramp only where it must: when it trips, when it returns to its minimum,
        and when it could not otherwise get under its cap in time.
        """
        fall, rise = np.empty_like(lo), np.empty_like(lo)
        lowest, highest = self.before_mw, self.before_mw
        for t in range(len(lo)):
            fall[t] = np.where(off[t], np.inf, np.maximum(self.down_mw, lowest - hi[t]))
            rise[t] = np.maximum(self.up_mw, lo[t] - highest)
            lowest, highest = np.fmax(lowest - fall[t], lo[t]), np.fmin(highest + rise[t], hi[t])
        return np.where(np.isnan(fall), np.inf, fall), np.where(np.isnan(rise), np.inf, rise)

    def outrun(self, p_mw: Floats) -> Bools:
        """The units that exceed their stated ramps anywhere in a schedule."""
        change = np.diff(p_mw, axis=0, prepend=self.before_mw[None])
        return np.asarray(
            ((change > self.up_mw + 1e-5) | (-change > self.down_mw + 1e-5)).any(axis=0)
        )
