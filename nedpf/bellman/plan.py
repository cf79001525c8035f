"""Which units to run, and a bound on the cost of any schedule. No clock decides anything here."""

from collections import deque
from typing import NamedTuple

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Bools, Ints
from nedpf.bellman.graph import first_states, graph_of, own_states, switching_groups
from nedpf.bellman.kernels.passes import Lines, Path, go_back, go_forward
from nedpf.bellman.kernels.polylines import Y, over
from nedpf.bellman.kernels.problem import Problem
from nedpf.bellman.states import OFF, Group
from nedpf.bellman.supply import store_of, supply_of
from nedpf.model.instance import Instance
from nedpf.program.limits import limits_of
from nedpf.program.limits.balance import Balance
from nedpf.program.limits.capacity import Capacity
from nedpf.program.limits.lost_load import LostLoad
from nedpf.program.limits.minimums import Minimums
from nedpf.program.limits.ramps import Ramping
from nedpf.program.limits.reserve import Reserve
from nedpf.program.limits.storage import Storage
from nedpf.program.limits.switching import MinimumDown, MinimumUp, MustRun
from nedpf.program.units.segments import Segments

_KEPT_LIMITS = {
    Balance,
    Capacity,
    LostLoad,
    MinimumDown,
    Minimums,
    MinimumUp,
    MustRun,
    Reserve,
    Storage,
}
# As multiples of a typical price, and of what a period costs at that price.
_STEEP = 1e6
_ROUNDING = 1e-9
_TOLERANCE = 1e-4
_MOST_POINTS = 64
_BANDS = 8
# The periods of one call of a kernel, and the most points of costs to go that are held at once.
_BLOCK = 128
_MOST_HELD_POINTS = 15_000_000


class Plan(NamedTuple):
    """The choices, as `schedule_of` takes them. `bound` is in $/h, summed over the periods."""

    on: Bools
    charging: Bools
    is_past: Bools | None
    bound: float


def covered_groups(instance: Instance) -> list[Group] | None:
    """The units that switch, or None if the instance is not one that can be planned."""
    limits = set(limits_of(instance))
    if Ramping in limits and not _ramps_can_bind(instance):
        limits.remove(Ramping)
    if not limits <= _KEPT_LIMITS or len(instance.stores) > 1:
        return None
    if instance.reserves.covers_each_unit or not instance.reserves.is_headroom:
        return None
    segments = Segments(instance, instance.stores.units)
    if len(segments) > 1 or segments.curvature.any():
        return None
    groups = switching_groups(instance)
    if groups is None or any(group.units[0] in instance.stores.units for group in groups):
        return None
    return groups


def _ramps_can_bind(instance: Instance) -> bool:
    rules = instance.switching
    curves = instance.case.curves
    return bool(
        instance.binding_ramps.units.size
        or (instance.case.ramps_count_reserve and instance.case.has_reserve)
        or (np.minimum(rules.start_mw, rules.stop_mw) < curves.p_max).any()
        or (np.minimum(rules.start_draw_mw, rules.stop_draw_mw) < -curves.p_min).any()
    )


def plan(instance: Instance, groups: list[Group]) -> Plan | None:
    """None if no schedule is found."""
    problem = _problem(instance, groups)
    store = problem.store
    stores = instance.stores
    anywhere = (store.least_mwh, store.most_mwh)
    start = end = anywhere
    is_open = bool(stores.is_open.any())
    if is_open:
        start = end = (sum(anywhere) / 2, sum(anywhere) / 2)
    elif stores:
        start_mwh = store.least_mwh + float(stores.start_mwh[0])
        start = (start_mwh, start_mwh)
        end_mwh = store.least_mwh + float(stores.end_mwh[0])
        end = (end_mwh, end_mwh if stores.is_cyclic[0] else store.most_mwh)

    costs_to_go = _CostsToGo(problem, end)
    bound, state = costs_to_go.least(groups, start)
    path = costs_to_go.path_from(state, start[0])
    if path is None:
        return None
    if is_open or (store.reserve_max_mw > 0 and instance.case.has_reserve):
        # The schedule has kept to more than the rules ask, so its cost to go is no bound.
        if is_open:
            start = end = anywhere
        costs_to_go = _CostsToGo(problem._replace(is_relaxed=True), end)
        bound, _ = costs_to_go.least(groups, start)
    section = _sections(instance, groups, state, path)
    return Plan(section != OFF, path.draw_mwh[:, None] < 0, _is_past(instance, section), bound)


