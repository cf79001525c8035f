"""The search for an instance's best schedule.

The linear relaxation gives a first bound. Fixing what it leaves whole gives a first schedule, and
fixing less a better one. Branch and bound then closes the gap, with new tangents at each schedule
that it returns, and with the rows that it lacks and the schedule breaks.
"""

import math
import time
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy  # scipy.ndimage is slow to import, and loads on first use.

from nedpf.base import progress
from nedpf.base.arrays import Bools, Floats
from nedpf.base.words import money
from nedpf.commitment.members import in_the_same_order, past_breakpoints, units_on
from nedpf.commitment.schedule import Schedule, schedule_of
from nedpf.model.instance import Instance
from nedpf.model.result import relative_gap
from nedpf.program.assemble import (
    assemble,
    each_alone,
    groups_of,
    lacking_rows,
    merged,
    row_count,
    solve_adding_rows,
)
from nedpf.program.assembly import Assembly, LazyRows
from nedpf.program.highs_run import HighsRun
from nedpf.program.limits.storage import Storage
from nedpf.program.limits.terminal import terminal_cost
from nedpf.program.units.committed.units import Committed
from nedpf.program.units.segments import Segments
from nedpf.verify.bound import is_above

_ROUNDING = "More time would not help. Are the case's numbers of wildly different sizes?"
_WHOLE = 1e-6
_MOST_ROUNDS = 30
# A first schedule that is this far from the bound is worth a wider search near the relaxation.
_POOR_GAP = 0.01
_QUICK_PERIODS = 3
# To join a plan from another start may cost this much more than it, or the plan is given up.
_DEAREST_JOIN = 0.05
# Groups have taken out the symmetry, and the relaxation gives a better start than these heuristics.
_OPTIONS = {
    "mip_abs_gap": 0.0,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Plan(NamedTuple):
    """The choices that a search has ended with, and what they cost it from its start `hours`."""

    hours: Floats
    on: Bools
    charging: Bools
    is_past: Bools | None
    lazy_rows: LazyRows
    cost: float
    why_unproved: str


class ScheduleSearch:
    """`cost` and `bound` are in $/h summed over the periods, and hold however `run` ends.

    They count the instance's terminal cost, which `best.cost` does not.
    """

    def __init__(
        self, instance: Instance, gap: float, time_limit_s: float, lazy_rows: LazyRows | None = None
    ) -> None:
        self.best: Schedule | None = None
        self.cost = math.inf
        self.bound = -math.inf
        self.is_infeasible = False
        self.lazy_rows = lazy_rows or {}
        self._instance = instance
        self._wanted_gap = gap
        self._time_limit_s = time_limit_s
        self._deadline = time.monotonic() + time_limit_s
        self._options: dict[str, Any] = dict(_OPTIONS)
        self._known_mw: list[Floats] = []
        self._start: Floats | None = None
        self._built: Assembly | None = None
        self._is_curved = bool(Segments(instance).curvature.any())

    def run(self) -> None:
        instance = self._instance
        if not instance.rules:
            self._with_every_unit_on()
            self.is_infeasible = self.best is None
            return
        self._groups = groups_of(instance)
        if not self._groups.decides.any():
            self._with_every_unit_on()
            if self._is_close_enough(self.bound):
                return
        assembly, relaxation, _ = solve_adding_rows(self._assembly(), self._relaxation)
        self._built = assembly
        self.lazy_rows = assembly.lazy_rows
        if relaxation is None or relaxation.x is None:
            return
        relaxed_on = _committed(assembly).states.on.value(relaxation.x)
        self._search_near(assembly, relaxed_on, np.zeros(relaxed_on.shape, bool))
        if not self._is_close_enough(self.bound, gap=_POOR_GAP):
            self._search_near(assembly, relaxed_on, self._in_doubt(relaxed_on))
        self._close_the_gap()
        curves = self._instance.case.curves
        if self.best and is_above(self.bound, self.cost, curves) and self._become_careful():
            self.bound = -math.inf
            self._close_the_gap()

    @property
    def plan(self) -> Plan:
        best = self.best
        assert best
        charging = best.dispatched.p_mw[:, self._instance.stores.units] < 0
        hours = self._instance.before.hours
        return Plan(
            hours, best.on, charging, best.is_past, self.lazy_rows, self.cost, self.why_unproved
        )

    def follows(self, plan: Plan) -> bool:
        """Try a plan that was made from another start, or else join it halfway. False if in vain.

        A search that was free to the end would stray from the plans that come after, too.
        """
        instance = self._instance
        self._groups = groups_of(instance)
        self.lazy_rows = plan.lazy_rows
        on = plan.on
        if plan.is_past is None:
            on = in_the_same_order(self._groups, on, plan.hours, instance.before.hours)
        if schedule := schedule_of(instance, on, self.lazy_rows, plan.charging, plan.is_past):
            self._offer(schedule)
        if self._is_close_enough(plan.cost):
            return True
        counts = self._groups.count(plan.on)
        is_open = np.zeros(counts.shape, bool)
        is_open[: len(instance) // 2] = True
        self._search_near(self._assembly(), counts, is_open)
        return self._is_close_enough(plan.cost, gap=_DEAREST_JOIN)

    @property
    def why_none(self) -> str:
        """For a run that ends with no schedule, and no proof that there is none."""
        if self.is_out_of_time:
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
        if self.is_out_of_time:
            return "The time limit ran out before the gap closed."
        return f"The solver could not close the gap. {_ROUNDING}"

    @property
    def is_out_of_time(self) -> bool:
        return time.monotonic() >= self._deadline

    def _close_the_gap(self) -> None:
        for _ in range(_MOST_ROUNDS):
            if self._is_close_enough(self.bound) or not self._branch_and_bound():
                return

    def _assembly(self) -> Assembly:
        if self._built is None:
            units = partial(Committed, groups=self._groups, known_mw=tuple(self._known_mw))
            self._built = assemble(self._instance, units, self.lazy_rows)
        return self._built

    def _hold_rows(self, added: LazyRows) -> None:
        rows = merged(self.lazy_rows, added)
        if row_count(rows) > row_count(self.lazy_rows):
            self.lazy_rows = rows
            self._built = None

    def _relaxation(self, assembly: Assembly) -> HighsRun:
        run = HighsRun(assembly.program.relaxed(), self._deadline)
        run.wait(lambda: self._report(math.inf, self.bound))
        self.is_infeasible = run.is_infeasible
        self.bound = max(self.bound, run.bound)
        return run

    def _with_every_unit_on(self) -> None:
        """Storage alone needs integers only where wasting energy would pay."""
        schedule = schedule_of(self._instance, self._instance.available, self.lazy_rows)
        if schedule:
            self._offer(schedule)
            self.bound = schedule.running_bound + schedule.switching_cost

    def _offer(self, schedule: Schedule) -> bool:
        """Whether it is the best so far."""
        self._hold_rows(schedule.dispatched.assembly.lazy_rows)
        cost = schedule.cost
        if self._instance.terminal:
            found = schedule.dispatched
            cost += terminal_cost(found.assembly, found.x, self._groups, schedule.on)
        if cost >= self.cost:
            return False
        self.best = schedule
        self.cost = cost
        return True

    def _in_doubt(self, relaxed_on: Floats) -> Bools:
        """The periods around each switch or fraction, and all of the quick units'."""
        is_fraction = np.abs(relaxed_on - relaxed_on.round()) > _WHOLE
        switches = np.abs(np.diff(relaxed_on, axis=0, prepend=relaxed_on[:1])) > _WHOLE
        is_quick = self._groups.min_up[self._groups.leader] <= _QUICK_PERIODS
        is_near = scipy.ndimage.maximum_filter1d(is_fraction | switches, 5, axis=0)
        return np.asarray(is_near | is_quick)

    def _search_near(self, assembly: Assembly, relaxed_on: Floats, is_open: Bools) -> None:
        """Only round the relaxation's counts up or down, except where `is_open`."""
        program = assembly.program
        held = _committed(assembly).states.on.matrix.indices[~is_open.ravel()]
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
            self._take(assembly, run)

    def _branch_and_bound(self) -> bool:
        """Whether another round could do better."""
        if self.is_out_of_time:
            return False
        assembly = self._assembly()
        held = row_count(self.lazy_rows)
        # Tangents leave part of the gap, which the next round's own tangents close.
        gap = self._wanted_gap * (0.5 if self._is_curved else 0.9)
        run = HighsRun(
            assembly.program, self._deadline, self._start, mip_rel_gap=gap, **self._options
        )
        try:
            run.wait(lambda: self._report(run.cost, max(run.bound, self.bound)))
        finally:
            self.bound = max(self.bound, run.bound)
            schedule = self._take(assembly, run)
        self.is_infeasible = run.is_infeasible and self.best is None
        if row_count(self.lazy_rows) > held:
            return True
        if run.x is not None and schedule is None:
            return self._become_careful()
        return run.is_optimal and (self._is_curved or self._become_careful())

    def _become_careful(self) -> bool:
        """For when the exact dispatch does not bear out the program: no groups, less rounding."""
        if "mip_feasibility_tolerance" in self._options:
            return False
        self._options["mip_feasibility_tolerance"] = 1e-9
        self._groups = each_alone(self._instance)
        self._known_mw = []
        self._start = None
        self._built = None
        return True

    def _take(self, assembly: Assembly, run: HighsRun) -> Schedule | None:
        x = run.x
        if x is None:
            return None
        broken, _ = lacking_rows(assembly, x)
        self._hold_rows(broken)
        groups = self._groups
        counts = _committed(assembly).states.on.value(x).round().astype(np.int64)
        starts = _committed(assembly).states.starts.value(x).round().astype(np.int64)
        on = units_on(self._instance, groups, counts, starts)
        storage = assembly.find(Storage)
        past = _committed(assembly).past_breakpoints.value(x).round().astype(np.int64)
        if self.best and not (storage or past.size) and np.array_equal(on, self.best.on):
            return self.best
        charging = storage.charging.value(x) > 0.5 if storage and storage.charging else None
        is_past = past_breakpoints(self._instance, groups, on, past) if past.size else None
        schedule = schedule_of(self._instance, on, self.lazy_rows, charging, is_past)
        if schedule is None:
            return None
        if self._is_curved:
            self._known_mw.append(groups.count(schedule.dispatched.p_mw) / np.maximum(counts, 1))
            self._built = None
        if self._offer(schedule):
            self._start = np.where(assembly.program.integer, x.round(), np.nan)
        return schedule

    def _is_close_enough(self, bound: float, cost: float = math.inf, gap: float = 0.0) -> bool:
        cost = min(cost, self.cost)
        if math.isinf(cost):
            return False
        return bool(
            relative_gap(cost, bound, self._instance.case.curves) <= max(gap, self._wanted_gap)
        )

    def _report(self, found: float, bound: float) -> bool:
        """Show progress. Returns whether the run has done enough."""
        step_h = self._instance.profile.step_h
        currency = self._instance.case.currency
        cost = min(found, self.cost)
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


def _committed(assembly: Assembly) -> Committed:
    assert isinstance(assembly.units, Committed)
    return assembly.units
