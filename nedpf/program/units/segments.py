"""Units' costs as a program takes them: in segments of output, with their prices by period."""

from functools import cached_property

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints, Records
from nedpf.exact.arcs import SEGMENT
from nedpf.exact.envelope import envelopes
from nedpf.model.curves import EDGE_MW, Curves, formula
from nedpf.model.instance import Instance


def piecewise_non_convex_units(curves: Curves) -> Ints:
    """Those that are not convex only because their price falls where two ranges meet."""
    hulls = envelopes(curves)
    if hulls.is_convex:
        return np.zeros(0, np.int64)
    return hulls.non_convex_units[_is_in_convex_pieces(curves)[hulls.non_convex_units]]


def _is_in_convex_pieces(curves: Curves) -> Bools:
    """By unit: whether its ranges are convex quadratics that join with no gap and no jump."""
    ranges = curves.ranges
    is_sound = (ranges["a"] >= 0) & (ranges["cubic"] == 0) & (ranges["e"] == 0)
    before, after = ranges[:-1], ranges[1:]
    ends = formula(before, before["hi"])
    joins = np.abs(after["lo"] - before["hi"]) <= EDGE_MW
    joins &= np.isclose(formula(after, before["hi"]), ends, rtol=1e-9, atol=1e-9)
    is_sound[1:] &= joins | (np.diff(curves.unit) != 0)
    return np.asarray(np.bincount(curves.unit, ~is_sound) == 0)


class Segments:
    """Those of some units, in rising order. Each runs from `x0` to `x1` MW.

    They are a unit's convex envelope or, if it is non-convex or priced by period, its own ranges.
    `slope` and `curvature` are indexed [period, segment], and `least_cost` [period, unit]: the
    cost at `least_mw`. With no prices by period they have one row.
    """

    def __init__(self, instance: Instance, units: Ints | None = None) -> None:
        case = instance.case
        curves = case.discharge_curves if instance.stores else case.curves
        hulls = envelopes(curves)
        changes = instance.cost_changes
        self._non_convex_units = piecewise_non_convex_units(curves)
        exact = self._non_convex_units
        if changes.units.size:
            exact = np.union1d(exact, changes.units[_is_in_convex_pieces(curves)[changes.units]])
        segments = _with_own_ranges(hulls.used_segments, curves, exact)
        if units is not None:
            segments = segments[np.isin(segments["source"], units)]
        self._base = segments
        self.unit: Ints = segments["source"]
        self.x0: Floats = segments["x0"]
        self.x1: Floats = segments["x1"]
        self.width_mw = self.x1 - self.x0
        self.least_mw: Floats = hulls.spans["lo"]

        fuel = case.fleet.fuel_on(self.unit, self.x0, self.x1)
        is_paid = ~case.fleet.charges[self.unit] | (self.x0 >= 0)
        per_fuel = changes.of(changes.per_fuel, self.unit) * is_paid
        per_mwh = changes.of(changes.per_mwh, self.unit) * is_paid
        per_mwh = per_mwh + changes.of(changes.per_mwh_sold, self.unit) * (self.x0 < 0)
        self.slope: Floats = (
            segments["m0"] + per_mwh + per_fuel * (2 * fuel["a"] * self.x0 + fuel["b"])
        )
        self._top_slope = (
            segments["m1"] + per_mwh + per_fuel * (2 * fuel["a"] * self.x1 + fuel["b"])
        )
        curvature = (segments["m1"] - segments["m0"]) / self.width_mw + 2 * per_fuel * fuel["a"]
        self.curvature: Floats = np.maximum(curvature, 0.0)
        added = changes.added_cost(self.least_mw[None, changes.units])
        self.least_cost: Floats = hulls.spans["cost"] + changes.of(added, np.arange(len(curves)))

    def __len__(self) -> int:
        return len(self.unit)

    def reach_mw(self, p_mw: Floats) -> Floats:
        """How far into each segment an output reaches."""
        return np.asarray(np.clip(p_mw - self.x0, 0.0, self.width_mw))

    @cached_property
    def non_convex(self) -> Ints:
        """The segments that begin at a lower price than the one before ends at, in any period."""
        falls = self._base["m0"][1:] < self._base["m1"][:-1]
        falls |= (self.slope[:, 1:] < self._top_slope[:, :-1]).any(axis=0)
        is_inner = (np.diff(self.unit) == 0) & np.isin(self.unit[1:], self._non_convex_units)
        return 1 + np.flatnonzero(falls & is_inner)

    @property
    def non_convex_unit(self) -> Ints:
        """The unit that each non-convex segment belongs to."""
        return self.unit[self.non_convex]

    def beside_breakpoints(self) -> tuple[tuple[Ints, Ints], tuple[Ints, Ints]]:
        """The segments before each non-convex one, and those from it on. Each with its index."""
        every = np.arange(len(self))
        following = np.searchsorted(self.non_convex, every, side="right")
        owner = np.append(self.non_convex_unit, -1)
        before = np.flatnonzero(owner[following] == self.unit)
        after = np.flatnonzero(owner[following - 1] == self.unit)
        return (before, following[before]), (after, following[after] - 1)


def _with_own_ranges(segments: Records, curves: Curves, units: Ints) -> Records:
    if not units.size:
        return segments
    rows = np.isin(curves.unit, units) & (curves.ranges["hi"] > curves.ranges["lo"])
    ranges = curves.ranges[rows]
    own = np.zeros(len(ranges), SEGMENT)
    own["source"] = curves.unit[rows]
    for end, slope, edge in (("x0", "m0", "lo"), ("x1", "m1", "hi")):
        own[end] = ranges[edge]
        own[slope] = 2 * ranges["a"] * ranges[edge] + ranges["b"]
    mixed = np.concatenate([segments[~np.isin(segments["source"], units)], own])
    return np.asarray(mixed[np.argsort(mixed["source"], kind="stable")])
