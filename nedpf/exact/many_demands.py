"""The merit order of a convex fleet at many demands."""

import math
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints, Records
from nedpf.base.compiled import kernel
from nedpf.exact.arcs import SEGMENT, output_at, rise_to
from nedpf.exact.envelope import Envelopes
from nedpf.exact.merit_order import clear, dual_bound, no_proximal


class _SupplyCurve(NamedTuple):
    """The envelopes, and the price at each corner of their sum, in rising order."""

    segments: Records
    spans: Records
    prices: Floats


class Changes(NamedTuple):
    """The curves of some units at each target, in place of their envelopes.

    Unit `units[k]` starts at `lo_mw[target, k]`, for `cost[target, k]`. It goes on through those of
    `segments[target, first[k]:first[k + 1]]` that have any width.
    """

    units: Ints
    first: Ints
    lo_mw: Floats
    cost: Floats
    segments: Records


_NO_CHANGES = Changes(
    np.zeros(0, np.int64),
    np.zeros(1, np.int64),
    np.zeros((0, 0)),
    np.zeros((0, 0)),
    np.zeros((0, 0), SEGMENT),
)


class _Cleared(NamedTuple):
    """The outputs, the price and the lower bound for each target."""

    p_mw: Floats
    prices: Floats
    bounds: Floats


def clear_many(
    hulls: Envelopes, targets_mw: Floats, p_mw: Floats, changes: Changes = _NO_CHANGES
) -> tuple[Floats, Floats]:
    """Write the outputs for each target to `p_mw`, and return the prices and lower bounds."""
    cleared = _Cleared(p_mw, np.empty(len(targets_mw)), np.empty(len(targets_mw)))
    used = hulls.used_segments
    if changes.units.size or not used.size:
        _clear_each(hulls.segments, hulls.spans, targets_mw, changes, cleared)
    else:
        curve = _SupplyCurve(hulls.segments, hulls.spans, _corner_prices(used))
        _climb(curve, targets_mw, np.argsort(targets_mw), cleared)
    return cleared.prices, cleared.bounds


def _corner_prices(segments: Records) -> Floats:
    """A price at which some segment is flat is two corners of the supply curve."""
    ends = np.union1d(segments["m0"], segments["m1"])
    flat = np.unique(segments["m0"][segments["m0"] == segments["m1"]])
    return np.sort(np.concatenate([ends, flat]))


@kernel
def _supply_at(curve: _SupplyCurve, corner: int, p_mw: Floats) -> float:
    """Write the outputs at a corner of the supply curve, and return their sum."""
    segments, spans, prices = curve
    ends_a_flat = corner > 0 and prices[corner - 1] == prices[corner]
    total_mw = 0.0
    for i in range(len(spans)):
        p_mw[i] = spans[i].lo
        for k in range(spans[i].first, spans[i].last):
            if p_mw[i] == segments[k].x0:
                p_mw[i] = output_at(segments[k], prices[corner], ends_a_flat)
        total_mw += p_mw[i]
    return total_mw


@kernel
def _interpolate(lower: Floats, upper: Floats, share: float, p_mw: Floats) -> None:
    for i in range(len(p_mw)):
        p = lower[i] + share * (upper[i] - lower[i])
        p_mw[i] = p if p < upper[i] else upper[i]


@kernel
def _climb(curve: _SupplyCurve, targets_mw: Floats, order: Ints, cleared: _Cleared) -> None:
    """Climb the supply curve once. Between two corners, outputs and price are linear in demand."""
    segments, spans, prices = curve
    last = len(prices) - 1
    # The outputs, and their sums, at the corners `above - 1` and `above`.
    lower = np.empty(len(spans))
    upper = np.empty(len(spans))
    lower_mw = 0.0
    upper_mw = -np.inf
    lower_cost = 0.0
    above = 0
    for t in order:
        target_mw = targets_mw[t] + 1e-13 * abs(targets_mw[t])
        if upper_mw <= target_mw and above < last:
            passed = above
            # The dual's value is the area under the supply curve, so the next corner adds to it.
            lower_cost += 0.5 * (prices[passed - 1] + prices[passed]) * (upper_mw - lower_mw)
            lower, upper = upper, lower
            lower_mw = upper_mw

            # Gallop, then bisect, to the first corner above the target.
            below = passed
            above = passed + 1
            upper_mw = _supply_at(curve, above, upper)
            stride = 1
            while upper_mw <= target_mw and above < last:
                below = above
                above = min(above + stride, last)
                stride *= 2
                upper_mw = _supply_at(curve, above, upper)
            while above - below > 1:
                middle = (above + below) // 2
                if _supply_at(curve, middle, lower) <= target_mw:
                    below = middle
                else:
                    above = middle
                    upper_mw = _supply_at(curve, middle, upper)
            if below != passed or passed == 0:
                lower_mw = _supply_at(curve, below, lower)
                lower_cost = dual_bound(segments, spans, prices[below], lower_mw)

        extra_mw = targets_mw[t] - lower_mw
        share = 0.0
        if upper_mw > lower_mw:
            share = min(max(extra_mw / (upper_mw - lower_mw), 0.0), 1.0)
        _interpolate(lower, upper, share, cleared.p_mw[t])
        lower_price = prices[above - 1]
        price = lower_price + share * (prices[above] - lower_price)
        cleared.prices[t] = price
        cleared.bounds[t] = lower_cost + 0.5 * (lower_price + price) * extra_mw


@kernel
def _clear_each(
    segments: Records, spans: Records, targets_mw: Floats, changes: Changes, cleared: _Cleared
) -> None:
    """One merit order for each target, with its own changes."""
    cut_segments = segments.copy()
    cut_spans = spans.copy()
    weights = np.ones(len(spans))
    proximal = no_proximal(len(spans))
    for t in range(len(targets_mw)):
        for k, i in enumerate(changes.units):
            span = cut_spans[i]
            span.lo = changes.lo_mw[t, k]
            span.cost = changes.cost[t, k]
            span.last = span.first
            cost = span.cost
            for column in range(changes.first[k], changes.first[k + 1]):
                segment = changes.segments[t, column]
                if segment.x1 > segment.x0:
                    cut_segments[span.last] = segment
                    cut_segments[span.last].y0 = cost
                    cost += rise_to(segment, segment.x1)
                    span.last += 1
        target_mw = targets_mw[t]
        price = clear(cut_segments, cut_spans, weights, proximal, target_mw, True, cleared.p_mw[t])
        dual = 0.0 if math.isnan(price) else price
        cleared.prices[t] = price
        cleared.bounds[t] = dual_bound(cut_segments, cut_spans, dual, target_mw)
