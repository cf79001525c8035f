"""What one program is about."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from nedpf.base.arrays import Bools, Floats, Records
from nedpf.grid.line_outages import NO_PAIRS
from nedpf.model.case import Case
from nedpf.model.profile import Limits, Profile
from nedpf.model.ramps import Ramps
from nedpf.model.stores import Stores


@dataclass(frozen=True, eq=False)
class Scope:
    """A convex case with fixed losses, over some periods.

    A period that is not `served` has no demand to meet and costs nothing. The units only pass
    through it, within their ramps. Under commitment, `on` says which units run, and
    `with_reserve_mw` caps their output and reserve together. A store's `direction` is −1 where it
    may only charge, and 1 where it may only discharge. A secure case's program starts with
    the rows of `outage_pairs`.
    """

    case: Case
    profile: Profile
    served: Bools
    ramps: Ramps | None = None
    on: Bools | None = None
    with_reserve_mw: Floats | float = np.inf
    stores: Stores | None = None
    direction: Floats | float = 0.0
    outage_pairs: Records = field(default_factory=NO_PAIRS.copy)

    def with_pairs(self, added: Records) -> "Scope":
        return replace(self, outage_pairs=np.concatenate([self.outage_pairs, added]))

    def from_any_start(self, periods: slice) -> "Scope":
        """Some periods of a scope with ramps, free of what comes before them."""
        assert self.ramps
        fall_mw = self.ramps.fall_mw[periods].copy()
        rise_mw = self.ramps.rise_mw[periods].copy()
        if periods.start:
            fall_mw[0] = rise_mw[0] = np.inf
        ramps = replace(self.ramps, fall_mw=fall_mw, rise_mw=rise_mw)
        return replace(
            self, profile=self.profile.part(periods), served=self.served[periods], ramps=ramps
        )

    @cached_property
    def limits(self) -> Limits:
        limits = self.profile.limits(self.case, self.on)
        if self.stores:
            units = self.stores.units
            lo, hi = limits.lo[:, units], limits.hi[:, units]
            limits.lo[:, units] = np.where(np.greater(self.direction, 0), np.maximum(lo, 0.0), lo)
            limits.hi[:, units] = np.where(np.less(self.direction, 0), np.maximum(lo, 0.0), hi)
        return limits
