"""Each group's output, which follows how many are on, and keeps its start, stop and ramp limits.

A quadratic cost is replaced by some of its tangents. They lie under it, so the bound stays true.
"""

from collections.abc import Sequence

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.model.instance import Instance
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear
from nedpf.program.units.committed.groups import Groups
from nedpf.program.units.committed.states import States, lags_of
from nedpf.program.units.segments import Segments

# The first tangents miss a curve by about this share of its cost, with at most so many of them.
_TANGENT_ERROR = 2e-5
_MOST_TANGENTS = 6


class CommittedOutput:
    """p = p_min·u + Σₖ sₖ, with sₖ the MW taken from segment k, indexed by group.

    A curved segment costs z more, with z ≥ m·sₖ − ½·m·s̄·u for its tangent of slope m at each s̄.
    `known_mw` are earlier dispatches, by group, that get a tangent each.
    """

    def __init__(
        self,
        builder: Builder,
        instance: Instance,
        groups: Groups,
        states: States,
        segments: Segments,
        known_mw: Sequence[Floats],
    ) -> None:
        self._builder = builder
        self._instance = instance
        self._groups = groups
        self._states = states
        self._segments = segments
        self._reach = segments.reach_mw
        unit = segments.unit
        self._group = groups.of_unit[unit]
        open_mw = self._reach(instance.limits.hi[:, unit]) * instance.available[:, unit]
        self._taken_mw = builder.variables(
            len(segments),
            lo=0.0,
            hi=open_mw * groups.size[self._group],
            slope=np.where(instance.served[:, None], segments.slope, 0.0),
        )
        self.p_mw = self._taken_mw.summed_into(self._group, len(groups))
        self.p_mw += states.on.scaled(segments.least_mw[groups.leader])
        switching = instance.switching
        self.keep_under(
            "segments",
            self._taken_mw,
            self._group,
            open_mw,
            at_start_mw=self._reach(switching.start_mw[unit]),
            at_stop_mw=self._reach(switching.stop_mw[unit]),
        )
        self._limit_the_draw()
        self._add_tangents(known_mw)
        self.past_breakpoints = self._fill_in_order()

    def _fill_in_order(self) -> Linear:
        """y counts the units past a breakpoint: s ≥ W·y for segments before it, and s ≤ W·y after.

        With y left continuous this is the curve's convex envelope.
        """
        segments = self._segments
        most = self._groups.size[self._group[segments.non_convex]]
        past = self._builder.variables(len(most), lo=0.0, hi=most, integer=True)

        def excess_mw(which: Ints, point: Ints) -> Linear:
            return self._taken_mw.take(which) - past.take(point).scaled(segments.width_mw[which])

        before, after = segments.beside_breakpoints()
        self._builder.rows("before a breakpoint", excess_mw(*before), floor=0.0)
        self._builder.rows("after a breakpoint", excess_mw(*after), ceiling=0.0)
        return past

    def _limit_the_draw(self) -> None:
        """A flexible load starts and stops near 0 MW, as a generator does."""
        switching = self._instance.switching
        leader = self._groups.leader
        loads = np.flatnonzero(self._instance.case.discharge_curves.p_min[leader] < 0)
        self.keep_under(
            "draw",
            self.p_mw.take(loads).scaled(-1.0),
            loads,
            -self._instance.limits.lo[:, leader[loads]],
            at_start_mw=switching.start_draw_mw[leader[loads]],
            at_stop_mw=switching.stop_draw_mw[leader[loads]],
        )

    def keep_under(
        self,
        name: str,
        amount_mw: Linear,
        group: Ints,
        most_mw: Floats,
        *,
        at_start_mw: Floats,
        at_stop_mw: Floats,
    ) -> None:
        """Each unit on may have `most_mw`, or less in its first and its last period on:

        amount ≤ most·uₜ − (most − at_start)·vₜ − (most − at_stop)·wₜ₊₁
        """
        leader = self._groups.leader[group]
        start_cut_mw = np.maximum(most_mw - at_start_mw, 0.0)
        # A trip gives no warning.
        trips_next = np.roll(~self._instance.available[:, leader], -1, axis=0)
        stop_cut_mw = np.where(trips_next, 0.0, np.maximum(most_mw - at_stop_mw, 0.0))
        starts = self._states.starts.take(group)
        stops_next = self._states.stops.take(group).shifted(np.full(len(group), -1))
        excess_mw = amount_mw - self._states.on.take(group).scaled(most_mw)
        # A unit that may run for one period alone is then cut by the larger amount, not by both.
        may_be_brief = self._groups.min_up[leader] == 1
        overlap_mw = np.where(may_be_brief, np.minimum(start_cut_mw, stop_cut_mw), 0.0)
        self._builder.rows(
            name,
            excess_mw + starts.scaled(start_cut_mw) + stops_next.scaled(stop_cut_mw - overlap_mw),
            ceiling=0.0,
        )
        self._builder.rows(
            f"{name}, brief runs",
            excess_mw + starts.scaled(start_cut_mw - overlap_mw) + stops_next.scaled(stop_cut_mw),
            ceiling=np.where(overlap_mw > 0, 0.0, np.inf),
        )

    def _add_tangents(self, known_mw: Sequence[Floats]) -> None:
        segments = self._segments
        curved = np.flatnonzero(segments.curvature.any(axis=0))
        width_mw = segments.width_mw[curved]
        curvature = segments.curvature[:, curved]
        bend_cost = self._builder.variables(
            len(curved),
            lo=0.0,
            hi=0.5 * curvature * width_mw**2 * self._groups.size[self._group[curved]],
            slope=self._instance.served[:, None].astype(float),
        )

        def add(name: str, which: Ints, at_mw: Floats) -> None:
            slope = curvature[:, which] * at_mw
            tangent = self._taken_mw.take(curved[which]).scaled(slope)
            tangent -= self._states.on.take(self._group[curved[which]]).scaled(0.5 * slope * at_mw)
            floor = np.where(at_mw > 1e-6, 0.0, -np.inf)
            self._builder.rows(name, bend_cost.take(which) - tangent, floor=floor)

        top_slope = segments.slope[:, curved] + curvature * width_mw
        size = np.abs(segments.least_cost[:, segments.unit[curved]])
        size += np.abs(top_slope * segments.x1[curved])
        bend = (curvature / np.maximum(size, 1e-9)).max(axis=0)
        needed = width_mw * np.sqrt(bend / (8 * _TANGENT_ERROR))
        counts = np.clip(np.ceil(needed), 1, _MOST_TANGENTS).astype(np.int64)
        which, place = lags_of(counts)
        add("tangents", which, width_mw[which] * (place + 1) / counts[which])
        for number, p_mw in enumerate(known_mw):
            at_mw = self._reach(p_mw[:, self._group])[:, curved]
            add(f"tangents {number}", np.arange(len(curved)), np.where(at_mw < width_mw, at_mw, 0))