def _problem(instance: Instance, groups: list[Group]) -> Problem:
    store = store_of(instance)
    price = instance.case.curves.typical_price
    if instance.profile.market_price is not None:
        price = max(price, float(np.abs(instance.profile.market_price).mean()))
    size_mw = max(float(np.abs(instance.load_mw).mean()), float(store.top_mw.max()), 1e-3)
    return Problem(
        supply=supply_of(instance, groups, _STEEP * price),
        store=store,
        graph=graph_of(instance, groups),
        steep=_STEEP * price / instance.profile.step_h,
        rounding=_ROUNDING * price * size_mw,
        tolerance=_TOLERANCE * price * size_mw,
        most_points=_MOST_POINTS,
        bands=_BANDS,
        is_relaxed=False,
    )


class _CostsToGo:
    """Those at the ends of the blocks are kept. Those within are found again if memory is short."""

    def __init__(self, problem: Problem, end_mwh: tuple[float, float]) -> None:
        self._problem = problem
        self._periods = periods = len(problem.supply.load_mw)
        self._blocks = [(t, min(t + _BLOCK, periods)) for t in range(0, periods, _BLOCK)]
        store = problem.store
        states = len(problem.graph.running)
        allowed = np.array([[end_mwh[0], 0.0], [end_mwh[1], 0.0]])
        line = over(allowed, store.least_mwh, store.most_mwh, problem.steep)
        self._at = {periods: Lines(np.tile(line, (states, 1)), len(line) * np.arange(states + 1))}
        self._within: deque[Lines] = deque()
        for first, end in reversed(self._blocks):
            progress.report("Finding the cost to go from each period.", 1 - end / periods)
            self._at[first], within = go_back(problem, first, end, self._at[end])
            self._within.appendleft(within)
            while sum(len(lines.points) for lines in self._within) > _MOST_HELD_POINTS:
                self._within.pop()

    def least(self, groups: list[Group], start_mwh: tuple[float, float]) -> tuple[float, int]:
        """From the best first state, and that state."""
        points, first = self._at[0]
        costs = []
        for state in first_states(groups).tolist():
            line = points[first[state] : first[state + 1]]
            cost = over(line, *start_mwh, self._problem.steep)[:, Y].min() if len(line) else np.inf
            costs.append((float(cost), state))
        return min(costs)

    def path_from(self, state: int, level_mwh: float) -> Path | None:
        problem = self._problem
        moves = np.zeros((self._periods, len(problem.graph.first) - 1), np.int64)
        path = Path(moves, np.zeros(self._periods), np.zeros(self._periods))
        for first, end in self._blocks:
            progress.report("Choosing the units to run.", first / self._periods)
            if self._within:
                within = self._within.popleft()
            else:
                _, within = go_back(problem, first, end, self._at[end])
            state = go_forward(problem, first, end, within, state, level_mwh, path)
            if state < 0:
                return None
            level_mwh = float(path.level_mwh[end - 1])
        return path


def _sections(instance: Instance, groups: list[Group], first_state: int, path: Path) -> Ints:
    """The section in which each unit runs, or `OFF`, indexed [period, unit]."""
    section = np.where(instance.available, 0, OFF)
    earlier_moves = 0
    for g, own_state in enumerate(own_states(groups)[first_state].tolist()):
        group = groups[g]
        section[:, group.units] = group.sections_along(own_state, path.moves[:, g] - earlier_moves)
        earlier_moves += len(group.moves)
    return section


def _is_past(instance: Instance, section: Ints) -> Bools | None:
    """Whether each unit runs past each point where its price falls, if there are any."""
    unit = Segments(instance).non_convex_unit
    earlier = np.arange(len(unit)) - np.searchsorted(unit, unit)
    return section[:, unit] > earlier if unit.size else None
