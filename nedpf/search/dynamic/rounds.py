"""Rounds of a kick and a descent, and then the paper's reductions of the step.

Effort is counted in trades and not in seconds, so only the time limit can change the answer.
"""

import math
import time
from collections.abc import Callable

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.search.dynamic.state import CHOICE, MOST_CHOICES, MOST_TARGETS, Problem, TradeState
from nedpf.search.dynamic.trades import sweep, total_cost

# Trades × periods between two looks at the clock.
_SLICE = 10_000
_LONGEST_KICK = 10
_LONGEST_STEP = 0.3
# The first temperature, as a share of what it costs to move a unit over its range.
_HEAT = 0.04
_STEPS = 9


class Search:
    """`best_mw` is the best so far, and `costs` has its cost after each round."""

    def __init__(self, problem: Problem, start_mw: Floats, seed: int):
        periods, units = start_mw.shape
        self._problem = problem
        self._state = TradeState(
            p_mw=start_mw.copy(),
            surcharge=np.zeros((periods, units)),
            is_stale=np.ones((units, units), np.int64),
            choices=np.zeros((periods, MOST_CHOICES), CHOICE),
            targets_mw=np.zeros(MOST_TARGETS),
            counts=np.zeros(periods, np.int64),
            trades=np.zeros(1, np.int64),
        )
        self._random = np.random.default_rng(seed)
        self._deadline = math.inf
        sweep(problem, self._state, 0.0, 0.0, 0)  # Compiled now, so that this takes no time limit.
        self._budget = 1
        self.best_mw = start_mw.copy()
        self.best = total_cost(problem, self._state)
        self.costs: list[float] = []
        self.is_cut_short = False

    def run(
        self,
        trades: int,
        slope: float,
        span_mw: Floats,
        deadline: float,
        better_start: Callable[[Floats], Floats | None],
    ) -> None:
        """`slope` is how far incremental costs lie apart, and `span_mw` each unit's range.

        `better_start` is shown where the first descent ends, and may give another start.
        """
        self._budget = max(trades, 1)
        self._deadline = deadline
        movable = np.flatnonzero(span_mw > 0)
        scale = slope * float(span_mw[movable].mean())
        cost = self._descend(0.0, 1e-4 * scale)
        if (start_mw := better_start(self.best_mw)) is not None:
            self._state.p_mw[:] = start_mw
            self._state.is_stale[:] = 1
            self._keep_if_best()
            self._descend(0.0, 1e-4 * scale)
            self._state.p_mw[:] = self.best_mw
            cost = self.best
        while self._done < 1 and not self.is_cut_short:
            before_mw = self._state.p_mw.copy()
            unit = int(self._random.choice(movable))
            self._kick(unit, slope, float(span_mw[unit]), 1e-4 * scale)
            new_cost = self._descend(0.0, 1e-4 * scale)
            temperature = _HEAT * scale * max(1 - self._done, 0.0)
            if new_cost <= cost - temperature * math.log(1 - self._random.random()):
                cost = new_cost
            else:
                self._state.p_mw[:] = before_mw
        self._state.p_mw[:] = self.best_mw
        for step_mw in span_mw.max() / 4.0 ** np.arange(1, _STEPS + 1):
            self._state.is_stale[:] = 1
            self._descend(float(step_mw), 1e-8 * scale, self._budget // (4 * _STEPS))

    @property
    def _done(self) -> float:
        return int(self._state.trades[0]) / self._budget

    def _kick(self, unit: int, slope: float, span_mw: float, least_gain: float) -> None:
        """Put a random price on one unit for some periods, and let it trade with the others."""
        state = self._state
        periods = len(state.p_mw)
        length = int(self._random.integers(1, _LONGEST_KICK + 1))
        first = int(self._random.integers(1 - length, periods))
        state.surcharge[max(first, 0) : first + length, unit] = slope * self._random.normal()
        state.is_stale[unit] = state.is_stale[:, unit] = 1
        # A random step lets a run of periods that ramps tie together move as one.
        step_mw = span_mw * self._random.uniform(0.0, _LONGEST_STEP)
        sweep(self._problem, state, step_mw, least_gain, 2 * len(state.is_stale))
        state.surcharge[:] = 0.0

    def _descend(self, step_mw: float, least_gain: float, most_trades: float = math.inf) -> float:
        """Trade until no pair gains. Returns the cost."""
        state = self._state
        last_trade = state.trades[0] + most_trades
        is_settled = False
        cost = math.inf
        while not (is_settled or self.is_cut_short or state.trades[0] > last_trade):
            is_settled = sweep(
                self._problem, state, step_mw, least_gain, 1 + _SLICE // len(state.p_mw)
            )
            cost = self._keep_if_best()
            self.is_cut_short = time.monotonic() > self._deadline
            text = f"Searching all periods at once: round {len(self.costs) + 1:,}."
            progress.report(text, self._done)
        self.costs.append(self.best)
        return cost

    def _keep_if_best(self) -> float:
        """Returns the present cost."""
        cost = total_cost(self._problem, self._state)
        if cost < self.best:
            self.best = cost
            self.best_mw = self._state.p_mw.copy()
        return cost
