"""Branch and bound over the units' outputs.

A node is a box of outputs. Its bound is the merit order of each unit's envelope over the box,
which leaves few units off their curves: the box is cut across the worst.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nedpf.base.arrays import Floats, Ints, Record, Records
from nedpf.base.compiled import kernel
from nedpf.exact.boxes import (
    Box,
    Shapes,
    empty_box,
    fill_box,
    nearest_break,
    shapes_of,
    wrap_box,
)
from nedpf.exact.envelope import envelope_cost, hull_stack
from nedpf.exact.open_nodes import NODE, pop, push
from nedpf.exact.precedence import keep_order, ordered_pairs
from nedpf.exact.relaxation import Kron, delivered_mw, kron_of, relax
from nedpf.model.curves import EDGE_MW, Curves, balance_margin_mw, nearest_point
from nedpf.model.losses import LossFormula

# A node this near to the incumbent is closed. It is far finer than a proof needs, so that the
# answer is the optimum itself and not one of its neighbours.
_PRUNING_GAP = 1e-9
_MOST_NODES = 4_000_000
_STATE = np.dtype(
    [
        ("made", "i8"),
        ("waiting", "i8"),
        ("solved", "i8"),
        ("dive", "i8"),  # A child to take next, or −1.
        ("incumbent", "f8"),
        ("closed_bound", "f8"),  # The least bound of a closed node.
        # The nearest demands that boxes which miss the balance can meet.
        ("below", "f8"),
        ("above", "f8"),
    ]
)


class _Balance(NamedTuple):
    kron: Kron
    demand_mw: float
    margin_mw: float


class _Store(NamedTuple):
    """What outlasts a call. `state` has one record, and `p_mw` is the last node's answer."""

    nodes: Records
    heap: Ints
    state: Records
    p_mw: Floats
    incumbent_mw: Floats


class _Cut(NamedTuple):
    """Where to part a box, as in `NODE`, and whether the upper part is the more promising."""

    unit: int
    after_range: int
    mw: float
    upper_first: bool


class Tree:
    """The state of one branch and bound. `grow` advances it; the same calls give the same tree."""

    def __init__(self, curves: Curves, losses: LossFormula, demand_mw: float) -> None:
        kron = kron_of(losses, curves.p_max > curves.p_min)
        self._balance = _Balance(kron, float(demand_mw), float(balance_margin_mw(demand_mw)))
        self._shapes = shapes_of(curves)
        self._pairs = ordered_pairs(curves, kron)
        self._box = empty_box(self._shapes)
        self._nodes = _root()
        self._heap = np.zeros(1, np.int64)
        self._state = _first_state()
        self._p_mw = curves.p_min.copy()
        self.best_mw = np.full(len(curves), np.nan)

    @property
    def best(self) -> float:
        """The cost of `best_mw`, or infinity while no dispatch is known."""
        return float(self._state["incumbent"][0])

    @property
    def bound(self) -> float:
        state = self._state[0]
        bounds = [state["incumbent"], state["closed_bound"]]
        if state["waiting"] > 0:
            bounds.append(self._nodes["bound"][self._heap[0]])
        if state["dive"] >= 0:
            bounds.append(self._nodes["bound"][state["dive"]])
        return float(min(bounds))

    @property
    def nodes(self) -> int:
        return int(self._state["solved"][0])

    @property
    def is_closed(self) -> bool:
        return bool(self._state["waiting"][0] == 0 and self._state["dive"][0] < 0)

    @property
    def is_full(self) -> bool:
        return bool(self._state["made"][0] >= _MOST_NODES)

    @property
    def nearest_demands(self) -> tuple[float, float]:
        """For a closed tree with no dispatch: the nearest demands that have one."""
        return float(self._state["below"][0]), float(self._state["above"][0])

    def offer(self, p_mw: Floats, cost: float) -> bool:
        """Take a dispatch that was found elsewhere, if it is the best so far."""
        better = cost < self.best
        if better:
            self._state["incumbent"] = cost
            self.best_mw[:] = p_mw
        return better

    def grow(self, nodes: int) -> None:
        needed = int(self._state["made"][0]) + 2 * nodes
        if needed > len(self._nodes):
            size = max(needed, min(2 * needed, _MOST_NODES))
            self._nodes = _lengthened(self._nodes, size)
            self._heap = _lengthened(self._heap, size)
        store = _Store(self._nodes, self._heap, self._state, self._p_mw, self.best_mw)
        _grow(self._shapes, self._pairs, self._balance, self._box, store, nodes)


def _lengthened(values: NDArray[Any], size: int) -> NDArray[Any]:
    longer = np.zeros(size, values.dtype)
    longer[: len(values)] = values
    return longer


def _root() -> Records:
    nodes = np.zeros(1, NODE)
    nodes["parent"] = -1
    nodes["bound"] = -np.inf
    return nodes


def _first_state() -> Records:
    """Only the root is made, and it is the node to take next."""
    state = np.zeros(1, _STATE)
    state["made"] = 1
    state["dive"] = 0
    state["incumbent"] = np.inf
    state["closed_bound"] = np.inf
    state["below"] = -np.inf
    state["above"] = np.inf
    return state


