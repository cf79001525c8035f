"""A window's terminal value: what it pays for ending away from its targets."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.model.instance import Instance
from nedpf.program.assembly import Assembly
from nedpf.program.limits.limit import Limit, no_unit_data
from nedpf.program.limits.storage import Storage
from nedpf.program.units.committed.groups import Groups
from nedpf.program.units.committed.units import Committed


class TerminalCost(Limit):
    """In the last period: level − target = above − below, and u + missing ≥ the target count."""

    ties_periods = True
    is_carried = True

    @staticmethod
    def applies(instance: Instance) -> bool:
        return instance.terminal is not None

    @staticmethod
    def without(instance: Instance) -> Instance:
        return replace(instance, terminal=None)

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        return no_unit_data(instance)

    def add_rows(self, assembly: Assembly) -> None:
        instance = self.instance
        terminal = instance.terminal
        assert terminal
        builder = assembly.builder
        step_h = instance.profile.step_h
        is_last = (np.arange(len(instance)) == len(instance) - 1)[:, None]
        free = np.where(is_last, 0.0, np.inf)
        if storage := assembly.find(Storage):
            level = terminal.level_mwh / step_h
            room = instance.stores.capacity_mwh / step_h - level
            below = builder.variables(len(level), 0.0, is_last * level, slope=terminal.below)
            above = builder.variables(len(level), 0.0, is_last * room, slope=-terminal.above)
            ending = storage.level_mwh.scaled(1 / step_h) + below - above
            builder.rows("terminal level", ending, level - free, level + free)
        if isinstance(assembly.units, Committed):
            count, start_cost = _target_on(instance, assembly.units.groups)
            missing = builder.variables(len(count), 0.0, is_last * count, slope=start_cost / step_h)
            builder.rows("terminal on", assembly.units.states.on + missing, floor=count - free)


def terminal_cost(assembly: Assembly, x: Floats, groups: Groups, on: Bools) -> float:
    """What those rows charge a dispatch, in $/h for one period."""
    instance = assembly.instance
    terminal = instance.terminal
    if terminal is None:
        return 0.0
    cost = 0.0
    if storage := assembly.find(Storage):
        # The outputs do not tell the level, since inflow may be spilled to meet the target.
        above_mwh = storage.level_mwh.value(x)[-1] - terminal.level_mwh
        cost -= float(above_mwh @ np.where(above_mwh > 0, terminal.above, terminal.below))
    count, start_cost = _target_on(instance, groups)
    cost += float(np.maximum(count - groups.count(on[-1]), 0.0) @ start_cost)
    return cost / instance.profile.step_h


def _target_on(instance: Instance, groups: Groups) -> tuple[Floats, Floats]:
    """By group: how many should be on, and what a cold start costs."""
    assert instance.terminal
    count = groups.count(instance.terminal.on * groups.decides)
    return count, instance.start_cost(groups.leader)[-1]
