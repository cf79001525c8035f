"""The cost function of one run. It counts evaluations, keeps the best, and ends the run."""

import math

import numpy as np
from numpy.typing import ArrayLike

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.studies.methods.problem import Problem

# A MW of imbalance that no repair removes costs this many typical prices.
_PENALTY = 1_000
_EVALUATIONS_PER_REPORT = 50


class Halt(BaseException):
    """Ends a run. A method's own `except Exception` lets it through."""


class Budget:
    """`steps` has a row for each gain: the evaluations by then, and the least feasible cost."""

    def __init__(self, problem: Problem, most: int) -> None:
        self.problem = problem
        self.most = most
        self.used = 0
        self.out_of_bounds = 0
        self.is_overrun = False
        self.is_stopped = False
        self.best_mw: Floats | None = None
        self.least = math.inf
        self.steps: list[tuple[int, float]] = []

    def cost(self, x: ArrayLike) -> float:
        """In $/h, of the dispatch that x stands for."""
        problem = self.problem
        asked = np.asarray(x, float)
        if asked.shape != problem.lower.shape:
            raise ValueError(f"x has the shape {asked.shape}; it must be {problem.lower.shape}")
        if np.isnan(asked).any():
            raise ValueError("x holds NaN")
        within = asked.clip(problem.lower, problem.upper)
        p_mw = problem.outputs(within)
        cost = self.fleet_cost(p_mw)
        self.out_of_bounds += bool((np.abs(asked - within) > problem.tolerance_mw).any())
        imbalance_mw = abs(problem.surplus_mw(p_mw))
        if imbalance_mw <= problem.tolerance_mw:
            self.record(self.used, cost, p_mw)
            return cost
        if not self.steps:
            self.best_mw = p_mw  # For the verifier to say what is wrong.
        return cost + _PENALTY * problem.curves.typical_price * imbalance_mw

    def fleet_cost(self, p_mw: Floats) -> float:
        """One evaluation, of any outputs."""
        self.is_overrun = self.used >= self.most
        if self.is_overrun or self.is_stopped:
            raise Halt
        if self.used % _EVALUATIONS_PER_REPORT == 0:
            try:
                progress.report("", self.used / self.most)
            except progress.StopRequestedError:
                self.is_stopped = True
                raise Halt from None
        self.used += 1
        return float(self.problem.curves.total_cost(p_mw))

    def record(self, evaluations: int, cost: float, p_mw: Floats) -> None:
        if cost < self.least:
            self.least = cost
            self.best_mw = p_mw
            self.steps.append((evaluations, cost))
