"""In each day, no more is drawn from a store than its cycles allow."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.instance import Instance
from nedpf.program.assembly import Assembly
from nedpf.program.limits.limit import Limit, no_unit_data
from nedpf.program.limits.storage import Storage


class DailyCycles(Limit):
    """drawnₜ = drawnₜ₋₁ + discharge / η_out · step ≤ the day's most, from 0 as each day begins."""

    name = "the cycles a day"
    ties_periods = True
    is_carried = True

    @staticmethod
    def applies(instance: Instance) -> bool:
        return bool(np.isfinite(instance.stores.daily_mwh).any())

    @staticmethod
    def without(instance: Instance) -> Instance:
        unlimited = np.full(len(instance.stores), np.inf)
        return replace(instance, stores=replace(instance.stores, daily_mwh=unlimited))

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        return no_unit_data(instance)  # No two stores are grouped.

    def add_rows(self, assembly: Assembly) -> None:
        storage = assembly.find(Storage)
        assert storage
        instance = self.instance
        stores = instance.stores
        step_h = instance.profile.step_h
        limited = np.flatnonzero(np.isfinite(stores.daily_mwh))
        # Like levels, it is held in MW for one step.
        most = stores.most_drawn_mwh(step_h)[limited] / step_h
        drawn = assembly.builder.variables(len(limited), lo=0.0, hi=most)
        before = np.nan_to_num(instance.before.drawn_mwh[stores.units[limited]]) / step_h
        earlier = drawn.earlier(np.minimum(before, most)).scaled(~instance.begins_a_day[:, None])
        now = storage.discharge_mw.scaled(1 / stores.discharge_efficiency).take(limited)
        assembly.builder.rows("drawn", drawn - earlier - now, 0.0, 0.0)