@kernel
def _grow(
    shapes: Shapes, pairs: Records, balance: _Balance, box: Box, store: _Store, budget: int
) -> None:
    nodes, heap, states, p_mw, incumbent_mw = store
    kron, demand_mw, margin_mw = balance
    state = states[0]
    stack = hull_stack(shapes.first_arc[shapes.first])
    unit_bound = np.empty(len(p_mw))
    weights = np.empty(len(p_mw))
    while budget > 0 and (state.dive >= 0 or state.waiting > 0):
        node = state.dive
        state.dive = -1
        if node < 0:
            node = pop(heap, state.waiting, nodes)
            state.waiting -= 1
        if _prune(state, nodes[node].bound):
            continue
        budget -= 1
        state.solved += 1
        fill_box(box.limits, shapes.first, nodes, node)
        keep_order(box.limits, pairs)
        if not wrap_box(shapes, box, stack):
            continue
        if not _can_balance(box.spans, balance, state, unit_bound, weights):
            continue
        _, bound = relax(box.segments, box.spans, kron, demand_mw, False, p_mw, unit_bound)
        bound = max(bound, nodes[node].bound)
        cost, worst = _true_cost(shapes, box, p_mw, unit_bound)
        error_mw = abs(delivered_mw(kron, p_mw, weights) - demand_mw)
        if cost < state.incumbent and error_mw <= 10.0 * margin_mw:
            state.incumbent = cost
            for i in range(len(p_mw)):
                incumbent_mw[i] = p_mw[i]
        if worst < 0:
            state.closed_bound = min(state.closed_bound, bound)
        elif not _prune(state, bound):
            cut = _choose_cut(shapes, box, worst, p_mw[worst], unit_bound[worst])
            _branch(nodes, heap, state, node, bound, cut)


@kernel
def _prune(state: Record, bound: float) -> bool:
    """Close a node whose bound cannot beat the incumbent, and say whether it did."""
    if state.incumbent == np.inf:
        return False
    if bound < state.incumbent - _PRUNING_GAP * abs(state.incumbent):
        return False
    state.closed_bound = min(state.closed_bound, bound)
    return True


@kernel
def _can_balance(
    spans: Records, balance: _Balance, state: Record, corner: Floats, weights: Floats
) -> bool:
    """Whether a box can meet the demand. `corner` and `weights` are scratch space."""
    for i in range(len(spans)):
        corner[i] = spans[i].hi
    most = delivered_mw(balance.kron, corner, weights)
    for i in range(len(spans)):
        corner[i] = spans[i].lo
    least = delivered_mw(balance.kron, corner, weights)
    if most < balance.demand_mw - balance.margin_mw:
        state.below = max(state.below, most)
        return False
    if least > balance.demand_mw + balance.margin_mw:
        state.above = min(state.above, least)
        return False
    return True


@kernel
def _true_cost(shapes: Shapes, box: Box, p_mw: Floats, unit_bound: Floats) -> tuple[float, int]:
    """The outputs' cost, infinite with a unit in a gap, and the unit to branch on or −1."""
    total = 0.0
    worst = -1
    widest_gap = 0.0
    for i in range(len(p_mw)):
        held, cost = nearest_point(shapes.ranges, shapes.first[i], shapes.first[i + 1], p_mw[i])
        if abs(held - p_mw[i]) > EDGE_MW:
            cost = np.inf
        else:
            p_mw[i] = held
        total += cost
        gap = cost - unit_bound[i] - 1e-13 * abs(unit_bound[i])
        if gap > widest_gap:
            is_wide = box.spans[i].hi - box.spans[i].lo > 1e-9 * (1.0 + abs(held))
            if is_wide or nearest_break(shapes, box.limits[i], i, held) >= 0:
                worst = i
                widest_gap = gap
    return total, worst


@kernel
def _choose_cut(shapes: Shapes, box: Box, unit: int, p_mw: float, unit_bound: float) -> _Cut:
    # Gaps and jumps go first. A cut beside one would leave it in a box too narrow to price.
    after_range = nearest_break(shapes, box.limits[unit], unit, p_mw)
    if after_range >= 0:
        k = shapes.first[unit] + after_range
        middle = 0.5 * (shapes.ranges[k].hi + shapes.ranges[k + 1].lo)
        return _Cut(unit, after_range, middle, p_mw > middle)
    span = box.spans[unit]
    share = (p_mw - span.lo) / (span.hi - span.lo)
    _, cost = nearest_point(shapes.ranges, shapes.first[unit], shapes.first[unit + 1], p_mw)
    under = envelope_cost(box.segments, span, p_mw)
    if cost - under > under - unit_bound and 1e-6 < share < 1.0 - 1e-6:
        return _Cut(unit, after_range, p_mw, share > 0.5)
    # The bound on the losses is what is loose, and most of all at the far end of the box.
    far_end = span.lo if share > 0.5 else span.hi
    return _Cut(unit, after_range, 0.5 * (p_mw + far_end), share > 0.5)


@kernel
def _branch(
    nodes: Records, heap: Ints, state: Record, parent: int, bound: float, cut: _Cut
) -> None:
    # Diving finds good dispatches early and keeps the envelopes warm, but proves little.
    least = min(nodes[heap[0]].bound, bound) if state.waiting else bound
    dive = bound - least <= 0.1 * (state.incumbent - least)
    for upper in (False, True):
        child = nodes[state.made]
        child.parent = parent
        child.bound = bound
        child.unit = cut.unit
        child.after_range = cut.after_range
        child.mw = cut.mw
        child.upper = upper
        if dive and upper == cut.upper_first:
            state.dive = state.made
        else:
            push(heap, state.waiting, nodes, state.made)
            state.waiting += 1
        state.made += 1
