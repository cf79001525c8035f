"""One rolling driver, for ramps, stores and commitment. A short horizon is a single window.

Each window starts from the state that the one before ended in, looks further ahead than it keeps,
and aims to end where the coarse solution does. In a long commitment, it first tries a plan that
`parts` has made for it meanwhile.
"""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.base.errors import InfeasibleError
from nedpf.commitment.answers import answer_of
from nedpf.commitment.schedule import Schedule, for_prices
from nedpf.commitment.search import ScheduleSearch
from nedpf.horizon.coarse import CoarseSolution, solve_coarsely
from nedpf.horizon.parts import Plans, Span, Window, part_count, planning
from nedpf.horizon.results import Results
from nedpf.horizon.window_bounds import bound_by_parts, joined_bound, ramp_duals
from nedpf.horizon.window_sizes import sizes_for
from nedpf.model.instance import FleetState, Instance
from nedpf.model.result import BEST_FOUND, PROVED_GAP
from nedpf.model.settings import Settings
from nedpf.program.continuous import NO_SOLUTION
from nedpf.program.diagnosis import diagnose

# A window with no schedule would end the whole run, so it is tried again for so many times as long.
_PATIENCE = 6


class UnsolvedError(Exception):
    """The run cannot go on, for the reason given."""


class _Boundary(NamedTuple):
    """Where a window begins, and what the one before hands on to it."""

    first: int
    state: FleetState | None = None
    ramp_duals: Floats | None = None


