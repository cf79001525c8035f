"""Sizing a case over a profile."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from nedpf.base import progress
from nedpf.base.errors import InfeasibleError, InputError
from nedpf.base.words import energy, listing, number
from nedpf.dispatch.combinations import needs_integers
from nedpf.dispatch.fit import without_reserve
from nedpf.dispatch.options import Losses, with_options
from nedpf.horizon.inputs import Demands, reading_of
from nedpf.io.profile.selection import Periods, within_periods
from nedpf.model.case import Case
from nedpf.model.fleet import Fleet
from nedpf.model.notes import GRAVE, Note
from nedpf.model.profile import Profile
from nedpf.model.settings import Settings
from nedpf.studies.building import YEAR_H, Finance
from nedpf.studies.scenarios import Scenario
from nedpf.studies.sizing.result import Size, Sizing
from nedpf.studies.sizing.search import follow_the_ridge, search
from nedpf.studies.sizing.trials import Job, Trials

FORESIGHT = (
    "The dispatch knows the whole profile in advance, so a real controller will save somewhat less."
)
_STOPPED = "The search was stopped, so a better size may well exist."
_BEST_SIZE = "Best size"
# In periods, without and with units that switch. Few periods make sharp ridges, and cheap runs.
_SHORT = {False: 2_000, True: 24}
_MOST_TRIALS_ON_A_RIDGE = 600


def size(
    case: Case,
    profile: Demands | Profile | None = None,
    *,
    discount_rate: float = Finance.discount_rate,
    years: float = Finance.years,
    executor: Executor | None = None,
    step_h: float | None = None,
    demand_columns: Sequence[str] | None = None,
    periods: Periods | None = None,
    ramps: bool = True,
    losses: Losses | None = None,
    time_limit_s: float = Settings.time_limit_s,
    gap: float | None = None,
    **options: Any,
) -> Sizing:
    """What to add to the units that may grow. The other arguments are those of `solve_profile`."""
    case = with_options(case, losses, **options)
    if not isinstance(profile, Profile):
        reading = reading_of(case, profile, step_h, None, demand_columns)
        case = replace(case, currency=reading.currency)
        profile = reading.profile
    profile = within_periods(profile, periods)
    if options.get("reserve_mw") is not None:
        profile = without_reserve(profile)
    settings = Settings(time_limit_s=time_limit_s, gap=gap)
    return sized(case, profile, Finance(discount_rate, years), settings, ramps, executor)


def sized(
    case: Case,
    profile: Profile,
    finance: Finance,
    settings: Settings,
    ramps: bool = True,
    executor: Executor | None = None,
) -> Sizing:
    sizes = sizes_of(case.fleet)
    if not sizes:
        raise InputError(
            "No unit may grow. Give one that is in service a build_max_mw or a build_max_mwh, and "
            "a capital_cost or an energy_capital_cost."
        )
    must_be_met = case.lost_load is None and profile.market_price is None
    job = Job(Scenario(_BEST_SIZE), case, profile, settings, finance, ramps, must_be_met)
    trials = Trials(job, sizes, executor)
    is_stopped = False
    try:
        theta = search(trials, len(sizes), trials.note_progress)
        if len(sizes) > 1 and len(profile) <= _SHORT[needs_integers(case)]:
            follow_the_ridge(trials, theta, _MOST_TRIALS_ON_A_RIDGE)
    except progress.StopRequestedError:
        if trials.best.score.unmet_mwh:
            raise  # That does not show that no size can meet the load.
        is_stopped = True
    return _concluded(trials, sizes, is_stopped)


def sizes_of(fleet: Fleet) -> tuple[Size, ...]:
    return tuple(
        Size(fleet.labels[unit], is_energy, float(most[unit]))
        for unit in np.flatnonzero(fleet.in_service).tolist()
        for is_energy, most in ((False, fleet.build_max_mw), (True, fleet.build_max_mwh))
        if most[unit] > 0
    )


@progress.watching(None)  # A stop here would lose the search.
def _concluded(trials: Trials, sizes: tuple[Size, ...], is_stopped: bool) -> Sizing:
    job = replace(trials.job, measures_a_miss=False)
    best = trials.best
    if not best.score.unmet_mwh and best.run.case.lost_load != job.case.lost_load:
        best = replace(job, scenario=best.scenario)()
    if best.score.unmet_mwh:
        raise InfeasibleError(
            "No size that was tried meets the load. The nearest misses it by "
            f"{energy(best.score.unmet_mwh)}. Allow more to be built, or give a value of lost load."
        )
    base = None
    if not trials.base.score.unmet_mwh:
        base = replace(
            trials.base.run, case=replace(trials.base.run.case, lost_load=job.case.lost_load)
        )
    warnings = [_STOPPED] if is_stopped else []
    warnings += _doubts(job, sizes)
    return Sizing(
        result=best.run,
        base=base,
        scenario=best.scenario,
        sizes=sizes,
        investment=best.investment,
        finance=job.finance,
        history=trials.history,
        notes=(FORESIGHT, *_at_their_most(best.scenario, sizes), *best.run.notes),
        not_kept=(*(Note(each, weight=GRAVE) for each in warnings), *best.run.not_kept),
        is_stopped=is_stopped,
    )


def _doubts(job: Job, sizes: tuple[Size, ...]) -> list[str]:
    fleet = job.case.fleet
    profile = job.profile
    doubts = []
    hours = len(profile) * profile.step_h
    if hours < 0.9 * YEAR_H:
        doubts.append(
            f"The profile has {number(hours)} hours, far short of a year, and is taken to repeat. "
            "Seasons that it lacks could change the best size."
        )
    by_mw = fleet.filled("capital_cost") + fleet.filled("fixed_om")
    costs = {False: by_mw, True: fleet.filled("energy_capital_cost")}
    free = (each.name for each in sizes if not costs[each.is_energy][fleet.unit_called[each.name]])
    if names := list(dict.fromkeys(free)):
        doubts.append(f"Some of what may be added to {listing(names)} has no capital cost.")
    in_mw = set(profile.capped.tolist()) - set(profile.as_shares)
    grown = {fleet.unit_called[each.name] for each in sizes if not each.is_energy}
    if unbuilt := [fleet.labels[i] for i in sorted(in_mw & grown) if not fleet.curves.p_max[i]]:
        doubts.append(
            f"The profile gives {listing(unbuilt)} in MW, which do not grow from a p_max of 0. If "
            "they are shares, add (pu) to the header."
        )
    return doubts


def _at_their_most(scenario: Scenario, sizes: tuple[Size, ...]) -> list[str]:
    amounts = {False: scenario.build_mw, True: scenario.build_mwh}
    full = (each.name for each in sizes if amounts[each.is_energy].get(each.name) == each.most)
    names = list(dict.fromkeys(full))
    return [f"All that may be built is built, so more may pay: {listing(names)}."] if names else []
