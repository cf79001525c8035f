"""Which unit holds which reserve."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from nedpf.base.arrays import Floats
from nedpf.program.builder import Builder
from nedpf.program.highs_run import minimise_by_highs
from nedpf.program.holdings import Room, hold_products
from nedpf.program.linear import Linear
from nedpf.verify.answer import Answer
from nedpf.verify.reserve import footroom_mw, headroom_mw


def with_best_holdings(answer: Answer) -> Answer:
    """The cheapest that the outputs leave room for or, failing that, those that lack least."""
    instance = answer.instance
    reserves = instance.reserves
    if reserves.is_headroom:
        return answer
    builder = Builder(len(instance))
    room = Room(
        up_mw=_constant(headroom_mw(answer)),
        down_mw=_constant(footroom_mw(answer)),
        running=_constant(np.ones(answer.p_mw.shape)),
        size=np.ones(len(answer.case.fleet), np.int64),
    )
    holdings = hold_products(builder, instance, room)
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
    return replace(answer, held_mw=holdings.value(found.x)) if found else answer


def _constant(values: Floats) -> Linear:
    return Linear(csr_array((values.size, 0)), values)
