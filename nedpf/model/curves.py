"""The one cost model: a unit is a list of output ranges, each with its own cost formula.

On a range the cost in $/h is `cubic·P³ + a·P² + b·P + c + |e·sin(f·(origin − P))|`. Where two
ranges share a point the cheaper one counts. A gap between ranges is an output the unit cannot hold.

An output within `EDGE_MW` of a range is on it, and a demand within `balance_margin_mw` of what some
outputs deliver is met by them. So the rounding in a sum never carries a unit past a jump in cost.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from nedpf.base.arrays import Floats, Ints, Record, Records, freeze_arrays, frozen
from nedpf.base.compiled import kernel

COEFFICIENTS = ("cubic", "a", "b", "c", "e", "f")
# `origin` is the range's minimum as it was given: the ripple stays put when a range is narrowed.
RANGE = np.dtype([(name, np.float64) for name in ("lo", "hi", *COEFFICIENTS, "origin")])
# An output this near to a range counts as on it.
EDGE_MW = 1e-9
# A unit this near to a limit or a kink is reported as at it.
NEAR_MW = 1e-5


def balance_margin_mw(demand_mw: float) -> float:
    """The imbalance that is put down to rounding. The check of an answer allows far more."""
    return max(5e-8, 1e-11 * abs(demand_mw))


def make_ranges(lo: ArrayLike, hi: ArrayLike, **coefficients: ArrayLike) -> Records:
    """Range records from columns. A coefficient that is left out is 0."""
    ranges = np.zeros(np.size(lo), RANGE)
    for name, values in {"lo": lo, "hi": hi, "origin": lo, **coefficients}.items():
        ranges[name] = values
    return ranges


@dataclass(frozen=True, eq=False)
class Curves:
    """Every unit's ranges. Unit i owns `ranges[first[i]:first[i + 1]]`, in rising order."""

    ranges: Records
    first: Ints

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @classmethod
    def gather(cls, ranges: Records, unit: Ints) -> "Curves":
        """From ranges in any order and the unit of each. Every unit needs at least one."""
        order = np.lexsort((ranges["hi"], ranges["lo"], unit))
        first = np.concatenate([[0], np.cumsum(np.bincount(unit))])
        return cls(ranges[order], first)

    def __len__(self) -> int:
        return len(self.first) - 1

    @cached_property
    def unit(self) -> Ints:
        """The unit that each range belongs to."""
        return np.repeat(np.arange(len(self)), np.diff(self.first))

    @cached_property
    def p_min(self) -> Floats:
        return frozen(self.ranges["lo"][self.first[:-1]])

    @cached_property
    def p_max(self) -> Floats:
        return frozen(self.ranges["hi"][self.first[1:] - 1])

    def of(self, unit: int) -> Records:
        return self.ranges[self.first[unit] : self.first[unit + 1]]

    def take(self, units: Ints) -> "Curves":
        """The curves of some units, in the order given."""
        counts = np.diff(self.first)[units]
        first = np.concatenate([[0], np.cumsum(counts)])
        rows = np.repeat(self.first[units] - first[:-1], counts) + np.arange(first[-1])
        return Curves(self.ranges[rows], first)

    def ranges_at(self, units: Ints, p_mw: Floats) -> Records:
        """For each of `units`, the range that holds its output, or else the nearest."""
        rows = self.first[units].copy()
        while (
            is_below := (rows + 1 < self.first[units + 1]) & (self.ranges["hi"][rows] < p_mw)
        ).any():
            rows += is_below
        return np.asarray(self.ranges[rows])

    def surcharged(self, per_mwh: Floats) -> "Curves":
        """With each unit's cost raised by a price on its output."""
        ranges = self.ranges.copy()
        ranges["b"] += per_mwh[self.unit]
        return Curves(ranges, self.first)

    def outside_mw(self, p_mw: Floats) -> Floats:
        """How far each output is from the nearest output that its unit can hold."""
        return self._least(self._distance(p_mw))

    def cost(self, p_mw: Floats) -> Floats:
        """Each unit's cost; the last axis runs over units. Off its ranges the nearest is extended.

        Plain NumPy on purpose: answers are verified by code that the solvers do not run.
        """
        if self._one_range_each:
            return formula(self.ranges, p_mw)
        distance = self._distance(p_mw)
        nearest = distance <= self._least(distance)[..., self.unit] + EDGE_MW
        range_costs = formula(self.ranges, p_mw[..., self.unit])
        return self._least(np.where(nearest, range_costs, np.inf))

    def held(self, p_mw: Floats) -> Floats:
        """The nearest outputs that the units can hold. One that is at an edge is put on it."""
        held_mw = p_mw.copy()
        _hold(self.ranges, self.first, held_mw)
        return held_mw

    def total_cost(self, p_mw: Floats) -> Floats:
        """The fleet's cost for each row of outputs."""
        if self._quadratics is None:
            return np.asarray(self.cost(p_mw).sum(axis=-1))
        a, b, c = self._quadratics
        return np.asarray(np.square(p_mw) @ a + p_mw @ b + c)

    def worst_outside_mw(self, p_mw: Floats) -> Floats:
        """For each row of outputs, the furthest that a unit is from what it can hold."""
        if self._one_range_each:
            if (p_mw.min(axis=0) >= self.p_min).all() and (p_mw.max(axis=0) <= self.p_max).all():
                return np.zeros(len(p_mw))
        return np.asarray(self.outside_mw(p_mw).max(axis=-1))

    def slopes(self, p_mw: Floats) -> tuple[Floats, Floats]:
        """Each unit's incremental cost downwards and upwards; infinite where it cannot move."""
        down = np.empty(len(self))
        up = np.empty(len(self))
        _slopes(self.ranges, self.first, p_mw.copy(), down, up)
        return down, up

    @cached_property
    def typical_price(self) -> float:
        """A price of the size of the fleet's own, to scale tolerances by."""
        prices = np.abs(self.ranges["b"]) + np.abs(self.ranges["a"] * self.ranges["hi"])
        return float(np.median(prices[prices > 0])) if prices.any() else 1.0

    @property
    def _one_range_each(self) -> bool:
        return len(self.ranges) == len(self)

    @cached_property
    def _quadratics(self) -> tuple[Floats, Floats, float] | None:
        ranges = self.ranges
        if not self._one_range_each or ranges["cubic"].any() or ranges["e"].any():
            return None
        return ranges["a"].copy(), ranges["b"].copy(), float(ranges["c"].sum())

    def _distance(self, p_mw: Floats) -> Floats:
        p = p_mw if self._one_range_each else p_mw[..., self.unit]
        outside = np.maximum(self.ranges["lo"] - p, p - self.ranges["hi"])
        return np.asarray(np.maximum(outside, 0))

    def _least(self, per_range: Floats) -> Floats:
        if self._one_range_each:
            return per_range
        return np.minimum.reduceat(per_range, self.first[:-1], axis=-1)


