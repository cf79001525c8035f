"""The cost to go, from the last period back to the first, and then the path that it points to.

With the units in state s and the level at e before period t, and e' the level after it:

V(t, s, e) = min over s', e' of switching(t, s, s') + running(t, s', retention·e − e')
             + V(t + 1, s', e')
"""

from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.base.compiled import kernel
from nedpf.bellman.kernels.period import cost_by_draw, cost_by_fall, inflow_line, merit_order
from nedpf.bellman.kernels.polylines import (
    X,
    Y,
    append,
    best_split,
    convolved,
    lower,
    over,
    thinned,
)
from nedpf.bellman.kernels.problem import Graph, Problem


class Lines(NamedTuple):
    """Many lines end to end. Line k is `points[first[k]:first[k + 1]]`."""

    points: Floats
    first: Ints


class Path(NamedTuple):
    """By period: each group's move, and the store's draw and its level at the end."""

    moves: Ints
    draw_mwh: Floats
    level_mwh: Floats


@kernel
def _packed(lines: list[Floats]) -> Lines:
    first = np.zeros(len(lines) + 1, np.int64)
    for k in range(len(lines)):
        first[k + 1] = first[k] + len(lines[k])
    points = np.empty((first[-1], 2))
    for k, line in enumerate(lines):
        for i in range(len(line)):
            points[first[k] + i, X] = line[i, X]
            points[first[k] + i, Y] = line[i, Y]
    return Lines(points, first)


@kernel
def _bands(problem: Problem, t: int, state: int) -> list[tuple[float, float, Floats]]:
    """Ranges of the level after period t, each with the period's cost by draw if it ends there."""
    store = problem.store
    running = problem.graph.running[state]
    useful_mw = min(store.reserve_max_mw, problem.supply.reserve_mw[t])
    lo = store.least_mwh
    bands = []
    if useful_mw > 0:
        step_mw = useful_mw / problem.bands
        for band in range(problem.bands):
            hi = min(lo + step_mw / store.reserve_per_mwh, store.most_mwh)
            lasting_mw = step_mw * (band + problem.is_relaxed)
            others = merit_order(problem.supply, t, running, store.top_mw[t], lasting_mw)
            bands.append((lo, hi, cost_by_draw(others, store, t)))
            lo = hi
    others = merit_order(problem.supply, t, running, store.top_mw[t], useful_mw)
    bands.append((lo, store.most_mwh, cost_by_draw(others, store, t)))
    return bands


@kernel
def _with_running(problem: Problem, t: int, state: int, after: Floats) -> Floats:
    """The cost of period t in a state, and all that follows, over the level before it."""
    store = problem.store
    lo = store.retention * store.least_mwh
    hi = store.retention * store.most_mwh
    least = after[:0]
    if len(after) == 0:
        return least
    for band_lo, band_hi, by_draw in _bands(problem, t, state):
        if len(by_draw):
            by_fall = cost_by_fall(by_draw, store.inflow_mwh[t], problem.steep)
            in_band = over(after, band_lo, band_hi, problem.steep)
            least = lower(least, convolved(in_band, by_fall, lo, hi, problem.steep), 0.0)
    if len(least) == 0:
        return least
    count = 0
    for k in range(len(least)):
        count = append(least, count, least[k, X] / store.retention, least[k, Y])
    return over(least[:count], store.least_mwh, store.most_mwh, problem.steep)


@kernel
def _with_switching(graph: Graph, t: int, lines: list[Floats]) -> list[Floats]:
    for group in range(len(graph.first) - 1):
        before = [line[:0] for line in lines]
        for edge in range(graph.first[group], graph.first[group + 1]):
            cost = graph.cost[t, graph.move[edge]]
            after = lines[graph.target[edge]]
            if cost < np.inf and len(after):
                before[graph.source[edge]] = lower(before[graph.source[edge]], after, cost)
        lines = before
    return lines


@kernel
def _within_budget(problem: Problem, line: Floats) -> Floats:
    if len(line) <= 2:
        return line
    thin = thinned(line, problem.rounding)
    tolerance = problem.tolerance
    while len(thin) > problem.most_points:
        thin = thinned(line, tolerance)
        tolerance *= 2
    return thin


@kernel
def go_back(problem: Problem, first: int, end: int, at_end: Lines) -> tuple[Lines, Lines]:
    """Each state's cost to go before period `first`, and those after each period, last first."""
    states = len(problem.graph.running)
    lines = [at_end.points[at_end.first[s] : at_end.first[s + 1]] for s in range(states)]
    kept = lines[:0]
    for t in range(end - 1, first - 1, -1):
        for state in range(states):
            kept.append(lines[state])
            lines[state] = _with_running(problem, t, state, lines[state])
        lines = _with_switching(problem.graph, t, lines)
        for state in range(states):
            lines[state] = _within_budget(problem, lines[state])
    return _packed(lines), _packed(kept)


@kernel
def _reachable(graph: Graph, t: int, state: int) -> tuple[Floats, Ints]:
    """What it costs to switch to each state, and the edge into it by group and state."""
    states = len(graph.running)
    groups = len(graph.first) - 1
    cost = np.full((groups + 1, states), np.inf)
    cost[0, state] = 0.0
    came_by = np.zeros((groups, states), np.int64)
    for group in range(groups):
        for edge in range(graph.first[group], graph.first[group + 1]):
            total = cost[group, graph.source[edge]] + graph.cost[t, graph.move[edge]]
            if total < cost[group + 1, graph.target[edge]]:
                cost[group + 1, graph.target[edge]] = total
                came_by[group, graph.target[edge]] = edge
    return cost[groups], came_by


@kernel
def _best_step(
    problem: Problem, t: int, state: int, level_mwh: float, after: Floats
) -> tuple[float, float, float]:
    """The least cost from period t on in a state, with the store's draw and its next level."""
    left_mwh = problem.store.retention * level_mwh
    inflow_mwh = problem.store.inflow_mwh[t]
    best = (np.inf, 0.0, 0.0)
    for lo, hi, by_draw in _bands(problem, t, state):
        if len(by_draw):
            by_fall = cost_by_fall(by_draw, inflow_mwh, problem.steep)
            cost, next_mwh = best_split(over(after, lo, hi, problem.steep), by_fall, left_mwh)
            if cost < best[0]:
                _, draw_mwh = best_split(by_draw, inflow_line(inflow_mwh), left_mwh - next_mwh)
                best = (cost, draw_mwh, min(max(next_mwh, lo), hi))
    return best


@kernel
def go_forward(
    problem: Problem, first: int, end: int, kept: Lines, state: int, level_mwh: float, path: Path
) -> int:
    """Fill in these periods of the path. Returns the state after them, or −1 at a dead end."""
    graph = problem.graph
    states = len(graph.running)
    for t in range(first, end):
        switching, came_by = _reachable(graph, t, state)
        least = np.inf
        for target in range(states):
            k = (end - 1 - t) * states + target
            after = kept.points[kept.first[k] : kept.first[k + 1]]
            if switching[target] < np.inf and len(after):
                cost, draw_mwh, next_mwh = _best_step(problem, t, target, level_mwh, after)
                if switching[target] + cost < least:
                    least = switching[target] + cost
                    state = target
                    path.draw_mwh[t] = draw_mwh
                    path.level_mwh[t] = next_mwh
        if least == np.inf:
            return -1
        level_mwh = path.level_mwh[t]
        reached = state
        for group in range(len(came_by) - 1, -1, -1):
            edge = came_by[group, reached]
            path.moves[t, group] = graph.move[edge]
            reached = graph.source[edge]
    return state
