"""A profile's least outputs, for units that the program could otherwise switch off."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import listing, number
from nedpf.model.instance import Instance
from nedpf.program.assembly import Assembly
from nedpf.program.limits.limit import Cause, Limit, Penalty, no_unit_data
from nedpf.program.units.committed.units import Committed

_LEAST = "least output"


class Minimums(Limit):
    """p ≥ the period's least output, or that times u if it holds only while the unit is on.

    Where a unit's state is settled, its own limits hold that.
    """

    name = "minimums by period"

    @staticmethod
    def applies(instance: Instance) -> bool:
        return bool(instance.rules) and instance.profile.least_mw is not None

    @staticmethod
    def without(instance: Instance) -> Instance:
        return replace(instance, profile=replace(instance.profile, least_mw=None))

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        return no_unit_data(instance)  # A unit with a column in the profile is never grouped.

    def add_rows(self, assembly: Assembly) -> None:
        instance = self.instance
        units = instance.profile.capped
        p_mw = assembly.p_mw.take(units)
        if not isinstance(assembly.units, Committed):
            assembly.require(_LEAST, p_mw, -np.inf)
            return
        while_on = np.isin(units, instance.profile.least_while_on)
        on = assembly.units.states.on.take(assembly.units.groups.of_unit[units])
        p_mw -= on.scaled(instance.limits.lo[:, units] * while_on)
        assembly.require(_LEAST, p_mw, np.where(while_on, 0.0, instance.least_mw))

    def penalties(self) -> dict[str, Penalty]:
        # It gives way only where the unit's own rules keep it from running.
        return {_LEAST: Penalty(0.0, 1e4)}

    def cause(self, period: int, excess_mw: dict[str, Floats], x: Floats) -> Cause | None:
        short_mw = -excess_mw[_LEAST]
        if not short_mw.any():
            return None
        names = self.instance.case.fleet.names
        pairs = zip(self.instance.profile.capped, short_mw, strict=True)
        misses = listing((f"{names[unit]} by {number(mw)} MW" for unit, mw in pairs if mw), 5)
        return Cause(f"The least output cannot be reached: it is missed at {misses}.", None)
