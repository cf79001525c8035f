"""The dispatch of a profile."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints, freeze_arrays, frozen
from nedpf.base.jupyter import HasHeadline
from nedpf.model.case import Case
from nedpf.model.cost_changes import CostChanges, cost_changes
from nedpf.model.curves import EDGE_MW, NEAR_MW
from nedpf.model.fuels import RENEWABLE, STORAGE, kind_of
from nedpf.model.instance import Instance
from nedpf.model.months import Month, periods_by_month
from nedpf.model.profile import Profile
from nedpf.model.reserve_market import ReserveMarket
from nedpf.model.result import (
    BEST_FOUND,
    INFEASIBLE,
    LOCAL_OPTIMUM,
    OPTIMAL,
    RESERVE_PRICE,
    UNSOLVED,
)
from nedpf.model.security import BindingOutage, skipped_outages
from nedpf.model.shortfall import Shortfall
from nedpf.model.stores import stores_of

# Costs are summed in batches, to bound memory.
_OUTPUTS_PER_BATCH = 200_000


@dataclass(frozen=True, eq=False)
class Commitment:
    """`on` and `stored_mwh` are indexed [period, unit]; the rest, with costs in $, by unit."""

    on: Bools
    stored_mwh: Floats
    starts: Ints
    start_cost: Floats
    stop_cost: Floats
    start_fuel: Floats
    spilled_mwh: Floats

    @classmethod
    def of_nothing(cls, shape: tuple[int, ...]) -> "Commitment":
        units = shape[1]
        return cls(
            on=np.zeros(shape, bool),
            stored_mwh=np.full(shape, np.nan),
            starts=np.zeros(units, np.int64),
            start_cost=np.zeros(units),
            stop_cost=np.zeros(units),
            start_fuel=np.zeros(units),
            spilled_mwh=np.zeros(units),
        )


class FuelTotals(NamedTuple):
    """`emissions_t` and `fuel_use` are NaN unless every unit of the fuel has them."""

    energy_mwh: float
    cost: float
    curtailed_mwh: float
    emissions_t: float
    fuel_use: float
    fuel_unit: str


@dataclass(frozen=True, eq=False, repr=False)
class ProfileResult(HasHeadline):
    """docs/api.md describes the fields. An unmet period has NaN outputs, cost and price.

    `linked` says whether ramps, stores or commitment tied the periods together. `unserved_mw` is
    by period and bus: load that is shed or bought (+), or a surplus that is dumped or sold (−).
    `was_off` marks the units known to be off before the first period, where there is no commitment.
    `limit_prices` has each limit's own, by period and item. `held_mw` is by period, reserve product
    and unit.
    """

    case: Case
    profile: Profile
    method: str
    status: tuple[str, ...]
    p_mw: Floats
    cost: Floats
    price: Floats
    shortfall_mw: Floats
    lower_bound: float | None
    gap: float | None
    causes: dict[int, str]
    short_of: dict[int, str]
    notes: tuple[str, ...]
    not_kept: tuple[str, ...]
    lost: Shortfall
    commitment: Commitment | None = None
    linked: bool = False
    link_mw: Floats | None = None
    binding_outages: tuple[BindingOutage, ...] = ()
    security_cost: float | None = None
    unserved_mw: Floats | None = None
    bus_price: Floats | None = None
    flow_mw: Floats | None = None
    shadow_price: Floats | None = None
    cost_by_round: Floats | None = None
    was_off: Bools | None = None
    limit_prices: Mapping[str, Floats] = field(default_factory=dict)
    held_mw: Floats | None = None

    def __post_init__(self) -> None:
        freeze_arrays(self)
        if self.commitment:
            freeze_arrays(self.commitment)

    def __repr__(self) -> str:
        return f"ProfileResult(periods={len(self.profile)}, total_cost={self.total_cost})"

    @property
    def demand_mw(self) -> Floats:
        return self.profile.demand_mw

    @property
    def reserve_price(self) -> Floats | None:
        """None unless there is just one."""
        prices = self.limit_prices.get(RESERVE_PRICE)
        return None if prices is None or prices.shape[1] > 1 else prices[:, 0]

    @cached_property
    def reserve_market(self) -> ReserveMarket | None:
        if self.held_mw is None:
            return None
        reserves = Instance(self.case, self.profile).reserves
        price = self.limit_prices[RESERVE_PRICE]
        takes_a_price = self.profile.market_price is not None
        return ReserveMarket(reserves, self.held_mw, price, self.profile.step_h, takes_a_price)

    @property
    def shed_mw(self) -> Floats:
        return self.lost.shed_mw

    @property
    def surplus_mw(self) -> Floats:
        return self.lost.surplus_mw

    @property
    def reserve_short_mw(self) -> Floats:
        return self.lost.reserve_short_mw

    @property
    def lost_load_cost(self) -> float:
        """In $, for all three. It is part of `total_cost`."""
        return float(self.lost.cost.sum() * self.profile.step_h)

    @cached_property
    def losses_mw(self) -> Floats:
        unserved_mw = 0.0 if self.unserved_mw is None else self.unserved_mw.sum(axis=1)
        return np.asarray(self.p_mw.sum(axis=1) + unserved_mw - self.demand_mw)

    @cached_property
    def met(self) -> Bools:
        return np.array([status not in (INFEASIBLE, UNSOLVED) for status in self.status])

    @cached_property
    def unsolved(self) -> Bools:
        """The periods that a stop or the time limit left open. They may well be feasible."""
        return np.array([status == UNSOLVED for status in self.status])

    @property
    def infeasible(self) -> Bools:
        return ~self.met & ~self.unsolved

    @property
    def overall_status(self) -> str:
        """The weakest of the periods'."""
        weakest_first = (INFEASIBLE, UNSOLVED, BEST_FOUND, LOCAL_OPTIMUM, OPTIMAL)
        return min(set(self.status), key=weakest_first.index)

    @property
    def skipped_outages(self) -> tuple[int, ...]:
        return skipped_outages(self.case)

    @property
    def total_cost(self) -> float:
        """In $, over the periods that were met."""
        return float(np.nansum(self.cost))

    @cached_property
    def energy_mwh(self) -> Floats:
        return np.asarray(self.p_mw.sum(axis=0, where=self.met[:, None]) * self.profile.step_h)

    @cached_property
    def on(self) -> Bools:
        """Indexed [period, unit]."""
        if self.commitment:
            return self.commitment.on
        case = self.case
        limits = self.profile.limits(case.curves)
        on = ~limits.off & case.fleet.in_service & self.met[:, None]
        if case.allow_off:
            idles = self._idles() & (limits.lo <= 0)
            if self.held_mw is not None:
                idles = idles | (self.held_mw > NEAR_MW).any(axis=1)
            on &= (np.abs(self.p_mw) > EDGE_MW) | idles | ~case.fleet.may_stop
        return frozen(on)

    def _idles(self) -> Bools:
        """Whether a unit at 0 MW is on: it is paid to be, or it neither pays, burns nor emits."""
        fleet = self.case.fleet
        idle_mw = np.zeros(len(fleet))
        can_idle = self.case.running.curves.outside_mw(idle_mw) == 0
        burns = fleet.fuel_on(np.arange(len(fleet)), idle_mw, idle_mw)["c"] > 0
        is_clean = ~burns & ~(fleet.co2_c > 0)
        cost = self._idle_cost()
        return np.asarray(can_idle & ((cost < 0) | ((cost == 0) & is_clean)))

    def _idle_cost(self) -> Floats:
        """In $/h, as near to 0 MW as each unit can run. Indexed [period, unit], or broadcast."""
        curves = self.case.running.curves
        changes = self._cost_changes
        idle_mw = np.clip(0.0, curves.p_min, curves.p_max)
        added = changes.added_cost(idle_mw[None, changes.units])
        return curves.cost(idle_mw) + changes.of(added, np.arange(len(curves)))

    @cached_property
    def _cost_changes(self) -> CostChanges:
        return cost_changes(self.case.fleet, self.profile)

    @property
    def stored_mwh(self) -> Floats:
        """Each store's level after each period, indexed [period, unit]. NaN for other units."""
        if self.commitment:
            return self.commitment.stored_mwh
        return np.broadcast_to(np.nan, self.p_mw.shape)

    @cached_property
    def starts(self) -> Ints:
        if self.commitment:
            return self.commitment.starts
        on = self.on[self.met]
        starts = (on[1:] & ~on[:-1]).sum(axis=0)
        if self.was_off is not None:
            starts += (on[:1] & self.was_off).sum(axis=0)
        return np.asarray(starts)

    @property
    def unit_start_cost(self) -> Floats:
        return self.commitment.start_cost if self.commitment else np.zeros(len(self.case.fleet))

    @property
    def start_cost(self) -> float:
        """In $. It is part of `total_cost`."""
        return float(self.unit_start_cost.sum())

    @property
    def unit_stop_cost(self) -> Floats:
        return self.commitment.stop_cost if self.commitment else np.zeros(len(self.case.fleet))

    @property
    def stop_cost(self) -> float:
        """In $. It is part of `total_cost`."""
        return float(self.unit_stop_cost.sum())

    @cached_property
    def unit_cost(self) -> Floats:
        """In $, with its starts, stops and reserve, over the periods that were met."""
        curves = self.case.running.curves
        total = np.zeros(len(curves))
        for periods in self._batches(self._met_periods):
            total += curves.cost(self.p_mw[periods]).sum(axis=0, where=self.on[periods])
        changes = self._cost_changes
        added = changes.added_cost(np.nan_to_num(self.p_mw[:, changes.units]))
        if changes.units.size:
            total[changes.units] += added.sum(
                axis=0, where=self.on[:, changes.units] & self.met[:, None]
            )
        total = total * self.profile.step_h + self.unit_start_cost + self.unit_stop_cost
        return total + self.reserve_market.unit_cost if self.reserve_market else total

    @cached_property
    def revenue(self) -> Floats:
        """By unit, for energy and reserve."""
        market = self.reserve_market
        return self._energy_revenue + market.unit_revenue if market else self._energy_revenue

    @property
    def _energy_revenue(self) -> Floats:
        """What each unit's output earns in $, at each period's price at its own bus."""
        step_h = self.profile.step_h
        if self.bus_price is None:
            priced = np.isfinite(self.price)
            return np.asarray(self.price[priced] @ self.p_mw[priced] * step_h)
        price = self.bus_price[:, self.case.grid().rows_of(self.case.fleet)]
        return np.asarray(np.nansum(price * self.p_mw, axis=0) * step_h)

    @cached_property
    def run_hours(self) -> Floats:
        """A unit that is on at 0 MW runs only if that costs something."""
        pays_to_idle = self._idle_cost() > 0
        runs = (self.p_mw > NEAR_MW) | (self.p_mw < -NEAR_MW)
        if pays_to_idle.any():
            runs |= self.on & pays_to_idle & self.met[:, None]
        return np.asarray(runs.sum(axis=0) * self.profile.step_h)

    @cached_property
    def fuel_use(self) -> Floats:
        """With its starts, in the unit's own `fuel_unit`. NaN for one with no fuel curve."""
        start_fuel = self.commitment.start_fuel if self.commitment else 0.0
        return self._running_fuel(self._met_periods) + start_fuel

    def _running_fuel(self, periods: Ints) -> Floats:
        fleet = self.case.fleet
        total = np.zeros(len(fleet))
        if fleet.fuel_use is not None:
            for batch in self._batches(periods):
                p_mw = fleet.without_charging(self.p_mw[batch])
                total += fleet.fuel_use.cost(p_mw).sum(axis=0, where=self.on[batch])
        return np.where(fleet.burns, total * self.profile.step_h, np.nan)

    @cached_property
    def curtailed_mwh(self) -> Floats:
        """What a profile made available and was not taken, or a store's inflow that was spilled.

        A unit that burns fuel or has a minimum is not curtailed by running below its cap.
        """
        total = self._unused_mwh(self._met_periods)
        return total + self.commitment.spilled_mwh.round(6) if self.commitment else total

    def _unused_mwh(self, periods: Ints) -> Floats:
        fleet = self.case.fleet
        units = self.profile.capped
        available_mw = self.profile.available_mw[periods]
        most_mw = np.minimum(available_mw, fleet.curves.p_max[units])
        unused_mw = (most_mw - self.p_mw[np.ix_(periods, units)]).round(6)
        total = np.zeros(len(fleet))
        total[units] = np.maximum(unused_mw.sum(axis=0, where=np.isfinite(available_mw)), 0.0)
        total *= fleet.in_service & (fleet.curves.p_min == 0) & ~fleet.burns & ~fleet.is_store
        return total * self.profile.step_h

    @cached_property
    def discharged_mwh(self) -> Floats:
        """What each store gave at its terminals. NaN for other units."""
        return np.where(self.case.fleet.is_store, self._output_mwh(self._met_periods), np.nan)

    @property
    def charged_mwh(self) -> Floats:
        """What each store took at its terminals."""
        return np.maximum(self.discharged_mwh - self.energy_mwh, 0.0).round(9)

    @property
    def cycles(self) -> Floats:
        """What each store drew from its level, in times its `energy_mwh`."""
        fleet = self.case.fleet
        drawn_mwh = self.discharged_mwh / fleet.filled("discharge_efficiency")
        return drawn_mwh / np.where(fleet.energy_mwh > 0, fleet.energy_mwh, np.nan)

    def _output_mwh(self, periods: Ints) -> Floats:
        """By unit, without what it takes in."""
        total = np.zeros(len(self.case.fleet))
        for batch in self._batches(periods):
            total += np.maximum(self.p_mw[batch], 0.0).sum(axis=0)
        return total * self.profile.step_h

    @cached_property
    def renewable_share(self) -> float | None:
        """1 − the energy from fuel-burning units ÷ the energy served. None if none is served."""
        return self._renewable_share(self._met_periods)

    def _renewable_share(self, periods: Ints) -> float | None:
        served_mwh = (self.demand_mw - self.shed_mw)[periods].sum() * self.profile.step_h
        if served_mwh <= 0:
            return None
        from_fuel_mwh = self._output_mwh(periods)[self._burns_fuel].sum()
        return max(float(1 - from_fuel_mwh / served_mwh), 0.0)

    @cached_property
    def _burns_fuel(self) -> Bools:
        """By its fuel, or else by a fuel curve or CO2, its name, and whether running it costs."""
        fleet = self.case.fleet
        by_fuel = np.array([kind_of(fuel) for fuel in fleet.fuel])
        by_name = np.array([kind_of(name) for name in fleet.names])
        is_clean = np.isin(by_name, (*RENEWABLE, STORAGE)) | fleet.is_store
        is_clean |= (by_name == "") & (self.unit_cost <= 0)
        is_clean &= ~fleet.burns & ~(fleet.co2 > 0)
        return ~np.where(by_fuel != "", np.isin(by_fuel, (*RENEWABLE, STORAGE)), is_clean)

    @cached_property
    def binding_hours(self) -> Floats | None:
        """By line, the hours in which its limit has a price."""
        if self.shadow_price is None:
            return None
        return np.asarray((self.shadow_price > 0).sum(axis=0) * self.profile.step_h)

    @property
    def capacity_factor(self) -> Floats:
        most_mwh = self.case.fleet.curves.p_max * self.met.sum() * self.profile.step_h
        return self.energy_mwh / np.where(most_mwh > 0, most_mwh, np.nan)

    @cached_property
    def emissions_t(self) -> Floats:
        fleet = self.case.fleet
        if np.isnan([fleet.co2_a, fleet.co2_c]).all() and not fleet.charges.any():
            return self.energy_mwh * fleet.co2
        return self._emissions_t(self._met_periods)

    def _emissions_t(self, periods: Ints) -> Floats:
        fleet = self.case.fleet
        total = np.where(fleet.has_co2, 0.0, np.nan)
        for batch in self._batches(periods):
            total += fleet.emissions_t(self.p_mw[batch], self.on[batch]).sum(axis=0)
        return total * self.profile.step_h

    @cached_property
    def by_fuel(self) -> dict[str, FuelTotals]:
        """For the units in service. Those with no fuel given are under ""."""
        fleet = self.case.fleet
        fuels = np.array(fleet.fuel_labels)
        totals = {}
        for fuel in dict.fromkeys(fuels[fleet.in_service].tolist()):
            units = np.flatnonzero((fuels == fuel) & fleet.in_service)
            fuel_unit, *others = {fleet.fuel_unit[i] for i in units}
            totals[fuel] = FuelTotals(
                energy_mwh=float(self.energy_mwh[units].sum()),
                cost=float(self.unit_cost[units].sum()),
                curtailed_mwh=float(self.curtailed_mwh[units].sum()),
                emissions_t=float(self.emissions_t[units].sum()),
                fuel_use=np.nan if others else float(self.fuel_use[units].sum()),
                fuel_unit="" if others else fuel_unit,
            )
        return totals

    @cached_property
    def months(self) -> tuple[Month, ...]:
        """Empty for an undated profile that is not about a year long."""
        by_month = periods_by_month(self.profile).items()
        return tuple(self._month(name, periods[self.met[periods]]) for name, periods in by_month)

    def _month(self, name: str, periods: Ints) -> Month:
        fleet = self.case.fleet
        step_h = self.profile.step_h
        energy_mwh = self.p_mw[periods].sum(axis=0) * step_h
        output_mwh = self._output_mwh(periods)
        starts = self._starts_by_period[periods].sum(axis=0)
        fuel_use = self._running_fuel(periods)
        if self.commitment:
            # The fuel of a unit's starts is known only in total, so each takes an equal part.
            fuel_use += self.commitment.start_fuel * starts / np.maximum(self.starts, 1)
        fuel_units = {fleet.fuel_unit[i] for i in np.flatnonzero(fleet.burns)}
        fuels = np.array(fleet.fuel_labels)
        emissions_t = self._emissions_t(periods)
        return Month(
            month=name,
            cost=float(self.cost[periods].sum()),
            demand_mwh=float(self.demand_mw[periods].sum() * step_h),
            energy_mwh=float(energy_mwh.sum()),
            shed_mwh=float(self.shed_mw[periods].sum() * step_h),
            curtailed_mwh=float(self._unused_mwh(periods).sum() + self._spilled_mwh[periods].sum()),
            charged_mwh=float((output_mwh - energy_mwh)[fleet.is_store].sum().round(9)),
            discharged_mwh=float(output_mwh[fleet.is_store].sum()),
            emissions_t=float(np.nansum(emissions_t)) if fleet.has_co2.any() else np.nan,
            fuel_use=float(np.nansum(fuel_use)) if len(fuel_units) == 1 else np.nan,
            starts=int(starts.sum()),
            renewable_share=self._renewable_share(periods),
            by_fuel={fuel: float(energy_mwh[fuels == fuel].sum()) for fuel in self.by_fuel},
            output_mwh=frozen(np.where(fleet.is_store, output_mwh, energy_mwh)),
        )

    @cached_property
    def _starts_by_period(self) -> Bools:
        """Indexed [period, unit]. Those that no change of state shows were in the first."""
        periods = self._met_periods
        starts = np.zeros(self.p_mw.shape, bool)
        starts[periods[1:]] = self.on[periods[1:]] & ~self.on[periods[:-1]] & (self.starts > 0)
        starts[periods[:1]] = self.starts > starts.sum(axis=0)
        return starts

    @cached_property
    def _spilled_mwh(self) -> Floats:
        """By period: what the stores' levels do not account for."""
        spilled_mwh = np.zeros(len(self.profile))
        if self.commitment and self.commitment.spilled_mwh.any():
            stores = stores_of(self.case.fleet)
            step_h = self.profile.step_h
            p_mw = self.p_mw[:, stores.units]
            level_mwh = self.stored_mwh[:, stores.units]
            rate = np.where(p_mw < 0, stores.charge_efficiency, 1 / stores.discharge_efficiency)
            gain_mwh = (stores.inflow_mw(self.profile) - p_mw * rate) * step_h
            unspilled_mwh = level_mwh[:-1] * stores.retention(step_h) + gain_mwh[1:]
            spilled_mwh[1:] = np.nansum(unspilled_mwh - level_mwh[1:], axis=1).round(6)
            spilled_mwh[self._met_periods[:1]] += (
                self.commitment.spilled_mwh.round(6).sum() - spilled_mwh.sum()
            )
        return spilled_mwh

    @cached_property
    def _met_periods(self) -> Ints:
        return np.flatnonzero(self.met)

    def _batches(self, periods: Ints) -> list[Ints]:
        batches = 1 + periods.size * len(self.case.fleet) // _OUTPUTS_PER_BATCH
        return np.array_split(periods, batches)
