"""Everything that a user has set up, and the changes that they can make to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nedpf.base.errors import InputError
from nedpf.base.words import number
from nedpf.dispatch.combinations import fits_a_program
from nedpf.dispatch.demand_range import demand_range, stated_range
from nedpf.dispatch.options import with_options
from nedpf.dispatch.period import in_its_period
from nedpf.io.cases import built_ins, load_case
from nedpf.model.case import NETWORK, Case
from nedpf.model.currency import DOLLAR
from nedpf.model.losses import LossFormula
from nedpf.model.notes import by_weight
from nedpf.model.period import nearest_period, with_period, with_period_of
from nedpf.model.profile import Profile
from nedpf.model.schema.options import DEFAULTS, OWN_DEFAULTS
from nedpf.model.settings import Settings
from nedpf.studies.building import Finance
from nedpf.studies.kept_tables import KeptTable
from nedpf.studies.profile_choice import DAY, OWN, UPLOADED, ProfileChoice, Upload
from nedpf.studies.scenarios import BASE, Scenario, truly_named


class LineValues(NamedTuple):
    """What can be edited of a line. `line` counts from 1."""

    line: int
    rating_mw: float
    emergency_mw: float
    in_service: bool


@dataclass(frozen=True, eq=False)
class Study:
    """The `own_` fields are what the case came with, and what a reset restores.

    `kron` keeps loss coefficients while other losses are in use. `lines_before` holds what each
    edited line was as it came. With `has_no_demand`, `own_demand_mw` is only a stand-in.
    `tables` are those that its fleet and its own profile were read from. They are not saved.
    `title` is its reports'. A case's period is one of `period_profile`, and with `has_own_period`
    it came in one.
    """

    case: Case
    own_demand_mw: float
    own_losses: LossFormula
    kron: LossFormula | None = None
    settings: Settings = field(default_factory=Settings)
    scenarios: tuple[Scenario, ...] = ()
    own_options: Mapping[str, Any] = field(default_factory=OWN_DEFAULTS.copy)
    over_time: ProfileChoice = field(default_factory=ProfileChoice)
    lines_before: tuple[LineValues, ...] = ()
    has_no_demand: bool = False
    tables: tuple[KeptTable, ...] = ()
    finance: Finance = field(default_factory=Finance)
    title: str = ""
    has_own_period: bool = False

    def __post_init__(self) -> None:
        case = self.case
        uploaded = None if case.period is None else self._uploaded_in_use
        if case.period_of is not uploaded:
            object.__setattr__(
                self, "case", with_period_of(case, replace(case, period_of=uploaded))
            )
        settled = (scenario.settled_for(self.case.fleet) for scenario in self.scenarios)
        object.__setattr__(self, "scenarios", truly_named(settled, self.case.currency))

    @classmethod
    def of(cls, case: Case, usual_demand_mw: float | None = None) -> "Study":
        """A case with no demand gets the usual one if it can meet it, or else one mid-range."""
        assert case.losses != NETWORK
        lowest, highest = stated_range(case)
        demand_mw = case.demand_mw
        if demand_mw is None:
            demand_mw = _starting_demand_mw(lowest, highest, usual_demand_mw)
        return cls(
            case=replace(case, demand_mw=demand_mw),
            own_demand_mw=demand_mw,
            own_losses=case.losses,
            kron=None if case.losses.is_fixed else case.losses,
            own_options={key: getattr(case, key) for key in OWN_DEFAULTS},
            has_no_demand=case.demand_mw is None,
            has_own_period=case.period is not None,
        )

    @property
    def demand_mw(self) -> float:
        assert self.case.demand_mw is not None
        return float(self.case.demand_mw)

    @property
    def default_demand_mw(self) -> float:
        """That of its period, if it is in one."""
        if self.case.period is None or self.period_profile is None:
            return self.own_demand_mw
        return float(self.period_profile.demand_mw[self.case.period])

    @property
    def _uploaded_in_use(self) -> Profile | None:
        return self.over_time.uploaded if self.over_time.kind == UPLOADED else None

    @property
    def period_profile(self) -> Profile | None:
        return self._uploaded_in_use or self.case.profile

    @cached_property
    def one_period(self) -> Case:
        """The case to solve, where no time series is run."""
        if self.case.period is None and self._uploaded_in_use:
            # Its result then says what of that profile is not applied.
            return replace(self.case, profile=self._uploaded_in_use)
        return in_its_period(self.case)

    @property
    def period_label(self) -> str:
        """Empty if it is in no period."""
        period = self.case.period
        profile = self.period_profile
        return "" if period is None or profile is None else profile.label(period)

    def with_period(self, period: int | None) -> "Study":
        """At that period's demand, or with None at the case's own."""
        case = replace(self.case, period_of=self._uploaded_in_use, demand_mw=self.own_demand_mw)
        return replace(self, case=with_period(case, period))

    @property
    def demand_notes(self) -> tuple[str, ...]:
        """They are not among the case's, which outlast a change of the demand."""
        is_its_own = self.demand_mw == self.own_demand_mw and self.case.period is None
        if not (self.has_no_demand and is_its_own):
            return ()
        return (stand_in_note(self.demand_mw),)

    @property
    def assumed_or_left_out(self) -> tuple[str, ...]:
        return (*by_weight(self.case.not_kept), *by_weight((*self.case.notes, *self.demand_notes)))

    @property
    def but_for_demand(self) -> tuple[object, ...]:
        """Equal for two studies that differ in nothing else."""
        rest = (getattr(self, f.name) for f in fields(self) if f.name != "case")
        return (self.case.but_for_demand, *rest)

    @property
    def built_in(self) -> str | None:
        """The name of the built-in case that this is, if its data are unedited."""
        if self.case.name not in built_ins():
            return None
        original = load_case(self.case.name)
        is_same = (
            original.fleet.curves is self.case.fleet.curves
            and original.network is self.case.network
            and original.currency == self.case.currency
        )
        return self.case.name if is_same else None

    @cached_property
    def is_own_work(self) -> bool:
        """Whether it holds more than a built-in case with other options, which a reset undoes."""
        if not self.built_in or self.scenarios or self.over_time.uploaded:
            return True
        original = load_case(self.case.name)
        return original.fleet is not self.case.fleet or not _is_own_kron(self.kron, original)

    @property
    def has_other_options(self) -> bool:
        """Whether it differs from what the case came with in more than the demand."""
        plain = self.reset()
        return (
            self.case.but_for_demand != plain.case.but_for_demand
            or self.settings != plain.settings
            or replace(self.over_time, commits=False) != ProfileChoice()
            or self.finance != Finance()
        )

    @property
    def profile(self) -> Profile | None:
        """All periods of the one that is chosen. None for the made-up day."""
        choice = self.over_time
        if choice.kind == UPLOADED:
            return choice.uploaded
        return self.case.profile if choice.kind == OWN else None

    @property
    def profile_kind(self) -> str:
        if self.over_time.kind == OWN and self.case.profile is None:
            return DAY
        return self.over_time.kind

    @property
    def may_commit_over_time(self) -> bool:
        """Whether the fleet has start costs or minimum times that its options would leave out."""
        return self.case.fleet.has_switching_rules and not self.case.allow_off

    @cached_property
    def for_its_profile(self) -> "Study":
        """With unit commitment, where that is chosen for the time series alone and can be had."""
        choice = self.over_time
        if not (choice.commits and choice.linked and self.may_commit_over_time):
            return self
        committed = self.with_case(allow_off=True)
        return committed if fits_a_program(committed.case) else self

    def with_profile_choice(self, **changes: Any) -> "Study":
        return replace(self, over_time=replace(self.over_time, **changes))

    def with_upload(self, upload: Upload) -> "Study":
        study = self.with_profile_choice(kind=UPLOADED, upload=upload, periods=None)
        is_in_use = upload.currency in (DOLLAR, self.case.currency)
        return study if is_in_use else study.with_case(currency=upload.currency)

    def with_case(self, **changes: Any) -> "Study":
        return replace(self, case=replace(self.case, **changes))

    def with_ac(self) -> "Study":
        """In place of any limits on the DC model."""
        return replace(self, case=with_options(self.case, ac=True, secure=False))

    def with_security(self) -> "Study":
        """In place of an AC optimal power flow, or of the network's losses."""
        losses = self.own_losses if self.case.losses == NETWORK else self.case.losses
        return self.with_case(ac=False, losses=losses, secure=True)

    def with_scenario(self, scenario: Scenario, in_place_of: str | None = None) -> "Study":
        names = [kept.name for kept in self.scenarios]
        if scenario.name.casefold() == BASE.casefold():
            raise InputError(f"{BASE} is the case with no changes. Choose another name.")
        if scenario.name in names and scenario.name != in_place_of:
            raise InputError(
                f"There is already a scenario called {scenario.name}. Choose another name."
            )
        place = names.index(in_place_of) if in_place_of in names else len(names)
        scenarios = (*self.scenarios[:place], scenario, *self.scenarios[place + 1 :])
        return replace(self, scenarios=scenarios)

    def without_scenario(self, name: str) -> "Study":
        return replace(self, scenarios=tuple(each for each in self.scenarios if each.name != name))

    def with_settings(self, **changes: Any) -> "Study":
        return replace(self, settings=replace(self.settings, **changes))

    def with_kron(self, kron: LossFormula, notes: tuple[str, ...]) -> "Study":
        notes = tuple(dict.fromkeys((*self.case.notes, *notes)))
        case = replace(self.case, losses=kron, ac=False, notes=notes)
        demand_range(case)  # Coefficients that cannot be used are refused here.
        return replace(self, case=case, kron=kron)

    def reset(self) -> "Study":
        """Back to the case's own demand, period, losses and options, and the default settings."""
        options = {**DEFAULTS, **self.own_options}
        plain = replace(self.case, losses=self.own_losses, **options)
        period = None
        if self.has_own_period and self.period_profile:
            period = nearest_period(self.period_profile, self.own_demand_mw)
        return replace(self, case=plain, settings=Settings()).with_period(period)


def stand_in_note(demand_mw: float) -> str:
    return f"The file gives no demand. {number(demand_mw)} MW stands in until one is set."


def _is_own_kron(kron: LossFormula | None, original: Case) -> bool:
    own = original.losses
    if kron is None or not isinstance(own, LossFormula):
        return True
    return np.array_equal(kron.b, own.b) and np.array_equal(kron.b0, own.b0) and kron.b00 == own.b00


def _starting_demand_mw(lowest_mw: float, highest_mw: float, usual_mw: float | None) -> float:
    if usual_mw is not None and lowest_mw <= usual_mw <= highest_mw:
        return usual_mw
    middle_mw = (lowest_mw + highest_mw) / 2
    rounded_mw = float(f"{middle_mw:.3g}")
    if lowest_mw <= rounded_mw <= highest_mw:
        return rounded_mw
    return middle_mw
