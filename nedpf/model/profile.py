"""Demand over time."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints, freeze_arrays
from nedpf.base.errors import InputError
from nedpf.model.case import LARGEST, Case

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


class Limits(NamedTuple):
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

    def limits(self, case: Case, on: Bools | None = None) -> Limits:
        """Under commitment, `on` says which units run."""
        lo = np.tile(case.curves.p_min, (len(self), 1))
        hi = np.tile(case.curves.p_max, (len(self), 1))
        hi[:, self.capped] = np.minimum(hi[:, self.capped], self.available_mw)
        off = hi < lo
        if on is not None:
            off |= ~on
        if self.least_mw is not None:
            lo[:, self.capped] = np.clip(self.least_mw, lo[:, self.capped], hi[:, self.capped])
        lo[off] = 0.0
        hi[off] = 0.0
        return Limits(lo, hi, off)

    def reserve(self, case: Case) -> tuple[Floats, Floats]:
        """The output up to which each unit's headroom counts, and the MW required, by period.

        Ramps do not lower it: how fast a unit can respond is what `reserve_max` says.
        """
        capacity_mw = np.where(case.fleet.in_service, case.fleet.curves.p_max, 0.0)
        top_mw = np.tile(capacity_mw, (len(self), 1))
        top_mw[:, self.capped] = np.minimum(top_mw[:, self.capped], self.available_mw)
        top_mw[self.limits(case).off] = 0.0
        if self.reserve_mw is not None:
            return top_mw, self.reserve_mw
        if case.reserve_percent is not None:
            return top_mw, np.maximum(self.demand_mw, 0.0) * case.reserve_percent / 100
        if case.reserve_mw == LARGEST:
            return top_mw, top_mw.max(axis=1, initial=0.0)
        return top_mw, np.full(len(self), float(case.reserve_mw))
