"""Named changes to a case."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TypeVar

import numpy as np

from nedpf.base.errors import InputError, Problem
from nedpf.base.words import listing, number
from nedpf.dispatch.routes import demand_of
from nedpf.model.case import Case
from nedpf.model.currency import DOLLAR
from nedpf.model.curves import COEFFICIENTS, Curves
from nedpf.model.fleet import Fleet
from nedpf.model.profile import Profile
from nedpf.model.settings import is_number
from nedpf.studies.unit_values import UnitValues, as_text, checked, with_values

T = TypeVar("T")


@dataclass(frozen=True)
class Scenario:
    """Changes to a case. Units are named as in the results table.

    `demand_mw` and `demand_percent` add to the demand. `derate_percent` takes a share off a unit's
    maximum. `unit_cost_percent` and `fuel_cost_percent` raise whole cost curves. `values` sets
    native fields by unit, and adds a unit whose name is new. It is applied first.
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

    def __post_init__(self) -> None:
        out = (self.out,) if isinstance(self.out, str) else tuple(self.out)
        object.__setattr__(self, "out", out)
        object.__setattr__(self, "values", checked(self.values))
        if rules := self._broken_rules():
            raise InputError(Problem(f"A scenario must {rule}.") for rule in rules)

    def _broken_rules(self) -> list[str]:
        costs = [*self.unit_cost_percent.values(), *self.fuel_cost_percent.values()]
        broken = []
        if not isinstance(self.name, str) or not self.name.strip():
            broken.append("have a name")
        if not all(isinstance(name, str) for name in self.out):
            broken.append("name its units in text")
        if not (is_number(self.demand_mw) and is_number(self.demand_percent)):
            broken.append("change the demand by a number")
        if not all(_is_within(percent, 0, 100) for percent in self.derate_percent.values()):
            broken.append("derate by 0 to 100%")
        if not all(_is_within(percent, -100, 1e6) for percent in costs):
            broken.append("change costs by −100% to 1,000,000%")
        if self.carbon_price is not None and not _is_within(self.carbon_price, 0, np.inf):
            broken.append("price carbon at 0 $/t or more")
        return broken

    def apply(self, case: Case) -> Case:
        """The changed case."""
        changed = self._but_for_demand(self._with_values(case))
        demand_mw = demand_of(case) * (1 + self.demand_percent / 100) + self.demand_mw
        return replace(changed, demand_mw=demand_mw)

    def apply_over(self, case: Case, profile: Profile) -> tuple[Case, Profile]:
        """The changed case, and the profile with the demand changed in every period."""
        demand_mw = profile.demand_mw * (1 + self.demand_percent / 100) + self.demand_mw
        rebuilt = self._with_values(case)
        before_mw = case.fleet.curves.p_max
        after_mw = rebuilt.fleet.curves.p_max[: len(before_mw)]
        is_capped = np.isfinite(profile.available_mw).any(axis=0)
        in_mw = np.setdiff1d(profile.capped[is_capped], profile.as_shares)
        if (held := in_mw[after_mw[in_mw] > before_mw[in_mw]]).size:
            names = listing(case.fleet.labels[i] for i in held)
            sentence = (
                f"The profile gives the MW available from {names}, so they do not grow with p_max. "
                "Give them as a share, with (pu) in the header."
            )
            rebuilt = replace(rebuilt, not_kept=(*rebuilt.not_kept, sentence))
        profile = replace(profile.resized(before_mw, after_mw), demand_mw=demand_mw)
        return self._but_for_demand(rebuilt), profile

    def _with_values(self, case: Case) -> Case:
        return with_values(case, self.values) if self.values else case

    def following(self, new_names: Mapping[str, str]) -> "Scenario":
        """For a fleet whose units have been renamed."""

        def renamed(by_unit: Mapping[str, T]) -> dict[str, T]:
            return {new_names.get(name, name): value for name, value in by_unit.items()}

        return replace(
            self,
            out=[new_names.get(name, name) for name in self.out],
            derate_percent=renamed(self.derate_percent),
            unit_cost_percent=renamed(self.unit_cost_percent),
            values=renamed(self.values),
        )

    def _but_for_demand(self, case: Case) -> Case:
        fleet = case.fleet
        notes = list(case.notes)
        self._check_names(fleet)
        if self.unit_cost_percent or self.fuel_cost_percent:
            fleet = self._with_costs(fleet)
        if self.derate_percent:
            fleet = self._derated(fleet)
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
        known = fleet.unit_called
        named = (*self.out, *self.derate_percent, *self.unit_cost_percent)
        unknown = [name for name in named if name not in known]
        unknown += [fuel for fuel in self.fuel_cost_percent if fuel not in fleet.fuel]
        if unknown:
            raise InputError(f"The fleet has no unit or fuel called {listing(unknown)}.")

    def _derated(self, fleet: Fleet) -> Fleet:
        most_mw = np.full(len(fleet), np.inf)
        for name, percent in self.derate_percent.items():
            unit = fleet.unit_called[name]
            most_mw[unit] = fleet.curves.p_max[unit] * (1 - percent / 100)
        return fleet.capped(most_mw)

    def _with_costs(self, fleet: Fleet) -> Fleet:
        factor = np.array([1 + self.fuel_cost_percent.get(fuel, 0) / 100 for fuel in fleet.fuel])
        for name, percent in self.unit_cost_percent.items():
            factor[fleet.unit_called[name]] *= 1 + percent / 100
        ranges = fleet.curves.ranges.copy()
        for name in set(COEFFICIENTS) - {"f"}:
            ranges[name] *= factor[fleet.curves.unit]
        return replace(
            fleet, curves=Curves(ranges, fleet.curves.first), cost_factor=fleet.cost_factor * factor
        )

    def __str__(self) -> str:
        return self.in_words(DOLLAR)

    def in_words(self, currency: str) -> str:
        parts = []
        if self.demand_percent:
            parts.append(f"demand {self.demand_percent:+g}%")
        if self.demand_mw:
            parts.append(f"demand {self.demand_mw:+,g} MW")
        parts += [f"{name} out" for name in self.out]
        parts += [f"{name} derated {percent:g}%" for name, percent in self.derate_percent.items()]
        costs = (*self.unit_cost_percent.items(), *self.fuel_cost_percent.items())
        parts += [f"{name} cost {percent:+g}%" for name, percent in costs]
        parts += as_text(self.values).splitlines()
        if self.carbon_price is not None:
            parts.append(f"carbon at {number(self.carbon_price)} {currency}/t")
        return listing(parts) or "no change"


def _is_within(value: float, lowest: float, highest: float) -> bool:
    return is_number(value) and lowest <= value <= highest
