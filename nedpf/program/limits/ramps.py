"""Each unit's change from one period to the next stays within its ramps, and a start's too."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.instance import Instance
from nedpf.program.assembly import Assembly
from nedpf.program.limits.limit import Limit


class Ramping(Limit):
    """Ramps never give way: where they bind too hard, the balance takes the blame."""

    name = "ramps"
    ties_periods = True
    is_carried = True

    @staticmethod
    def applies(instance: Instance) -> bool:
        if instance.rules:
            return bool(instance.rules.is_ramped.any())
        return instance.ramps is not None

    @staticmethod
    def without(instance: Instance) -> Instance:
        if not instance.rules:
            return replace(instance, ramps=None)
        unlimited = np.full(len(instance.case.fleet), np.inf)
        rules = replace(
            instance.rules,
            start_mw=unlimited,
            stop_mw=unlimited,
            start_draw_mw=unlimited,
            stop_draw_mw=unlimited,
            stop_with_reserve_mw=unlimited,
        )
        return replace(instance, ramps=None, rules=rules)

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        """A unit whose ramps can bind has a past of its own."""
        data = np.full(len(instance.case.fleet), -1.0)
        data[instance.binding_ramps.units] = instance.binding_ramps.units
        return data

    def add_rows(self, assembly: Assembly) -> None:
        counts_reserve = self.instance.rules and self.instance.case.ramps_count_reserve
        assembly.units.keep_ramps(assembly.p_mw, assembly.reserve_mw if counts_reserve else None)
