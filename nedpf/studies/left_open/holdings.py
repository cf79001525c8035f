"""Which unit holds which reserve."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from nedpf.base.arrays import Floats
from nedpf.model.stores import RESERVE_H
from nedpf.program.builder import Builder
from nedpf.program.highs_run import minimise_by_highs
from nedpf.program.holdings import Holdings, Room, hold_products
from nedpf.program.linear import Linear
from nedpf.studies.left_open.first_levels import kept_of_the_first, starting_lower
from nedpf.verify.answer import Answer
from nedpf.verify.reserve import footroom_mw, headroom_mw


def with_best_holdings(answer: Answer, spare_mwh: Floats | None = None) -> Answer:
    """The cheapest that the outputs leave room for or, failing that, those that lack least.

    Each store may start up to `spare_mwh` lower than it does.
    """
    instance = answer.instance
    reserves = instance.reserves
    if reserves.is_headroom:
        return answer
    if spare_mwh is None:
        spare_mwh = np.zeros(len(instance.stores))
    builder = Builder(len(instance))
    room = Room(
        up_mw=_constant(headroom_mw(answer)),
        down_mw=_constant(footroom_mw(starting_lower(answer, spare_mwh))),
        running=_constant(np.ones(answer.p_mw.shape)),
        size=np.ones(len(answer.case.fleet), np.int64),
    )
    holdings = hold_products(builder, instance, room)
    lower_mwh = _lower_starts(builder, answer, holdings, spare_mwh) if spare_mwh.any() else None
    dearest = 1 + reserves.offer.max() + np.abs(reserves.paid).sum(axis=1).max()
    price = answer.case.short_reserve_price or 1e3 * dearest
    short_mw = builder.variables(len(reserves.table), lo=0.0, hi=np.inf, slope=price)
    counted_mw = holdings.counted_mw + short_mw
    if reserves.covers_each_unit:
        others_mw = counted_mw.take(np.zeros_like(room.size)) - holdings.up_mw
        builder.rows("reserve", others_mw, floor=answer.p_mw)
    else:
        builder.rows("reserve", counted_mw, floor=reserves.required_mw)
    found = minimise_by_highs(builder.build(np.zeros(len(instance))), math.inf)
    if not found:
        return answer
    if lower_mwh:
        answer = starting_lower(answer, lower_mwh.value(found.x)[0])
    return replace(answer, held_mw=holdings.value(found.x))


def _lower_starts(
    builder: Builder, answer: Answer, holdings: Holdings, spare_mwh: Floats
) -> Linear:
    """A MWh less at the start is room for downward reserve, and is lost to upward reserve."""
    stores = answer.instance.stores
    first_mwh = builder.variables(len(stores), lo=0.0, hi=spare_mwh)
    is_tied = np.arange(builder.periods)[:, None] > 0
    builder.rows("one start", (first_mwh - first_mwh.earlier(0.0)).scaled(is_tied), 0.0, 0.0)
    lower_mwh = first_mwh.scaled(kept_of_the_first(answer.instance))
    level_mwh = answer.levels.stored
    drawn_mwh = holdings.up_mw.take(stores.units).scaled(RESERVE_H / stores.discharge_efficiency)
    added_mwh = holdings.down_mw.take(stores.units).scaled(RESERVE_H * stores.charge_efficiency)
    for name, used_mwh, most_mwh in (
        ("stored reserve", drawn_mwh + lower_mwh, level_mwh),
        ("room for reserve", added_mwh - lower_mwh, stores.capacity_mwh - level_mwh),
    ):
        builder.rows(name, used_mwh, ceiling=np.where(spare_mwh > 0, most_mwh.clip(0.0), np.inf))
    return first_mwh


def _constant(values: Floats) -> Linear:
    return Linear(csr_array((values.size, 0)), values)
