"""The search for a timeline's best commitment.

The linear relaxation gives a first bound. Fixing what it leaves whole gives a first schedule, and
fixing less a better one. Branch and bound then closes the gap, with new tangents at each schedule
that it returns, and with the line outages that the schedule does not withstand.
"""

import math
import time
from dataclasses import replace
from typing import Any

import numpy as np
import scipy  # scipy.ndimage is slow to import, and loads on first use.

from nedpf.base import progress
from nedpf.base.arrays import Bools, Floats, Records
from nedpf.base.words import money
from nedpf.commitment.exact import Plan, dispatch_exactly
from nedpf.commitment.groups import groups_of
from nedpf.commitment.members import units_on
from nedpf.commitment.problem import CommitmentProblem
from nedpf.exact.envelope import envelopes
from nedpf.grid.line_outages import NO_PAIRS
from nedpf.model.result import relative_gap
from nedpf.model.timeline import Timeline
from nedpf.program.builder import Program
from nedpf.program.highs_run import HighsRun
from nedpf.verify.bound import is_above

_ROUNDING = "More time would not help. Are the case's numbers of wildly different sizes?"
_WHOLE = 1e-6
_MOST_ROUNDS = 30
# A first schedule that is this far from the bound is worth a wider search near the relaxation.
_POOR_GAP = 0.01
_QUICK_PERIODS = 3
# Groups have taken out the symmetry, and the relaxation gives a better start than these heuristics.
_OPTIONS = {
    "mip_abs_gap": 0.0,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Search:
    """`best` and `bound` are in $/h summed over the periods, and hold however `run` ends."""

    def __init__(self, timeline: Timeline, served: Bools, gap: float, time_limit_s: float) -> None:
        self.best: Plan | None = None
        self.bound = -math.inf
        self.is_infeasible = False
        self._timeline = timeline
        self._served = served
        self._wanted_gap = gap
        self._time_limit_s = time_limit_s
        self._deadline = time.monotonic() + time_limit_s
        self._groups = groups_of(timeline)
        self._options: dict[str, Any] = dict(_OPTIONS)
        self._known_mw: list[Floats] = []
        self._outage_pairs = NO_PAIRS
        self._start: Floats | None = None
        self._built: CommitmentProblem | None = None
        segments = envelopes(timeline.case.discharge_curves).used_segments
        self._is_curved = bool((segments["m1"] > segments["m0"]).any())

    def run(self) -> None:
        if not self._groups.decides.any():
            self._with_every_unit_on()
            if self._is_close_enough(self.bound):
                return
        while True:
            problem = self._problem()
            relaxation = self._highs(problem.program.relaxed())
            self.is_infeasible = relaxation.is_infeasible
            self.bound = max(self.bound, relaxation.bound)
            if not self._add_outages(problem.overloaded(relaxation.x)):
                break
        if relaxation.x is None:
            return
        relaxed_on = problem.states.on.value(relaxation.x)
        self._search_near(problem, relaxed_on, np.zeros(relaxed_on.shape, bool))
        if not self._is_close_enough(self.bound, gap=_POOR_GAP):
            self._search_near(problem, relaxed_on, self._in_doubt(relaxed_on))
        self._close_the_gap()
        curves = self._timeline.case.curves
        if self.best and is_above(self.bound, self.best.cost, curves) and self._become_careful():
            self.bound = -math.inf
            self._close_the_gap()

    @property
    def why_none(self) -> str:
        """For a run that ends with no schedule, and no proof that there is none."""
        if self._is_out_of_time:
            return (
                "No schedule was found within the time limit, nor was it shown that there is "
                "none. Raise the time limit."
            )
        return f"The solver found no schedule that passes the check. {_ROUNDING}"

    @property
    def why_unproved(self) -> str:
        """Empty if the gap that was asked for has been reached."""
        if self._is_close_enough(self.bound):
            return ""
        if self._is_out_of_time:
            return "The time limit ran out before the gap closed."
        return f"The solver could not close the gap. {_ROUNDING}"

    @property
    def _is_out_of_time(self) -> bool:
        return time.monotonic() >= self._deadline

    def _close_the_gap(self) -> None:
        for _ in range(_MOST_ROUNDS):
            if self._is_close_enough(self.bound) or not self._branch_and_bound():
                return

    def _problem(self) -> CommitmentProblem:
        if self._built is None:
            self._built = CommitmentProblem(
                self._timeline,
                self._groups,
                self._served,
                self._known_mw,
                outage_pairs=self._outage_pairs,
            )
        return self._built

    def _add_outages(self, pairs: Records) -> bool:
        """Whether any is new."""
        known = len(self._outage_pairs)
        self._outage_pairs = np.union1d(self._outage_pairs, pairs)
        if len(self._outage_pairs) == known:
            return False
        self._built = None
        return True

    def _with_every_unit_on(self) -> None:
        """Storage alone needs integers only where wasting energy would pay."""
        self.best = dispatch_exactly(self._timeline, self._timeline.available, self._served)
        if self.best:
            start_costs = self.best.cost - self.best.checked.cost[self._served].sum()
            self.bound = self.best.bound + start_costs

    def _in_doubt(self, relaxed_on: Floats) -> Bools:
        """The periods around each switch or fraction, and all of the quick units'."""
        is_fraction = np.abs(relaxed_on - relaxed_on.round()) > _WHOLE
        switches = np.abs(np.diff(relaxed_on, axis=0, prepend=relaxed_on[:1])) > _WHOLE
        is_quick = self._groups.min_up[self._groups.leader] <= _QUICK_PERIODS
        is_near = scipy.ndimage.maximum_filter1d(is_fraction | switches, 5, axis=0)
        return np.asarray(is_near | is_quick)

    def _search_near(self, problem: CommitmentProblem, relaxed_on: Floats, is_open: Bools) -> None:
        """Only round the relaxation's counts up or down, except where `is_open`."""
        program = problem.program
        held = problem.states.on.matrix.indices[~is_open.ravel()]
        lo, hi = program.lo.copy(), program.hi.copy()
        lo[held] = np.floor(relaxed_on[~is_open] + _WHOLE)
        hi[held] = np.ceil(relaxed_on[~is_open] - _WHOLE)
        deadline = time.monotonic() + 0.6 * (self._deadline - time.monotonic())
        run = HighsRun(
            replace(program, lo=lo, hi=hi),
            deadline,
            self._start,
            mip_rel_gap=max(self._wanted_gap / 2, 1e-4),
            **self._options,
        )
        try:
            run.wait(lambda: self._report(run.cost, self.bound))
        finally:
            self._take(problem, run)

    def _branch_and_bound(self) -> bool:
        """Whether another round could do better."""
        if self._is_out_of_time:
            return False
        problem = self._problem()
        known_pairs = len(self._outage_pairs)
        # Tangents leave part of the gap, which the next round's own tangents close.
        gap = self._wanted_gap * (0.5 if self._is_curved else 0.9)
        run = HighsRun(
            problem.program, self._deadline, self._start, mip_rel_gap=gap, **self._options
        )
        try:
            run.wait(lambda: self._report(run.cost, max(run.bound, self.bound)))
        finally:
            self.bound = max(self.bound, run.bound)
            plan = self._take(problem, run)
        self.is_infeasible = run.is_infeasible and self.best is None
        if len(self._outage_pairs) > known_pairs:
            return True
        if run.x is not None and plan is None:
            return self._become_careful()
        return run.is_optimal and (self._is_curved or self._become_careful())

    def _become_careful(self) -> bool:
        """For when the exact dispatch does not bear out the program: no groups, less rounding."""
        if "mip_feasibility_tolerance" in self._options:
            return False
        self._options["mip_feasibility_tolerance"] = 1e-9
        self._groups = groups_of(self._timeline, grouped=False)
        self._known_mw = []
        self._start = None
        self._built = None
        return True

    def _highs(self, program: Program) -> HighsRun:
        run = HighsRun(program, self._deadline)
        run.wait(lambda: self._report(math.inf, self.bound))
        return run

    def _take(self, problem: CommitmentProblem, run: HighsRun) -> Plan | None:
        x = run.x
        if x is None:
            return None
        self._add_outages(problem.overloaded(x))
        groups = self._groups
        counts = problem.states.on.value(x).round().astype(np.int64)
        starts = problem.states.starts.value(x).round().astype(np.int64)
        on = units_on(self._timeline, groups, counts, starts)
        if self.best and not problem.charging and np.array_equal(on, self.best.on):
            return self.best
        charging = problem.charging.value(x) > 0.5 if problem.charging else None
        plan = dispatch_exactly(self._timeline, on, self._served, charging, self._outage_pairs)
        if plan is None:
            return None
        self._add_outages(plan.schedule.problem.scope.outage_pairs)
        if self._is_curved:
            self._known_mw.append(groups.count(plan.schedule.p_mw) / np.maximum(counts, 1))
            self._built = None
        if self.best is None or plan.cost < self.best.cost:
            self.best = plan
            self._start = np.where(problem.program.integer, x.round(), np.nan)
        return plan

    def _is_close_enough(self, bound: float, cost: float = math.inf, gap: float = 0.0) -> bool:
        cost = min(cost, self.best.cost if self.best else math.inf)
        if math.isinf(cost):
            return False
        return bool(
            relative_gap(cost, bound, self._timeline.case.curves) <= max(gap, self._wanted_gap)
        )

    def _report(self, found: float, bound: float) -> bool:
        """Show progress. Returns whether the run has done enough."""
        step_h = self._timeline.profile.step_h
        currency = self._timeline.case.currency
        cost = min(found, self.best.cost if self.best else math.inf)
        best = "no schedule yet"
        if math.isfinite(cost):
            best = f"best {money(cost * step_h)} {currency}"
        least = "no bound yet"
        if math.isfinite(bound):
            least = f"bound {money(bound * step_h)} {currency}"
        time_used = 1 - (self._deadline - time.monotonic()) / self._time_limit_s
        progress.report(f"Choosing the units to run: {best}, {least}.", time_used)
        # What HiGHS says of a curved cost is a little too low, so only a verified one counts.
        return self._is_close_enough(
            bound, math.inf if self._is_curved else found + abs(found) * 1e-7
        )


def relaxed_bound(timeline: Timeline, served: Bools, time_limit_s: float) -> float:
    """What no schedule can cost less than, by the linear relaxation. −∞ if time runs out."""
    deadline = time.monotonic() + time_limit_s
    groups = groups_of(timeline)
    pairs = NO_PAIRS
    bound = -math.inf
    while True:
        problem = CommitmentProblem(timeline, groups, served, outage_pairs=pairs)
        run = HighsRun(problem.program.relaxed(), deadline)
        run.wait_saying("Finding the lower bound.")
        bound = max(bound, run.bound)
        added = problem.overloaded(run.x)
        if not added.size:
            return bound
        pairs = np.concatenate([pairs, added])
