"""The parts of a committed unit, put together."""

from collections.abc import Sequence

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.model.instance import Instance
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear
from nedpf.program.units.committed.groups import Groups
from nedpf.program.units.committed.output import CommittedOutput, add_ramps
from nedpf.program.units.committed.reserve import reserve_held
from nedpf.program.units.committed.start_costs import add_start_savings
from nedpf.program.units.committed.states import States
from nedpf.program.units.segments import Segments
from nedpf.program.units.units import UnitFormulation

_SETTING_UP = "Setting up the program."


class Committed(UnitFormulation):
    """A group's whole output and reserve stand in its leader's place.

    `known_mw` is as in `CommittedOutput`. A program that `is_for_a_search` gets rows that merely
    follow from others, and only those lines' limits that it needs, so it suits no diagnosis.
    """

    def __init__(
        self,
        builder: Builder,
        instance: Instance,
        groups: Groups,
        known_mw: Sequence[Floats] = (),
        *,
        is_for_a_search: bool = True,
    ) -> None:
        self._builder = builder
        self._instance = instance
        self.groups = groups
        self.is_for_a_search = is_for_a_search
        self.limits = instance.limits
        self.fixed_cost = np.zeros(len(instance))
        segments = Segments(instance, groups.leader)
        on_cost = np.where(instance.served[:, None], segments.least_cost[:, groups.leader], 0.0)
        self.states = States(builder, instance, groups, on_cost)
        add_start_savings(builder, instance, groups, self.states)
        progress.report(_SETTING_UP, 0.0)
        self._output = CommittedOutput(builder, instance, groups, self.states, segments, known_mw)
        self.past_breakpoints = self._output.past_breakpoints
        progress.report(_SETTING_UP, 0.0)
        self.output_mw = self._by_unit(self._output.p_mw)
        self.size = np.bincount(groups.leader[groups.of_unit], minlength=len(groups.of_unit))

    @property
    def running(self) -> Linear:
        return self._by_unit(self.states.on)

    def hold_reserve(self, p_mw: Linear) -> Linear:
        p_mw = p_mw.take(self.groups.leader)
        return self._by_unit(
            reserve_held(
                self._builder, self._instance, self.groups, self.states, self._output, p_mw
            )
        )

    def keep_ramps(self, p_mw: Linear, reserve_mw: Linear | None) -> None:
        add_ramps(self._builder, self._instance, self.groups, self.states, p_mw, reserve_mw)

    def _by_unit(self, by_group: Linear) -> Linear:
        return by_group.summed_into(self.groups.leader, len(self._instance.case.fleet))
