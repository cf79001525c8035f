"""Spinning reserve: each unit holds some of its headroom, and together they hold enough."""

from dataclasses import replace

import numpy as np

from nedpf.base import errors
from nedpf.base.arrays import Floats
from nedpf.base.words import number
from nedpf.model.instance import Instance
from nedpf.model.result import RESERVE_PRICE
from nedpf.model.stores import RESERVE_H
from nedpf.program.assembly import Assembly
from nedpf.program.limits.limit import Cause, Duals, Limit, Penalty
from nedpf.program.limits.storage import Storage

RESERVE = "reserve"


class Reserve(Limit):
    """Σ r + short ≥ the requirement or, to cover each unit i, Σ r − rᵢ + short ≥ pᵢ.

    The units say how much each can hold. `short_mw` is there if it has a price.
    """

    name = "reserve"
    price_key = RESERVE_PRICE

    @staticmethod
    def applies(instance: Instance) -> bool:
        return instance.case.has_reserve

    @staticmethod
    def without(instance: Instance) -> Instance:
        case = replace(instance.case, reserve_mw=0.0)
        return replace(instance, case=case, profile=replace(instance.profile, reserve_mw=None))

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        if instance.covers_each_unit:
            return Limit.unit_data(instance)
        return instance.case.fleet.reserve_max

    def add_rows(self, assembly: Assembly) -> None:
        instance = self.instance
        builder = assembly.builder
        required_mw = instance.reserve_mw[:, None]
        assembly.reserve_mw = held_mw = assembly.units.hold_reserve(assembly.p_mw)
        total_mw = held_mw.total()
        curves = instance.case.curves
        ample_mw = required_mw + np.abs([curves.p_min, curves.p_max]).sum() + 1
        self.short_mw = None
        if (price := instance.case.short_reserve_price) is not None:
            may_be_short = (instance.served & instance.needs_reserve)[:, None]
            self.short_mw = builder.variables(1, lo=0.0, hi=may_be_short * ample_mw, slope=price)
            total_mw += self.short_mw
        if instance.covers_each_unit:
            # One variable for the total keeps each unit's row short.
            cover_mw = builder.variables(1, lo=0.0, hi=2 * ample_mw)
            builder.rows("total reserve", total_mw - cover_mw, floor=0.0, ceiling=0.0)
            others_mw = cover_mw.take(np.zeros(len(curves), np.int64)) - held_mw
            assembly.require(RESERVE, others_mw - assembly.p_mw, 0.0)
        else:
            assembly.require(RESERVE, total_mw, np.where(required_mw > 0, required_mw, -np.inf))
        if storage := assembly.find(Storage):
            stores = self.instance.stores
            lasting_mw = storage.level_mwh.scaled(stores.discharge_efficiency / RESERVE_H)
            assembly.require("stored reserve", held_mw.take(stores.units) - lasting_mw, ceiling=0.0)

    def prices(self, duals: Duals) -> Floats:
        return duals.of_them_all(RESERVE)

    def penalties(self) -> dict[str, Penalty]:
        # The reserve gives way before the lines and the load.
        return {RESERVE: Penalty(0.0, 0.1)}

    def cause(self, period: int, excess_mw: dict[str, Floats], x: Floats) -> Cause | None:
        short_mw = -float(excess_mw[RESERVE].min())
        if not short_mw:
            return None
        if self.instance.covers_each_unit:
            name = self.instance.case.fleet.labels[excess_mw[RESERVE].argmin()]
            return Cause(
                f"The reserve is short by {number(short_mw)} MW: the other units cannot cover the "
                f"loss of {name}. Lower the demand, or add capacity.",
                short_mw,
                errors.RESERVE,
            )
        required_mw = self.instance.reserve_mw[period]
        most_mw = round(max(required_mw - short_mw, 0), 6)
        return Cause(
            f"The reserve is short by {number(short_mw)} MW: the fleet can hold at most "
            f"{number(most_mw)} of the {number(required_mw)} MW required. "
            "Lower the requirement or the demand, or raise reserve_max.",
            short_mw,
            errors.RESERVE,
        )
