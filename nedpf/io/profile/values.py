"""The numbers in a profile's columns, gathered file by file."""

from collections.abc import Sequence

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError, Problem
from nedpf.base.words import listing
from nedpf.io.profile.availability import available_mw, limit_series
from nedpf.io.profile.columns import Layout, ProfileColumn, is_demand, stated_measure
from nedpf.io.profile.periods import settle_periods
from nedpf.io.profile.places import AREA, BUS, placed_loads
from nedpf.io.profile.remarked import (
    INFLOW,
    LEAST,
    PRICE,
    REQUIREMENT,
    SELL_PRICE,
    RemarkedValues,
    price_per_mwh,
)
from nedpf.io.profile.roles import Roles
from nedpf.io.profile.time_step import Times
from nedpf.io.unit_names import UnitFinder
from nedpf.model.notes import NO_TIMES, with_code, without_code
from nedpf.model.profile import Profile, require_small_enough
from nedpf.model.reserve_table import Requirement
from nedpf.model.series import Series


class Values:
    def __init__(self, roles: Roles, finder: UnitFinder, reserves: Sequence[Requirement]) -> None:
        self._roles = roles
        self._fleet = finder.fleet
        self._loads_mw: dict[ProfileColumn, Floats] = {}
        self._available: dict[int, Floats] = {}
        self._shares: list[int] = []
        self._remarked = RemarkedValues(finder, reserves)
        self._reserve: Floats | None = None
        self._market_price: Floats | None = None

    def read(self, layout: Layout, file_name: str, step_h: float | None) -> Times:
        """`step_h` is for a table that has no times."""
        roles = self._roles
        table = layout.table
        times, hours = settle_periods(layout, [c for c in roles.leading if c.table is table])
        require_small_enough(times.periods, len(self._fleet))
        if step_h and with_code(NO_TIMES, table.notes):
            times = times._replace(step_h=step_h)
            hours[:] = step_h
            table.notes[:] = without_code(NO_TIMES, table.notes)
        for column in dict.fromkeys([*roles.demand, *roles.placed]):
            if column.table is table:
                self._loads_mw[column] = _demand_mw(column, hours)
        own = {unit: column for unit, column in roles.units.items() if column.table is table}
        available, shares = available_mw(own, file_name, self._fleet, hours)
        self._available |= available
        self._shares += shares
        for remarked in layout.remarked:
            self._remarked.read(remarked, hours)
        if roles.reserve and roles.reserve.table is table:
            self._reserve = _reserve(roles.reserve, hours)
        if roles.market and roles.market.table is table:
            self._market_price = price_per_mwh(
                table, roles.market.position, stated_measure(roles.market.price_header)
            )
        table.check()
        return times

    def profile(self, times: Times, notes: list[str], not_kept: list[str]) -> Profile:
        roles = self._roles
        demand_mw = np.zeros(times.periods)
        for column in roles.demand:
            demand_mw += self._loads_mw[column]
        notes = [*notes, *self._notes_on_the_demand()]
        reserve = self._reserve
        if reserve is not None and roles.reserve and roles.reserve.measure.kind == "share":
            reserve = reserve * np.maximum(demand_mw, 0.0)
            notes.append(f"Column {roles.reserve.label} is read as a share of the demand.")
        self._remarked.check_ties()
        found = self._remarked.found
        capped, most_mw, least_mw = limit_series(
            self._available, found[LEAST], times.periods, self._fleet
        )
        places = placed_loads(self._loads_mw, roles.placed)
        return Profile(
            demand_mw,
            times.step_h,
            capped,
            most_mw,
            times.labels,
            tuple(notes),
            least_mw=least_mw,
            reserve_mw=reserve,
            not_kept=(*not_kept, *self._remarked.not_kept),
            inflow_mw=Series.of(found[INFLOW]),
            prices=Series.of(found[PRICE]),
            sell_prices=Series.of(found[SELL_PRICE]),
            fuel_prices=Series.of(self._remarked.fuel_prices),
            reserve_requirements=Series.of(self._remarked.of_reserves[REQUIREMENT]),
            reserve_prices=Series.of(self._remarked.of_reserves[PRICE]),
            bus_loads=Series.of(places[BUS]),
            area_loads=Series.of(places[AREA]),
            market_price=self._market_price,
            as_shares=tuple(self._shares),
            least_as_shares=self._remarked.as_shares[LEAST],
            inflow_as_shares=self._remarked.as_shares[INFLOW],
        )

    def _notes_on_the_demand(self) -> list[str]:
        if market := self._roles.market:
            return [
                f"There is no demand, so the fleet sells and buys any amount at {market.label}. "
                "The total cost is minus its profit."
            ]
        labels = [column.label for column in self._roles.demand]
        if len(labels) > 1:
            return [f"The demand is the sum of the columns {listing(labels, 30)}."]
        return [] if is_demand(labels[0]) else [f"The demand is read from {labels[0]}."]


def _demand_mw(column: ProfileColumn, hours: Floats) -> Floats:
    if column.measure.kind not in ("power", "energy"):
        raise InputError(Problem("it must be in MW, W, kW, GW or MWh.", column=column.label))
    return column.power_mw(hours, blank=())


def _reserve(column: ProfileColumn, hours: Floats) -> Floats:
    """In MW, or as a share if the header says so."""
    if column.measure.kind not in ("power", "share"):
        raise InputError(Problem("it must be in MW, kW, GW or %.", column=column.label))
    values = column.power_mw(hours, blank=())
    for row in np.flatnonzero(values < 0).tolist():
        column.table.fault(row, column.position, "the reserve cannot be below 0.")
    return values
