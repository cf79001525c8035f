"""The best trade between two units over all periods, by dynamic programming."""

import math

from nedpf.base.arrays import Record
from nedpf.base.compiled import kernel, kernel_inline, kernel_part
from nedpf.model.curves import EDGE_MW
from nedpf.search.dynamic.choices import list_choices, unit_cost
from nedpf.search.dynamic.state import Problem, TradeState


@kernel
def sweep(
    problem: Problem, state: TradeState, step_mw: float, least_gain: float, most: int
) -> bool:
    """Let each stale pair trade, for at most so many trades. True if none is left stale."""
    n = len(state.is_stale)
    last_trade = state.trades[0] + most
    is_moving = True
    while is_moving:
        is_moving = False
        for i in range(n):
            for j in range(i + 1, n):
                if not state.is_stale[i, j]:
                    continue
                if state.trades[0] >= last_trade:
                    return False
                if j < n - 1 or problem.prices_unserved or _is_short(state):
                    is_moving |= _trade(problem, state, i, j, step_mw, least_gain)
                state.is_stale[i, j] = 0
    return True


@kernel
def total_cost(problem: Problem, state: TradeState) -> float:
    """The sum of the periods' costs in $/h, with any penalty."""
    cost = 0.0
    for t in range(len(state.p_mw)):
        for i in range(len(state.is_stale)):
            cost += unit_cost(problem, t, i, state.p_mw[t, i])
    return cost


@kernel_inline
def _is_short(state: TradeState) -> bool:
    for t in range(len(state.p_mw)):  # noqa: SIM110 (no any in Numba)
        if abs(state.p_mw[t, -1]) > EDGE_MW:
            return True
    return False


@kernel_part
def _trade(
    problem: Problem, state: TradeState, i: int, j: int, step_mw: float, least: float
) -> bool:
    """Take the cheapest path that keeps both units' ramps, and say whether it gained."""
    state.trades[0] += 1
    periods = len(state.p_mw)
    staying = 0.0
    for t in range(periods):
        list_choices(problem, state, t, i, j, step_mw)
        staying += state.choices[t, 0].cost
        for k in range(state.counts[t]):
            _reach(problem, state, t, i, j, state.choices[t, k])
    best = 0
    for k in range(state.counts[periods - 1]):
        if state.choices[periods - 1, k].cost < state.choices[periods - 1, best].cost:
            best = k
    if not state.choices[periods - 1, best].cost < staying - least:
        return False
    for t in range(periods - 1, -1, -1):
        choice = state.choices[t, best]
        state.p_mw[t, i] = choice.own
        state.p_mw[t, j] = choice.slack
        best = choice.previous
    for k in range(len(state.is_stale)):
        state.is_stale[i, k] = state.is_stale[k, i] = 1
        state.is_stale[j, k] = state.is_stale[k, j] = 1
    return True


@kernel_inline
def _reach(problem: Problem, state: TradeState, t: int, i: int, j: int, choice: Record) -> None:
    """Add the cost of the cheapest earlier choice that is within both ramps."""
    own_lo = choice.own - problem.rise_mw[t, i] - EDGE_MW
    own_hi = choice.own + problem.fall_mw[t, i] + EDGE_MW
    slack_lo = choice.slack - problem.rise_mw[t, j] - EDGE_MW
    slack_hi = choice.slack + problem.fall_mw[t, j] + EDGE_MW
    if t == 0:
        own, slack = problem.before_mw[i], problem.before_mw[j]
        if own < own_lo or own > own_hi or slack < slack_lo or slack > slack_hi:
            choice.cost = math.inf
        return
    least = math.inf
    previous = 0
    for k in range(state.counts[t - 1]):
        earlier = state.choices[t - 1, k]
        # Without branches, which are most of this loop's time.
        is_best = (own_lo <= earlier.own) & (earlier.own <= own_hi) & (earlier.cost < least)
        is_best &= (slack_lo <= earlier.slack) & (earlier.slack <= slack_hi)
        least = earlier.cost if is_best else least
        previous = k if is_best else previous
    choice.cost += least
    choice.previous = previous
