"""Demand over time."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints, freeze_arrays
from nedpf.base.errors import InputError
from nedpf.model.case import Case

MOST_PERIODS = 110_000
MOST_OUTPUTS = 50_000_000


def require_small_enough(periods: int, units: int) -> None:
    if periods > MOST_PERIODS:
        raise InputError(f"The profile has {periods:,} periods; the limit is {MOST_PERIODS:,}.")
    if periods * units > MOST_OUTPUTS:
        raise InputError(
            f"{periods:,} periods of {units:,} units are past the limit of {MOST_OUTPUTS:,} "
            f"outputs. Split the profile into parts of up to {MOST_OUTPUTS // units:,} periods."
        )


class OutputLimits(NamedTuple):
    """Each unit's minimum and maximum, and whether it is off, indexed [period, unit]."""

    lo: Floats
    hi: Floats
    off: Bools


@dataclass(frozen=True, eq=False)
class Profile:
    """`available_mw[period, k]` caps unit `capped[k]`. Capped below its minimum, a unit is off.

    `least_mw` raises the same units' minimums. `reserve_mw` stands in for the case's own reserve.
    `not_kept` says what its files hold that no run applies.
    """

    demand_mw: Floats
    step_h: float = 1.0
    capped: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    available_mw: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    times: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    least_mw: Floats | None = None
    reserve_mw: Floats | None = None
    not_kept: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.capped.size:
            object.__setattr__(self, "available_mw", np.zeros((len(self), 0)))
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.demand_mw)

    def part(self, periods: slice | Ints) -> "Profile":
        return replace(
            self,
            demand_mw=self.demand_mw[periods],
            available_mw=self.available_mw[periods],
            least_mw=None if self.least_mw is None else self.least_mw[periods],
            reserve_mw=None if self.reserve_mw is None else self.reserve_mw[periods],
            times=(),
        )

    def following(self, old_units: Ints) -> "Profile":
        """For an edited fleet. `old_units` has each unit's place before the edit, or −1."""
        new_unit = {old: new for new, old in enumerate(old_units.tolist())}
        kept = np.isin(self.capped, old_units)
        return replace(
            self,
            capped=np.array([new_unit[old] for old in self.capped[kept].tolist()], np.int64),
            available_mw=self.available_mw[:, kept],
            least_mw=None if self.least_mw is None else self.least_mw[:, kept],
        )

    @property
    def is_dated(self) -> bool:
        return bool(self.times and re.match(r"\d{4}-\d\d-\d\d ", self.times[0]))

    def label(self, period: int) -> str:
        return self.times[period] if self.times else str(period + 1)

    def under_the_caps(self, most_mw: Floats) -> Floats:
        """From a value for each unit, indexed [period, unit]. Read-only."""
        by_period = np.broadcast_to(most_mw, (len(self), len(most_mw)))
        if self.capped.size:
            by_period = by_period.copy()
            by_period[:, self.capped] = np.minimum(most_mw[self.capped], self.available_mw)
        return by_period

    def limits(self, case: Case, on: Bools | None = None) -> OutputLimits:
        """Under commitment, `on` says which units run. Read-only."""
        hi = self.under_the_caps(case.curves.p_max)
        lo = np.broadcast_to(case.curves.p_min, hi.shape)
        if not self.capped.size and on is None:
            return OutputLimits(lo, hi, np.broadcast_to(False, hi.shape))
        off = hi < lo
        if on is not None:
            off |= ~on
        if self.least_mw is not None:
            lo = lo.copy()
            lo[:, self.capped] = np.clip(self.least_mw, lo[:, self.capped], hi[:, self.capped])
        return OutputLimits(np.where(off, 0.0, lo), np.where(off, 0.0, hi), off)
