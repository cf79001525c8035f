"""The rules on switching units on and off."""

from dataclasses import dataclass

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.model.case import Case
from nedpf.model.fleet import Fleet

# Hours that differ by less than this are equal, as three steps of 20 minutes and an hour are.
SAME_HOURS = 1e-9


@dataclass(frozen=True, eq=False)
class Switching:
    """For each unit, with blanks filled in and times in hours.

    `start_costs` and `start_fuels` are indexed [hot, warm, cold][unit], and `after_h`
    [warm, cold][unit].
    `start_mw` and `stop_mw` are the most output in the first and the last period on, and
    `start_draw_mw` and `stop_draw_mw` the most that a flexible load may take in them.
    `stop_with_reserve_mw` is the most output and reserve together in the last.
    """

    may_stop: Bools
    min_up_h: Floats
    min_down_h: Floats
    start_costs: Floats
    start_fuels: Floats
    after_h: Floats
    stop_cost: Floats
    start_mw: Floats
    stop_mw: Floats
    start_draw_mw: Floats
    stop_draw_mw: Floats
    stop_with_reserve_mw: Floats

    @property
    def is_ramped(self) -> Bools:
        """A ramp limits a start or a stop too, so this marks every unit that has either."""
        limits_mw = (self.start_mw, self.stop_mw, self.start_draw_mw, self.stop_draw_mw)
        return np.asarray(np.isfinite(limits_mw).any(axis=0))

    @property
    def costs_to_switch(self) -> Bools:
        return np.asarray((self.start_costs + self.start_fuels).any(axis=0) | (self.stop_cost > 0))

    def kind_of_start(self, units: Ints, hours_off: Floats | float) -> Ints:
        """0 for hot, 1 for warm and 2 for cold."""
        warm_after, cold_after = self.after_h[:, units] + SAME_HOURS
        return np.where(hours_off > cold_after, 2, np.where(hours_off > warm_after, 1, 0))


def switching_of(case: Case, step_h: float) -> Switching:
    """Without `allow_off` a unit stops only when it trips, and returns at no cost."""
    fleet = case.fleet
    p_min = case.running.curves.p_min
    least_draw_mw = -case.running.curves.p_max
    up_mw, down_mw = fleet.ramps_in(step_h)
    start_mw = np.maximum(p_min, up_mw)
    stop_mw = np.maximum(p_min, down_mw)
    start_draw_mw = np.maximum(least_draw_mw, down_mw)
    stop_draw_mw = np.maximum(least_draw_mw, up_mw)
    unlimited = np.full(len(fleet), np.inf)
    if not case.allow_off:
        nothing = np.zeros(len(fleet))
        return Switching(
            may_stop=np.zeros(len(fleet), bool),
            min_up_h=nothing,
            min_down_h=nothing,
            start_costs=np.zeros((3, len(fleet))),
            start_fuels=np.zeros((3, len(fleet))),
            after_h=np.full((2, len(fleet)), np.inf),
            stop_cost=nothing,
            start_mw=start_mw,
            stop_mw=stop_mw,
            start_draw_mw=start_draw_mw,
            stop_draw_mw=stop_draw_mw,
            stop_with_reserve_mw=unlimited,
        )
    start_mw = np.where(np.isnan(fleet.ramp_start), start_mw, fleet.ramp_start)
    stop_mw = np.where(np.isnan(fleet.ramp_stop), stop_mw, fleet.ramp_stop)
    stop_with_reserve_mw = unlimited
    if case.ramps_count_reserve:
        # These ramps are on the output above the minimum, in a start and a stop too.
        stop_with_reserve_mw = stop_mw
        start_mw = np.minimum(start_mw, p_min + up_mw)
        stop_mw = np.minimum(stop_mw, p_min + down_mw)
    hour = fleet.hours_per_count(step_h)
    may_stop = fleet.may_stop
    after_h = np.array([fleet.warm_after, fleet.cold_after]) * hour
    return Switching(
        may_stop=may_stop,
        min_up_h=np.where(may_stop, np.nan_to_num(fleet.min_up) * hour, 0.0),
        min_down_h=np.where(may_stop, np.nan_to_num(fleet.min_down) * hour, 0.0),
        start_costs=fleet.start_costs,
        start_fuels=fleet.start_fuels,
        after_h=np.where(np.isnan(after_h), np.inf, after_h),
        stop_cost=np.nan_to_num(fleet.stop_cost),
        start_mw=start_mw,
        stop_mw=stop_mw,
        start_draw_mw=np.where(np.isnan(fleet.ramp_start), start_draw_mw, fleet.ramp_start),
        stop_draw_mw=np.where(np.isnan(fleet.ramp_stop), stop_draw_mw, fleet.ramp_stop),
        stop_with_reserve_mw=stop_with_reserve_mw,
    )


def initial_hours(fleet: Fleet, step_h: float, allow_off: bool) -> Floats:
    """Hours on (+) or off (−) before the first period. NaN leaves a unit free."""
    if not allow_off:
        return np.full(len(fleet), np.inf)
    by_output = np.select([fleet.p_prev == 0, ~np.isnan(fleet.p_prev)], [-np.inf, np.inf], np.nan)
    hours = fleet.initial_hours * fleet.hours_per_count(step_h)
    hours = np.where(np.isnan(hours), by_output, hours)
    # A store at 0 MW is idle, not off.
    return np.where(fleet.charges, np.inf, hours)


def periods_in(hours: Floats, step_h: float, most: int) -> Ints:
    """The whole periods that it takes to cover some hours, from 0 to `most`."""
    return np.clip(np.ceil((hours - SAME_HOURS) / step_h), 0, most).astype(np.int64)
