"""How far each unit may move from one period to the next."""

from dataclasses import dataclass

import numpy as np

from nedpf.model.arrays import Floats
from nedpf.model.fleet import Fleet


@dataclass(frozen=True, eq=False)
class Ramps:
    """In MW for one step, infinite where unlimited. `before_mw` is NaN where it is not known.

    `before_lo` and `before_hi` are the limits that held in the period before.
    """

    down_mw: Floats
    up_mw: Floats
    before_mw: Floats
    before_lo: Floats
    before_hi: Floats

    @classmethod
    def of(cls, fleet: Fleet, step_h: float) -> "Ramps":
        down, up = (
            np.where(np.isnan(rate) | ~fleet.in_service, np.inf, rate * step_h)
            for rate in (fleet.ramp_down, fleet.ramp_up)
        )
        before = fleet.p_prev
        return cls(
            down,
            up,
            before,
            np.fmin(before, fleet.curves.p_min),
            np.fmax(before, fleet.curves.p_max),
        )

    def after(self, p_mw: Floats, lo: Floats, hi: Floats) -> "Ramps":
        return Ramps(self.down_mw, self.up_mw, p_mw, lo, hi)

    def allowance(self, lo: Floats, hi: Floats) -> tuple[Floats, Floats]:
        """The largest fall and rise into each period, indexed [period, unit].

        A unit's limits outrank its ramp: it may move as fast as an outage or a return moves them.
        """
        fall = np.maximum(self.down_mw, -np.diff(hi, axis=0, prepend=self.before_hi[None]))
        rise = np.maximum(self.up_mw, np.diff(lo, axis=0, prepend=self.before_lo[None]))
        fall[0, np.isnan(self.before_mw)], rise[0, np.isnan(self.before_mw)] = np.inf, np.inf
        return fall, rise
