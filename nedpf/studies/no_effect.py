"""Why a part of a scenario changes nothing, where that is known before it is run."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.case import NETWORK, Case
from nedpf.model.cost_changes import units_of_fuel
from nedpf.model.curves import COEFFICIENTS
from nedpf.model.profile import Profile
from nedpf.model.schema.fields import STORE_NUMBERS, SWITCHING_NUMBERS
from nedpf.studies.scenarios import Scenario
from nedpf.studies.unit_values import Row, has_value, rows_by_unit

_AS_IN_THE_BASE = "the base is the same"
_IN_MW = "the profile gives the MW available, and they do not grow with p_max. Resize the unit"


class Effects(NamedTuple):
    """A sentence for each part that has none, and the units that the other parts change."""

    not_kept: tuple[str, ...] = ()
    units: tuple[str, ...] = ()


def effects_of(
    scenario: Scenario, base: Case, changed: Case, profile: Profile | None, linked: bool
) -> Effects:
    """`profile` is the base's."""
    run = _Run(base, changed, profile, linked)
    sentences = []
    units = []
    for part in scenario.settled_for(base.fleet).parts():
        words = part.in_words(base.currency)
        if reason := run.reason(part):
            sentences.append(f"“{words}” changes nothing: {reason}.")
            continue
        units += part.named_units
        if run.outgrows_its_series(part):
            sentences.append(f"“{words}” does less than it may seem: {_IN_MW}.")
    return Effects(tuple(sentences), tuple(dict.fromkeys(units)))


