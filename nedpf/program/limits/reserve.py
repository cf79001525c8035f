"""Reserves: each unit holds some of its room, and together they meet each requirement."""

from dataclasses import replace

import numpy as np

from nedpf.base import errors
from nedpf.base.arrays import Floats
from nedpf.base.words import listing, number
from nedpf.model.case import Case
from nedpf.model.instance import Instance
from nedpf.model.notes import GRAVE, Note
from nedpf.model.reserves import eligibility
from nedpf.model.result import RESERVE_PRICE
from nedpf.model.stores import RESERVE_H
from nedpf.program.assembly import Assembly
from nedpf.program.holdings import Holdings, Room, deliverable_mw, hold_products
from nedpf.program.limits.limit import Cause, Duals, Limit, Penalty
from nedpf.program.limits.storage import Storage

RESERVE = "reserve"


class Reserve(Limit):
    """Σ r + short ≥ each requirement or, to cover each unit i, Σ r − rᵢ + short ≥ pᵢ.

    The units say how much room each has. `short_mw` is there if it has a price.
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
        reserves = instance.reserves
        fleet = instance.case.fleet
        if reserves.covers_each_unit:
            return Limit.unit_data(instance)
        if reserves.is_headroom:
            return fleet.reserve_max
        # Beside a unit that starts low, the others of its group would hold more than their share.
        rules = instance.switching
        is_uneven = np.minimum(rules.start_mw, rules.stop_mw) < fleet.curves.p_max
        own = np.where(is_uneven, np.arange(len(fleet)), -1)
        cap_mw = np.nan_to_num(fleet.reserve_max, nan=np.inf)
        data = np.vstack([own, cap_mw, reserves.offer, reserves.eligible, deliverable_mw(instance)])
        return np.unique(data, axis=1, return_inverse=True)[1].ravel().astype(float)

    @staticmethod
    def priced_items(case: Case) -> int:
        return len(case.reserves) if case.holds_products else 1

    @staticmethod
    def left_out(case: Case) -> list[str]:
        if case.reserves and not case.holds_products:
            names = listing((row.name for row in case.reserves), 7)
            return [
                f"The table of reserves is left out: {names}. To apply it, choose reserve products "
                "(--reserve products)."
            ]
        if unknown := eligibility(case).unknown:
            text = f"The table of reserves names {listing(unknown, 6)}, which no unit answers to."
            return [Note(text, weight=GRAVE)]
        return []

    def add_rows(self, assembly: Assembly) -> None:
        instance = self.instance
        reserves = instance.reserves
        builder = assembly.builder
        self.holdings = self._holdings(assembly)
        assembly.reserve_mw = up_mw = self.holdings.up_mw
        counted_mw = self.holdings.counted_mw
        required_mw = reserves.required_mw
        curves = instance.case.curves
        ample_mw = required_mw + np.abs([curves.p_min, curves.p_max]).sum() + 1
        self.short_mw = None
        if (price := instance.case.short_reserve_price) is not None:
            most_mw = np.where(instance.served[:, None] & reserves.is_wanted, ample_mw, 0.0)
            self.short_mw = builder.variables(len(reserves.table), lo=0.0, hi=most_mw, slope=price)
            counted_mw += self.short_mw
        if reserves.covers_each_unit:
            # One variable for the total keeps each unit's row short.
            cover_mw = builder.variables(1, lo=0.0, hi=2 * ample_mw)
            builder.rows("total reserve", counted_mw - cover_mw, floor=0.0, ceiling=0.0)
            others_mw = cover_mw.take(np.zeros(len(curves), np.int64)) - up_mw
            assembly.require(RESERVE, others_mw - assembly.p_mw, 0.0)
        else:
            assembly.require(RESERVE, counted_mw, np.where(required_mw > 0, required_mw, -np.inf))
        if storage := assembly.find(Storage):
            self._keep_within_the_levels(assembly, storage)

    def _holdings(self, assembly: Assembly) -> Holdings:
        instance = self.instance
        units = assembly.units
        up_mw = units.hold_reserve(assembly.p_mw)
        if instance.reserves.is_headroom:
            return Holdings.of_all_headroom(instance.reserves, up_mw)
        down_mw = assembly.p_mw - units.running.scaled(instance.floor_mw)
        room = Room(up_mw, down_mw, units.running, units.size)
        return hold_products(assembly.builder, instance, room)

    def _keep_within_the_levels(self, assembly: Assembly, storage: Storage) -> None:
        stores = self.instance.stores
        lasting_mw = storage.level_mwh.scaled(stores.discharge_efficiency / RESERVE_H)
        up_mw = self.holdings.up_mw.take(stores.units)
        assembly.require("stored reserve", up_mw - lasting_mw, ceiling=0.0)
        if not self.instance.reserves.is_up.all():
            down_mw = self.holdings.down_mw.take(stores.units)
            filled_mwh = storage.level_mwh + down_mw.scaled(stores.charge_efficiency * RESERVE_H)
            can_spill = stores.can_spill(self.instance.profile)
            most_mwh = np.where(can_spill, np.inf, stores.capacity_mwh)
            assembly.require("room for reserve", filled_mwh, ceiling=most_mwh)

    def prices(self, duals: Duals) -> Floats:
        reserves = self.instance.reserves
        if reserves.covers_each_unit:
            return duals.of_them_all(RESERVE)
        return duals.of_each_floor(RESERVE) + reserves.paid

    def penalties(self) -> dict[str, Penalty]:
        # The reserve gives way before the lines and the load.
        return {RESERVE: Penalty(0.0, 0.1 / len(self.instance.reserves.table))}

    def cause(self, period: int, excess_mw: dict[str, Floats], x: Floats) -> Cause | None:
        reserves = self.instance.reserves
        each_mw = -excess_mw[RESERVE]
        if not each_mw.any():
            return None
        if self.instance.case.holds_products:
            required_mw = reserves.required_mw[period]
            needs = (
                f"{number(each_mw[k])} of the {number(required_mw[k])} MW of {row.name}"
                for k, row in enumerate(reserves.table)
                if each_mw[k]
            )
            text = (
                f"The reserves cannot all be held. The least shortfall is {listing(needs, 7)}. "
                "Lower the requirement, or give it more units or more minutes."
            )
            return Cause(text, float(each_mw.sum()), errors.RESERVE)
        short_mw = float(each_mw.max())
        if reserves.covers_each_unit:
            name = self.instance.case.fleet.labels[each_mw.argmax()]
            text = (
                f"The reserve is short by {number(short_mw)} MW: the other units cannot cover the "
                f"loss of {name}. Lower the demand, or add capacity."
            )
            return Cause(text, short_mw, errors.RESERVE)
        whole_mw = reserves.required_mw[period, 0]
        most_mw = round(max(whole_mw - short_mw, 0), 6)
        return Cause(
            f"The reserve is short by {number(short_mw)} MW: the fleet can hold at most "
            f"{number(most_mw)} of the {number(whole_mw)} MW required. "
            "Lower the requirement or the demand, or raise reserve_max.",
            short_mw,
            errors.RESERVE,
        )
