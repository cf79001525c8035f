"""The states of a whole fleet: one for each way of combining its groups' own."""

import math
from itertools import product

import numpy as np

from nedpf.base.arrays import Ints
from nedpf.bellman.kernels.problem import Graph
from nedpf.bellman.states import Group, group_of
from nedpf.model.instance import Instance
from nedpf.program.assemble import groups_of
from nedpf.program.units.segments import Segments

# Past this many, a period takes about as long as it does by windows.
_MOST_STATES = 1_000
_MOST_MOVE_COSTS = 20_000_000


def switching_groups(instance: Instance) -> list[Group] | None:
    """Of the units that choose, or pay for a start. None if they have too many states."""
    groups = groups_of(instance)
    breaks = np.bincount(Segments(instance).non_convex_unit, minlength=len(groups.of_unit))
    pays = instance.switching.costs_to_switch & instance.case.fleet.in_service
    has_states = (groups.decides | pays | (breaks > 0)) & instance.available.any(axis=0)
    found: list[Group] = []
    for leader in groups.leader[has_states[groups.leader]].tolist():
        units = np.flatnonzero(groups.of_unit == groups.of_unit[leader])
        room = _MOST_STATES // state_count(found)
        group = group_of(instance, groups, units, int(breaks[leader]) + 1, room)
        if group is None:
            return None
        found.append(group)
    if len(instance) * sum(len(group.moves) for group in found) > _MOST_MOVE_COSTS:
        return None
    return found


def state_count(groups: list[Group]) -> int:
    return math.prod(len(group.states) for group in groups)


def own_states(groups: list[Group]) -> Ints:
    """Indexed [state, group]."""
    return np.array(list(product(*(range(len(group.states)) for group in groups))), np.int64)


def first_states(groups: list[Group]) -> Ints:
    is_first = np.ones(state_count(groups), bool)
    for group, own in zip(groups, own_states(groups).T, strict=True):
        is_first &= np.isin(own, [group.number_of(way) for way in group.at_first])
    return np.flatnonzero(is_first)


def graph_of(instance: Instance, groups: list[Group]) -> Graph:
    """Mode 0 is that of the units with no states. Each group's sections follow, in order."""
    running = [np.ones((state_count(groups), 1))]
    costs = [np.zeros((len(instance), 0))]
    edges = []
    first = [0]
    move_number = 0
    for g, (group, own) in enumerate(zip(groups, own_states(groups).T, strict=True)):
        running.append(group.running()[own])
        costs.append(group.costs(instance))
        stride = state_count(groups[g + 1 :])
        for move in group.moves:
            before = group.number_of(move.before)
            shift = stride * (group.number_of(move.after) - before)
            edges += [(s, s + shift, move_number) for s in np.flatnonzero(own == before).tolist()]
            move_number += 1
        first.append(len(edges))
    source, target, move_of_edge = np.array(edges, np.int64).reshape(-1, 3).T.copy()
    return Graph(
        running=np.hstack(running),
        first=np.array(first, np.int64),
        source=source,
        target=target,
        move=move_of_edge,
        cost=np.ascontiguousarray(np.hstack(costs)),
    )
