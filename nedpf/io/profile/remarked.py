"""A profile's columns that name a unit, fuel or reserve with a remark, as `Lake (inflow)` does."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.base.errors import InputError, Problem
from nedpf.base.words import listing, number
from nedpf.io.cells.escaping import unescaped
from nedpf.io.cells.fuel_units import fuel_unit, priced_per
from nedpf.io.cells.measures import Measure, measure_of, word_of
from nedpf.io.cells.no_bearing import words_of
from nedpf.io.cells.table import Table
from nedpf.io.unit_names import UnitFinder
from nedpf.model.cost_changes import units_of_fuel
from nedpf.model.fleet import Fleet
from nedpf.model.reserve_table import Requirement, key_of

LEAST = "min"
INFLOW = "inflow"
PRICE = "price"
SELL_PRICE = "sell price"
REQUIREMENT = "requirement"
_HEADER = re.compile(
    r"(?P<name>.+?) ?[(\[] ?(?:(?:buy|purchase|import|(?P<sell>sell|sale|export))(?:ing)?[ _])?"
    r"(?P<what>min|inflow|price|requirement)(?:imum)?\b"
    r"[ ,;:]*(?:in )?(?P<inside>[^)\]]*)[)\]] ?(?P<after>.*)",
    re.IGNORECASE,
)


class Remarked(NamedTuple):
    """`measure` is the unit of measure as the header has it, if it has one."""

    table: Table
    position: int
    name: str
    what: str
    measure: str

    @property
    def label(self) -> str:
        return self.table.labels[self.position]

    def refusal(self, message: str) -> InputError:
        return InputError(Problem(message, column=self.label))

    def fault(self, rows: Bools, message: str) -> None:
        for row in np.flatnonzero(rows).tolist():
            self.table.fault(row, self.position, message)


def remarked(table: Table, position: int, finder: UnitFinder) -> Remarked | None:
    label = unescaped(table.labels[position])
    parts = _HEADER.fullmatch(label[:300])
    if parts is None or label in finder.fleet.unit_called:
        return None
    # `Time (min)` is no unit's minimum.
    if parts["what"].lower() == LEAST and finder.find(parts["name"]) is None:
        return None
    measure = (parts["inside"] + parts["after"]).strip("()[] ")
    what = parts["what"].lower()
    if what != PRICE and not re.search(rf"(?i)[(\[] ?{what}", label):
        return None
    return Remarked(table, position, parts["name"], SELL_PRICE if parts["sell"] else what, measure)


def unused_prices(labels: list[str], fleet: Fleet) -> list[str]:
    """A sentence for `not_kept`, if there are any."""
    if not labels:
        return []
    words = f" {words_of(labels[0])} "
    names = (name for name in (*fleet.fuel, *fleet.names) if f" {words_of(name)} " in words)
    return [
        f"These prices are not used: {listing(labels, 12)}. For a unit or a fuel, write one "
        f"as in “{next(names, 'UNIT')} (price)”."
    ]


class RemarkedValues:
    """`found[what]` holds the values that have been read, by unit."""

    def __init__(self, finder: UnitFinder, reserves: Sequence[Requirement]) -> None:
        self._finder = finder
        self._reserves = {key_of(row.name): row.name for row in reserves}
        self.of_reserves: defaultdict[str, dict[str, Floats]] = defaultdict(dict)
        self.found: defaultdict[str, dict[int, Floats]] = defaultdict(dict)
        self.fuel_prices: dict[str, Floats] = {}
        self.as_shares: defaultdict[str, tuple[int, ...]] = defaultdict(tuple)
        self.not_kept: list[str] = []

    def read(self, column: Remarked, hours: Floats) -> None:
        fleet = self._finder.fleet
        unit = self._finder.find(column.name)
        fuel = _fuel_called(column.name, fleet, unit) if column.what == PRICE else None
        reserve = self._reserves.get(key_of(column.name))
        if column.what == REQUIREMENT or (column.what == PRICE and reserve):
            self._read_for_a_reserve(column, reserve, has_a_namesake=(unit, fuel) != (None, None))
            return
        if fuel in self.fuel_prices or (fuel is None and unit in self.found[column.what]):
            raise column.refusal("another column gives the same. Keep one.")
        if fuel is not None:
            self.fuel_prices[fuel] = _fuel_price(column, fleet, fuel)
            column.table.notes.append(f"{column.label} stands in for the fuel_price of {fuel}.")
        elif unit is not None:
            read = {LEAST: _least_mw, INFLOW: _inflow_mw}.get(column.what, _unit_price)
            self.found[column.what][unit] = read(column, fleet, unit, hours)
            if (measure := measure_of(column.measure)) and measure.kind == "share":
                self.as_shares[column.what] += (unit,)
        else:
            what = "unit, fuel or reserve" if self._reserves else "unit or fuel"
            self.not_kept.append(f"Column {column.label} names no {what}, and is not used.")

    def _read_for_a_reserve(
        self, column: Remarked, reserve: str | None, *, has_a_namesake: bool
    ) -> None:
        found = self.of_reserves[column.what]
        if reserve is None:
            text = f"Column {column.label} names no row of a table of reserves, and is not used."
            self.not_kept.append(text)
        elif reserve in found:
            raise column.refusal("another column gives the same. Keep one.")
        elif column.what == REQUIREMENT:
            found[reserve] = _required_mw(column)
        elif has_a_namesake:
            raise column.refusal(f"{reserve} is a reserve, and a unit or fuel too. Rename one.")
        else:
            found[reserve] = _stated_price(column)

    def check_ties(self) -> None:
        """With a sell price above its buy price, a tie's cost would not be convex."""
        fleet = self._finder.fleet
        for unit, sell in self.found[SELL_PRICE].items():
            name = fleet.labels[unit]
            if (
                fleet.is_store[unit]
                or fleet.curves.p_min[unit] >= 0
                or unit not in self.found[PRICE]
            ):
                raise InputError(
                    f"A sell price is for a tie, which has a p_min below 0, no energy_mwh, and a "
                    f"buy price too. Give {name} those, or only “{name} (price)”."
                )
            for period in np.flatnonzero(sell > self.found[PRICE][unit]).tolist():
                raise InputError(
                    f"In period {period + 1:,} the sell price of {name} is above its buy price. "
                    "Are the two columns swapped?"
                )


