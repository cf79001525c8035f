"""Units whose state is settled: all on, or as a schedule says. The program is continuous."""

from dataclasses import dataclass

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.model.instance import Instance
from nedpf.model.profile import OutputLimits
from nedpf.model.ramps import Ramps
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear
from nedpf.program.units.segments import Segments
from nedpf.program.units.units import UnitFormulation

RAMP = "ramp"


@dataclass(frozen=True, eq=False)
class Settled:
    """The choices that have been made, each indexed by period first.

    An instance with rules needs `on`. A store's `direction` is −1 where it may only charge, and 1
    where it may only discharge. `is_past` says whether an output lies past each breakpoint.
    """

    on: Bools | None = None
    direction: Floats | float = 0.0
    is_past: Bools | None = None


NOTHING_SETTLED = Settled()


class AllOn(UnitFormulation):
    """p = p_min + Σₖ sₖ, with sₖ the MW taken from segment k.

    Where a breakpoint is not settled, its cheaper segment may fill first, which makes a relaxation.
    """

    def __init__(
        self, builder: Builder, instance: Instance, settled: Settled = NOTHING_SETTLED
    ) -> None:
        self._builder = builder
        self._instance = instance
        self.settled = settled
        self.on = settled.on
        self.limits = limits = self._limits()
        segments = Segments(instance)
        unit = segments.unit
        is_on = ~limits.off[:, unit]
        lo_mw = segments.reach_mw(limits.lo[:, unit]) * is_on
        hi_mw = segments.reach_mw(limits.hi[:, unit]) * is_on
        if settled.is_past is not None:
            (before, point), (after, own_point) = segments.beside_breakpoints()
            lo_mw[:, before] = np.where(
                settled.is_past[:, point], hi_mw[:, before], lo_mw[:, before]
            )
            hi_mw[:, after] = np.where(
                settled.is_past[:, own_point], hi_mw[:, after], lo_mw[:, after]
            )
        served = instance.served[:, None]
        taken_mw = builder.variables(
            len(segments),
            lo=lo_mw,
            hi=hi_mw,
            slope=np.where(served, segments.slope, 0.0),
            curvature=np.where(served, segments.curvature, 0.0),
        )
        least_mw = np.where(limits.off, 0.0, segments.least_mw)
        self.output_mw = taken_mw.summed_into(unit, len(instance.case.fleet)).plus(least_mw)
        self.fixed_cost = (segments.least_cost * (served & ~limits.off)).sum(axis=1)
        self.size = np.ones(len(instance.case.fleet), np.int64)

    @property
    def running(self) -> Linear:
        return self.output_mw.scaled(0.0).plus(~self.limits.off)

    def hold_reserve(self, p_mw: Linear) -> Linear:
        """0 ≤ r ≤ reserve_max, and p + r ≤ capacity."""
        instance = self._instance
        reserve_max = instance.case.fleet.reserve_max
        top_mw = np.where(self.limits.off, 0.0, instance.capacity_mw)
        if self.on is not None:
            stops_next = np.zeros_like(self.on)
            stops_next[:-1] = self._stops(self.on)[1:]
            last_mw = np.minimum(top_mw, instance.switching.stop_with_reserve_mw)
            top_mw = np.where(stops_next, last_mw, top_mw)
        room_mw = np.maximum(top_mw - self.limits.lo, 0.0)
        holders = np.flatnonzero((room_mw > 0).any(axis=0) & (reserve_max != 0))
        applies = (instance.served & instance.reserves.is_wanted.any(axis=1))[:, None]
        most_mw = np.where(applies, np.fmin(room_mw, reserve_max)[:, holders], 0.0)
        held_mw = self._builder.variables(len(holders), lo=0.0, hi=most_mw)
        self._builder.rows(
            "headroom",
            p_mw.take(holders) + held_mw,
            ceiling=np.where(applies, top_mw[:, holders], np.inf),
        )
        return held_mw.summed_into(holders, len(reserve_max))

    def keep_ramps(self, p_mw: Linear, reserve_mw: Linear | None) -> None:
        """−fall ≤ pₜ − pₜ₋₁ ≤ rise."""
        ramps = self._instance.ramps if self.on is None else self._ramps_as_scheduled(self.on)
        assert ramps
        now_mw = p_mw.take(ramps.units)
        change_mw = now_mw - now_mw.earlier(np.nan_to_num(ramps.before_mw))
        # A row that cannot bind would still tie two periods together, and slow the solver greatly.
        lo, hi = self.limits.lo[:, ramps.units], self.limits.hi[:, ramps.units]
        is_within_fall = np.vstack([ramps.before_mw, hi[:-1]]) - lo <= ramps.fall_mw
        is_within_rise = hi - np.vstack([ramps.before_mw, lo[:-1]]) <= ramps.rise_mw
        # Between windows the first period's duals are handed on, so its rows stay.
        is_within_fall[0] = is_within_rise[0] = False
        self._builder.rows(
            RAMP,
            change_mw,
            floor=np.where(is_within_fall, -np.inf, -ramps.fall_mw),
            ceiling=np.where(is_within_rise, np.inf, ramps.rise_mw),
        )
        if reserve_mw:
            risen_mw = change_mw + reserve_mw.take(ramps.units)
            self._builder.rows("ramp with reserve", risen_mw, ceiling=ramps.rise_mw)

    def _limits(self) -> OutputLimits:
        instance = self._instance
        limits = instance.limits_when(self.on)
        if not np.any(self.settled.direction):
            return limits
        direction = np.zeros(limits.lo.shape)
        direction[:, instance.stores.units] = self.settled.direction
        idle_mw = np.maximum(limits.lo, 0.0)
        lo = np.where(direction > 0, idle_mw, limits.lo)
        hi = np.where(direction < 0, idle_mw, limits.hi)
        return OutputLimits(lo, hi, limits.off)

    def _stops(self, on: Bools) -> Bools:
        """A trip is no stop."""
        return self._instance.was_on(on) & ~on & self._instance.available

    def _ramps_as_scheduled(self, on: Bools) -> Ramps:
        """With the limits of each start and stop in the place of the ramp."""
        instance = self._instance
        rules = instance.switching
        running_fall_mw, running_rise_mw = instance.ramp_mw
        was_on = instance.was_on(on)
        stops = self._stops(on)
        # What came before the first period is not the dispatch's to change.
        stops[0] = False
        moves = [was_on & on, on & ~was_on, stops]
        rise_mw = np.select(moves, [running_rise_mw, rules.start_mw, rules.stop_draw_mw], np.inf)
        fall_mw = np.select(moves, [running_fall_mw, rules.start_draw_mw, rules.stop_mw], np.inf)
        units = np.flatnonzero(rules.is_ramped)
        return Ramps(units, fall_mw[:, units], rise_mw[:, units], instance.before.p_mw[units])
