"""An instance's units, unserved and store, as the kernels' arrays."""

from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.bellman.kernels.problem import Offers, Store, Supply
from nedpf.bellman.states import Group
from nedpf.model.instance import Instance
from nedpf.model.stores import RESERVE_H
from nedpf.program.units.segments import Segments

# A curved segment is replaced by so many tangents, which lie below it, so a bound stays true.
_TANGENTS = 8


class _Offer(NamedTuple):
    """A piece of output. Its arrays are by period."""

    mode: int
    width_mw: Floats
    price: Floats


def supply_of(instance: Instance, groups: list[Group], steep: float) -> Supply:
    """A reserve that may not fall short does so at the price `steep`."""
    segments = Segments(instance)
    reserve_max = np.nan_to_num(instance.case.fleet.reserve_max, nan=np.inf)
    if not instance.case.has_reserve:
        reserve_max = np.zeros(len(reserve_max))
    modes = 1 + sum(group.sections for group in groups)
    least_mw, least_cost, headroom_mw = np.zeros((3, len(instance), modes))
    from_reserve = []
    free = []
    for mode, unit, lo_mw, hi_mw in _ranges(instance, segments, groups):
        capacity_mw = instance.capacity_mw[:, unit]
        least_mw[:, mode] += lo_mw
        least_cost[:, mode] += _cost_at(segments, unit, lo_mw) * instance.available[:, unit]
        headroom_mw[:, mode] += np.minimum(capacity_mw - lo_mw, reserve_max[unit])
        # Up to here, more output leaves the unit's reserve at its most.
        knee_mw = np.clip(capacity_mw - reserve_max[unit], lo_mw, hi_mw)
        free += _offers(instance, segments, mode, unit, lo_mw, knee_mw)
        from_reserve += _offers(instance, segments, mode, unit, knee_mw, hi_mw)
    for unit in instance.stores.units.tolist():
        least_mw_of_store = np.full(len(instance), segments.least_mw[unit])
        idle_cost = _cost_at(segments, unit, least_mw_of_store)
        idle_cost -= least_mw_of_store * _discharge_price(instance, segments)
        least_cost[:, 0] += idle_cost * instance.available[:, unit]
    if unserved := instance.unserved:
        least_mw[:, 0] -= unserved.most_out_mw[:, 0]
        least_cost[:, 0] -= (unserved.most_out_mw * unserved.out_price)[:, 0]
        free.append(_Offer(0, unserved.most_out_mw[:, 0], unserved.out_price[:, 0]))
        free.append(_Offer(0, unserved.most_in_mw[:, 0], unserved.in_price[:, 0]))
    short_price = instance.case.short_reserve_price
    if short_price is None:
        short_price = steep
    return Supply(
        load_mw=np.array(instance.load_mw[:, 0], float),
        reserve_mw=np.array(instance.reserves.upward_mw, float),
        short_reserve_price=float(short_price) if instance.case.has_reserve else 0.0,
        least_mw=least_mw,
        least_cost=least_cost,
        headroom_mw=headroom_mw,
        from_reserve=_in_merit_order(from_reserve, len(instance)),
        free=_in_merit_order(free, len(instance)),
    )


def store_of(instance: Instance) -> Store:
    """An instance with none gets one that can do nothing."""
    stores = instance.stores
    if not stores:
        lo_mw, hi_mw, top_mw, price, inflow_mwh = np.zeros((5, len(instance)))
        return Store(0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 0.0, lo_mw, hi_mw, top_mw, price, inflow_mwh)
    (unit,) = stores.units
    step_h = instance.profile.step_h
    most_mwh = float(stores.capacity_mwh[0])
    reserve_per_mwh = float(stores.discharge_efficiency[0] / RESERVE_H)
    reserve_max_mw = np.fmin(instance.case.fleet.reserve_max[unit], most_mwh * reserve_per_mwh)
    return Store(
        least_mwh=float(stores.floor_mwh[0]),
        most_mwh=float(stores.floor_mwh[0]) + most_mwh,
        retention=float(stores.retention(step_h)[0]),
        drawn_h=float(step_h / stores.discharge_efficiency[0]),
        added_h=float(step_h * stores.charge_efficiency[0]),
        reserve_per_mwh=reserve_per_mwh,
        reserve_max_mw=float(reserve_max_mw),
        lo_mw=np.array(instance.limits.lo[:, unit]),
        hi_mw=np.array(instance.limits.hi[:, unit]),
        top_mw=np.array(instance.capacity_mw[:, unit]),
        price=_discharge_price(instance, Segments(instance)),
        inflow_mwh=stores.inflow_mw(instance.profile)[:, 0] * step_h,
    )


