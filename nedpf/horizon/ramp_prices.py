"""A lower bound for ramps on any costs: a price stands in for each ramp, and the periods part."""

import math
import time
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.exact.tree import Tree
from nedpf.horizon.dynamic_problem import losses_of
from nedpf.model.case import Case
from nedpf.model.result import PROVED_GAP
from nedpf.search.dynamic.state import Problem

_MOST_ROUNDS = 40


class Relaxed(NamedTuple):
    """`p_mw` is NaN in a period for which nothing was found."""

    bound: float
    p_mw: Floats
    nodes: int


def each_by_itself(cases: Mapping[int, Case], surcharge: Floats, most_nodes: int) -> Relaxed:
    """A tree's bound holds however soon it is stopped."""
    p_mw = np.full(surcharge.shape, np.nan)
    bound = 0.0
    nodes = 0
    for t, case in cases.items():
        assert case.demand_mw is not None
        units = len(case.fleet)
        tree = Tree(case.curves.surcharged(surcharge[t, :units]), losses_of(case), case.demand_mw)
        tree.grow(most_nodes)
        bound += tree.bound
        nodes += tree.nodes
        if math.isfinite(tree.best):
            p_mw[t] = np.pad(tree.best_mw, (0, surcharge.shape[1] - units))
        progress.report("Raising the lower bound.", 1.0)
    return Relaxed(bound, p_mw, nodes)


def priced_bound(
    cases: Mapping[int, Case], problem: Problem, cost: float, nodes: int, deadline: float
) -> float:
    """By subgradient steps towards `cost`, in about so many nodes. Any prices give a true bound."""
    is_served = np.isin(np.arange(len(problem.first)), list(cases))[:, None]
    is_tied = is_served & np.vstack(
        [~np.isnan(problem.before_mw), is_served[:-1].repeat(len(problem.before_mw), 1)]
    )
    rise_mw = np.where(is_tied, problem.rise_mw, np.inf)
    fall_mw = np.where(is_tied, problem.fall_mw, np.inf)
    before_mw = np.nan_to_num(problem.before_mw)
    price = np.zeros(rise_mw.shape)
    best = -math.inf
    boldness = 0.25
    most_nodes = max(nodes // (8 * len(cases)), 1)
    for _ in range(_MOST_ROUNDS):
        relaxed = each_by_itself(cases, -np.diff(price, axis=0, append=0.0), most_nodes)
        limit_mw = np.select([price > 0, price < 0], [rise_mw, -fall_mw], 0.0)
        bound = relaxed.bound - float((price * limit_mw).sum() + price[0] @ before_mw)
        boldness *= 1.0 if bound > best else 0.7
        best = max(best, bound)
        change_mw = np.diff(relaxed.p_mw, axis=0, prepend=before_mw[None])
        limit_mw = np.where(price == 0, np.clip(change_mw, -fall_mw, rise_mw), limit_mw)
        excess_mw = np.nan_to_num(change_mw - limit_mw)
        nodes -= relaxed.nodes
        is_proved = cost - best <= PROVED_GAP * abs(cost)
        if is_proved or nodes <= 0 or not excess_mw.any() or time.monotonic() > deadline:
            break
        moved = price + boldness * (cost - bound) / np.square(excess_mw).sum() * excess_mw
        price = np.where(moved * price < 0, 0.0, moved)
    return best
