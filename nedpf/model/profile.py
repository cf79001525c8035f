"""Demand over time."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from typing import Any, NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints, freeze_arrays
from nedpf.base.errors import InputError
from nedpf.model.curves import Curves
from nedpf.model.series import Series

MOST_PERIODS = 110_000
MOST_OUTPUTS = 50_000_000
# The fields that are a `Series`. Those by unit have places in the fleet as their keys.
UNIT_SERIES = ("inflow_mw", "prices", "sell_prices")
NAMED_SERIES = ("fuel_prices", "reserve_requirements", "reserve_prices")
SERIES = (*UNIT_SERIES, *NAMED_SERIES, "bus_loads", "area_loads")
SHARES = ("as_shares", "least_as_shares", "inflow_as_shares")
UNIT_LISTS = (*SHARES, "least_while_on")
_ARRAYS = ("demand_mw", "available_mw", "least_mw", "reserve_mw", "market_price")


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

    `least_mw` raises the same units' minimums, and keeps on all but those of `least_while_on`.
    `as_shares`, `least_as_shares` and `inflow_as_shares` are the units for which each was given as
    a share of the maximum.
    `reserve_mw` stands in for the case's own reserve, and `reserve_requirements` and
    `reserve_prices` for figures in its table of reserves.
    `prices` stand in for units' linear costs, and `fuel_prices` for their `fuel_price`. Below
    0 MW, `sell_prices` stand in for some of `prices`. `time_zone` is that of `times`, from pandas.
    `bus_loads` and `area_loads` say where the demand lies, by the numbers of those. With a
    `market_price` the fleet sells and buys any amount at it. `not_kept` says what its files hold
    that no run applies.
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
    inflow_mw: Series[int] | None = None
    prices: Series[int] | None = None
    fuel_prices: Series[str] | None = None
    bus_loads: Series[int] | None = None
    area_loads: Series[int] | None = None
    market_price: Floats | None = None
    sell_prices: Series[int] | None = None
    time_zone: tzinfo | None = None
    as_shares: tuple[int, ...] = ()
    least_as_shares: tuple[int, ...] = ()
    inflow_as_shares: tuple[int, ...] = ()
    least_while_on: tuple[int, ...] = ()
    reserve_requirements: Series[str] | None = None
    reserve_prices: Series[str] | None = None

    def __post_init__(self) -> None:
        if not self.capped.size:
            object.__setattr__(self, "available_mw", np.zeros((len(self), 0)))
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.demand_mw)

    def part(self, periods: slice | Ints) -> "Profile":
        return self.resampled(lambda values: values[periods])

    def resampled(self, sample: Callable[[Floats], Floats]) -> "Profile":
        """With other periods. `sample` gives them from any array that is by period first."""
        changes: dict[str, Any] = {}
        for name in _ARRAYS:
            if (values := getattr(self, name)) is not None:
                changes[name] = sample(values)
        for name, series in self.series.items():
            changes[name] = replace(series, values=sample(series.values))
        return replace(self, times=(), **changes)

    @property
    def series(self) -> dict[str, Series[Any]]:
        """Those that it has, by the name of their field."""
        return {name: getattr(self, name) for name in SERIES if getattr(self, name)}

    def fingerprint(self, period: int) -> bytes:
        """Equal for two periods that are alike in all that it holds."""
        arrays = [getattr(self, name) for name in _ARRAYS]
        arrays += [series.values for series in self.series.values()]
        return b"".join(values[period].tobytes() for values in arrays if values is not None)

    @property
    def named_units(self) -> Ints:
        """Those that it has a column for."""
        keys = [series.keys for name, series in self.series.items() if name in UNIT_SERIES]
        return np.unique(np.concatenate([self.capped, *keys]))

    def following(self, old_units: Ints) -> "Profile":
        """For an edited fleet. `old_units` has each unit's place before the edit, or −1."""
        new_unit = {old: new for new, old in enumerate(old_units.tolist())}
        kept = np.isin(self.capped, old_units)
        changes: dict[str, Any] = {
            name: series.renamed(new_unit)
            for name, series in self.series.items()
            if name in UNIT_SERIES
        }
        for name in UNIT_LISTS:
            changes[name] = tuple(new_unit[old] for old in getattr(self, name) if old in new_unit)
        return replace(
            self,
            capped=np.array([new_unit[old] for old in self.capped[kept].tolist()], np.int64),
            available_mw=self.available_mw[:, kept],
            least_mw=None if self.least_mw is None else self.least_mw[:, kept],
            **changes,
        )

    def with_maxima(self, before_mw: Floats, after_mw: Floats) -> "Profile":
        """What was given as a share of a unit's maximum follows it. New units may come last."""
        is_sized = before_mw > 0
        ratio = np.ones(len(before_mw))
        ratio[is_sized] = after_mw[: len(before_mw)][is_sized] / before_mw[is_sized]
        units = np.arange(len(ratio))
        factors = (np.where(np.isin(units, getattr(self, name)), ratio, 1.0) for name in SHARES)
        return self._times(*factors)

    def scaled(self, *, output: Floats, inflow: Floats) -> "Profile":
        """With each unit's series times its factor, whether they were given in MW or as shares."""
        return self._times(output, output, inflow)

    def _times(self, available: Floats, least: Floats, inflow: Floats) -> "Profile":
        changes: dict[str, Any] = {}
        for name, factor in (("available_mw", available), ("least_mw", least)):
            mw = getattr(self, name)
            if mw is not None and (factor[self.capped] != 1).any():
                # An infinite value is a blank, which is no limit at any size.
                changes[name] = mw * np.where(np.isfinite(mw), factor[self.capped], 1.0)
        if fed := self.inflow_mw:
            factor = inflow[list(fed.keys)]
            if (factor != 1).any():
                changes["inflow_mw"] = replace(fed, values=fed.values * factor)
        return replace(self, **changes) if changes else self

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

    def limits(self, curves: Curves, on: Bools | None = None) -> OutputLimits:
        """Under commitment, `on` says which units run. Read-only."""
        hi = self.under_the_caps(curves.p_max)
        lo = np.broadcast_to(curves.p_min, hi.shape)
        if not self.capped.size and on is None:
            return OutputLimits(lo, hi, np.broadcast_to(False, hi.shape))
        off = hi < lo
        if on is not None:
            off |= ~on
        if self.least_mw is not None:
            lo = lo.copy()
            lo[:, self.capped] = np.clip(self.least_mw, lo[:, self.capped], hi[:, self.capped])
        return OutputLimits(np.where(off, 0.0, lo), np.where(off, 0.0, hi), off)