def _discharge_price(instance: Instance, segments: Segments) -> Floats:
    """By period. The store has one straight segment at most."""
    own = segments.unit == instance.stores.units[0]
    return np.full(len(instance), segments.slope[:, own].sum(axis=1))


def _ranges(
    instance: Instance, segments: Segments, groups: list[Group]
) -> list[tuple[int, int, Floats, Floats]]:
    """Each mode with a unit that runs in it, and that unit's least and most output by period."""
    lo_mw, hi_mw, _ = instance.limits
    apart = np.concatenate([instance.stores.units, *(group.units for group in groups)])
    always_on = np.setdiff1d(np.flatnonzero(instance.case.fleet.in_service), apart)
    ranges = [(0, unit, lo_mw[:, unit], hi_mw[:, unit]) for unit in always_on.tolist()]
    mode = 0
    for group in groups:
        unit = int(group.units[0])
        breaks_mw = segments.x0[segments.non_convex[segments.non_convex_unit == unit]]
        edges_mw = np.array([-np.inf, *breaks_mw, np.inf])[:, None]
        edges_mw = np.clip(edges_mw, lo_mw[:, unit], hi_mw[:, unit])
        for section in range(group.sections):
            mode += 1
            ranges.append((mode, unit, edges_mw[section], edges_mw[section + 1]))
    return ranges


def _cost_at(segments: Segments, unit: int, p_mw: Floats) -> Floats:
    own = segments.unit == unit
    taken_mw = np.clip(p_mw[:, None] - segments.x0[own], 0.0, segments.width_mw[own])
    mean_price = segments.slope[:, own] + segments.curvature[:, own] * taken_mw / 2
    return np.asarray(segments.least_cost[:, unit] + (taken_mw * mean_price).sum(axis=1))


def _offers(
    instance: Instance, segments: Segments, mode: int, unit: int, lo_mw: Floats, hi_mw: Floats
) -> list[_Offer]:
    """A unit's output between two limits, in straight pieces."""
    offers = []
    for k in np.flatnonzero(segments.unit == unit).tolist():
        slope = segments.slope[:, k]
        curvature = segments.curvature[:, k]
        first_mw, last_mw = np.clip([lo_mw, hi_mw] - segments.x0[k], 0.0, segments.width_mw[k])
        if not curvature.any():
            touch_mw = first_mw[None]
        elif instance.profile.market_price is None or instance.case.has_reserve:
            touch_mw = np.linspace(first_mw, last_mw, _TANGENTS)
        else:
            # A price taker's best output is known, and a tangent there is exact.
            best_mw = (instance.profile.market_price - slope) / np.maximum(curvature, 1e-100)
            touch_mw = np.array([first_mw, np.clip(best_mw, first_mw, last_mw), last_mw])
        # Two tangents of a parabola meet half-way between the points that they touch.
        edges_mw = np.vstack([first_mw, (touch_mw[:-1] + touch_mw[1:]) / 2, last_mw])
        for width_mw, at_mw in zip(np.diff(edges_mw, axis=0), touch_mw, strict=True):
            if width_mw.any():
                offers.append(_Offer(mode, width_mw, slope + curvature * at_mw))
    return offers


def _in_merit_order(offers: list[_Offer], periods: int) -> Offers:
    mode: Ints = np.array([offer.mode for offer in offers], np.int64)
    width_mw = np.empty((periods, len(offers)))
    price = np.empty((periods, len(offers)))
    for k, offer in enumerate(offers):
        width_mw[:, k] = offer.width_mw
        price[:, k] = offer.price
    order = np.argsort(price, axis=1, kind="stable")
    return Offers(
        mode[order], np.take_along_axis(width_mw, order, 1), np.take_along_axis(price, order, 1)
    )
