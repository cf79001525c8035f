"""What one period costs with some units running, as a line over what the store does."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.compiled import kernel, kernel_part
from nedpf.bellman.kernels.polylines import NEAR, X, Y, append, convolved, value_at
from nedpf.bellman.kernels.problem import Offers, Store, Supply


@kernel_part
def _next_offer(offers: Offers, t: int, running: Floats, k: int) -> tuple[int, float, float]:
    """The first piece after k that is on offer, with its MW and its price."""
    for piece in range(k + 1, offers.mode.shape[1]):
        width_mw = running[offers.mode[t, piece]] * offers.width_mw[t, piece]
        if width_mw > 0:
            return piece, width_mw, offers.price[t, piece]
    return k, 0.0, np.inf


@kernel
def merit_order(
    supply: Supply, t: int, running: Floats, top_mw: float, lasting_mw: float
) -> Floats:
    """The cost of the rest of the load, over the store's output p.

    The store holds min(`lasting_mw`, `top_mw` − p) of reserve. So what is short is the greatest of
    0, `short_of_energy` and `short_of_power`. Output from reserve raises the first, and free output
    lowers the second. Taking the cheaper next MW at each step is still exact.
    """
    p_mw = supply.load_mw[t]
    lacking_mw = supply.reserve_mw[t]
    cost = 0.0
    for mode in range(len(running)):
        p_mw -= running[mode] * supply.least_mw[t, mode]
        lacking_mw -= running[mode] * supply.headroom_mw[t, mode]
        cost += running[mode] * supply.least_cost[t, mode]
    short_of_energy = lacking_mw - lasting_mw
    short_of_power = lacking_mw - (top_mw - p_mw)
    penalty = supply.short_reserve_price

    line = np.empty((supply.from_reserve.mode.shape[1] + supply.free.mode.shape[1] + 5, 2))
    i, held_mw, held_price = _next_offer(supply.from_reserve, t, running, -1)
    j, free_mw, free_price = _next_offer(supply.free, t, running, -1)
    first = len(line)
    while True:
        short_mw = max(short_of_energy, short_of_power, 0.0)
        first -= 1
        line[first, X] = p_mw
        line[first, Y] = cost + penalty * short_mw
        if held_mw == 0 and free_mw == 0:
            return line[first:]
        spare_mw = short_mw - short_of_energy
        relief_mw = short_mw - max(short_of_energy, 0.0)
        next_held = held_price if spare_mw > NEAR else held_price + penalty
        next_free = free_price - penalty if relief_mw > NEAR else free_price
        if next_held < next_free:
            step_mw = min(held_mw, spare_mw) if spare_mw > NEAR else held_mw
            cost += step_mw * held_price
            short_of_energy += step_mw
            held_mw -= step_mw
            if held_mw == 0:
                i, held_mw, held_price = _next_offer(supply.from_reserve, t, running, i)
        else:
            step_mw = min(free_mw, relief_mw) if relief_mw > NEAR else free_mw
            cost += step_mw * free_price
            short_of_power -= step_mw
            free_mw -= step_mw
            if free_mw == 0:
                j, free_mw, free_price = _next_offer(supply.free, t, running, j)
        p_mw -= step_mw


@kernel_part
def _add_output(
    line: Floats, count: int, store: Store, t: int, p_mw: float, others_cost: float
) -> int:
    if p_mw > 0:
        return append(line, count, p_mw * store.drawn_h, others_cost + p_mw * store.price[t])
    return append(line, count, p_mw * store.added_h, others_cost)


@kernel
def cost_by_draw(others: Floats, store: Store, t: int) -> Floats:
    """From the merit order, over the MWh that the store's output takes from its level."""
    lo_mw = max(store.lo_mw[t], others[0, X])
    hi_mw = min(store.hi_mw[t], others[-1, X])
    line = np.empty((len(others) + 3, 2))
    if lo_mw > hi_mw + NEAR:
        return line[:0]
    count = _add_output(line, 0, store, t, lo_mw, value_at(others, lo_mw, 0.0))
    last_mw = lo_mw
    for k in range(len(others)):
        p_mw = min(others[k, X], hi_mw)
        if p_mw > last_mw:
            if last_mw < 0 < p_mw:
                count = _add_output(line, count, store, t, 0.0, value_at(others, 0.0, 0.0))
            count = _add_output(line, count, store, t, p_mw, value_at(others, p_mw, 0.0))
            last_mw = p_mw
    return line[:count]


@kernel
def inflow_line(inflow_mwh: float) -> Floats:
    """As a draw. Any of it may be spilled."""
    line = np.zeros((2, 2))
    line[0, X] = -inflow_mwh
    return line if inflow_mwh > 0 else line[1:]


@kernel
def cost_by_fall(by_draw: Floats, inflow_mwh: float, steep: float) -> Floats:
    """Over the fall in level, which is the draw less the inflow that is kept."""
    if inflow_mwh == 0 or len(by_draw) == 0:
        return by_draw
    lo = by_draw[0, X] - inflow_mwh
    return convolved(by_draw, inflow_line(inflow_mwh), lo, by_draw[-1, X], steep)