def _fuel_called(name: str, fleet: Fleet, unit: int | None) -> str | None:
    """Where a unit answers to the name too, it is the fuel only if that is spelt so and burned."""
    fuel = next((own for own in fleet.fuel if own and word_of(own) == word_of(name)), None)
    if fuel is None or unit is None:
        return fuel
    is_burned = fleet.burns[units_of_fuel(fleet, fuel)].any()
    is_spelt_so = name in fleet.fuel or name not in fleet.unit_called
    return fuel if is_burned and is_spelt_so else None


def _fuel_price(column: Remarked, fleet: Fleet, fuel: str) -> Floats:
    """Per the fleet's own unit of that fuel."""
    factor, stated = priced_per(column.measure)
    units = units_of_fuel(fleet, fuel)
    names = {fleet.fuel_unit[i] for i in units[fleet.burns[units]]} - {""}
    if len(names) > 1:
        raise column.refusal(f"the units of this fuel count it in {listing(sorted(names))}.")
    if stated and names:
        own = fuel_unit(names.pop().removesuffix(" of output"))
        if own.kind != stated.kind:
            raise column.refusal(
                f"it is per {stated.name}, but the fleet's price is per {own.name}."
            )
        factor *= own.size / stated.size
    return factor * column.table.numbers(column.position, blank=())


def _unit_price(column: Remarked, fleet: Fleet, unit: int, hours: Floats) -> Floats:
    column.table.notes.append(
        f"{column.label} stands in for the linear cost of {fleet.labels[unit]}."
    )
    return _stated_price(column)


def _stated_price(column: Remarked) -> Floats:
    unknown = Measure("unknown", 1.0) if column.measure else None
    return price_per_mwh(column.table, column.position, measure_of(column.measure) or unknown)


def price_per_mwh(table: Table, position: int, measure: Measure | None) -> Floats:
    if measure and measure.kind not in ("cost1", "money"):
        message = "a price must be per MWh or per kWh."
        raise InputError(Problem(message, column=table.labels[position]))
    return table.measured(position, measure, blank=())


def _required_mw(column: Remarked) -> Floats:
    measure = measure_of(column.measure or "MW")
    if measure is None or measure.kind != "power":
        raise column.refusal("it must be in MW, kW or GW.")
    required_mw = column.table.measured(column.position, measure, blank=())
    column.fault(required_mw < 0, "a requirement cannot be below 0.")
    return required_mw


def _least_mw(column: Remarked, fleet: Fleet, unit: int, hours: Floats) -> Floats:
    p_max = fleet.curves.p_max[unit]
    least_mw = _power_mw(column, p_max, hours, blank=("",))
    is_above = np.isfinite(least_mw) & (least_mw > p_max + 1e-9)
    column.fault(is_above, f"it is above the unit's maximum of {number(p_max)} MW.")
    return np.where(np.isnan(least_mw), -np.inf, least_mw)


def _inflow_mw(column: Remarked, fleet: Fleet, unit: int, hours: Floats) -> Floats:
    if not fleet.is_store[unit]:
        raise column.refusal(f"{fleet.labels[unit]} is not storage. Give it an energy_mwh.")
    inflow_mw = _power_mw(column, fleet.curves.p_max[unit], hours, blank=())
    column.fault(inflow_mw < 0, "an inflow cannot be below 0.")
    return inflow_mw


def _power_mw(column: Remarked, p_max: float, hours: Floats, blank: tuple[str, ...]) -> Floats:
    measure = measure_of(column.measure) if column.measure else Measure("power", 1.0)
    factors: dict[str, float | Floats] = {"power": 1.0, "energy": 1 / hours, "share": p_max}
    if measure is None or measure.kind not in factors:
        raise column.refusal("it must be in MW, kW, GW, MWh, or as a share of the maximum (pu, %).")
    return column.table.measured(column.position, measure, blank) * factors[measure.kind]