class _Run:
    """Each reason is empty where there is none."""

    def __init__(self, base: Case, changed: Case, profile: Profile | None, linked: bool) -> None:
        self.base = base
        self.case = changed
        self.fleet = changed.fleet
        self.linked = linked and profile is not None
        self.follows_p_prev = profile is None and not base.period
        if profile is None and base.period is not None and base.period_profile:
            own = base.period_profile.part(slice(base.period, base.period + 1))
            profile = replace(own, demand_mw=np.array([base.demand_mw]))
        self.profile = profile
        self.priced_units = profile.prices.keys if profile and profile.prices else ()
        self.priced_fuels = profile.fuel_prices.keys if profile and profile.fuel_prices else ()

    @cached_property
    def _rows(self) -> list[list[Row]]:
        return rows_by_unit(self.base.fleet)

    def outgrows_its_series(self, part: Scenario) -> bool:
        for name, own in part.values.items():
            unit = self.fleet.unit_called[name]
            if "p_max" in own and np.isfinite(self._available_in_mw(unit)).any():
                return bool(self.fleet.curves.p_max[unit] > self.base.fleet.curves.p_max[unit])
        return False

    def _available_in_mw(self, unit: int) -> Floats:
        """Empty if the profile has none, or has them as shares."""
        if self.profile is None or unit in self.profile.as_shares:
            return np.zeros(0)
        return self.profile.available_mw[:, self.profile.capped == unit]

    def reason(self, part: Scenario) -> str:
        for name in part.named_units:
            return self._of_a_unit(part, name)
        for fuel, percent in part.fuel_cost_percent.items():
            if not any(map(self._has_a_cost, units_of_fuel(self.fleet, fuel).tolist())):
                return "no unit of that fuel is in service and has a cost"
            return "" if percent else _AS_IN_THE_BASE
        if part.carbon_price is not None:
            return self._of_carbon()
        demand_mw = self.profile.demand_mw if self.profile else self.base.demand_mw
        if part.demand_percent and not np.any(demand_mw):
            return "there is no demand"
        return ""

    def _of_carbon(self) -> str:
        fleet = self.fleet
        if self.case.carbon_price == self.base.carbon_price:
            return _AS_IN_THE_BASE
        rates = np.nan_to_num([fleet.co2_a, fleet.co2, fleet.co2_c])
        return "" if rates[:, fleet.in_service].any() else "no unit in service has a co2 rate"

    def _of_a_unit(self, part: Scenario, name: str) -> str:
        unit = self.fleet.unit_called[name]
        is_old = unit < len(self.base.fleet)
        was_in_service = is_old and self.base.fleet.in_service[unit]
        if not (was_in_service or self.fleet.in_service[unit]):
            return "the unit is out of service"
        if part.out or part.new_units:
            return ""
        if part.values:
            ((key, value),) = part.values[name].items()
            if has_value(self._rows[unit], key, value):
                return _AS_IN_THE_BASE
            return self._overridden(unit, key) or self._not_applied(unit, key)
        percents = (*part.derate_percent.values(), *part.unit_cost_percent.values())
        if part.resize.get(name) == 1 or 0 in percents:
            return _AS_IN_THE_BASE
        if part.unit_cost_percent and is_old and not self._has_a_cost(unit):
            return "the unit costs nothing to run"
        has_series = self.profile is not None and unit in self.profile.capped
        if part.derate_percent and is_old and self.base.fleet.curves.p_max[unit] <= 0:
            return "" if has_series else "the unit has no maximum above 0 MW"
        return ""

    def _has_a_cost(self, unit: int) -> bool:
        fleets = [fleet for fleet in (self.base.fleet, self.fleet) if unit < len(fleet)]
        has_term = any(f.curves.of(unit)[term].any() for f in fleets for term in COEFFICIENTS)
        return has_term or unit in self.priced_units or self._has_priced_fuel(unit)

    def _has_priced_fuel(self, unit: int) -> bool:
        is_of_one = any(unit in units_of_fuel(self.fleet, fuel) for fuel in self.priced_fuels)
        return is_of_one and self._uses_fuel(unit)

    def _uses_fuel(self, unit: int) -> bool:
        return bool(self.fleet.burns[unit] or self.fleet.start_fuels[:, unit].any())

    def _overridden(self, unit: int, key: str) -> str:
        """By the profile."""
        remedy = "Change the cost by a percentage instead"
        if key == "fuel_price" and self._has_priced_fuel(unit):
            return f"the profile gives the price of {self.fleet.fuel[unit]}. {remedy}"
        if key == "b" and unit in self.priced_units:
            return f"the profile gives the unit's price. {remedy}"
        available_mw = self._available_in_mw(unit)
        # A reserve for the largest unit goes by p_max alone.
        if key == "p_max" and available_mw.size and not self.case.has_reserve:
            maxima_mw = (self.base.fleet.curves.p_max[unit], self.fleet.curves.p_max[unit])
            return _IN_MW if available_mw.max() <= min(maxima_mw) else ""
        return ""

    def _not_applied(self, unit: int, key: str) -> str:
        """By this kind of run."""
        case = self.case
        fleet = self.fleet
        if key in ("alias", "fuel_unit", "p_start"):
            return "it has no bearing on the least cost"
        if key == "fuel_price" and not self._uses_fuel(unit):
            return "the unit has no fuel curve, so its cost is in a, b and c alone"
        if key in SWITCHING_NUMBERS and not (self.linked and case.allow_off):
            return "it applies only to unit commitment over a profile"
        if key == "must_run" and not case.allow_off:
            return "unit commitment is off"
        keeps_its_kind = fleet.is_store[unit] == self.base.fleet.is_store[unit]
        if key in (*STORE_NUMBERS, "cyclic") and keeps_its_kind and not self.linked:
            return "stored energy applies only over a profile whose periods are linked"
        has_previous = self.follows_p_prev and not np.isnan(fleet.p_prev[unit])
        is_timed = case.holds_products and any(row.minutes < np.inf for row in case.reserves)
        if key in ("ramp_up", "ramp_down") and not (self.linked or has_previous or is_timed):
            return "ramps apply only between linked periods, or around a p_prev"
        has_reserve = self.profile is not None and self.profile.reserve_mw is not None
        if key in ("reserve_max", "reserve_offer") and not (case.has_reserve or has_reserve):
            return "no reserve is required"
        if key == "reserve_class" and not case.holds_products:
            return "no table of reserves is applied"
        if key in ("q_min", "q_max") and not case.ac:
            return "it applies only to an AC optimal power flow"
        if key == "bus" and not (case.line_limits or case.losses == NETWORK):
            return "no network is applied"
        return ""
