"""Spinning reserve: each unit holds some of its headroom, and together they hold enough."""

from dataclasses import replace

import numpy as np

from nedpf.base import errors
from nedpf.base.arrays import Floats
from nedpf.base.words import number
from nedpf.model.instance import Instance
from nedpf.model.stores import RESERVE_H
from nedpf.program.assembly import Assembly
from nedpf.program.limits.limit import Cause, Limit, Penalty
from nedpf.program.limits.storage import Storage

RESERVE = "reserve"


class Reserve(Limit):
    """Σ r ≥ the requirement. The units say how much each can hold."""

    name = "reserve"

    @staticmethod
    def applies(instance: Instance) -> bool:
        return instance.case.has_reserve

    @staticmethod
    def without(instance: Instance) -> Instance:
        case = replace(instance.case, reserve_mw=0.0)
        return replace(instance, case=case, profile=replace(instance.profile, reserve_mw=None))

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        return instance.case.fleet.reserve_max

    def add_rows(self, assembly: Assembly) -> None:
        required_mw = self.instance.reserve_mw[:, None]
        assembly.reserve_mw = held_mw = assembly.units.hold_reserve(assembly.p_mw)
        assembly.require(RESERVE, held_mw.total(), np.where(required_mw > 0, required_mw, -np.inf))
        if storage := assembly.find(Storage):
            stores = self.instance.stores
            lasting_mw = storage.level_mwh.scaled(stores.discharge_efficiency / RESERVE_H)
            assembly.require("stored reserve", held_mw.take(stores.units) - lasting_mw, ceiling=0.0)

    def penalties(self) -> dict[str, Penalty]:
        # The reserve gives way before the lines and the load.
        return {RESERVE: Penalty(0.0, 0.1)}

    def cause(self, period: int, excess_mw: dict[str, Floats], x: Floats) -> Cause | None:
        short_mw = -float(excess_mw[RESERVE][0])
        if not short_mw:
            return None
        required_mw = self.instance.reserve_mw[period]
        most_mw = round(max(required_mw - short_mw, 0), 6)
        return Cause(
            f"The reserve is short by {number(short_mw)} MW: the fleet can hold at most "
            f"{number(most_mw)} of the {number(required_mw)} MW required. "
            "Lower the requirement or the demand, or raise reserve_max.",
            short_mw,
            errors.RESERVE,
        )
