"""The states of a group of alike units, and its moves from one period's state to the next's."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, combinations_with_replacement, product
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.model.instance import Instance
from nedpf.model.switching import SAME_HOURS
from nedpf.program.units.committed.groups import Groups

OFF = -1
# Enough for some twenty alike units with no minimum times.
_MOST_MOVES = 2_500


class Status(NamedTuple):
    """All that a unit's future depends on.

    It runs in one convex `section` of its cost, or is `OFF`. It must stay on or off for `wait` more
    periods. `off_h` is infinite once a start can get no dearer.
    """

    section: int
    wait: int
    off_h: float = np.inf


# The statuses of a group's units. A state has them in order, since it is all one which has which.
Statuses = tuple[Status, ...]


class Move(NamedTuple):
    """`after` has what becomes of each status of `before`, in the same order."""

    before: Statuses
    after: Statuses


@dataclass(frozen=True, eq=False)
class Group:
    """`states` numbers them. Each of `at_first` is a way in which `units` may begin."""

    units: Ints
    sections: int
    states: dict[Statuses, int]
    moves: list[Move]
    at_first: list[Statuses]

    def number_of(self, statuses: Statuses) -> int:
        return self.states[tuple(sorted(statuses))]

    def running(self) -> Floats:
        """How many units run, indexed [state, section]."""
        section = np.array([[status.section for status in state] for state in self.states])
        return np.asarray((section[:, :, None] == np.arange(self.sections)).sum(axis=1), float)

    def costs(self, instance: Instance) -> Floats:
        """In $/h for one period, indexed [period, move]. Infinite where a move is barred."""
        changes = [Counter(zip(*move, strict=True)) for move in self.moves]
        unit = int(self.units[0])
        cost_of = {change: _cost_of(instance, unit, *change) for change in set(chain(*changes))}
        costs = [sum(n * cost_of[change] for change, n in own.items()) for own in changes]
        return np.asarray(np.column_stack(costs) / instance.profile.step_h)

    def sections_along(self, first_state: int, moves: Ints) -> Ints:
        """Each unit's section or `OFF`, indexed [period, unit]."""
        statuses = list(next(way for way in self.at_first if self.number_of(way) == first_state))
        sections = []
        for move in moves.tolist():
            in_order = sorted(range(len(statuses)), key=statuses.__getitem__)
            for unit, status in zip(in_order, self.moves[move].after, strict=True):
                statuses[unit] = status
            sections.append([status.section for status in statuses])
        return np.array(sections)


def _cost_of(instance: Instance, unit: int, before: Status, after: Status) -> Floats:
    """In $ by period, for one unit to go from one status to the next."""
    rules = instance.switching
    available = instance.available[:, unit]
    if after.section != OFF:
        start_cost = instance.start_cost(np.array([unit]), before.off_h)[:, 0]
        return np.where(available, start_cost * (before.section == OFF), np.inf)
    cost = np.zeros(len(instance))
    if before.section != OFF:
        # A trip is free, and waits for no minimum time.
        cost[available] = np.inf if before.wait else rules.stop_cost[unit]
    has_a_minimum = (instance.least_mw[:, instance.profile.capped == unit] > 0).any(axis=1)
    cost[has_a_minimum | (available & ~rules.may_stop[unit])] = np.inf
    return cost


def group_of(
    instance: Instance, groups: Groups, units: Ints, sections: int, most_states: int
) -> Group | None:
    """With every state that it can reach. None if those or its moves are too many."""
    rules = _Rules(instance, groups, units[0], sections)
    at_first = rules.at_first(units)
    states: dict[Statuses, int] = {}
    for way in at_first:
        states.setdefault(tuple(sorted(way)), len(states))
    moves = []
    queue = list(states)
    for before in queue:
        for after in rules.moves_from(before):
            moves.append(Move(before, after))
            state = tuple(sorted(after))
            if state not in states:
                states[state] = len(states)
                queue.append(state)
            if len(states) > most_states or len(moves) > _MOST_MOVES:
                return None
    return Group(units, sections, states, moves, at_first)


class _Rules:
    """Those of one unit, and of all that are like it."""

    def __init__(self, instance: Instance, groups: Groups, unit: int, sections: int) -> None:
        self._instance = instance
        self._groups = groups
        self._unit = unit
        self._sections = range(sections)
        self._trips = not instance.available[:, unit].all()
        # Past this many hours off, every start is of the last kind.
        after_h = instance.switching.after_h[:, unit]
        self._cold_h = after_h.max(initial=-np.inf, where=np.isfinite(after_h))

    def at_first(self, units: Ints) -> list[Statuses]:
        hours = self._instance.before.hours[units]
        if np.isnan(hours[0]):
            # Free units begin on or off, whichever is best, with no time to serve.
            ways = [Status(0, 0)]
            if self._groups.decides[self._unit] or self._trips:
                ways.append(self._off(0, 0.0))
            return list(combinations_with_replacement(ways, len(units)))
        waits = (self._groups.held_on | self._groups.held_off)[:, units].sum(axis=0)
        statuses = (
            Status(0, wait) if own_h > 0 else self._off(wait, -own_h)
            for own_h, wait in zip(hours.tolist(), waits.tolist(), strict=True)
        )
        return [tuple(statuses)]

    def moves_from(self, state: Statuses) -> Iterator[Statuses]:
        choices = [
            combinations_with_replacement(self._after(status), count)
            for status, count in Counter(state).items()
        ]
        return (tuple(chain(*choice)) for choice in product(*choices))

    def _after(self, status: Status) -> list[Status]:
        groups = self._groups
        unit = self._unit
        step_h = self._instance.profile.step_h
        wait = max(status.wait - 1, 0)
        if status.section == OFF:
            following = [self._off(wait, status.off_h + step_h)]
            if not status.wait:
                following += [Status(k, int(groups.min_up[unit]) - 1) for k in self._sections]
            return following
        following = [Status(k, wait) for k in self._sections]
        if self._trips or (groups.decides[unit] and not status.wait):
            following.append(self._off(int(groups.min_down[unit]) - 1, step_h))
        return following

    def _off(self, wait: int, off_h: float) -> Status:
        off_h = round(off_h, 12)
        is_cold = off_h > self._cold_h + SAME_HOURS
        return Status(OFF, wait, np.inf if is_cold else off_h)
