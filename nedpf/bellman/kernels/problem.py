"""A small system as the kernels take it. Costs are in $/h, and those by period come first."""

from typing import NamedTuple

from nedpf.base.arrays import Floats, Ints


class Offers(NamedTuple):
    """Pieces of output in rising order of price, indexed [period, piece].

    Each unit that runs in a piece's `mode` offers `width_mw` of it.
    """

    mode: Ints
    width_mw: Floats
    price: Floats


class Supply(NamedTuple):
    """All but the store. A mode is a way in which some alike units run, at a convex cost.

    `least_mw`, with the cost and the reserve at that output, is indexed [period, mode]. More output
    comes from `from_reserve`, each MW of which is a MW less of reserve, or else from `free`.
    """

    load_mw: Floats
    reserve_mw: Floats
    short_reserve_price: float
    least_mw: Floats
    least_cost: Floats
    headroom_mw: Floats
    from_reserve: Offers
    free: Offers


class Store(NamedTuple):
    """Arrays are by period. `price` is that of discharge, and `top_mw` caps output plus reserve.

    It draws `drawn_h` MWh from its level for each MW out, and adds `added_h` for each MW in. Each
    MWh above `least_mwh` lets it hold `reserve_per_mwh` MW of reserve, up to `reserve_max_mw`.
    """

    least_mwh: float
    most_mwh: float
    retention: float
    drawn_h: float
    added_h: float
    reserve_per_mwh: float
    reserve_max_mw: float
    lo_mw: Floats
    hi_mw: Floats
    top_mw: Floats
    price: Floats
    inflow_mwh: Floats


class Graph(NamedTuple):
    """The units' states, and the edges between one period's and the next's.

    The groups move in turn, and group g owns the edges from `first[g]` to `first[g + 1]`. An edge
    costs `cost[period, move[edge]]`, which is infinite where it is barred. `running[state, mode]`
    counts units.
    """

    running: Floats
    first: Ints
    source: Ints
    target: Ints
    move: Ints
    cost: Floats


class Problem(NamedTuple):
    """`steep` is the price in $/MWh of a level that cannot be kept, which keeps costs continuous.

    A cost to go is thinned by `rounding`, and if it still has over `most_points`, by `tolerance` or
    more. The store's reserve is taken in `bands` of its level: at the top of each where the
    problem `is_relaxed`, which gives a bound, and else at the bottom, which gives a schedule.
    """

    supply: Supply
    store: Store
    graph: Graph
    steep: float
    rounding: float
    tolerance: float
    most_points: int
    bands: int
    is_relaxed: bool
