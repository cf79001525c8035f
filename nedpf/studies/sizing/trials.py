"""A run of the profile at each size that the search asks for."""

import time
from collections.abc import Sequence
from concurrent.futures import Executor
from contextvars import copy_context
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.parallel import KeepsArraysFrozen, run_all
from nedpf.base.words import count, money
from nedpf.horizon.api import run_profile
from nedpf.model.case import Case
from nedpf.model.profile import Profile
from nedpf.model.profile_result import ProfileResult
from nedpf.model.settings import Settings
from nedpf.studies.building import Finance, Investment, investment
from nedpf.studies.scenarios import Scenario
from nedpf.studies.sizing.result import History, Size, per_year
from nedpf.studies.sizing.search import Score

MOST_SIZES = 10
_RUNS_FOR_A_SIZE = 40
_MOST_SEARCH_S = 3_600.0
# A trial both ways is what runs at once.
_AT_ONCE = 2
# As a multiple of a typical price. It is far above what any unit asks for a MWh.
_PRICE_OF_A_MISS = 10_000
_DIGITS = 4


class Trial(NamedTuple):
    score: Score
    scenario: Scenario
    investment: Investment
    run: ProfileResult


@dataclass(frozen=True)
class Job(KeepsArraysFrozen):
    """With `measures_a_miss`, what cannot be met is shed at a high price, which says how much."""

    scenario: Scenario
    case: Case
    profile: Profile
    settings: Settings
    finance: Finance
    ramps: bool
    measures_a_miss: bool

    def __call__(self) -> Trial:
        case, profile = self.scenario.apply_over(self.case, self.profile)
        if self.measures_a_miss:
            price = min(_PRICE_OF_A_MISS * case.curves.typical_price, 1e9)
            case = replace(case, lost_load=price)
        run = run_profile(case, profile, self.settings, self.ramps)
        unmet_mw = (
            np.abs(np.nan_to_num(run.shortfall_mw[~run.met], nan=0.0)).sum() + (~run.met).sum()
        )
        if self.measures_a_miss:
            unmet_mw += run.shed_mw.sum() + run.surplus_mw.sum()
            unmet_mw += run.reserve_short_mw.sum() if self.case.lost_reserve is None else 0.0
        spent = investment(self.case.fleet, case.fleet, self.finance)
        cost = per_year(run, run.total_cost) + spent.yearly
        return Trial(Score(round(unmet_mw * profile.step_h, 6), cost), self.scenario, spent, run)


class Trials:
    """No size is run twice. `job` is for the case as it stands."""

    def __init__(self, job: Job, sizes: Sequence[Size], executor: Executor | None) -> None:
        self._sizes = sizes
        self._executor = executor
        self._scores: dict[tuple[float, ...], Score] = {}
        self._done = 0.0
        self.base = self.best = _first_run(job, len(sizes))
        self._scores[(0.0,) * len(sizes)] = self.base.score
        # If the case meets its load as it stands, a larger one seldom fails to.
        self.job = replace(
            job, measures_a_miss=job.measures_a_miss and self.base.score.unmet_mwh > 0
        )

    def __call__(self, shares: Sequence[Floats]) -> list[Score]:
        points = [self._amounts(each) for each in shares]
        new = [point for point in dict.fromkeys(points) if point not in self._scores]
        jobs = [replace(self.job, scenario=self._scenario(point)) for point in new]
        with progress.step(self._progress(), self._done):
            trials = run_all(jobs, "Trials", self._executor)
        for point, trial in zip(new, trials, strict=True):
            self._scores[point] = trial.score
            self.best = min(self.best, trial, key=lambda each: each.score)
        return [self._scores[point] for point in points]

    def note_progress(self, done: float) -> None:
        self._done = done

    @property
    def history(self) -> History:
        costs = [np.nan if score.unmet_mwh else score.cost for score in self._scores.values()]
        return History(np.array(list(self._scores)), np.array(costs))

    def _amounts(self, shares: Floats) -> tuple[float, ...]:
        return tuple(
            min(float(f"{size.most * round(share, 12):.{_DIGITS}g}"), size.most)
            for size, share in zip(self._sizes, shares.tolist(), strict=True)
        )

    def _scenario(self, amounts: tuple[float, ...]) -> Scenario:
        by_kind: dict[bool, dict[str, float]] = {False: {}, True: {}}
        for size, amount in zip(self._sizes, amounts, strict=True):
            if amount:
                by_kind[size.is_energy][size.name] = amount
        return replace(self.job.scenario, build_mw=by_kind[False], build_mwh=by_kind[True])

    def _progress(self) -> str:
        text = f"{count(len(self._scores), 'size')} tried."
        if self.best.score.unmet_mwh:
            return f"{text} None meets the load yet."
        return (
            f"{text} The best costs {money(self.best.score.cost)} {self.job.case.currency} a year."
        )


def _first_run(job: Job, sizes: int) -> Trial:
    """It is timed, and given up as soon as it shows that the search would take too long."""
    most_s = _MOST_SEARCH_S * _AT_ONCE / (_RUNS_FOR_A_SIZE * sizes)
    outside = copy_context()
    began_s = time.monotonic()
    is_under_way = False
    stop: list[progress.StopRequestedError] = []

    def watch(_text: str, done: float) -> None:
        nonlocal began_s, is_under_way
        try:
            outside.run(progress.report, "Running the case as it stands.", 0.0)
        except progress.StopRequestedError as error:
            stop.append(error)
            raise
        if done > 0 and not is_under_way:
            # Until now it may have been compiling.
            began_s = time.monotonic()
            is_under_way = True
        if is_under_way and done > 0 and time.monotonic() - began_s > most_s:
            raise _too_long(sizes, (time.monotonic() - began_s) / done)

    with progress.watching(watch):
        trial = job()
    if stop:
        raise stop[0]
    if sizes > MOST_SIZES:
        raise _too_long(sizes, time.monotonic() - began_s)
    return trial


def _too_long(sizes: int, run_s: float) -> InputError:
    runs = _RUNS_FOR_A_SIZE * sizes
    minutes = runs * run_s / _AT_ONCE / 60
    duration = (
        f"{minutes / 60:,.1f} hours" if minutes > 90 else count(max(round(minutes), 1), "minute")
    )
    return InputError(
        f"A search over {count(sizes, 'size')} would take about {runs:,} runs of "
        f"{run_s:,.1f} s, or {duration}. The limits are {MOST_SIZES} sizes and an hour. Let fewer "
        "units grow, take fewer periods, or turn off line limits or unit commitment."
    )
