"""Stores: what each takes in, and the level that charging and discharging leave it at."""

from dataclasses import replace

import numpy as np

from nedpf.base import errors
from nedpf.base.arrays import Floats
from nedpf.base.words import listing, number
from nedpf.model.instance import Instance
from nedpf.model.stores import RESERVE_H
from nedpf.program.assembly import Assembly
from nedpf.program.limits.limit import Cause, Limit, Penalty
from nedpf.program.linear import Linear
from nedpf.program.units.committed.units import Committed

LEVEL = "level"
END_LEVEL = "end level"


class Storage(Limit):
    """levelₜ = retention·levelₜ₋₁ + (η_in·charge − discharge / η_out + inflow − spill)·step.

    In an integer program a store takes one direction in each period: `charging` is 1 where it
    charges. In a continuous one it may do both at once.
    """

    name = "the storage energy limits"
    ties_periods = True
    is_carried = True

    @staticmethod
    def applies(instance: Instance) -> bool:
        return bool(instance.stores)

    @staticmethod
    def without(instance: Instance) -> Instance:
        stores = instance.stores
        size_mw = np.maximum(instance.limits.hi, -instance.limits.lo)[:, stores.units]
        hours = len(instance) * instance.profile.step_h + 2 * RESERVE_H
        ample_mwh = size_mw.max(axis=0) * hours / stores.discharge_efficiency
        ample = replace(
            stores,
            capacity_mwh=2 * ample_mwh,
            start_mwh=ample_mwh,
            standing_loss=np.zeros(len(stores)),
            daily_mwh=np.full(len(stores), np.inf),
        )
        return replace(instance, stores=ample).with_a_free_end()

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        is_store = instance.case.fleet.is_store
        return np.where(is_store, np.arange(len(is_store)), -1.0)

    def add_rows(self, assembly: Assembly) -> None:
        instance = self.instance
        builder = assembly.builder
        stores = instance.stores
        step_h = instance.profile.step_h
        limits = assembly.units.limits
        self.discharge_mw = assembly.p_mw.take(stores.units)
        most_discharge_mw = np.maximum(limits.hi[:, stores.units], 0.0)
        # A period that is left out has no balance, so charging in it would be free.
        most_charge_mw = np.maximum(-limits.lo[:, stores.units], 0.0) * instance.served[:, None]
        self.charge_mw = builder.variables(len(stores), lo=0.0, hi=most_charge_mw)
        assembly.p_mw -= self.charge_mw.summed_into(stores.units, len(instance.case.fleet))
        assembly.inject(self.charge_mw.scaled(-1.0), assembly.unit_bus[stores.units])

        # Levels are held in MW for one step, which keeps every row and cost in the same units.
        capacity = stores.capacity_mwh / step_h
        is_first = (np.arange(len(instance)) == 0)[:, None]
        level = builder.variables(len(stores), lo=0.0, hi=capacity)
        self.level_mwh = level.scaled(step_h)
        is_bought = is_first & np.isnan(stores.start_mwh)
        bought = builder.variables(
            len(stores), lo=0.0, hi=np.where(is_bought, capacity, 0.0), slope=stores.start_value
        )
        self._first_mwh = bought.scaled(step_h)

        gain = self.charge_mw.scaled(stores.charge_efficiency)
        gain -= self.discharge_mw.scaled(1 / stores.discharge_efficiency)
        gain = gain.plus(-stores.leak_mwh(step_h) / step_h)
        if instance.profile.inflow_mw:
            gain += builder.variables(len(stores), lo=0.0, hi=stores.inflow_mw(instance.profile))
        before = level.earlier(np.nan_to_num(stores.start_mwh) / step_h) + bought
        builder.rows(LEVEL, level - before.scaled(stores.retention(step_h)) - gain, 0.0, 0.0)

        is_last = is_first[::-1]
        first = bought.shifted(np.full(len(stores), len(instance) - 1))
        end = np.nan_to_num(stores.end_mwh) / step_h
        assembly.require(
            END_LEVEL,
            level - first.scaled(stores.is_open),
            floor=np.where(is_last, end, -np.inf),
            ceiling=np.where(is_last & stores.is_cyclic, end, np.inf),
        )

        self.charging: Linear | None = None
        if isinstance(assembly.units, Committed):
            self.charging = builder.variables(len(stores), lo=0.0, hi=1.0, integer=True)
            may_charge_mw = self.charging.scaled(most_charge_mw)
            builder.rows("charging", self.charge_mw - may_charge_mw, ceiling=0.0)
            barred_mw = self.charging.scaled(most_discharge_mw)
            builder.rows("discharging", self.discharge_mw + barred_mw, ceiling=most_discharge_mw)

    def first_levels_mwh(self, x: Floats) -> Floats:
        """Those that the program has chosen, and 0 for the others."""
        return np.asarray(self._first_mwh.value(x)[0])

    def penalties(self) -> dict[str, Penalty]:
        # Energy is made up only for a store whose minimum output empties it whatever the demand.
        return {END_LEVEL: Penalty(30.0, 30.0), LEVEL: Penalty(1e5, 0.0)}

    def cause(self, period: int, excess_mw: dict[str, Floats], x: Floats) -> Cause | None:
        if (lacking_mw := excess_mw[LEVEL]).any():
            return Cause(
                f"Running at its minimum takes more energy than is stored: {self._by(lacking_mw)}. "
                "Raise energy_start_mwh, lower p_min, or turn on unit commitment.",
                float(lacking_mw.sum()),
                errors.STORED_ENERGY,
            )
        short_mw = np.abs(excess_mw[END_LEVEL])
        if not short_mw.any():
            return None
        remedy = "Lower energy_end_mwh, or raise energy_start_mwh."
        if short_mw[self.instance.stores.is_cyclic].any():
            remedy = "Cyclic storage must end where it starts: give it levels of its own instead."
        return Cause(
            f"The level at the end cannot be reached: it is missed at {self._by(short_mw)}. "
            f"{remedy}",
            float(short_mw.sum()),
            errors.STORED_ENERGY,
        )

    def _by(self, short_mw: Floats) -> str:
        names = self.instance.case.fleet.names
        short_mwh = short_mw * self.instance.profile.step_h
        needs = (
            f"{names[unit]} by {number(mwh)} MWh"
            for unit, mwh in zip(self.instance.stores.units, short_mwh, strict=True)
            if mwh
        )
        return listing(needs, 5)
