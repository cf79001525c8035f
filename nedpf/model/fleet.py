"""The generating units, as their owner describes them."""

from collections import Counter
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints, Records, freeze_arrays
from nedpf.base.errors import InputError, Problem
from nedpf.base.spelling import word_of
from nedpf.base.words import number
from nedpf.model.curves import EDGE_MW, Curves, make_ranges
from nedpf.model.schema.fields import FIELDS, HELD, START_COSTS, START_FUELS, UnitFields, Zones

MOST_UNITS = 100_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Fleet(UnitFields):
    """One entry for each unit, in file order.

    `curves` and the start costs are whole, with their fuel at `fuel_price`, or without it where
    that is blank. `fuel_use` is the fuel for an hour, as curves of the same form. A scenario has
    raised `curves` by `cost_factor`.
    """

    names: tuple[str, ...]
    curves: Curves
    cost_factor: Floats
    fuel_use: Curves | None = None

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @classmethod
    def of(cls, names: tuple[str, ...], curves: Curves, **given: Any) -> "Fleet":
        """A fleet in which every field that is not given is blank."""
        blank = {field.key: field.blank(len(names)) for field in HELD}
        blank["cost_factor"] = np.ones(len(names))
        return cls(names=names, curves=curves, **(blank | given))

    def __len__(self) -> int:
        return len(self.names)

    def filled(self, key: str) -> Floats:
        """A field of numbers, with its default in place of each blank."""
        values = getattr(self, key)
        return np.where(np.isnan(values), FIELDS[key].default, values)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The names, with a number added to each repeat so that no two are alike."""
        taken = set(self.names)
        repeats: Counter[str] = Counter()
        labels = []
        for name in self.names:
            repeats[name] += 1
            label = name
            while repeats[name] > 1 and label in taken:
                label = f"{name} ({repeats[name]})"
                if label in taken:
                    repeats[name] += 1
            taken.add(label)
            labels.append(label)
        return tuple(labels)

    @cached_property
    def unit_called(self) -> dict[str, int]:
        """Each unit by its label, and by its alias where no other unit answers to that."""
        uses = Counter(self.alias)
        by_alias = {alias: i for i, alias in enumerate(self.alias) if alias and uses[alias] == 1}
        return by_alias | {label: i for i, label in enumerate(self.labels)}

    @cached_property
    def bus_numbers(self) -> Ints:
        """Each unit's bus as a number, or −1 where it is none."""
        return np.array([int(b) if b.isdecimal() and len(b) < 16 else -1 for b in self.bus])

    @cached_property
    def has_ramps(self) -> bool:
        has_ramp = ~np.isnan(self.ramp_up) | ~np.isnan(self.ramp_down)
        return bool((has_ramp & self.in_service).any())

    @cached_property
    def has_co2(self) -> Bools:
        return np.asarray(~np.isnan([self.co2_a, self.co2, self.co2_c]).all(axis=0))

    def emissions_t(self, p_mw: Floats, is_on: Bools) -> Floats:
        """In t/h, and NaN for a unit with no rate. The last axis runs over units."""
        a, b, c = np.nan_to_num([self.co2_a, self.co2, self.co2_c])
        p_mw = self.without_charging(p_mw)
        return np.where(self.has_co2, (a * p_mw + b) * p_mw + c * is_on, np.nan)

    def without_charging(self, p_mw: Floats) -> Floats:
        """A store pays, burns and emits for its discharge alone. The last axis runs over units."""
        return np.where(self.charges, np.maximum(p_mw, 0.0), p_mw)

    def with_carbon(self, price: float) -> "Fleet":
        """With its emissions among its costs."""
        if not price:
            return self
        ranges = self.curves.ranges.copy()
        for term, rate in (("a", self.co2_a), ("b", self.co2), ("c", self.co2_c)):
            ranges[term] += price * np.nan_to_num(rate)[self.curves.unit]
        return replace(self, curves=Curves(ranges, self.curves.first))

    @cached_property
    def lacks_maximum(self) -> Bools:
        """The units that wait for a profile to give it."""
        return np.asarray(self.max_by_profile & (self.curves.p_max == 0) & self.in_service)

    @property
    def rated_mw(self) -> Floats:
        """What a profile's shares are of. For a unit that is yet to be built it is 1 MW."""
        is_unbuilt = (self.curves.p_max == 0) & ~self.max_by_profile
        return np.where(is_unbuilt, 1.0, self.curves.p_max)

    @cached_property
    def is_store(self) -> Bools:
        return ~np.isnan(self.energy_mwh)

    @cached_property
    def charges(self) -> Bools:
        """The stores that can take energy in. They are never off, only idle."""
        return np.asarray(self.is_store & (self.curves.p_min < 0))

    @cached_property
    def may_stop(self) -> Bools:
        """The units that switch off, where that is allowed at all."""
        return np.asarray(self.in_service & ~self.must_run & ~self.charges)

    @cached_property
    def has_switching_rules(self) -> bool:
        """Whether a minimum time, or a cost or a limit for starts or stops, is given."""
        amounts = [self.min_up, self.min_down, *self.start_costs, *self.start_fuels, self.stop_cost]
        is_given = np.nan_to_num(amounts).any(axis=0)
        is_given |= ~np.isnan(self.ramp_start) | ~np.isnan(self.ramp_stop)
        return bool((is_given & self.in_service).any())

    @cached_property
    def start_costs(self) -> Floats:
        """Indexed [hot, warm, cold][unit]."""
        return hot_to_cold(*(getattr(self, name) for name in START_COSTS))

    @cached_property
    def start_fuels(self) -> Floats:
        return hot_to_cold(*(getattr(self, name) for name in START_FUELS))

    @cached_property
    def burns(self) -> Bools:
        """The units that have a fuel curve."""
        if self.fuel_use is None:
            return np.zeros(len(self), bool)
        ranges = self.fuel_use.ranges
        has_term = (ranges["a"] != 0) | (ranges["b"] != 0) | (ranges["c"] != 0)
        return np.bincount(self.fuel_use.unit, has_term) > 0

    @cached_property
    def fuel_labels(self) -> tuple[str, ...]:
        """Each unit's fuel as it is first spelt: `Natural gas` and `natural_gas` are one fuel."""
        first: dict[str, str] = {}
        labels = {
            own: first.setdefault(word_of(own) or own, own) for own in dict.fromkeys(self.fuel)
        }
        return tuple(labels[own] for own in self.fuel)

    @cached_property
    def buys_fuel(self) -> Bools:
        """To run, or to start."""
        return np.asarray(self.burns | self.start_fuels.any(axis=0))

    @cached_property
    def lacks_fuel_price(self) -> Bools:
        """The units that wait for a profile to give it."""
        return np.asarray(self.buys_fuel & np.isnan(self.fuel_price) & self.in_service)

    def fuel_on(self, units: Ints, lo_mw: Floats, hi_mw: Floats) -> Records:
        """The formula for the fuel that each of `units` burns on a stretch of its output."""
        if self.fuel_use is None:
            return make_ranges(lo_mw, hi_mw)
        return self.fuel_use.ranges_at(units, (lo_mw + hi_mw) / 2)

    def hours_per_count(self, step_h: float) -> Floats:
        """The hours that 1 stands for in each unit's minimum times and initial state."""
        return np.where(self.per_period, step_h, 1.0)

    def ramps_in(self, step_h: float) -> tuple[Floats, Floats]:
        """The most that each unit may rise, and fall, in one step. Infinite for no limit."""
        steps = np.where(self.per_period, 1.0, step_h)
        up_mw, down_mw = np.nan_to_num([self.ramp_up * steps, self.ramp_down * steps], nan=np.inf)
        return up_mw, down_mw

    @cached_property
    def available(self) -> Curves:
        """What each unit can do now: zones cut out, ramps applied, 0 MW if out of service."""
        if self.in_service.all() and np.isnan(self.p_prev).all() and not any(self.zones):
            return self.curves
        ranges, unit = self._narrowed(may_start=False)
        self._require_an_output(unit)
        return _with_off_state(ranges, unit, np.flatnonzero(~self.in_service))

    @cached_property
    def switchable(self) -> Curves:
        """As `available`, but whatever its ramps a unit may stop, or start at its minimum."""
        ranges, unit = self._narrowed(may_start=True)
        self._require_an_output(np.union1d(unit, np.flatnonzero(self.may_stop)))
        # The ranges of a unit may not overlap, so one that spans 0 MW is cut there.
        ranges, unit = cut_at_zero(ranges, unit, self.may_stop)
        return _with_off_state(ranges, unit, np.flatnonzero(self.may_stop | ~self.in_service))

    def _narrowed(self, *, may_start: bool) -> tuple[Records, Ints]:
        ranges, unit = self._outside_zones()
        floor = _ramp_limit(self.p_prev, -self.ramp_down, ranges, unit)
        ceiling = _ramp_limit(self.p_prev, self.ramp_up, ranges, unit)
        if may_start:
            stopped = np.abs(self.p_prev[unit]) <= EDGE_MW
            is_lowest = np.diff(unit, prepend=-1) != 0
            is_highest = np.diff(unit, append=-1) != 0
            ceiling = np.where(stopped & is_lowest, np.maximum(ceiling, ranges["lo"]), ceiling)
            # A unit that only consumes starts at the top of its range.
            floor = np.where(stopped & is_highest, np.minimum(floor, ranges["hi"]), floor)
        ranges["lo"] = np.fmax(ranges["lo"], floor)
        ranges["hi"] = np.fmin(ranges["hi"], ceiling)
        keep = (ranges["lo"] <= ranges["hi"]) & self.in_service[unit]
        return ranges[keep], unit[keep]

    def _outside_zones(self) -> tuple[Records, Ints]:
        ranges = self.curves.ranges
        unit = self.curves.unit
        if not any(self.zones):
            return ranges.copy(), unit
        rows = []
        lows = []
        highs = []
        for row, r in enumerate(ranges):
            for lo, hi in _without(self.zones[unit[row]], r["lo"], r["hi"]):
                if lo <= hi:
                    rows.append(row)
                    lows.append(lo)
                    highs.append(hi)
        ranges = ranges[rows]
        ranges["lo"] = lows
        ranges["hi"] = highs
        return ranges, unit[rows]

    def _require_an_output(self, units_with_one: Ints) -> None:
        stuck = self.in_service.copy()
        stuck[units_with_one] = False
        if stuck.any():
            raise InputError(
                Problem(
                    f"no output from {number(self.curves.p_min[i])} to "
                    f"{number(self.curves.p_max[i])} MW is outside its prohibited zones and within "
                    "its ramps of the previous output. Change these, or take it out of service.",
                    unit=self.names[i],
                )
                for i in np.flatnonzero(stuck)
            )

    def take(self, units: Ints) -> "Fleet":
        """A fleet of only these units."""
        taken: dict[str, Any] = {}
        for field in fields(self):
            values = getattr(self, field.name)
            if isinstance(values, tuple):
                taken[field.name] = tuple(values[i] for i in units.tolist())
            elif values is not None:
                taken[field.name] = values.take(units)
        return Fleet(**taken)

    def without(self, units: Ints | list[int]) -> "Fleet":
        """The same fleet with some units out of service."""
        in_service = self.in_service.copy()
        in_service[units] = False
        return replace(self, in_service=in_service)

    def capped(self, most_mw: Floats, least_mw: Floats | None = None) -> "Fleet":
        """With narrower limits. A unit that is capped below its minimum goes out of service."""
        out = most_mw < self.curves.p_min
        cap = np.where(out, np.inf, most_mw)[self.curves.unit]
        ranges = self.curves.ranges.copy()
        ranges["hi"] = np.minimum(ranges["hi"], cap)
        if least_mw is not None:
            ranges["lo"] = np.maximum(ranges["lo"], np.minimum(least_mw[self.curves.unit], cap))
        keep = ranges["lo"] <= ranges["hi"]
        # A loss of capacity does not wait for the unit's ramp.
        fall_mw = self.p_prev - np.where(out, 0.0, most_mw)
        ramp_down = np.maximum(self.ramp_down, np.nan_to_num(fall_mw, nan=0.0))
        curves = Curves.gather(ranges[keep], self.curves.unit[keep])
        return replace(self, curves=curves, in_service=self.in_service & ~out, ramp_down=ramp_down)


