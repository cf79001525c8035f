"""From how many of a group start and stop, to which of its units do."""

import numpy as np
import scipy  # scipy.optimize is slow to import, and loads on first use.

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.model.instance import Instance
from nedpf.program.units.committed.groups import Groups
from nedpf.program.units.segments import Segments

_FORBIDDEN = 1e15


def units_on(instance: Instance, groups: Groups, on: Ints, starts: Ints) -> Bools:
    """Indexed [period, unit], from counts indexed [period, group]."""
    by_unit = on[:, groups.of_unit] > 0
    for group in np.flatnonzero(groups.size > 1).tolist():
        units = np.flatnonzero(groups.of_unit == group)
        by_unit[:, units] = _members_on(instance, groups, units, on[:, group], starts[:, group])
    return by_unit


def in_the_same_order(groups: Groups, on: Bools, its_hours: Floats, hours: Floats) -> Bools:
    """A schedule from `its_hours` on or off, given to the like units that stand so by `hours`."""
    handed = np.empty_like(on)
    handed[:, np.lexsort((hours, groups.of_unit))] = on[:, np.lexsort((its_hours, groups.of_unit))]
    return handed


def past_breakpoints(instance: Instance, groups: Groups, on: Bools, counts: Ints) -> Bools:
    """For every unit's non-convex segments, from how many of each group reach its own."""
    unit = Segments(instance).non_convex_unit
    led = Segments(instance, groups.leader).non_convex_unit
    is_past = np.zeros((len(on), len(unit)), bool)
    for group in np.unique(groups.of_unit[unit]).tolist():
        own_counts = counts[:, led == groups.leader[group]]
        ahead = np.zeros((len(on), 1), np.int64)
        for member in np.flatnonzero(groups.of_unit == group).tolist():
            is_past[:, unit == member] = on[:, [member]] & (ahead < own_counts)
            ahead += on[:, [member]]
    return is_past


def _members_on(instance: Instance, groups: Groups, units: Ints, on: Ints, starts: Ints) -> Bools:
    hours = instance.before.hours[units]
    is_on = hours > 0
    if np.isnan(hours[0]):
        is_on = np.arange(len(units)) < on[0]
    stops = starts - np.diff(on, prepend=is_on.sum())
    # The units that are off, in the order in which they stopped. It grows as others stop.
    stopped = np.flatnonzero(~is_on).tolist()
    follows = iter(
        _stop_before_each_start(instance, groups, units[~is_on], units[0], starts, stops)
    )
    min_up = groups.min_up[units[0]]
    may_stop_from = groups.held_on[:, units].sum(axis=0)
    members = np.empty((len(on), len(units)), bool)
    for t in range(len(on)):
        able = np.flatnonzero(is_on & (may_stop_from <= t))
        # A unit that has only just started is already low enough to stop.
        order = -may_stop_from[able] if min_up == 1 else may_stop_from[able]
        stopping = able[np.argsort(order, kind="stable")][: stops[t]]
        is_on[stopping] = False
        stopped += stopping.tolist()
        starting = [stopped[next(follows)] for _ in range(starts[t])]
        is_on[starting] = True
        may_stop_from[starting] = t + min_up
        members[t] = is_on
    return members


def _stop_before_each_start(
    instance: Instance, groups: Groups, off_units: Ints, leader: int, starts: Ints, stops: Ints
) -> Ints:
    """The cheapest pairing that keeps the minimum down time. Units off at first count as stops."""
    step_h = instance.profile.step_h
    periods = np.arange(len(starts))
    start_at = np.repeat(periods, starts)[:, None]
    stop_at = np.repeat(periods, stops)
    off_before_h = -np.nan_to_num(instance.before.hours[off_units], neginf=-np.inf)
    hours_off = start_at * step_h + np.concatenate([off_before_h, -stop_at * step_h])
    ready_at = np.concatenate(
        [groups.held_off[:, off_units].sum(axis=0), stop_at + groups.min_down[leader]]
    )
    unit = np.array([leader])
    kind = instance.switching.kind_of_start(unit, hours_off)
    cost = instance.start_costs(unit)[kind, start_at, 0]
    cost = np.where(start_at >= ready_at, cost, _FORBIDDEN)
    return np.asarray(scipy.optimize.linear_sum_assignment(cost)[1])
