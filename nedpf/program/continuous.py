"""Solving a problem: its least-cost outputs, or the reason that it has none."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.base.words import count
from nedpf.model.result import PROVED_GAP, relative_gap
from nedpf.program.blocks.block import Cause
from nedpf.program.bound import bound_by_period, consistent
from nedpf.program.diagnosis import diagnose
from nedpf.program.highs_run import minimise_by_highs
from nedpf.program.problem import Problem
from nedpf.program.scope import Scope
from nedpf.program.solvers import PIQP_ATTEMPTS, Solution, minimise

_FALLBACK_TIME_S = 10.0
NO_SOLUTION = (
    "The solver found no solution, though no limit need be broken by a noticeable amount. The case "
    "lies on the very edge of what is feasible: ease a limit a little."
)


@dataclass(frozen=True, eq=False)
class Schedule:
    """`p_mw` is indexed [period, unit]. `bound` is each period's share of the bound, in $/h."""

    problem: Problem
    solution: Solution
    p_mw: Floats
    bound: Floats

    @property
    def link_mw(self) -> Floats | None:
        """The flows on DC lines, indexed [period, link]."""
        links = self.problem.balance.links
        return links.flow_mw.value(self.solution.x) if links else None


Outcome = tuple[Schedule | None, dict[int, Cause]]


def solve_scope(scope: Scope) -> Outcome:
    """The schedule, or the causes by period. With neither, the solver has failed."""
    return _adding_outages(scope, _solved_or_diagnosed)


def best_schedule(scope: Scope) -> Schedule | None:
    """For a scope that is expected to have one, and needs no diagnosis if it has not."""
    return _adding_outages(scope, _solved)[0]


def _adding_outages(scope: Scope, solve: Callable[[Problem], Outcome]) -> Outcome:
    """Solve again until every outage that the answer overloads or touches is in the program."""
    schedule, causes = solve(Problem(scope))
    while schedule and schedule.problem.outages:
        added, excess_mw = schedule.problem.outages.missing(schedule.solution.x)
        if not added.size:
            break
        scope = scope.with_pairs(added)
        if excess_mw.any():
            limits = count(len(scope.outage_pairs), "limit")
            progress.report(f"Securing against line outages, with {limits} so far.", 0.5)
            schedule, causes = solve(Problem(scope))
        else:
            schedule = _with_idle_rows(schedule, Problem(scope))
            break
    return schedule, causes


def _with_idle_rows(schedule: Schedule, wider: Problem) -> Schedule:
    """The same answer, with a dual of 0 on the rows that `wider` adds. Prices may move those."""
    duals = np.zeros(len(wider.program.floor))
    for name, rows in schedule.problem.program.rows.items():
        duals[wider.program.rows[name][:, : rows.shape[1]]] = schedule.solution.duals[rows]
    return replace(schedule, problem=wider, solution=Solution(schedule.solution.x, duals))


def _solved_or_diagnosed(problem: Problem) -> Outcome:
    schedules = _schedules(problem)
    first = next(schedules)
    if first is None and (causes := diagnose(problem.scope)):
        return None, causes
    return _best_proved(chain([first], schedules)), {}


def _solved(problem: Problem) -> Outcome:
    return _best_proved(_schedules(problem)), {}


def _schedules(problem: Problem) -> Iterator[Schedule | None]:
    """What each solver finds, the quickest first."""
    program = problem.program
    for settings in PIQP_ATTEMPTS:
        found = minimise(program, problem.scope.case.curves.typical_price, (settings,))
        yield _schedule(problem, found) if found else None
    found = minimise_by_highs(program, _FALLBACK_TIME_S)
    yield _schedule(problem, found) if found else None


def _best_proved(schedules: Iterable[Schedule | None]) -> Schedule | None:
    """The first whose duals prove it, or else the one with the highest bound."""
    unproved = []
    for schedule in filter(None, schedules):
        program = schedule.problem.program
        cost = program.cost(schedule.solution.x) + program.fixed_cost.sum()
        if (
            relative_gap(cost, schedule.bound.sum(), schedule.problem.scope.case.curves)
            <= PROVED_GAP
        ):
            return schedule
        unproved.append(schedule)
    return max(unproved, key=lambda schedule: schedule.bound.sum(), default=None)


def _schedule(problem: Problem, found: Solution) -> Schedule:
    duals = consistent(problem.program, found.duals)
    bound = bound_by_period(problem.program, found.x, duals)
    return Schedule(problem, Solution(found.x, duals), problem.p_mw(found.x), bound)