def hot_to_cold(hot: Floats, warm: Floats, cold: Floats) -> Floats:
    """What each kind of start takes. A blank is as for the warmer kind."""
    hot = np.nan_to_num(hot, posinf=np.inf)
    warm = np.where(np.isnan(warm), hot, warm)
    return np.array([hot, warm, np.where(np.isnan(cold), warm, cold)])


def _ramp_limit(p_prev: Floats, change_mw: Floats, ranges: Records, unit: Ints) -> Floats:
    """For each range, its unit's `p_prev + change_mw`, or NaN where either is blank.

    A sum of decimals can miss the edge that it equals, so one that is at an edge becomes it.
    """
    limit = p_prev + change_mw
    for edge in (ranges["lo"], ranges["hi"]):
        rounding_mw = np.maximum(EDGE_MW, 1e-15 * (np.abs(p_prev[unit]) + np.abs(edge)))
        at_edge = np.abs(edge - limit[unit]) <= rounding_mw
        limit[unit[at_edge]] = edge[at_edge]
    return limit[unit]


def cut_at_zero(ranges: Records, unit: Ints, chosen: Bools) -> tuple[Records, Ints]:
    """With each range of the `chosen` units that spans 0 MW made into two."""
    across = (ranges["lo"] < 0) & (ranges["hi"] > 0) & chosen[unit]
    lower = ranges.copy()
    lower["hi"][across] = 0.0
    upper = ranges[across]
    upper["lo"] = 0.0
    return np.concatenate([lower, upper]), np.concatenate([unit, unit[across]])


def _with_off_state(ranges: Records, unit: Ints, units: Ints) -> Curves:
    """Curves in which `units` also have a range of 0 MW at no cost."""
    off = make_ranges(np.zeros(len(units)), 0.0)
    return Curves.gather(np.concatenate([ranges, off]), np.concatenate([unit, units]))


def _without(zones: Zones, lo: float, hi: float) -> list[tuple[float, float]]:
    """The parts of a range outside the zones. A zone's own edges are allowed."""
    parts = []
    for start, end in sorted(zones):
        if start < end and start < hi and end > lo:
            if start >= lo:
                parts.append((lo, start))
            lo = end
    return [*parts, (lo, hi)]
