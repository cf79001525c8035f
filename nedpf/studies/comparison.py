"""Scenarios beside the case itself, for one period or over a profile."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import overload

from nedpf.base.errors import InfeasibleError, InputError
from nedpf.base.parallel import KeepsArraysFrozen, run_all
from nedpf.dispatch.period import in_its_period
from nedpf.dispatch.routes import dispatch
from nedpf.horizon.api import run_profile
from nedpf.horizon.inputs import Demands, profile_of
from nedpf.model.case import Case
from nedpf.model.profile import Profile
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import INFEASIBLE, Result
from nedpf.model.settings import Settings
from nedpf.studies.building import NO_INVESTMENT, Finance, Investment, investment
from nedpf.studies.no_effect import effects_of
from nedpf.studies.scenarios import BASE, Scenario

_NOT_VALID = "not valid"
# Every run is kept, at 8 bytes for each output.
_MOST_OUTPUTS = 500_000_000


@dataclass(frozen=True)
class Outcome(KeepsArraysFrozen):
    """A scenario's result or, where it has none, the reason and the status to show.

    `changes` is the scenario in words, and `units` are those that it changes.
    `investment` is in the capacity that it adds.
    """

    name: str
    result: Result | None
    reason: str = ""
    failure: str = INFEASIBLE
    changes: str = ""
    units: tuple[str, ...] = ()
    investment: Investment = NO_INVESTMENT


@dataclass(frozen=True)
class ProfileOutcome(KeepsArraysFrozen):
    """The same over a profile."""

    name: str
    result: ProfileResult | None
    reason: str = ""
    failure: str = INFEASIBLE
    changes: str = ""
    units: tuple[str, ...] = ()
    investment: Investment = NO_INVESTMENT


@dataclass(frozen=True)
class _Job(KeepsArraysFrozen):
    scenario: Scenario
    case: Case
    settings: Settings
    finance: Finance

    def __call__(self) -> Outcome:
        name = self.scenario.name
        changes = _in_words(self.scenario, self.case)
        try:
            case = self.scenario.apply(self.case)
            effects = effects_of(self.scenario, self.case, case, None, linked=False)
            result = dispatch(in_its_period(_saying(case, effects.not_kept)), self.settings)
        except (InputError, InfeasibleError) as error:
            return Outcome(name, None, str(error), _status_of(error), changes)
        spent = investment(self.case.fleet, case.fleet, self.finance)
        return Outcome(name, result, changes=changes, units=effects.units, investment=spent)


@dataclass(frozen=True)
class ProfileJob(KeepsArraysFrozen):
    """One scenario's run over a profile, in a form that can go to another process."""

    scenario: Scenario
    case: Case
    profile: Profile
    settings: Settings
    finance: Finance
    ramps: bool = True

    def __call__(self) -> ProfileOutcome:
        name = self.scenario.name
        changes = _in_words(self.scenario, self.case)
        try:
            case, profile = self.scenario.apply_over(self.case, self.profile)
            effects = effects_of(self.scenario, self.case, case, self.profile, self.ramps)
            run = run_profile(_saying(case, effects.not_kept), profile, self.settings, self.ramps)
        except (InputError, InfeasibleError) as error:
            return ProfileOutcome(name, None, str(error), _status_of(error), changes)
        spent = investment(self.case.fleet, case.fleet, self.finance)
        return ProfileOutcome(name, run, changes=changes, units=effects.units, investment=spent)


@overload
def compare(
    case: Case,
    scenarios: Iterable[Scenario],
    *,
    profile: None = None,
    executor: Executor | None = None,
    time_limit_s: float = ...,
    discount_rate: float = ...,
    years: float = ...,
) -> list[Outcome]: ...


@overload
def compare(
    case: Case,
    scenarios: Iterable[Scenario],
    *,
    profile: Demands | Profile,
    executor: Executor | None = None,
    time_limit_s: float = ...,
    discount_rate: float = ...,
    years: float = ...,
    gap: float | None = None,
) -> list[ProfileOutcome]: ...


def compare(
    case: Case,
    scenarios: Iterable[Scenario],
    *,
    profile: Demands | Profile | None = None,
    executor: Executor | None = None,
    time_limit_s: float = Settings.time_limit_s,
    discount_rate: float = Finance.discount_rate,
    years: float = Finance.years,
    gap: float | None = None,
) -> list[Outcome] | list[ProfileOutcome]:
    """The outcome of the case itself, then of each scenario.

    `profile` is what `solve_profile` takes. The runs share the cores, or go to `executor`.
    """
    settings = Settings("exact", time_limit_s=time_limit_s, gap=gap)
    finance = Finance(discount_rate, years)
    case = case.as_given
    everything = [Scenario(BASE), *scenarios]
    if profile is None:
        if gap is not None:
            raise InputError("A gap applies over a profile only. Give a profile, or leave it out.")
        return run_all(
            [_Job(each, case, settings, finance) for each in everything], "Scenarios", executor
        )
    if not isinstance(profile, Profile):
        profile = profile_of(case, profile, None, None, None)
    require_few_enough(len(everything), case, profile)
    jobs = [ProfileJob(each, case, profile, settings, finance) for each in everything]
    return run_all(jobs, "Scenarios", executor)


def require_few_enough(runs: int, case: Case, profile: Profile) -> None:
    """`runs` counts the base."""
    outputs = len(profile) * len(case.fleet)
    if runs * outputs > _MOST_OUTPUTS:
        raise InputError(
            f"{runs - 1:,} scenarios and the base, each of {len(profile):,} periods and "
            f"{len(case.fleet):,} units, are past the limit of {_MOST_OUTPUTS:,} outputs. Compare "
            f"up to {_MOST_OUTPUTS // outputs - 1:,} at a time, or take fewer periods."
        )


def _in_words(scenario: Scenario, case: Case) -> str:
    return scenario.settled_for(case.fleet).in_words(case.currency)


def _saying(case: Case, not_kept: tuple[str, ...]) -> Case:
    return replace(case, not_kept=(*not_kept, *case.not_kept))


def _status_of(error: InputError | InfeasibleError) -> str:
    return _NOT_VALID if isinstance(error, InputError) else INFEASIBLE
