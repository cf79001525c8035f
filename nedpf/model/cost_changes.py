"""What a profile's prices do to the fleet's costs."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.base.spelling import word_of
from nedpf.model.curves import Curves
from nedpf.model.fleet import Fleet
from nedpf.model.profile import Profile
from nedpf.model.schema.fields import START_COSTS


@dataclass(frozen=True, eq=False)
class CostChanges:
    """Indexed [period, k], for unit `units[k]`: what each MWh and each unit of fuel costs more.

    `fuel_price` is the rise in that price itself, which starts pay. `per_fuel` is what running
    pays, which a scenario's change in cost scales. `has_fuel_price` marks, in the whole fleet,
    the units whose fuel the profile prices. For `ties` below 0 MW, `per_mwh_sold` is added.
    """

    fleet: Fleet
    units: Ints
    per_mwh: Floats
    per_fuel: Floats
    fuel_price: Floats
    has_fuel_price: Bools
    per_mwh_sold: Floats
    ties: tuple[int, ...]

    def of(self, values: Floats, units: Ints) -> Floats:
        """One of its arrays, for any units of the fleet."""
        if not self.units.size:
            return np.zeros((1, len(units)))
        place = np.minimum(np.searchsorted(self.units, units), len(self.units) - 1)
        return np.where(self.units[place] == units, values[:, place], 0.0)

    def added_cost(self, own_mw: Floats) -> Floats:
        """In $/h, for `units` that run at these outputs. A store pays for its discharge alone."""
        own_mw = np.where(self.fleet.charges[self.units], np.maximum(own_mw, 0.0), own_mw)
        added = self.per_mwh * own_mw + self.per_mwh_sold * np.minimum(own_mw, 0.0)
        if self.fleet.fuel_use is not None and self.units.size:
            added += self.per_fuel * self.fleet.fuel_use.take(self.units).cost(own_mw)
        return np.asarray(added)

    def added_slope(self, p_mw: Floats) -> Floats:
        """In $/MWh, indexed [period, unit], at an output for each unit of the fleet."""
        every = np.arange(len(self.fleet))
        fuel = self.fleet.fuel_on(every, p_mw, p_mw)
        burned = 2 * fuel["a"] * p_mw + fuel["b"]
        added = self.of(self.per_mwh, every) + self.of(self.per_fuel, every) * burned
        added = added + self.of(self.per_mwh_sold, every) * (p_mw < 0)
        return np.where(self.fleet.charges & (p_mw < 0), 0.0, added)

    def fleet_in(self, period: int | Ints) -> Fleet:
        """With a period's prices as its own. Each of `units` may have a period to itself."""
        fleet = self.fleet
        if not self.units.size:
            return fleet
        per_mwh, sold, per_fuel, rise = np.zeros((4, len(fleet)))
        chosen = (period, np.arange(len(self.units)))
        per_mwh[self.units] = self.per_mwh[chosen]
        sold[self.units] = self.per_mwh_sold[chosen]
        per_fuel[self.units] = self.per_fuel[chosen]
        rise[self.units] = self.fuel_price[chosen]

        curves = _cut_at_zero(fleet.curves, self.ties)
        unit = curves.unit
        ranges = curves.ranges.copy()
        fuel = fleet.fuel_on(unit, ranges["lo"], ranges["hi"])
        for term in ("a", "b", "c"):
            ranges[term] = _plus(ranges[term], per_fuel[unit] * fuel[term])
        ranges["b"] = _plus(ranges["b"], per_mwh[unit] + sold[unit] * (ranges["lo"] < 0))
        own: dict[str, Any] = dict(
            zip(START_COSTS, _plus(fleet.start_costs, rise * fleet.start_fuels), strict=True)
        )
        own["fuel_price"] = np.where(
            self.has_fuel_price, np.nan_to_num(fleet.fuel_price) + rise, fleet.fuel_price
        )
        return replace(fleet, curves=Curves(ranges, curves.first), **own)


def _cut_at_zero(curves: Curves, units: tuple[int, ...]) -> Curves:
    if not units:
        return curves
    ranges = curves.ranges.copy()
    crosses = np.isin(curves.unit, units) & (ranges["lo"] < 0) & (ranges["hi"] > 0)
    below = ranges[crosses]
    below["hi"] = ranges["lo"][crosses] = 0.0
    return Curves.gather(np.append(ranges, below), np.append(curves.unit, curves.unit[crosses]))


def _plus(cost: Floats, change: Floats) -> Floats:
    """What cancels is exactly 0, since a sign left by rounding would pass for a bend or a cost."""
    total = cost + change
    return np.where(np.abs(total) <= 1e-14 * np.abs(change), 0.0, total)


def units_of_fuel(fleet: Fleet, fuel: str) -> Ints:
    """Those in service, however it is spelt: `Natural gas` and `natural_gas` are one fuel."""
    word = word_of(fuel)
    spellings = {own for own in set(fleet.fuel) if own == fuel or (word and word_of(own) == word)}
    is_of_it = np.array([own in spellings for own in fleet.fuel])
    return np.flatnonzero(is_of_it & fleet.in_service)


def cost_changes(fleet: Fleet, profile: Profile) -> CostChanges:
    prices = profile.prices.columns if profile.prices else {}
    prices = {unit: price for unit, price in prices.items() if fleet.in_service[unit]}
    own_price = np.nan_to_num(fleet.fuel_price)
    rises = {}
    for fuel, price in profile.fuel_prices.columns.items() if profile.fuel_prices else ():
        for unit in units_of_fuel(fleet, fuel).tolist():
            if fleet.buys_fuel[unit]:
                rises[unit] = price - own_price[unit]
    units = np.array(sorted(prices | rises), np.int64)
    sell_prices = profile.sell_prices.columns if profile.sell_prices else {}
    ties = tuple(unit for unit in sell_prices if unit in prices and not fleet.charges[unit])
    per_mwh, sold, per_fuel, fuel_price = np.zeros((4, len(profile), len(units)))
    burned = fleet.fuel_on(units, fleet.curves.p_min[units], fleet.curves.p_max[units])
    for k, unit in enumerate(units.tolist()):
        fuel_price[:, k] = rises.get(unit, 0.0)
        per_fuel[:, k] = fleet.cost_factor[unit] * fuel_price[:, k]
        if unit in prices:
            linear_cost = fleet.curves.of(unit)["b"][-1] + per_fuel[:, k] * burned["b"][k]
            per_mwh[:, k] = fleet.cost_factor[unit] * prices[unit] - linear_cost
        if unit in ties:
            below, above = fleet.curves.of(unit)["b"][[0, -1]]
            spread = fleet.cost_factor[unit] * (sell_prices[unit] - prices[unit])
            sold[:, k] = spread - (below - above)
    has_fuel_price = np.zeros(len(fleet), bool)
    has_fuel_price[list(rises)] = True
    return CostChanges(fleet, units, per_mwh, per_fuel, fuel_price, has_fuel_price, sold, ties)
