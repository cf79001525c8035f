"""Each group's output, which follows how many are on, and keeps its start, stop and ramp limits.

A quadratic cost is replaced by some of its tangents. They lie under it, so the bound stays true.
"""

from collections.abc import Sequence

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.commitment.groups import Groups
from nedpf.commitment.states import States, lags_of
from nedpf.exact.envelope import envelopes
from nedpf.model.timeline import Timeline
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear

# The first tangents miss a curve by about this share of its cost, with at most so many of them.
_TANGENT_ERROR = 2e-5
_MOST_TANGENTS = 6


class CommittedOutput:
    """`p_mw` is indexed by group. `known_mw` are earlier dispatches, by group, to be exact at."""

    def __init__(
        self,
        builder: Builder,
        timeline: Timeline,
        groups: Groups,
        states: States,
        served: Bools,
        known_mw: Sequence[Floats],
    ) -> None:
        self._builder = builder
        self._timeline = timeline
        self._groups = groups
        self._states = states
        hulls = envelopes(timeline.case.discharge_curves)
        self._segments = hulls.used_segments[np.isin(hulls.used_segments["source"], groups.leader)]
        segments = self._segments
        unit = segments["source"]
        self._group = groups.of_unit[unit]
        self._width_mw = segments["x1"] - segments["x0"]
        open_mw = self._reach(timeline.limits.hi[:, unit]) * timeline.available[:, unit]
        self._taken_mw = builder.variables(
            len(segments),
            lo=self._reach(timeline.limits.lo[:, unit]) * timeline.available[:, unit],
            hi=open_mw * groups.size[self._group],
            slope=np.where(served[:, None], segments["m0"], 0.0),
        )
        self.p_mw = self._taken_mw.summed_into(self._group, len(groups))
        self.p_mw += states.on.scaled(hulls.spans["lo"][groups.leader])
        switching = timeline.switching
        self.keep_under(
            "segments",
            self._taken_mw,
            self._group,
            open_mw,
            at_start_mw=self._reach(switching.start_mw[unit]),
            at_stop_mw=self._reach(switching.stop_mw[unit]),
        )
        self._limit_the_draw()
        self._add_tangents(hulls.spans["cost"][unit], served, known_mw)

    def _limit_the_draw(self) -> None:
        """A flexible load starts and stops near 0 MW, as a generator does."""
        switching = self._timeline.switching
        leader = self._groups.leader
        loads = np.flatnonzero(self._timeline.case.discharge_curves.p_min[leader] < 0)
        self.keep_under(
            "draw",
            self.p_mw.take(loads).scaled(-1.0),
            loads,
            -self._timeline.limits.lo[:, leader[loads]],
            at_start_mw=switching.start_draw_mw[leader[loads]],
            at_stop_mw=switching.stop_draw_mw[leader[loads]],
        )

    def _reach(self, p_mw: Floats) -> Floats:
        """How far into each segment an output reaches."""
        return np.asarray(np.clip(p_mw - self._segments["x0"], 0.0, self._width_mw))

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
        """Each unit on may have `most_mw`, or less in its first and its last period on."""
        leader = self._groups.leader[group]
        start_cut_mw = np.maximum(most_mw - at_start_mw, 0.0)
        # A trip gives no warning.
        trips_next = np.roll(~self._timeline.available[:, leader], -1, axis=0)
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

    def _add_tangents(self, least_cost: Floats, served: Bools, known_mw: Sequence[Floats]) -> None:
        segments = self._segments
        curved = np.flatnonzero(segments["m1"] > segments["m0"])
        width_mw = self._width_mw[curved]
        curvature = (segments["m1"] - segments["m0"])[curved] / width_mw
        bend_cost = self._builder.variables(
            len(curved),
            lo=0.0,
            hi=0.5 * curvature * width_mw**2 * self._groups.size[self._group[curved]],
            slope=served[:, None].astype(float),
        )

        def add(name: str, which: Ints, at_mw: Floats) -> None:
            slope = curvature[which] * at_mw
            tangent = self._taken_mw.take(curved[which]).scaled(slope)
            tangent -= self._states.on.take(self._group[curved[which]]).scaled(0.5 * slope * at_mw)
            floor = np.where(at_mw > 1e-6, 0.0, -np.inf)
            self._builder.rows(name, bend_cost.take(which) - tangent, floor=floor)

        size = np.abs(least_cost[curved]) + np.abs(segments["m1"][curved] * segments["x1"][curved])
        needed = width_mw * np.sqrt(curvature / (8 * _TANGENT_ERROR * np.maximum(size, 1e-9)))
        counts = np.clip(np.ceil(needed), 1, _MOST_TANGENTS).astype(np.int64)
        which, place = lags_of(counts)
        add("tangents", which, width_mw[which] * (place + 1) / counts[which])
        for number, p_mw in enumerate(known_mw):
            at_mw = self._reach(p_mw[:, self._group])[:, curved]
            add(f"tangents {number}", np.arange(len(curved)), np.where(at_mw < width_mw, at_mw, 0))


def add_ramps(
    builder: Builder,
    timeline: Timeline,
    groups: Groups,
    states: States,
    p_mw: Linear,
    reserve_mw: Linear | None,
) -> None:
    """Units whose ramps can bind are in groups of one. `reserve_mw` counts as a rise."""
    is_ramped = np.isfinite(np.minimum(groups.rise_mw, groups.fall_mw)).any(axis=0)
    units = np.flatnonzero(is_ramped)
    group = groups.of_unit[units]
    lo, hi = timeline.limits.lo[:, units], timeline.limits.hi[:, units]
    before_mw = np.nan_to_num(timeline.before_mw[units])
    now_mw = p_mw.take(group)
    change_mw = now_mw - now_mw.earlier(before_mw)
    starts = states.starts.take(group)
    stops = states.stops.take(group)
    stays_on = states.on.take(group) - starts

    rise_mw = groups.rise_mw[:, units]
    allowed_mw = stays_on.scaled(np.nan_to_num(rise_mw, posinf=0.0))
    allowed_mw += starts.scaled(np.minimum(timeline.switching.start_mw[units], hi))
    allowed_mw -= stops.scaled(np.vstack([before_mw, lo[:-1]]))
    risen_mw = change_mw + reserve_mw.take(group) if reserve_mw else change_mw
    builder.rows("rise", risen_mw - allowed_mw, ceiling=np.where(rise_mw < np.inf, 0.0, np.inf))

    fall_mw = groups.fall_mw[:, units]
    last_mw = np.vstack([before_mw, np.minimum(timeline.switching.stop_mw[units], hi[:-1])])
    allowed_mw = stays_on.scaled(np.nan_to_num(fall_mw, posinf=0.0))
    allowed_mw += stops.scaled(last_mw)
    allowed_mw -= starts.scaled(lo)
    builder.rows("fall", change_mw + allowed_mw, floor=np.where(fall_mw < np.inf, 0.0, -np.inf))
