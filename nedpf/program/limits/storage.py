"""Stores: what each takes in, and the level that charging and discharging leave it at."""

import numpy as np

from nedpf.base import errors
from nedpf.base.arrays import Floats
from nedpf.base.words import listing, number
from nedpf.model.stores import RESERVE_H, Stores
from nedpf.program.blocks.block import Block, Cause, Penalty
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear
from nedpf.program.scope import Scope

LEVEL = "level"
END_LEVEL = "end level"


class Storage(Block):
    """Nothing here stops a store from charging and discharging at once; `choose_directions` does.

    `p_mw` is each unit's output less what it charges.
    """

    def __init__(self, builder: Builder, scope: Scope, stores: Stores, output_mw: Linear) -> None:
        self._stores = stores
        self._names = [scope.case.fleet.names[i] for i in stores.units]
        self._step_h = step_h = scope.profile.step_h
        self.discharge_mw = output_mw.take(stores.units)
        self._most_discharge_mw = np.maximum(scope.limits.hi[:, stores.units], 0.0)
        # A period that is left out has no balance, so charging in it would be free.
        self._most_charge_mw = np.where(
            scope.served[:, None], np.maximum(-scope.limits.lo[:, stores.units], 0.0), 0.0
        )
        self.charge_mw = builder.variables(len(stores), lo=0.0, hi=self._most_charge_mw)
        self.p_mw = output_mw - self.charge_mw.summed_into(stores.units, len(scope.case.fleet))

        # Levels are held in MW for one step, which keeps every row and cost in the same units.
        capacity = stores.capacity_mwh / step_h
        is_first = (np.arange(builder.periods) == 0)[:, None]
        is_last = is_first[::-1]
        self._level = level = builder.variables(
            len(stores), lo=0.0, hi=capacity, slope=np.where(is_last, -stores.end_value, 0.0)
        )
        is_bought = is_first & np.isnan(stores.start_mwh)
        bought = builder.variables(
            len(stores), lo=0.0, hi=np.where(is_bought, capacity, 0.0), slope=stores.start_value
        )
        gain = self.charge_mw.scaled(stores.charge_efficiency)
        gain -= self.discharge_mw.scaled(1 / stores.discharge_efficiency)
        before = level.earlier(np.nan_to_num(stores.start_mwh) / step_h) + bought
        builder.rows(LEVEL, level - before - gain, floor=0.0, ceiling=0.0)
        must_end = is_last & scope.served[:, None]
        builder.rows(END_LEVEL, level, floor=np.where(must_end, stores.end_mwh / step_h, -np.inf))

    def limit_reserve(self, builder: Builder, held_mw: Linear) -> None:
        """A store holds no more reserve than its level could deliver for `RESERVE_H`."""
        mw_per_level = self._step_h * self._stores.discharge_efficiency / RESERVE_H
        builder.rows("stored reserve", held_mw - self._level.scaled(mw_per_level), ceiling=0.0)

    def choose_directions(self, builder: Builder) -> Linear:
        """Make each store either charge or discharge in each period. Returns 1 where it charges."""
        charging = builder.variables(len(self._names), lo=0.0, hi=1.0, integer=True)
        builder.rows("charging", self.charge_mw - charging.scaled(self._most_charge_mw), ceiling=0)
        builder.rows(
            "discharging",
            self.discharge_mw + charging.scaled(self._most_discharge_mw),
            ceiling=self._most_discharge_mw,
        )
        return charging

    def penalties(self) -> dict[str, Penalty]:
        # Energy is made up only for a store whose minimum output empties it whatever the demand.
        return {END_LEVEL: Penalty(0.0, 30.0), LEVEL: Penalty(1e5, 0.0)}

    def cause(self, period: int, excess_mw: dict[str, Floats]) -> Cause | None:
        if (lacking_mw := excess_mw[LEVEL]).any():
            return Cause(
                f"Running at its minimum takes more energy than is stored: {self._by(lacking_mw)}. "
                "Raise energy_start_mwh, lower p_min, or let it switch off.",
                float(lacking_mw.sum()),
                errors.STORED_ENERGY,
            )
        short_mw = -excess_mw[END_LEVEL]
        if not short_mw.any():
            return None
        return Cause(
            f"The least level at the end cannot be reached: it is missed at {self._by(short_mw)}. "
            "Lower energy_end_mwh, or raise energy_start_mwh.",
            float(short_mw.sum()),
            errors.STORED_ENERGY,
        )

    def _by(self, short_mw: Floats) -> str:
        needs = (
            f"{self._names[k]} by {number(short_mw[k] * self._step_h)} MWh"
            for k in np.flatnonzero(short_mw)
        )
        return listing(needs, 5)
