"""Named changes to a case. Each is kept as it was asked for, and applied when it is run."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError, Problem
from nedpf.base.spelling import word_of
from nedpf.base.words import energy, listing, number, power
from nedpf.dispatch.routes import demand_of
from nedpf.model.case import Case
from nedpf.model.currency import DOLLAR
from nedpf.model.curves import COEFFICIENTS, Curves
from nedpf.model.fleet import Fleet
from nedpf.model.profile import Profile
from nedpf.model.settings import is_number
from nedpf.studies.building import built, profile_for
from nedpf.studies.resizing import resized
from nedpf.studies.unit_values import UnitValues, checked, new_names, value_in_words, with_values

T = TypeVar("T")
BASE = "Base"
_AMOUNTS_BY_NAME = (
    *("build_mw", "build_mwh", "resize"),
    *("derate_percent", "unit_cost_percent", "fuel_cost_percent"),
)


@dataclass(frozen=True)
class Scenario:
    """Changes to a case. Units are named as in the results table.

    `build_mw` and `build_mwh` add to units as sizing does, and are applied first.
    `values` then sets native fields by unit. `resize` multiplies a unit's size.
    `derate_percent` takes a share off its maximum. `unit_cost_percent` and `fuel_cost_percent`
    raise whole cost curves. `demand_mw` and `demand_percent` add to the demand.

    `new_units` are those of `values` that it adds. With None they are any that the fleet lacks,
    which a study cannot allow, since its fleet changes. In a study, one that is
    `named_by_changes` is renamed whenever those read otherwise.
    """

    name: str
    _: KW_ONLY
    demand_mw: float = 0.0
    demand_percent: float = 0.0
    out: Sequence[str] = ()
    derate_percent: Mapping[str, float] = field(default_factory=dict)
    unit_cost_percent: Mapping[str, float] = field(default_factory=dict)
    fuel_cost_percent: Mapping[str, float] = field(default_factory=dict)
    carbon_price: float | None = None
    values: UnitValues = field(default_factory=dict)
    resize: Mapping[str, float] = field(default_factory=dict)
    new_units: Sequence[str] | None = None
    named_by_changes: bool = False
    build_mw: Mapping[str, float] = field(default_factory=dict)
    build_mwh: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        out = (self.out,) if isinstance(self.out, str) else tuple(self.out)
        object.__setattr__(self, "out", out)
        object.__setattr__(self, "values", checked(self.values))
        if self.new_units is not None:
            object.__setattr__(self, "new_units", tuple(self.new_units))
        if rules := self._broken_rules():
            raise InputError(Problem(f"A scenario must {rule}.") for rule in rules)

    def _broken_rules(self) -> list[str]:
        broken = []
        if not isinstance(self.name, str) or not self.name.strip():
            broken.append("have a name")
        if not all(isinstance(name, str) for name in self.out):
            broken.append("name its units in text")
        if not (is_number(self.demand_mw) and is_number(self.demand_percent)):
            broken.append("change the demand by a number")
        if not _are_within(self.resize, 1e-6, 1e6):
            broken.append("resize each unit by a factor above 0, and up to 1,000,000")
        if not (_are_within(self.build_mw, 0, 1e9) and _are_within(self.build_mwh, 0, 1e12)):
            broken.append("build 0 or more")
        if not _are_within(self.derate_percent, 0, 100):
            broken.append("derate by 0 to 100%")
        costs = (self.unit_cost_percent, self.fuel_cost_percent)
        if not all(_are_within(percents, -100, 1e6) for percents in costs):
            broken.append("change costs by −100% to 1,000,000%")
        price = self.carbon_price
        if price is not None and not (is_number(price) and price >= 0):
            broken.append("price carbon at 0 $/t or more")
        if not set(self.new_units or ()) <= self.values.keys():
            broken.append("give values for each new unit")
        return broken

    @property
    def named_units(self) -> list[str]:
        names = (*self.values, *self.resize, *self.derate_percent, *self.unit_cost_percent)
        return list(dict.fromkeys((*self.build_mw, *self.build_mwh, *names, *self.out)))

    def settled_for(self, fleet: Fleet) -> "Scenario":
        """With its new units known, so that no later change of the fleet makes others new."""
        if self.new_units is not None:
            return self
        return replace(self, new_units=[n for n in self.values if n not in fleet.unit_called])

    def following(self, new_names: Mapping[str, str]) -> "Scenario":
        """For a fleet whose units have been renamed."""

        def renamed(name: str) -> str:
            return name if name in (self.new_units or ()) else new_names.get(name, name)

        def rekeyed(by_unit: Mapping[str, T]) -> dict[str, T]:
            return {renamed(name): value for name, value in by_unit.items()}

        return replace(
            self,
            out=[renamed(name) for name in self.out],
            derate_percent=rekeyed(self.derate_percent),
            unit_cost_percent=rekeyed(self.unit_cost_percent),
            values=rekeyed(self.values),
            resize=rekeyed(self.resize),
            build_mw=rekeyed(self.build_mw),
            build_mwh=rekeyed(self.build_mwh),
        )

    def apply(self, case: Case) -> Case:
        """The changed case."""
        case = case.as_given
        if case.period is not None and case.period_profile:
            changed, profile = self.apply_over(case, case.period_profile)
            if case.period_of:
                changed = replace(changed, period_of=profile)
            else:
                changed = replace(changed, profile=profile)
        else:
            changed = self._but_for_values(self._with_values(self._built(case)))
        return replace(changed, demand_mw=self._changed(demand_of(case)))

    def apply_over(self, case: Case, profile: Profile) -> tuple[Case, Profile]:
        """The changed case, and the profile with its demand and its units' series changed."""
        case = case.as_given
        if self.build_mw or self.build_mwh:
            before = case.fleet
            case = self._built(case)
            profile = profile_for(profile, before, case.fleet)
        rebuilt = self._with_values(case)
        changed = self._but_for_values(rebuilt)
        fleet = rebuilt.fleet
        profile = profile.with_maxima(case.fleet.rated_mw, fleet.rated_mw)
        size = _by_unit(fleet, self.resize, 1.0)
        # A derated unit gets its inflow all the same.
        profile = profile.scaled(output=size * self._share_left(fleet), inflow=size)
        return changed, replace(profile, demand_mw=self._changed(profile.demand_mw))

    def _changed(self, demand_mw: Any) -> Any:
        return demand_mw * (1 + self.demand_percent / 100) + self.demand_mw

    def _built(self, case: Case) -> Case:
        if not (self.build_mw or self.build_mwh):
            return case
        fleet = case.fleet
        Scenario(self.name, out=[*self.build_mw, *self.build_mwh])._check_names(fleet)
        added = (_by_unit(fleet, amounts, 0.0) for amounts in (self.build_mw, self.build_mwh))
        return replace(case, fleet=built(fleet, *added))

    def _with_values(self, case: Case) -> Case:
        if not self.values:
            return case
        return with_values(case, self.values, new_names(case.fleet, self.values, self.new_units))

    def _but_for_values(self, case: Case) -> Case:
        fleet = case.fleet
        notes = list(case.notes)
        self._check_names(fleet)
        if self.resize:
            fleet = resized(fleet, _by_unit(fleet, self.resize, 1.0))
        if self.unit_cost_percent or self.fuel_cost_percent:
            fleet = self._with_costs(fleet)
        if self.derate_percent:
            fleet = fleet.capped(self._derated_mw(fleet))
            stopped = np.flatnonzero(case.fleet.in_service & ~fleet.in_service)
            if stopped.size:
                names = listing(fleet.labels[i] for i in stopped)
                notes.append(f"Derated below the minimum, and so off: {names}.")
        if self.out:
            fleet = fleet.without([case.fleet.unit_called[name] for name in self.out])
        return replace(
            case,
            fleet=fleet,
            carbon_price=case.carbon_price if self.carbon_price is None else self.carbon_price,
            notes=tuple(notes),
        )

    def _check_names(self, fleet: Fleet) -> None:
        unknown = [name for name in self.named_units if name not in fleet.unit_called]
        unknown += [fuel for fuel in self.fuel_cost_percent if fuel not in fleet.fuel]
        if unknown:
            raise InputError(f"The fleet has no unit or fuel called {listing(unknown)}.")

    def _share_left(self, fleet: Fleet) -> Floats:
        return 1 - _by_unit(fleet, self.derate_percent, 0.0) / 100

    def _derated_mw(self, fleet: Fleet) -> Floats:
        share = self._share_left(fleet)
        return np.where(share < 1, fleet.curves.p_max * share, np.inf)

    def _with_costs(self, fleet: Fleet) -> Fleet:
        # A change reaches every spelling of its fuel that has no change of its own.
        given = self.fuel_cost_percent
        by_word = {word_of(fuel) or fuel: percent for fuel, percent in given.items()}
        percents = [given.get(fuel, by_word.get(word_of(fuel), 0)) for fuel in fleet.fuel]
        factor = 1 + np.array(percents) / 100
        factor *= 1 + _by_unit(fleet, self.unit_cost_percent, 0.0) / 100
        ranges = fleet.curves.ranges.copy()
        for name in set(COEFFICIENTS) - {"f"}:
            ranges[name] *= factor[fleet.curves.unit]
        return replace(
            fleet, curves=Curves(ranges, fleet.curves.first), cost_factor=fleet.cost_factor * factor
        )

    def parts(self) -> list["Scenario"]:
        """Each change by itself, in the order of its words. A new unit is one change."""
        changes: list[dict[str, Any]] = []
        for key in ("demand_percent", "demand_mw"):
            if amount := getattr(self, key):
                changes.append({key: amount})
        for name, own in self.values.items():
            if name in (self.new_units or ()):
                changes.append({"values": {name: own}, "new_units": [name]})
            else:
                changes += [{"values": {name: {key: own[key]}}} for key in own]
        changes += [{"out": [name]} for name in self.out]
        for key in _AMOUNTS_BY_NAME:
            changes += [{key: {name: amount}} for name, amount in getattr(self, key).items()]
        if self.carbon_price is not None:
            changes.append({"carbon_price": self.carbon_price})
        return [Scenario(self.name, **change) for change in changes]

    def __str__(self) -> str:
        return self.in_words(DOLLAR)

    def in_words(self, currency: str) -> str:
        words = []
        if self.demand_percent:
            words.append(f"demand {self.demand_percent:+g}%")
        if self.demand_mw:
            words.append(f"demand {self.demand_mw:+,g} MW")
        for name, own in self.values.items():
            fields = ", ".join(value_in_words(key, value, currency) for key, value in own.items())
            is_new = name in (self.new_units or ())
            words.append(f"new unit {name} ({fields})" if is_new else f"{name} with {fields}")
        words += [f"{power(mw)} more of {name}" for name, mw in self.build_mw.items()]
        words += [f"{energy(mwh)} more of {name}" for name, mwh in self.build_mwh.items()]
        words += [f"{name} out" for name in self.out]
        words += [f"{name} at {factor:g} times the size" for name, factor in self.resize.items()]
        words += [f"{name} derated {percent:g}%" for name, percent in self.derate_percent.items()]
        costs = (*self.unit_cost_percent.items(), *self.fuel_cost_percent.items())
        words += [f"{name} cost {percent:+g}%" for name, percent in costs]
        if self.carbon_price is not None:
            words.append(f"carbon at {number(self.carbon_price)} {currency}/t")
        return listing(words) or "no change"


def truly_named(scenarios: Iterable[Scenario], currency: str) -> tuple[Scenario, ...]:
    """Each by its changes as they now read, if it has no name of its own. No two are alike."""
    taken = {BASE}
    named = []
    for scenario in scenarios:
        wanted = scenario.in_words(currency) if scenario.named_by_changes else scenario.name
        name = wanted
        copy = 1
        while name in taken:
            copy += 1
            name = f"{wanted} ({copy})"
        taken.add(name)
        named.append(scenario if name == scenario.name else replace(scenario, name=name))
    return tuple(named)


def _by_unit(fleet: Fleet, amounts: Mapping[str, float], usual: float) -> Floats:
    values = np.full(len(fleet), usual)
    for name, amount in amounts.items():
        values[fleet.unit_called[name]] = amount
    return values


def _are_within(amounts: object, lowest: float, highest: float) -> bool:
    if not isinstance(amounts, Mapping):
        return False
    return all(is_number(each) and lowest <= each <= highest for each in amounts.values())
