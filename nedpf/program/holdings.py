"""What each unit holds of each reserve product, within the room that it has."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from nedpf.base.arrays import Floats, Ints
from nedpf.model.instance import Instance
from nedpf.model.reserves import Reserves
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear


class Room(NamedTuple):
    """By unit. Each stands for `size` units that are alike, of which `running` are on."""

    up_mw: Linear
    down_mw: Linear
    running: Linear
    size: Ints


class Holdings(NamedTuple):
    """Item k of `mw` is what `unit[k]` holds of `product[k]`."""

    reserves: Reserves
    mw: Linear
    product: Ints
    unit: Ints

    @classmethod
    def of_all_headroom(cls, reserves: Reserves, headroom_mw: Linear) -> "Holdings":
        units = np.arange(len(reserves.offer))
        return cls(reserves, headroom_mw, np.zeros_like(units), units)

    def by_unit(self, products: Ints) -> Linear:
        """The sum of these products."""
        own = np.flatnonzero(np.isin(self.product, products))
        return self.mw.take(own).summed_into(self.unit[own], len(self.reserves.offer))

    @property
    def up_mw(self) -> Linear:
        return self.by_unit(np.flatnonzero(self.reserves.is_up))

    @property
    def down_mw(self) -> Linear:
        return self.by_unit(np.flatnonzero(~self.reserves.is_up))

    @property
    def counted_mw(self) -> Linear:
        """By requirement."""
        reserves = self.reserves
        counts = reserves.eligible[:, self.unit] & (reserves.product_of[:, None] == self.product)
        return self.mw.mapped(csr_array(counts.astype(float)))

    def value(self, x: Floats) -> Floats:
        """Indexed [period, product, unit]."""
        by_item = self.mw.value(x)
        held_mw = np.zeros((len(by_item), *self.reserves.may_hold.shape))
        held_mw[:, self.product, self.unit] = np.maximum(by_item, 0.0)
        return held_mw


def hold_products(builder: Builder, instance: Instance, room: Room) -> Holdings:
    """In each direction Σₖ rₖ ≤ the room, and Σ r of k and all quicker ones ≤ ramp·minutesₖ·u."""
    reserves = instance.reserves
    range_mw = np.maximum(instance.capacity_mw - instance.floor_mw, 0.0)
    in_time_mw = deliverable_mw(instance)
    has_room = (range_mw > 0).any(axis=0) & (room.size > 0)
    product, unit = np.nonzero(reserves.may_hold & has_room & (in_time_mw > 0))
    is_wanted = reserves.earned(reserves.is_wanted.astype(float))[:, product, unit] > 0
    most_mw = np.minimum(range_mw[:, unit], in_time_mw[product, unit]) * room.size[unit]
    held_mw = builder.variables(
        len(unit),
        lo=0.0,
        hi=np.where(is_wanted & instance.served[:, None], most_mw, 0.0),
        slope=reserves.offer[unit] - reserves.earned(reserves.paid)[:, product, unit],
    )
    holdings = Holdings(reserves, held_mw, product, unit)

    def keep_within(name: str, products: Ints, room_mw: Linear, may_bind: Floats) -> None:
        units = np.unique(unit[np.isin(product, products)])
        excess_mw = (holdings.by_unit(products) - room_mw).take(units)
        applies = instance.served[:, None] & (may_bind[:, units] > 0)
        builder.rows(name, excess_mw, ceiling=np.where(applies, 0.0, np.inf))

    keep_within("reserve up", np.flatnonzero(reserves.is_up), room.up_mw, range_mw)
    keep_within("reserve down", np.flatnonzero(~reserves.is_up), room.down_mw, range_mw)
    minutes = np.array([each.minutes for each in reserves.products])
    speeds = {(each.is_up, each.minutes): k for k, each in enumerate(reserves.products)}
    for k in speeds.values():
        quicker = np.flatnonzero((reserves.is_up == reserves.is_up[k]) & (minutes <= minutes[k]))
        ramp_mw = room.running.scaled(np.nan_to_num(in_time_mw[k], posinf=0.0))
        keep_within(f"reserve in time {k}", quicker, ramp_mw, range_mw - in_time_mw[k])
    return holdings


def deliverable_mw(instance: Instance) -> Floats:
    """How far each unit ramps in each product's minutes, indexed [product, unit]."""
    step_h = instance.profile.step_h
    rise_mw, fall_mw = instance.case.fleet.ramps_in(step_h)
    in_time_mw = np.full(instance.reserves.may_hold.shape, np.inf)
    for k, product in enumerate(instance.reserves.products):
        if product.minutes < np.inf:
            in_time_mw[k] = (rise_mw if product.is_up else fall_mw) * product.minutes / 60 / step_h
    return in_time_mw
