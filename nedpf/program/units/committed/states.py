"""How many of each group are on, start and stop in each period, within their minimum times."""

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.model.instance import Instance
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear
from nedpf.program.units.committed.groups import Groups


class States:
    """u on, v starts and w stops, of a group of n. U and D are the minimum times in periods.

    uₜ − uₜ₋₁ = vₜ − wₜ
    Σ v over the last U periods ≤ uₜ
    Σ w over the last D periods ≤ n − uₜ

    Every start is charged as a cold one. `start_costs` gives back what a warmer one saves.
    """

    def __init__(self, builder: Builder, instance: Instance, groups: Groups, on_cost: Floats):
        leader = groups.leader
        available = instance.available[:, leader]
        most_on = groups.count(instance.available & ~groups.held_off)
        self.on = builder.variables(
            len(groups),
            lo=np.where(groups.decides[leader], groups.count(groups.held_on), most_on),
            hi=most_on,
            slope=on_cost,
            integer=True,
        )
        # Nothing switches into the first period from a state that is not known.
        is_unknown = np.zeros(available.shape, bool)
        is_unknown[0] = np.isnan(instance.before.hours[leader])
        most_switches = np.where(is_unknown, 0, groups.size)
        cold_cost = instance.start_cost(leader)
        # A single unit's starts and stops come out whole by themselves.
        self.starts = builder.variables(
            len(groups),
            lo=0.0,
            hi=most_switches,
            slope=cold_cost / instance.profile.step_h,
            integer=groups.size > 1,
        )
        # A trip costs nothing.
        stop_cost = instance.switching.stop_cost[leader] * available
        self.stops = builder.variables(
            len(groups), lo=0.0, hi=most_switches, slope=stop_cost / instance.profile.step_h
        )

        change = self.on - self.on.earlier(groups.count(instance.before.hours > 0))
        leeway = np.where(is_unknown, np.inf, 0.0)
        builder.rows("switching", change - self.starts + self.stops, floor=-leeway, ceiling=leeway)

        recent_starts = _recent(self.starts, groups.min_up[leader], trips=~available)
        builder.rows("min up", self.on - recent_starts, floor=groups.count(groups.held_on))
        recent_stops = _recent(self.stops, groups.min_down[leader], trips=np.zeros_like(available))
        most = groups.size - groups.count(groups.held_off)
        builder.rows("min down", self.on + recent_stops, ceiling=most)


def lags_of(counts: Ints) -> tuple[Ints, Ints]:
    """Every pair of an item and a lag from 0 to below that item's count."""
    item = np.repeat(np.arange(len(counts)), counts)
    return item, np.arange(len(item)) - np.repeat(np.cumsum(counts) - counts, counts)


def _recent(switches: Linear, periods: Ints, trips: Bools) -> Linear:
    """Each group's switches over its last `periods`, leaving out those before a trip."""
    group, lag = lags_of(periods)
    now = np.arange(len(trips))[:, None]
    last_trip = np.maximum.accumulate(np.where(trips, now, -1), axis=0)
    counts = now - lag >= last_trip[:, group]
    return switches.take(group).shifted(lag).scaled(counts).summed_into(group, len(periods))
