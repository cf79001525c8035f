"""A profile with commitment or storage: whole if it is short, or else by rolling windows."""

import math
from dataclasses import dataclass, replace

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.base.errors import InfeasibleError, InputError
from nedpf.commitment.diagnosis import diagnose
from nedpf.commitment.exact import Plan, for_prices, scope_with
from nedpf.commitment.groups import groups_of
from nedpf.commitment.search import Search, relaxed_bound
from nedpf.horizon.programs import variables_per_period
from nedpf.horizon.ramp_stretches import MOST_VARIABLES
from nedpf.horizon.results import Results
from nedpf.model.result import BEST_FOUND, INFEASIBLE, OPTIMAL, PROVED_GAP, relative_gap
from nedpf.model.settings import Settings
from nedpf.model.timeline import Timeline
from nedpf.program.blocks.storage import LEVEL
from nedpf.program.prices import APPROXIMATE, Prices
from nedpf.program.schedule import NO_SOLUTION, best_schedule
from nedpf.verify.answer import Answer
from nedpf.verify.audit import audit
from nedpf.verify.switching import start_cost

_ROLLING_GAP = 0.005
# A horizon is solved whole up to so many periods, or so many choices of on or off.
_WHOLE_PERIODS = 48
_WHOLE_CHOICES = 1_000
_DAY_H = 24
# Each state takes about 8 kB while HiGHS works.
_MOST_STATES = 1_000_000


class _UnsolvedError(Exception):
    """The run cannot go on, for the reason given."""


@dataclass(frozen=True, eq=False)
class _Seam:
    """Where a window begins: its period, and what a MWh in each store is worth there."""

    first: int
    store_value: Floats | float = 0.0


def commit(results: Results, timeline: Timeline, settings: Settings) -> None:
    run = _Run(results, timeline, settings)
    try:
        run.roll()
        run.find_the_bound()
    except progress.StopRequestedError:
        run.conclude()
        results.stop()
    except _UnsolvedError as error:
        run.conclude()
        results.leave_unsolved(str(error))
    else:
        run.conclude()


