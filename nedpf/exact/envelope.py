"""Convex envelopes: for each unit, a convex curve that never lies above its cost.

The envelope is the lower hull of the curve's arcs. Nothing is sampled, so it is a true
under-estimate, and for a convex piecewise-quadratic curve it is the curve itself.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from nedpf.base.arrays import Floats, Ints, Record, Records
from nedpf.base.compiled import kernel
from nedpf.exact.arcs import SEGMENT, cut_into_arcs, output_at, rise_to, set_arc, slope_at
from nedpf.model.curves import Curves, nearest_point, range_cost

# A unit's envelope is `segments[first:last]`. It runs from `lo` MW, at `cost`, to `hi` MW.
SPAN = np.dtype([("first", "i8"), ("last", "i8"), ("lo", "f8"), ("hi", "f8"), ("cost", "f8")])
# Non-convexity below this share of the cost where it lies is taken for rounding in the data.
_ROUNDING = 1e-5


@dataclass(frozen=True, eq=False)
class Envelopes:
    """The envelopes. `non_convexity` is how far each cost curve is above its own, as a share."""

    segments: Records
    spans: Records
    non_convexity: Floats

    @cached_property
    def most_non_convexity(self) -> float:
        return float(self.non_convexity.max())

    @property
    def is_convex(self) -> bool:
        return self.most_non_convexity <= _ROUNDING

    @property
    def non_convex_units(self) -> Ints:
        return np.flatnonzero(self.non_convexity > _ROUNDING)

    @cached_property
    def used_segments(self) -> Records:
        return self.segments[self.segments["x1"] > self.segments["x0"]]

    @cached_property
    def ties(self) -> dict[float, Ints]:
        """For each price at which several units have a flat stretch, those units."""
        used = self.used_segments
        flat = used[used["m0"] == used["m1"]]
        units: dict[float, set[int]] = {}
        for price, unit in flat[["m0", "source"]].tolist():
            units.setdefault(price, set()).add(unit)
        return {price: np.array(sorted(tied)) for price, tied in units.items() if len(tied) > 1}


class HullStack(NamedTuple):
    """Scratch space: the arcs on a hull so far, and the price at which each takes over."""

    arcs: Records
    entry_price: Floats


# A fleet's envelopes live as long as its curves, so a change of demand does not redo them.
_cache: WeakKeyDictionary[Curves, Envelopes] = WeakKeyDictionary()


def envelopes(curves: Curves) -> Envelopes:
    hulls = _cache.get(curves)
    if hulls is None:
        arcs, first_arc = cut_into_arcs(curves)
        segments, spans = empty_envelopes(first_arc)
        non_convexity = _wrap_all(curves.ranges, curves.first, arcs, first_arc, segments, spans)
        hulls = Envelopes(segments, spans, non_convexity)
        _cache[curves] = hulls
    return hulls


def empty_envelopes(first_arc: Ints) -> tuple[Records, Records]:
    """Empty segments and spans. The hull of k arcs has up to k − 1 bridges between them."""
    spans = np.zeros(len(first_arc) - 1, SPAN)
    spans["first"] = 2 * first_arc[:-1] - np.arange(len(spans))
    return np.zeros(2 * first_arc[-1] - len(spans), SEGMENT), spans


@kernel
def hull_stack(first_arc: Ints) -> HullStack:
    """A stack on which any unit's arcs can be wrapped, from the index of each unit's first."""
    most = 0
    for i in range(len(first_arc) - 1):
        most = max(most, first_arc[i + 1] - first_arc[i])
    return HullStack(np.empty(most + 1, SEGMENT), np.empty(most + 1))


@kernel
def envelope_cost(segments: Records, span: Record, x: float) -> float:
    for k in range(span.first, span.last):
        if x <= segments[k].x1 or k == span.last - 1:
            return float(segments[k].y0 + rise_to(segments[k], x))
    return float(span.cost)


@kernel
def _extra_profit(left: Record, right: Record, price: float) -> float:
    """How much more profit the right arc makes than the left at a price. It rises with price."""
    x_left = output_at(left, price, True)
    x_right = output_at(right, price, True)
    saving = left.y0 + rise_to(left, x_left) - right.y0 - rise_to(right, x_right)
    return float(saving + price * (x_right - x_left))


@kernel
def _common_tangent(left: Record, right: Record) -> float:
    """The price at which the hull passes from one arc to the next."""
    if left.x1 == right.x0 and left.m1 <= right.m0:
        rise = rise_to(left, left.x1)
        if abs(left.y0 + rise - right.y0) <= 1e-13 * (abs(left.y0) + abs(rise)):
            return float(right.m0)
    below, above = -np.inf, np.inf
    for price in (left.m0, left.m1, right.m0, right.m1):
        if _extra_profit(left, right, price) < 0.0:
            below = max(below, price)
        else:
            above = min(above, price)
    if below == -np.inf:
        run = right.x0 - left.x0
        return float((right.y0 - left.y0) / run) if run > 0.0 else -np.inf
    deficit = -_extra_profit(left, right, below)
    run = output_at(right, below, True) - output_at(left, below, True)
    if above == np.inf:
        return below + deficit / run if run > 0.0 else np.inf
    if above <= below:
        return above
    run_above = output_at(right, above, False) - output_at(left, above, False)
    curvature = (run_above - run) / (above - below)
    root = math.sqrt(max(run * run + 2.0 * curvature * deficit, 0.0))
    return min(below + 2.0 * deficit / (run + root), above)


@kernel
def wrap(
    ranges: Records,
    arcs: Records,
    lo: float,
    hi: float,
    segments: Records,
    span: Record,
    stack: HullStack,
) -> bool:
    """Write one unit's envelope between `lo` and `hi`. False if it has no output there."""
    hull = stack.arcs
    entry_price = stack.entry_price
    top = -1
    for k in range(len(arcs)):
        if arcs[k].x1 < lo or arcs[k].x0 > hi:
            continue
        hull[-1] = arcs[k]  # The spare place holds a copy that may be trimmed.
        arc = hull[-1]
        if arc.x0 < lo or arc.x1 > hi:
            set_arc(arc, ranges[arc.source], max(arc.x0, lo), min(arc.x1, hi))
        price = -np.inf
        while top >= 0:
            price = _common_tangent(hull[top], arc)
            if price >= entry_price[top] and price > -np.inf:
                break
            top -= 1
            price = -np.inf
        if price < np.inf:
            top += 1
            hull[top] = arc
            entry_price[top] = price
    if top < 0:
        return False
    entry_price[top + 1] = np.inf

    span.lo = hull[0].x0
    span.hi = hull[0].x0
    span.cost = hull[0].y0
    span.last = span.first
    cost = span.cost
    for k in range(top + 1):
        arc = hull[k]
        start = output_at(arc, entry_price[k], False)
        end = output_at(arc, entry_price[k + 1], True)
        cost = _extend(segments, span, start, cost, entry_price[k], entry_price[k])
        cost = _extend(segments, span, end, cost, slope_at(arc, start), slope_at(arc, end))
    return True