class Windows:
    """It enters outputs, costs and prices in the results, from period `offset` on.

    `done` counts the periods that are entered, and `on` says which units run in them. `bound` is
    each period's share of a bound on the whole horizon in $/h, or −∞ while there is none.
    """

    def __init__(
        self, results: Results, instance: Instance, settings: Settings, offset: int = 0
    ) -> None:
        self._results = results
        self._whole = instance
        self._periods = offset + np.arange(len(instance))
        self._time_limit_s = settings.time_limit_s
        self.sizes = sizes_for(instance)
        self._gap = self.sizes.gap if settings.gap is None else max(settings.gap, PROVED_GAP)
        self._coarse: CoarseSolution | None = None
        self._plans = Plans()
        self._boundaries = [_Boundary(0)]
        self._first_mwh = np.zeros(len(instance.stores))
        self.bound = np.full(len(instance), -np.inf)
        self.on = np.zeros((len(instance), len(instance.case.fleet)), bool)
        self.done = 0

    @property
    def instance(self) -> Instance:
        """Without the periods that have failed so far."""
        return replace(self._whole, left_out=~self._results.served[self._periods])

    @property
    def as_started(self) -> Instance:
        """The same, with the first levels that cyclic stores have been given."""
        return self.instance.with_first_levels(self._first_mwh)

    def roll(self) -> None:
        kept, look_ahead, _, choices = self.sizes
        periods = len(self._whole)
        if kept + look_ahead < periods:
            self._explain()
            self._coarse = solve_coarsely(self.instance, choices, 3 * self._time_limit_s)
            self._first_mwh = (
                self._coarse.first_mwh if self._coarse else self._whole.stores.capacity_mwh / 2
            )
        with self._planning() as self._plans:
            for first, last, end in self._spans():
                if self.done == periods:
                    break  # A dead end has made one window of it all.
                numbers = self._periods[[first, last - 1]] + 1
                text = (
                    f"Periods {numbers[0]:,} to {numbers[1]:,} of {len(self._results.profile):,}."
                )
                progress.report(text, first / periods)
                with progress.part(text, first / periods, last / periods):
                    self._reach(last, end)

    def find_the_bound(self) -> None:
        """For windows with stores or commitment. The others' duals have given it already."""
        if self._whole.rules and len(self._boundaries) > 2:
            total = bound_by_parts(self.instance, self.sizes, self._coarse, 10 * self._time_limit_s)
            self.bound[:] = total / len(self.bound)

    def _spans(self) -> list[Span]:
        kept, look_ahead, _, _ = self.sizes
        periods = len(self._whole)
        firsts = range(0, periods - kept - look_ahead, kept)
        spans = [Span(first, first + kept, first + kept + look_ahead) for first in firsts]
        return [*spans, Span(len(spans) * kept, periods, periods)]

    def _planning(self) -> AbstractContextManager[Plans]:
        spans = self._spans()
        parts = part_count(len(spans))
        if parts == 1 or not self.sizes.choices:
            return nullcontext(Plans())
        self._results.note(f"The windows were searched in {parts} parts, side by side.")
        windows = [
            Window(span, self._window(_Boundary(span.first), span.end), self._free_window(span))
            for span in spans
        ]
        return planning(windows, self._gap, self._time_limit_s)

    def _reach(self, last: int, end: int) -> None:
        """Where earlier windows have ended in a dead end, join ever more of them to this one."""
        joined = 1
        while not self._solve(last, end):
            if len(self._boundaries) == 1:
                if end == len(self._whole) or not self._whole.stores.is_open.any():
                    raise UnsolvedError(NO_SOLUTION)
                # Only the whole horizon can choose another first level.
                last = end = len(self._whole)
            del self._boundaries[max(len(self._boundaries) - joined, 1) :]
            joined *= 2

    def _solve(self, last: int, end: int) -> bool:
        boundary = self._boundaries[-1]
        plan = self._plans.wait_for(Span(boundary.first, last, end))
        limit_s = self._time_limit_s
        while True:
            window = self._window(boundary, end)
            search = ScheduleSearch(window, self._gap, limit_s, self._results.lazy_rows)
            try:
                if plan and search.follows(plan):
                    why_unproved = plan.why_unproved
                else:
                    search.run()
                    why_unproved = search.why_unproved
            finally:
                if search.best:
                    self._keep(window, search.best, last, search.bound)
            if search.best:
                if window.rules and why_unproved:
                    self._results.note(why_unproved)
                return True
            self._results.lazy_rows = search.lazy_rows
            is_one_of_many = len(window) < len(self._whole)
            if search.is_infeasible:
                if not self._mark_failures(boundary.first, end):
                    return False
            elif is_one_of_many and search.is_out_of_time and limit_s == self._time_limit_s:
                limit_s *= _PATIENCE
            else:
                raise UnsolvedError(search.why_none)

    def _window(self, boundary: _Boundary, end: int) -> Instance:
        if boundary.first == 0 and end == len(self._whole):
            return self.instance
        window = self.as_started.part(slice(boundary.first, end))
        if boundary.state:
            window = window.starting_from(boundary.state)
        return self._aimed(window, end)

    def _free_window(self, span: Span) -> Instance:
        """From any state of the units, and the stores' levels in the coarse solution."""
        whole = self.as_started
        window = whole.between(span.first, span.end)
        if span.first and self._coarse:
            state = FleetState.unknown(len(whole.case.fleet))
            aim = self._coarse.terminal_value_at(span.first * whole.profile.step_h)
            state.stored_mwh[whole.stores.units] = aim.level_mwh
            window = window.starting_from(state)
        return self._aimed(window, span.end)

    def _aimed(self, window: Instance, end: int) -> Instance:
        if end == len(self._whole):
            return window
        terminal = (
            self._coarse.terminal_value_at(end * window.profile.step_h) if self._coarse else None
        )
        return replace(window.with_a_free_end(), terminal=terminal)

    def _mark_failures(self, first: int, end: int) -> bool:
        """Only what fails from any start at all is infeasible."""
        relaxed = self.instance.between(first, end)
        causes = diagnose(relaxed, self._time_limit_s, self._results.lazy_rows)
        if causes is None:
            raise UnsolvedError(
                "No schedule meets every period, but time ran out before the periods at fault were "
                "found. Raise the time limit."
            )
        for t, cause in causes.items():
            period = int(self._periods[first + t])
            if not relaxed.served[t]:
                # Leaving the period out has not helped, so no demand is at fault.
                label = self._results.profile.label(period)
                raise InfeasibleError(
                    f"There is no schedule that reaches the end of period {label}. {cause.text}"
                )
            self._results.fail(period, cause)
        return bool(causes)

    @progress.watching(None)  # A stop here would lose the window.
    def _keep(self, window: Instance, schedule: Schedule, last: int, bound: float) -> None:
        results = self._results
        boundary = self._boundaries[-1]
        own = slice(boundary.first, last)
        kept = last - boundary.first
        periods = self._periods[own]
        dispatched = schedule.dispatched
        answer = answer_of(dispatched, schedule.on if window.rules else None)
        results.enter(periods, answer, for_prices(dispatched))
        results.cost[periods] = schedule.running_cost[:kept]
        results.status[periods[window.served[:kept]]] = BEST_FOUND
        self.on[own] = schedule.on[:kept]
        if not window.rules:
            self.bound[own] = joined_bound(dispatched, boundary.ramp_duals)[:kept]
        elif kept == len(self._whole):
            self.bound[:] = bound / kept
        if boundary.first == 0:
            self._first_mwh = dispatched.instance.stores.start_mwh
        state = schedule.state_after(kept)
        self._boundaries.append(_Boundary(last, state, ramp_duals(dispatched, kept)))
        self.done = last

    def _explain(self) -> None:
        kept, look_ahead, _, choices = self.sizes
        text = f"Solved by windows of {kept:,} periods that look {look_ahead:,} further ahead"
        if choices:
            text += f", each to a gap of {100 * self._gap:g}% or its time limit"
        self._results.note(
            f"{text}. The bound is for the whole horizon. Prices are valid within each window, and "
            "near its start may differ from the exact cost of the next MW."
        )
