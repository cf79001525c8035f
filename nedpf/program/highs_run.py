"""One run of HiGHS, on a thread of its own so that it can be left at once.

HiGHS notices a stop or its time limit only now and then, and that can take half a minute.
"""

import math
import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.program.builder import Program
from nedpf.program.solvers import Solution, highs_with

_TICK_S = 0.05

_MOST_EXCESS = 1e-7


class HighsRun:
    """`x`, `cost` and `bound` are the best so far. `status` is HiGHS's, once it has ended."""

    def __init__(
        self, program: Program, deadline: float, start: Floats | None = None, **options: Any
    ) -> None:
        self.x: Floats | None = None
        self.duals: Floats | None = None
        self.cost = np.inf
        self.bound = -np.inf
        self.status = ""
        self._deadline = deadline
        self._is_integer = bool(program.integer.any())
        self._is_wanted = True
        self._program = program
        self._start = start
        self._options = options

    @property
    def is_optimal(self) -> bool:
        return self.status == "kOptimal"

    @property
    def is_infeasible(self) -> bool:
        # Every cost is on a bounded variable, so the program cannot be unbounded.
        return self.status in ("kInfeasible", "kUnboundedOrInfeasible")

    @property
    def ran_out_of_time(self) -> bool:
        return self.status in ("", "kTimeLimit")

    def wait(self, is_enough: Callable[[], bool]) -> None:
        """Run until the end, the deadline, or `is_enough`, which may also raise."""
        thread = threading.Thread(target=self._run)
        thread.start()
        try:
            while True:
                thread.join(_TICK_S)
                if not thread.is_alive() or is_enough() or time.monotonic() > self._deadline + 0.2:
                    return
        finally:
            self._is_wanted = False

    def wait_saying(self, text: str) -> None:
        """Run until the end or the deadline, and let whoever watches stop it."""

        def report() -> bool:
            progress.report(text, 0.5)
            return False

        self.wait(report)

    def _run(self) -> None:
        highs = highs_with(self._program)
        for name, value in self._options.items():
            highs.setOptionValue(name, value)
        highs.setOptionValue("time_limit", max(self._deadline - time.monotonic(), 1e-3))
        if self._start is not None:
            given = np.flatnonzero(~np.isnan(self._start))
            highs.setSolution(len(given), given.astype(np.int32), self._start[given])
        if not self._is_wanted:
            return
        if self._is_integer:
            highs.cbMipImprovingSolution.subscribe(self._on_solution)
            highs.cbMipInterrupt.subscribe(self._on_check)
        else:
            highs.cbSimplexInterrupt.subscribe(self._on_iteration)
            highs.cbIpmInterrupt.subscribe(self._on_iteration)
        highs.run()
        # As highspy does after a run on a thread: Windows may otherwise hang as the thread ends.
        highs.resetThreadScheduler(False)
        status = highs.getModelStatus().name
        info = highs.getInfo()
        if self._is_wanted:
            if highs.getSolution().value_valid and (self._is_integer or status == "kOptimal"):
                self.x = np.array(highs.getSolution().col_value)
                self.cost = info.objective_function_value
            if highs.getSolution().dual_valid:
                self.duals = np.array(highs.getSolution().row_dual)
            if status == "kOptimal":
                self.bound = info.mip_dual_bound if self._is_integer else self.cost
            self.status = status
        # The callbacks refer to this object, which would keep the solver's memory alive.
        highs.clearCallbacks()

    def _on_solution(self, event: Any) -> None:
        if self._is_wanted:
            self.x = np.array(event.data_out.mip_solution)
            self.cost = event.data_out.objective_function_value

    def _on_check(self, event: Any) -> None:
        if self._is_wanted:
            self.bound = max(self.bound, event.data_out.mip_dual_bound)
        else:
            event.interrupt()

    def _on_iteration(self, event: Any) -> None:
        if not self._is_wanted:
            event.interrupt()


def minimise_by_highs(
    program: Program, time_limit_s: float = math.inf, **options: Any
) -> Solution | None:
    """Slower than PIQP on continuous programs, but surer. None where it finds no solution."""
    run = HighsRun(program, time.monotonic() + time_limit_s, **options)
    run.wait_saying("Solving by a slower but surer method.")
    if run.x is None or run.duals is None:
        return None
    duals = np.zeros(len(program.floor))
    duals[program.has_limit] = run.duals
    return Solution(np.clip(run.x, program.lo, program.hi), duals)


def minimise_by_barrier(program: Program) -> Solution | None:
    """For a linear program. On a large one it is several times as quick as the simplex method."""
    found = minimise_by_highs(
        program, solver="ipm", run_crossover="off", ipm_optimality_tolerance=1e-11
    )
    if found is None:
        return None
    # Its tolerances are relative to the largest figure, and the verifier's are not.
    activity = program.matrix @ found.x
    excess = np.maximum(program.floor - activity, activity - program.ceiling)
    return found if excess.max(initial=0.0) <= _MOST_EXCESS else None