@kernel
def _extend(segments: Records, span: Record, x: float, y: float, m0: float, m1: float) -> float:
    """Carry an envelope on to output `x` from cost `y`, and return the cost there."""
    if x <= span.hi:
        return y
    s = segments[span.last]
    s.x0 = span.hi
    s.x1 = x
    s.y0 = y
    s.m0 = m0
    s.m1 = m1
    span.hi = x
    span.last += 1
    return y + rise_to(s, x)


@kernel
def _wrap_all(
    ranges: Records,
    first: Ints,
    arcs: Records,
    first_arc: Ints,
    segments: Records,
    spans: Records,
) -> Floats:
    """Write every unit's envelope, and return each curve's non-convexity."""
    stack = hull_stack(first_arc)
    non_convexity = np.zeros(len(spans))
    for i in range(len(spans)):
        span = spans[i]
        r = ranges[first[i]]
        is_parabola = first[i + 1] - first[i] == 1 and r.cubic == 0.0 and r.e == 0.0
        if is_parabola and r.a >= 0.0:
            arc = arcs[first_arc[i]]
            segments[span.first] = arc
            span.lo = arc.x0
            span.hi = arc.x1
            span.cost = arc.y0
            span.last = span.first + 1 if arc.x1 > arc.x0 else span.first
        else:
            unit_arcs = arcs[first_arc[i] : first_arc[i + 1]]
            wrap(ranges, unit_arcs, -np.inf, np.inf, segments, span, stack)
            non_convexity[i] = _non_convexity(
                ranges, first[i], first[i + 1], unit_arcs, segments, span
            )
        for k in range(span.first, span.last):
            segments[k].source = i
    return non_convexity


@kernel
def _non_convexity(
    ranges: Records, first: int, last: int, arcs: Records, segments: Records, span: Record
) -> float:
    """The most that a unit's cost rises above its envelope, as a share of the cost there."""
    error = _envelope_error(ranges, arcs)
    deepest = 0.0
    for k in range(len(arcs)):
        arc = arcs[k]
        if k > 0 and arc.x0 > arcs[k - 1].x1:
            return np.inf
        r = ranges[arc.source]
        for x in (arc.x0, 0.5 * (arc.x0 + arc.x1), arc.x1):
            cost = range_cost(r, x)
            if arc.x0 == arc.x1:
                _, cost = nearest_point(ranges, first, last, x)
            under = envelope_cost(segments, span, x)
            depth = cost - under - error
            if depth > 0.0:
                deepest = max(deepest, depth / max(abs(cost), abs(under)))
    return deepest


@kernel
def _envelope_error(ranges: Records, arcs: Records) -> float:
    """The most that the envelope of a convex curve lies under it, in $/h.

    That is the noise in its sums, and the error of a parabola on a stretch of a cubic.
    """
    noise = 0.0
    misfit = 0.0
    for k in range(len(arcs)):
        arc = arcs[k]
        r = ranges[arc.source]
        x = max(abs(arc.x0), abs(arc.x1))
        noise = max(noise, 1e-14 * (abs(arc.y0) + abs(r.a * x * x) + abs(r.b * x) + abs(r.c)))
        if arc.m1 > arc.m0:
            misfit = max(misfit, 0.25 * abs(r.cubic) * (arc.x1 - arc.x0) ** 3)
    return noise + misfit
