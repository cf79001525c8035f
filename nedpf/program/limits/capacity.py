"""Enough units are on. It follows from the other rows, but HiGHS cuts strongly by it."""

from nedpf.base.arrays import Floats
from nedpf.model.instance import Instance
from nedpf.program.assembly import Assembly
from nedpf.program.limits.limit import Limit, no_unit_data
from nedpf.program.limits.reserve import Reserve
from nedpf.program.units.committed.units import Committed


class Capacity(Limit):
    """Σ capacity·u + the other sources + the reserve that is short ≥ load + reserve."""

    @staticmethod
    def applies(instance: Instance) -> bool:
        return instance.rules is not None

    @staticmethod
    def without(instance: Instance) -> Instance:
        return instance

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        return no_unit_data(instance)

    def add_rows(self, assembly: Assembly) -> None:
        units = assembly.units
        if not (isinstance(units, Committed) and units.is_for_a_search):
            return
        instance = self.instance
        supply_mw = units.states.on.scaled(instance.capacity_mw[:, units.groups.leader]).total()
        supply_mw += assembly.injection_mw.total() - assembly.p_mw.total()
        if (reserve := assembly.find(Reserve)) and reserve.short_mw:
            supply_mw += reserve.short_mw.total()
        needed_mw = instance.load_mw.sum(axis=1) + instance.reserves.upward_mw
        assembly.require("capacity", supply_mw, needed_mw[:, None])
