"""The units as the integer program sees them: identical ones in groups, with a count that are on.

A count in place of one choice for each unit spares the search from trying every permutation.
"""

from dataclasses import dataclass

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.model.switching import periods_in
from nedpf.model.timeline import Timeline


@dataclass(frozen=True, eq=False)
class Groups:
    """Arrays by unit, or by [period, unit], apart from `leader` and `size`, which are by group.

    `decides` marks the units with a choice to make; the others run whenever they are available.
    A unit must stay on while `held_on`, and off while `held_off`, for what came before. Ramps
    that cannot bind are infinite. `min_up` and `min_down` are in periods, and at least 1.
    """

    of_unit: Ints
    leader: Ints
    size: Ints
    decides: Bools
    min_up: Ints
    min_down: Ints
    held_on: Bools
    held_off: Bools
    rise_mw: Floats
    fall_mw: Floats

    def __len__(self) -> int:
        return len(self.leader)

    def count(self, by_unit: Bools | Floats) -> Floats:
        """The sum over each group's units, along the last axis."""
        order = np.argsort(self.of_unit, kind="stable")
        starts = np.cumsum(self.size) - self.size
        return np.add.reduceat(by_unit[..., order].astype(float), starts, axis=-1)


def groups_of(timeline: Timeline, *, grouped: bool = True) -> Groups:
    rise_mw, fall_mw = _ramps_that_can_bind(timeline)
    is_ramped = np.asarray(np.isfinite(np.minimum(rise_mw, fall_mw)).any(axis=0))
    decides = timeline.switching.may_stop & ~_loses_nothing_by_idling(timeline, is_ramped)
    step_h = timeline.profile.step_h
    periods = len(timeline)
    min_up = np.maximum(periods_in(timeline.switching.min_up_h, step_h, periods), 1)
    min_down = np.maximum(periods_in(timeline.switching.min_down_h, step_h, periods), 1)
    held_on, held_off = _held(timeline)
    of_unit = np.arange(len(decides))
    if grouped:
        of_unit = _alike(timeline, decides & ~is_ramped)
    _, leader, size = np.unique(of_unit, return_index=True, return_counts=True)
    return Groups(
        of_unit=of_unit,
        leader=leader,
        size=size,
        decides=decides,
        min_up=np.where(decides, min_up, 1),
        min_down=np.where(decides, min_down, 1),
        held_on=held_on & decides,
        held_off=held_off & decides,
        rise_mw=rise_mw,
        fall_mw=fall_mw,
    )


def _ramps_that_can_bind(timeline: Timeline) -> tuple[Floats, Floats]:
    lo, hi = timeline.limits.lo, timeline.limits.hi
    before_mw = np.where(timeline.hours_before > 0, timeline.before_mw, np.nan)
    was_available = timeline.available[:-1]
    lo_before = np.vstack([before_mw, np.where(was_available, lo[:-1], np.nan)])
    hi_before = np.vstack([before_mw, np.where(was_available, hi[:-1], np.nan)])
    rise_mw = np.where(timeline.rise_mw < hi - lo_before, timeline.rise_mw, np.inf)
    fall_mw = np.where(timeline.fall_mw < hi_before - lo, timeline.fall_mw, np.inf)
    return rise_mw, fall_mw


def _loses_nothing_by_idling(timeline: Timeline, is_ramped: Bools) -> Bools:
    """Units such as wind farms, for which running at 0 MW is as good as being off."""
    curves = timeline.case.curves
    switching = timeline.switching
    can_idle = (curves.p_min <= 0) & (curves.p_max >= 0)
    idle_cost = curves.cost(np.clip(0.0, curves.p_min, curves.p_max))
    # Starting or stopping must be no way round a ramp.
    up_mw, down_mw = timeline.case.fleet.ramps_in(timeline.profile.step_h)
    no_faster = (curves.p_min == 0) & (switching.start_mw <= up_mw) & (switching.stop_mw <= down_mw)
    is_free = ~switching.start_costs.any(axis=0) & (switching.min_down_h == 0)
    return np.asarray(can_idle & (idle_cost <= 0) & is_free & (no_faster | ~is_ramped))


def _held(timeline: Timeline) -> tuple[Bools, Bools]:
    switching = timeline.switching
    hours = timeline.hours_before
    period = np.arange(len(timeline))[:, None]
    step_h = timeline.profile.step_h
    up_left = periods_in(np.where(hours > 0, switching.min_up_h - hours, 0), step_h, len(period))
    down_left = periods_in(
        np.where(hours < 0, switching.min_down_h + hours, 0), step_h, len(period)
    )
    before_mw = timeline.before_mw
    past_mw = np.maximum(before_mw - switching.stop_mw, -before_mw - switching.stop_draw_mw)
    too_high_to_stop = (hours > 0) & (past_mw > 1e-7)
    has_not_tripped = np.logical_and.accumulate(timeline.available, axis=0)
    return (period < np.maximum(up_left, too_high_to_stop)) & has_not_tripped, period < down_left


def _alike(timeline: Timeline, candidates: Bools) -> Ints:
    """A group number for each unit, in order of first appearance."""
    case = timeline.case
    switching = timeline.switching
    curves = case.curves
    candidates = candidates & ~case.fleet.is_store
    candidates[timeline.profile.capped] = False
    candidates &= np.minimum(switching.start_draw_mw, switching.stop_draw_mw) >= -curves.p_min
    # Units that share a group's output and reserve unevenly must have linear costs and no cap.
    is_uneven = np.minimum(switching.start_mw, switching.stop_mw) < curves.p_max
    is_curved = np.bincount(curves.unit, (curves.ranges["a"] != 0) | (curves.ranges["cubic"] != 0))
    candidates &= ~is_uneven | ((is_curved == 0) & ~(case.fleet.reserve_max > 0))
    features = np.column_stack(
        [
            switching.min_up_h,
            switching.min_down_h,
            *switching.start_costs,
            *switching.after_h,
            np.minimum(switching.start_mw, curves.p_max),
            np.minimum(switching.stop_mw, curves.p_max),
            np.minimum(switching.stop_with_reserve_mw, curves.p_max),
            np.nan_to_num(case.fleet.reserve_max, nan=np.inf),
            np.isnan(timeline.hours_before),
            case.fleet.bus_numbers if case.line_limits else np.zeros(len(curves)),
        ]
    )
    numbers: dict[bytes | int, int] = {}
    keys = (
        features[i].tobytes() + curves.of(i).tobytes() if candidates[i] else i
        for i in range(len(curves))
    )
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys])
