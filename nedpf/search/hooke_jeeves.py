"""Hooke and Jeeves' pattern search, step by step as section 4 of the paper gives it.

The `paper` method is that and no more. `hooke-jeeves` also keeps the slack within its limits
(`slack_limits`), takes another slack when it stalls (`exchange`), and may turn from pattern moves
to bold sweeps (`bold`). Both skip trials that are sure to fail (`quiet`).
"""

from dataclasses import dataclass

import numpy as np

from nedpf.base.arrays import Floats, Record, Records
from nedpf.base.compiled import kernel, kernel_inline
from nedpf.model.curves import Curves
from nedpf.model.history import (
    EXCHANGE,
    EXPLORATION,
    PATTERN,
    PATTERN_FAILED,
    REDUCTION,
    STAGE,
    START,
    History,
)
from nedpf.model.losses import LossFormula
from nedpf.model.settings import Settings
from nedpf.search.base_point import log_unit, place_units
from nedpf.search.bold import MOST_UNITS_IF_SMALL, sweep_is_spent
from nedpf.search.exchange import exchange_slack
from nedpf.search.exploratory import explore
from nedpf.search.pattern import extrapolate
from nedpf.search.recording import history_rows
from nedpf.search.slack_limits import slack_cost
from nedpf.search.stages import begin_stage, end_stage, reached_new_base_point
from nedpf.search.state import LOG_ENTRY, MARGIN, QUIET, RUN, UNIT, SearchProblem, State

# The budget, in stages × units: a few seconds of work.
_WORK = 400_000_000


@kernel
def _search(
    problem: SearchProblem, runs: Records, stages: Records, outputs_mw: Floats
) -> tuple[int, int]:
    """Section 4. Returns the rows of history that it wrote, and its cost evaluations."""
    run = runs[0]
    state = _define(problem, run, stages, outputs_mw)  # Step 1
    _evaluate_base_point(state)  # Step 2
    while not run.finished:
        _type_i_exploratory_search(state)  # Step 3
        if not _exploration_succeeded(state):  # Step 4
            if exchange_slack(state):  # Not in the paper
                end_stage(state, EXCHANGE)
            else:
                _terminate_or_reduce_step(state)  # Step 5
            continue
        while not run.finished and not run.bold:
            if _pattern_move(state):  # Step 6
                _type_ii_exploratory_search(state)  # Step 7
            if not _pattern_succeeded(state):  # Step 8
                break
    return run.rows, run.evaluations


@kernel_inline
def _define(problem: SearchProblem, run: Record, stages: Records, outputs_mw: Floats) -> State:
    """Step 1: the starting base point, Δθ, q and ε."""
    n = len(problem.start_mw)
    units = np.empty(n, UNIT)
    place_units(units, problem.ranges, problem.first, problem.start_mw)
    run.delta_theta = problem.delta_theta
    run.q = problem.q
    run.epsilon = problem.epsilon
    run.slack = problem.slack
    run.limited = problem.limited
    run.is_small = n <= MOST_UNITS_IF_SMALL
    run.most_stages = problem.most_stages
    run.most_evaluations = problem.most_evaluations
    run.stages_per_row = 1
    return State(
        run=run,
        units=units,
        ranges=problem.ranges,
        loss_b=problem.loss_b,
        weights=problem.weights,
        base_weights=problem.weights.copy(),
        log=np.empty(n, LOG_ENTRY),
        quiet=np.empty(n, QUIET),
        margins=np.empty(n, MARGIN),
        stages=stages,
        outputs_mw=outputs_mw,
    )


@kernel_inline
def _evaluate_base_point(state: State) -> None:
    """Step 2: G(θ) at the starting base point."""
    run = state.run
    slack = state.units[run.slack]
    if not run.limited and not slack.lo <= slack.p <= slack.hi:
        slack.cost = slack_cost(slack, state.ranges, slack.p, run.limited)
    for i in range(len(state.units)):
        run.cost += state.units[i].cost
    run.evaluations += 1
    end_stage(state, START)


@kernel_inline
def _type_i_exploratory_search(state: State) -> None:
    """Step 3: try ±Δθ on each angle in turn, about the base point."""
    run = state.run
    begin_stage(state)
    run.log_length = 0
    log_unit(run, state.log, state.units[run.slack], run.slack)
    explore(state)


@kernel_inline
def _exploration_succeeded(state: State) -> bool:
    """Step 4: is θᵏ a new base point?"""
    if not reached_new_base_point(state) or sweep_is_spent(state.run, len(state.units)):
        return False
    end_stage(state, EXPLORATION)
    return True


@kernel_inline
def _terminate_or_reduce_step(state: State) -> None:
    """Step 5: stop if Δθ < ε, and else go on with Δθ / q."""
    run = state.run
    if run.delta_theta < run.epsilon:
        run.finished = True
    else:
        run.delta_theta /= run.q
    run.stages_at_step = 0
    run.idle_exchanges = 0
    end_stage(state, REDUCTION)


@kernel_inline
def _pattern_move(state: State) -> bool:
    """Step 6: move from θᵏ to θₚ = 2θᵏ − θᵏ⁻¹. False if the slack cannot follow."""
    begin_stage(state)
    return extrapolate(state)


@kernel_inline
def _type_ii_exploratory_search(state: State) -> None:
    """Step 7: try ±Δθ on each angle in turn, about θₚ."""
    state.run.evaluations += 1  # G(θₚ)
    explore(state)


@kernel_inline
def _pattern_succeeded(state: State) -> bool:
    """Step 8: is G(θᵏ⁺¹) below G(θᵏ)? If not, the search goes back to θᵏ."""
    succeeded = reached_new_base_point(state)
    end_stage(state, PATTERN if succeeded else PATTERN_FAILED)
    return succeeded


@dataclass(frozen=True, eq=False)
class Search:
    p_mw: Floats
    cost: float
    evaluations: int
    history: History


def search(
    curves: Curves,
    losses: LossFormula,
    start_mw: Floats,
    slack: int,
    settings: Settings,
    most_stages: int | None = None,
    most_evaluations: int = 2**62,
) -> Search:
    """Search from a balanced start. The `paper` method keeps its slack and ignores its limits."""
    n = len(curves)
    work_per_stage = n + losses.b.size // 20
    problem = SearchProblem(
        ranges=curves.ranges,
        first=curves.first,
        loss_b=losses.b,
        weights=losses.weights(start_mw),
        start_mw=start_mw.copy(),
        slack=int(slack),
        limited=settings.method != "paper",
        delta_theta=float(settings.step),
        q=float(settings.reduction),
        epsilon=float(settings.tolerance),
        most_stages=most_stages or min(max(_WORK // work_per_stage, 2_000), 200_000),
        most_evaluations=int(most_evaluations),
    )
    stages = np.empty(history_rows(n), STAGE)
    outputs_mw = np.empty((len(stages), n))
    # Made here because, in a kernel, a record does not keep its array alive.
    runs = np.zeros(1, RUN)
    rows, evaluations = _search(problem, runs, stages, outputs_mw)
    history = History(stages[:rows], outputs_mw[:rows], curves.p_min, curves.p_max)
    return Search(
        outputs_mw[rows - 1].copy(), float(stages["cost"][rows - 1]), evaluations, history
    )