def add_ramps(
    builder: Builder,
    instance: Instance,
    groups: Groups,
    states: States,
    p_mw: Linear,
    reserve_mw: Linear | None,
) -> None:
    """For the units whose ramps can bind, which are in groups of one. `p_mw` is by unit.

    pₜ + rₜ − pₜ₋₁ ≤ rise·(uₜ − vₜ) + start_mw·vₜ − p_min·wₜ
    pₜ₋₁ − pₜ ≤ fall·(uₜ − vₜ) + stop_mw·wₜ − p_min·vₜ
    """
    ramps = instance.binding_ramps
    units = ramps.units
    group = groups.of_unit[units]
    lo, hi = instance.limits.lo[:, units], instance.limits.hi[:, units]
    before_mw = np.nan_to_num(instance.before.p_mw[units])
    now_mw = p_mw.take(units)
    change_mw = now_mw - now_mw.earlier(before_mw)
    starts = states.starts.take(group)
    stops = states.stops.take(group)
    stays_on = states.on.take(group) - starts

    rise_mw = ramps.rise_mw
    allowed_mw = stays_on.scaled(np.nan_to_num(rise_mw, posinf=0.0))
    allowed_mw += starts.scaled(np.minimum(instance.switching.start_mw[units], hi))
    allowed_mw -= stops.scaled(np.vstack([before_mw, lo[:-1]]))
    risen_mw = change_mw + reserve_mw.take(units) if reserve_mw else change_mw
    builder.rows("rise", risen_mw - allowed_mw, ceiling=np.where(rise_mw < np.inf, 0.0, np.inf))

    fall_mw = ramps.fall_mw
    last_mw = np.vstack([before_mw, np.minimum(instance.switching.stop_mw[units], hi[:-1])])
    allowed_mw = stays_on.scaled(np.nan_to_num(fall_mw, posinf=0.0))
    allowed_mw += stops.scaled(last_mw)
    allowed_mw -= starts.scaled(lo)
    builder.rows("fall", change_mw + allowed_mw, floor=np.where(fall_mw < np.inf, 0.0, -np.inf))