def formula(ranges: Records, p: Floats) -> Floats:
    """The cost formula of each range at `p`, limits aside."""
    cost = ((ranges["cubic"] * p + ranges["a"]) * p + ranges["b"]) * p + ranges["c"]
    if ranges["e"].any():
        cost += np.abs(ranges["e"] * np.sin(ranges["f"] * (ranges["origin"] - p)))
    return np.asarray(cost)


@kernel
def range_cost(r: Record, p: float) -> float:
    cost: float = ((r.cubic * p + r.a) * p + r.b) * p + r.c
    if r.e != 0.0:
        cost += abs(r.e * math.sin(r.f * (r.origin - p)))
    return cost


@kernel
def range_slope(r: Record, p: float, side: float) -> float:
    """The incremental cost in $/MWh just above `p` (side 1) or just below it (side −1)."""
    slope: float = (3.0 * r.cubic * p + 2.0 * r.a) * p + r.b
    if r.e != 0.0:
        phase = abs(r.f) * (p - r.origin)
        sign = 1.0 if math.sin(phase + side * 1e-6) >= 0.0 else -1.0
        slope += sign * abs(r.e * r.f) * math.cos(phase)
    return slope


@kernel
def nearest_point(ranges: Records, first: int, last: int, p: float) -> tuple[float, float]:
    """The output nearest to `p` that `ranges[first:last]` allow, and its cost.

    As in `Curves.cost`, the cheapest counts among ranges that are as near to within `EDGE_MW`.
    """
    distance = np.inf
    for k in range(first, last):
        distance = min(distance, max(ranges[k].lo - p, p - ranges[k].hi, 0.0))
    output = p
    cost = np.inf
    for k in range(first, last):
        held = min(max(p, ranges[k].lo), ranges[k].hi)
        if abs(held - p) <= distance + EDGE_MW:
            held_cost = range_cost(ranges[k], held)
            if held_cost < cost:
                output = held
                cost = held_cost
    return output, cost


@kernel
def _hold(ranges: Records, first: Ints, p_mw: Floats) -> None:
    for i in range(len(p_mw)):
        p_mw[i] = nearest_point(ranges, first[i], first[i + 1], p_mw[i])[0]


@kernel
def margin(
    ranges: Records, first: int, last: int, p: float, side: float, edge_mw: float
) -> tuple[float, float]:
    """A unit's incremental cost on one side of `p`, and the MW that it can move on that formula.

    A range that ends within `edge_mw` counts as ended. With no room the slope is side × infinity.
    """
    for k in range(first, last):
        r = ranges[k]
        room = r.hi - p if side > 0 else p - r.lo
        if room > edge_mw and r.lo - edge_mw <= p <= r.hi + edge_mw:
            return range_slope(r, p, side), room
    return side * np.inf, 0.0


@kernel
def _slopes(ranges: Records, first: Ints, p_mw: Floats, down: Floats, up: Floats) -> None:
    for i in range(len(p_mw)):
        down[i] = margin(ranges, first[i], first[i + 1], p_mw[i], -1.0, NEAR_MW)[0]
        up[i] = margin(ranges, first[i], first[i + 1], p_mw[i], 1.0, NEAR_MW)[0]