class _Run:
    def __init__(self, results: Results, timeline: Timeline, settings: Settings) -> None:
        self._results = results
        self._timeline = timeline
        self._time_limit_s = settings.time_limit_s
        groups = groups_of(timeline.part(slice(_WHOLE_PERIODS)))
        self._choices = int(groups.decides.sum())
        self._kept, self._look_ahead = _window_sizes(timeline, self._choices)
        if self._choices:
            _require_small_enough(len(groups), min(self._kept + self._look_ahead, len(timeline)))
        self._is_whole = self._kept >= len(timeline)
        self._gap = max(settings.gap or 0.0, PROVED_GAP)
        if settings.gap is None and self._choices and not self._is_whole:
            self._gap = _ROLLING_GAP
        self._served = np.ones(len(timeline), bool)
        self._on = np.zeros(results.p_mw.shape, bool)
        self._seams = [_Seam(0)]
        self._done = 0
        self._bound = -math.inf

    def roll(self) -> None:
        periods = len(self._timeline)
        while self._done < periods:
            last = self._done + self._kept
            if last + self._look_ahead >= periods:
                last = periods
            text = f"Periods {self._done + 1:,} to {last:,} of {periods:,}."
            progress.report(text, self._done / periods)
            with progress.part(text, self._done / periods, last / periods):
                while not self._solve_window(last, min(last + self._look_ahead, periods)):
                    # An earlier window has ended where this one cannot go on from: join the two.
                    self._seams.pop()
                    if not self._seams:
                        raise _UnsolvedError(NO_SOLUTION)

    def _solve_window(self, last: int, end: int) -> bool:
        first = self._seams[-1].first
        window = self._window(first, end)
        while True:
            search = Search(window, self._served[first:end].copy(), self._gap, self._time_limit_s)
            try:
                search.run()
            finally:
                if search.best:
                    self._keep(search.best, first, last)
                    self._bound = search.bound if first == 0 and last == end else -math.inf
            if search.best:
                if reason := search.why_unproved:
                    self._results.note(reason)
                return True
            if not search.is_infeasible:
                raise _UnsolvedError(search.why_none)
            # Past the first window, only what fails from any start at all is infeasible.
            if not self._mark_failures(window.with_a_free_start() if first else window, first):
                return False

    def _window(self, first: int, end: int) -> Timeline:
        timeline = self._timeline
        stores = timeline.stores
        window = timeline.part(slice(first, end))
        # Each window must leave the stores on the straight line from their first level to the last.
        share = end / len(timeline)
        end_mwh = stores.start_mwh + share * (stores.end_mwh - stores.start_mwh)
        window = replace(window, stores=replace(stores, end_mwh=end_mwh))
        if first == 0:
            return window
        p_mw = self._results.p_mw[:first]
        stored_mwh = stores.levels_mwh(p_mw, timeline.profile.step_h)[-1]
        hours = timeline.hours_after(self._on[:first])
        return window.starting_from(hours, p_mw[-1], np.clip(stored_mwh, 0.0, stores.capacity_mwh))

    def _mark_failures(self, window: Timeline, first: int) -> bool:
        served = self._served[first : first + len(window)]
        if first + len(window) < len(self._timeline):
            # The level that a window is asked to end on is no rule of the case.
            window = window.with_a_free_end()
        causes = diagnose(window, served, self._time_limit_s)
        if causes is None:
            raise _UnsolvedError(
                "No schedule meets every period, but time ran out before the periods at fault were "
                "found. Raise the time limit."
            )
        for t, cause in causes.items():
            if not served[t]:
                # Leaving the period out has not helped, so no demand is at fault.
                label = self._timeline.profile.label(first + t)
                raise InfeasibleError(
                    f"There is no schedule that reaches the end of period {label}. {cause.text}"
                )
            served[t] = False
            self._results.fail(first + t, cause)
        return bool(causes)

    @progress.watching(None)
    def _keep(self, plan: Plan, first: int, last: int) -> None:
        results = self._results
        kept = last - first
        prices = Prices(for_prices(plan.schedule))
        results.p_mw[first:last] = plan.schedule.p_mw[:kept]
        results.enter_links(slice(first, last), plan.schedule.link_mw)
        results.price[first:last] = prices.of_demand()[:kept]
        results.binding_outages.update(zip(range(first, last), prices.of_outages(), strict=False))
        if not prices.are_exact:
            results.note(APPROXIMATE)
        self._on[first:last] = plan.on[:kept]
        self._done = last
        value: Floats | float = 0.0
        if self._timeline.stores and kept < len(plan.on):
            rows = plan.schedule.problem.program.rows[LEVEL][kept]
            value = -plan.schedule.solution.duals[rows]
        self._seams.append(_Seam(last, value))

    def find_the_bound(self) -> None:
        """Each window by itself, from any start, trading stored energy with its neighbours."""
        if len(self._seams) == 2:
            return
        bound = 0.0
        for seam, following in zip(self._seams, self._seams[1:], strict=False):
            progress.report("Finding the lower bound.", seam.first / len(self._timeline))
            periods = slice(seam.first, following.first)
            part = self._timeline.part(periods)
            part = part.with_a_free_start() if seam.first else part
            stores = replace(
                part.stores, start_value=seam.store_value, end_value=following.store_value
            )
            if following.first < len(self._timeline):
                stores = replace(stores, end_mwh=0 * stores.end_mwh)
            part = replace(part, stores=stores)
            if self._choices:
                bound += relaxed_bound(part, self._served[periods], 10 * self._time_limit_s)
            else:
                schedule = best_schedule(scope_with(part, part.available, self._served[periods]))
                bound += schedule.bound.sum() if schedule else -math.inf
        self._bound = bound

    @progress.watching(None)  # A stop here would lose it all.
    def conclude(self) -> None:
        """Verify all that was done as one schedule, and enter it."""
        results = self._results
        done = slice(self._done)
        if not self._done:
            return
        timeline = self._timeline.part(done)
        if self._done < len(self._timeline):
            timeline = timeline.with_a_free_end()
        served = self._served[done]
        link_mw = results.links_in(done)
        answer = Answer.of_timeline(timeline, self._on[done], results.p_mw[done], served, link_mw)
        checked = audit(answer)
        checked.require_sound(served)
        results.enter_commitment(timeline, self._on[done], served, checked.cost, start_cost(answer))
        total = float(np.nansum(results.cost))
        gap = relative_gap(total, self._bound, timeline.case.curves)
        results.bound[done] = np.where(served, self._bound / max(served.sum(), 1), np.nan)
        status = OPTIMAL if gap <= PROVED_GAP else BEST_FOUND
        results.status[done] = np.where(served, status, INFEASIBLE)
        self._explain()

    def _explain(self) -> None:
        results = self._results
        if self._choices:
            results.note("Prices are those with every unit held on or off as it is scheduled.")
        if not self._is_whole:
            results.note(
                f"Solved by rolling windows of {self._kept:,} periods that look "
                f"{self._look_ahead:,} further ahead, each to a gap of {100 * self._gap:g}% or its "
                "time limit. The bound is for the whole horizon, and looser than a window's own."
            )


def _window_sizes(timeline: Timeline, choices: int) -> tuple[int, int]:
    """The periods that a window keeps, and how many more it looks at."""
    periods = len(timeline)
    day = math.ceil(_DAY_H / timeline.profile.step_h)
    if not choices:
        width = variables_per_period(timeline.case)
        if periods * width <= MOST_VARIABLES:
            return periods, 0
        return max(MOST_VARIABLES // (5 * width), day), day
    if periods <= _WHOLE_PERIODS or periods * choices <= _WHOLE_CHOICES:
        return periods, 0
    kept = min(max(day, 6), _WHOLE_PERIODS)
    return kept, kept


def _require_small_enough(groups: int, periods: int) -> None:
    if groups * periods > _MOST_STATES:
        raise InputError(
            f"Commitment of {groups:,} different units over {periods:,} periods at a time is past "
            f"the limit of {_MOST_STATES:,} on-or-off states. Take up to "
            f"{_MOST_STATES // groups:,} periods (--periods), merge units, or keep every unit on."
        )
