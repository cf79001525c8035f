"""What hot and warm starts save. Each such start is matched to the stop that it follows.

m(t, k) counts the starts in period t after k periods off, and earns the cold cost less theirs:

Σₖ m(t, k) ≤ vₜ        Σₖ m(t + k, k) ≤ wₜ
"""

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.model.instance import Instance
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear
from nedpf.program.units.committed.groups import Groups
from nedpf.program.units.committed.states import States, lags_of


def add_start_savings(builder: Builder, instance: Instance, groups: Groups, states: States) -> None:
    matched = _after_own_stops(builder, instance, groups, states)
    matched += _after_earlier_stops(builder, instance, groups, states)
    has_matches = np.diff(matched.matrix.indptr).reshape(matched.constant.shape) > 0
    builder.rows("warm starts", matched - states.starts, ceiling=np.where(has_matches, 0, np.inf))


def _saving(instance: Instance, units: Ints, hours_off: Floats) -> Floats:
    """Against a cold start, in $/h for one period."""
    saving = instance.start_cost(units) - instance.start_cost(units, hours_off)
    return saving / instance.profile.step_h


def _after_own_stops(
    builder: Builder, instance: Instance, groups: Groups, states: States
) -> Linear:
    group, lag = lags_of(np.full(len(groups), len(instance)))
    unit = groups.leader[group]
    hours_off = lag.astype(float) * instance.profile.step_h
    kind_of_start = instance.switching.kind_of_start
    is_warmer = kind_of_start(unit, hours_off) < kind_of_start(unit, np.inf)
    kept = np.flatnonzero((lag >= groups.min_down[unit]) & is_warmer)
    saving = _saving(instance, unit[kept], hours_off[kept])
    saves = saving.any(axis=0)
    group, lag = group[kept[saves]], lag[kept[saves]]
    is_in_horizon = np.arange(len(instance))[:, None] >= lag
    matches = builder.variables(
        len(group),
        lo=0.0,
        hi=np.where(is_in_horizon, groups.size[group], 0),
        slope=-saving[:, saves],
    )
    used_stops = matches.shifted(-lag).summed_into(group, len(groups))
    ceiling = np.where(np.isin(np.arange(len(groups)), group), 0.0, np.inf)
    builder.rows("stops matched", used_stops - states.stops, ceiling=ceiling)
    return matches.summed_into(group, len(groups))


def _after_earlier_stops(
    builder: Builder, instance: Instance, groups: Groups, states: States
) -> Linear:
    """For units that are off before the first period, and free ones that are off in it."""
    hours = instance.before.hours
    is_free = np.isnan(hours)
    is_leader = groups.leader[groups.of_unit] == np.arange(len(hours))
    units = np.flatnonzero((hours < 0) | (is_free & is_leader))
    elapsed_h = np.arange(len(instance))[:, None] * instance.profile.step_h
    saving = _saving(instance, units, elapsed_h - np.nan_to_num(hours[units], neginf=-np.inf))
    saving[groups.held_off[:, units]] = 0.0
    kept = saving.any(axis=0)
    units, saving = units[kept], saving[:, kept]
    group = groups.of_unit[units]
    count = np.where(is_free[units], groups.size[group], 1)
    matches = builder.variables(
        len(units), lo=0.0, hi=np.where(saving > 0, count, 0), slope=-saving
    )
    used = matches.over_the_horizon() + states.on.take(group).scaled(is_free[units])
    builder.rows("earlier stops matched", used, ceiling=np.where(elapsed_h == 0, count, np.inf))
    return matches.summed_into(group, len(groups))
