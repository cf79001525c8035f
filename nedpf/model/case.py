"""A dispatch problem."""

import re
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Final, Literal, NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.base.errors import InputError, Problem
from nedpf.model.currency import CURRENCY_RULE, DOLLAR, is_currency
from nedpf.model.curves import COEFFICIENTS, EDGE_MW, Curves
from nedpf.model.fleet import Fleet, cut_at_zero
from nedpf.model.losses import LossFormula
from nedpf.model.network import Network
from nedpf.model.profile import Profile
from nedpf.model.reserve_table import Requirement, faults_of
from nedpf.model.schema.options import LARGEST, LARGEST_RUNNING, PRODUCTS, CaseOptions
from nedpf.model.settings import is_number

NETWORK: Final = "network"
_MOST_PRICE = 1e9
NO_NETWORK = (
    "This case has no network. Give it a table of lines (--with, or in the same upload), or use a "
    "MATPOWER .m file or the built-in ieee-9, ieee-14 or ieee-30."
)


class InPeriod(NamedTuple):
    """The period's label, and the fields that it changed, as they were `before`."""

    label: str
    before: dict[str, Any]


@dataclass(frozen=True, eq=False, repr=False)
class Case(CaseOptions):
    """A fleet and what it must serve. Immutable: a what-if makes a new case.

    `demand_mw` excludes losses, and is None where the file gave none. `notes` says what was
    decided or assumed in reading the case, and `not_kept` what its file holds that no run applies.
    `reserve_mw` is MW, "largest", "largest-running", a share of the demand such as "10%", or
    "products" for its table of `reserves`.
    `profile` is the case's own. One period is solved as its `period`, counted from 0, or as that
    of another profile that it is the `period_of`. Once `in_period`, the case holds its values.
    A run's case has its `fleet_as_given`, where the run has taken `p_prev` or minimums out of it.

    `lost_load` is the price of a MWh that is shed or dumped, and `lost_reserve` that of a MW of
    reserve that is short for an hour. `market_price` is a profile's, in one of its periods.

    With `ramps_count_reserve`, commitment follows pglib-uc: ramps are on the output above the
    minimum, and a unit's reserve counts as a rise. A `secure` case withstands the loss of any one
    line, and always has `line_limits`. `ac` makes it an AC optimal power flow. `currency` is
    the label on every amount of money. With `shown_in_kw`, people see kW and kWh; every value
    stays in MW.
    """

    name: str
    fleet: Fleet
    demand_mw: float | None = None
    losses: LossFormula | Literal["network"] = field(default_factory=lambda: LossFormula.fixed(0))
    network: Network | None = None
    notes: tuple[str, ...] = ()
    not_kept: tuple[str, ...] = ()
    profile: Profile | None = None
    ramps_count_reserve: bool = False
    currency: str = DOLLAR
    market_price: float | None = None
    shown_in_kw: bool = False
    period: int | None = None
    period_of: Profile | None = None
    in_period: InPeriod | None = None
    reserves: tuple[Requirement, ...] = ()
    fleet_as_given: Fleet | None = None

    def __post_init__(self) -> None:
        if self.period_profile is None:
            object.__setattr__(self, "period", None)
        if self.secure:
            object.__setattr__(self, "line_limits", True)
        if not is_currency(self.currency):
            raise InputError(f"The currency is {self.currency!r:.40}; {CURRENCY_RULE}.")
        faults = list(faults_of(self.reserves))
        if self.demand_mw is not None and not is_number(self.demand_mw):
            faults.append(f"The demand is {self.demand_mw!r}; it must be a finite number of MW.")
        if not (is_number(self.carbon_price) and 0 <= self.carbon_price < 1e12):
            rule = f"it must be 0 {self.currency}/t or more"
            faults.append(f"The carbon price is {self.carbon_price!r}; {rule}.")
        for name, price, unit in (
            ("load", self.lost_load, "MWh"),
            ("reserve", self.lost_reserve, "MW"),
        ):
            if price is not None and not (is_number(price) and 0 < price <= _MOST_PRICE):
                rule = f"it must be above 0, and at most {_MOST_PRICE:,.0f} {self.currency}/{unit}"
                faults.append(f"The value of lost {name} is {price!r}; {rule}.")
        is_in_mw = is_number(self.reserve_mw) and float(self.reserve_mw) >= 0
        if not (
            is_in_mw
            or self.reserve_mw in (LARGEST, LARGEST_RUNNING, PRODUCTS)
            or self.reserve_percent is not None
        ):
            faults.append(
                f"The reserve is {self.reserve_mw!r}; it must be 0 MW or more, a share of the "
                f"demand such as '10%', '{LARGEST}', '{LARGEST_RUNNING}' or '{PRODUCTS}'."
            )
        elif self.holds_products and not self.reserves:
            faults.append(
                "Reserve products need a table of reserves, with the columns reserve, direction "
                "and requirement_mw. Give one (--with, or in the same upload)."
            )
        if self.network is None and self.secure:
            faults.append(f"N-1 security needs a network. {NO_NETWORK}")
        elif self.ac and self.network is None:
            faults.append(f"An AC optimal power flow needs a network. {NO_NETWORK}")
        elif self.ac and (self.losses != NETWORK or self.line_limits):
            faults.append(
                "An AC optimal power flow finds its own losses and keeps the lines' limits itself. "
                "It does not combine with other losses, or with security on the DC model."
            )
        elif self.network is None and (self.line_limits or self.losses == NETWORK):
            wanted = "Line limits" if self.line_limits else "Network losses"
            faults.append(f"{wanted} need a network. {NO_NETWORK}")
        if self.losses != NETWORK and len(self.losses.b) not in (0, len(self.fleet)):
            faults.append(
                f"The loss coefficients are for {len(self.losses.b):,} units, but the fleet has "
                f"{len(self.fleet):,}. They need a row for each unit, in service or not."
            )
        if faults:
            raise InputError(Problem(fault) for fault in faults)

    def __repr__(self) -> str:
        return f"Case({self.name!r}, units={len(self.fleet)}, demand_mw={self.demand_mw})"

    @cached_property
    def curves(self) -> Curves:
        """What the solvers see: the outputs that each unit may hold, and their full cost."""
        fleet = self.fleet.with_carbon(self.carbon_price)
        curves = fleet.switchable if self.allow_off else fleet.available
        if self.fleet.charges.any():
            return _with_free_charging(curves, self.fleet)
        return curves

    @cached_property
    def discharge_curves(self) -> Curves:
        """`curves`, with each store's cut down to its discharge."""
        curves = self.curves
        if not self.fleet.charges.any():
            return curves
        ranges = curves.ranges.copy()
        is_charging = self.fleet.charges[curves.unit] & (ranges["lo"] < 0)
        ranges["lo"][is_charging] = ranges["hi"][is_charging] = 0.0
        kept = ~is_charging | (np.diff(curves.unit, append=-1) != 0)
        return Curves.gather(ranges[kept], curves.unit[kept])

    def is_on(self, p_mw: Floats) -> Bools:
        """At 0 MW a unit is off if it cannot run there, or if it may be and is not paid to idle."""
        fleet = self.fleet
        stays_on = fleet.curves.p_min <= 0
        if self.allow_off:
            stays_on &= ~fleet.may_stop | (self.curves.cost(np.zeros(len(fleet))) < 0)
        return np.asarray(fleet.in_service & ((np.abs(p_mw) > EDGE_MW) | stays_on))

    @cached_property
    def running(self) -> "Case":
        """The case with every unit on, and free of its previous output."""
        fleet = self.fleet
        if not np.isnan(fleet.p_prev).all():
            fleet = replace(fleet, p_prev=np.full(len(fleet), np.nan))
        return replace(self, fleet=fleet, allow_off=False)

    @property
    def period_profile(self) -> Profile | None:
        return self.period_of or self.profile

    @property
    def as_given(self) -> "Case":
        """Without what a period or a run has changed, so that another can be solved."""
        if self.in_period:
            return replace(self, **self.in_period.before, in_period=None)
        if self.fleet_as_given:
            return replace(self, fleet=self.fleet_as_given, fleet_as_given=None)
        return self

    @property
    def fixed_losses_mw(self) -> float | None:
        """The losses, where they do not depend on the dispatch."""
        if self.losses == NETWORK or not self.losses.is_fixed:
            return None
        return self.losses.b00

    @property
    def required_reserve_mw(self) -> float:
        """For the largest running unit and for products, the most that it can come to."""
        if self.holds_products:
            return sum(row.required_mw for row in self.reserves)
        if self.reserve_mw in (LARGEST, LARGEST_RUNNING):
            return float(self.fleet.curves.p_max[self.fleet.in_service].max(initial=0.0))
        if self.reserve_percent is not None:
            return max(self.demand_mw or 0.0, 0.0) * self.reserve_percent / 100
        return float(self.reserve_mw)

    @property
    def reserve_percent(self) -> float | None:
        """Of the demand, where the reserve is given that way."""
        if not isinstance(self.reserve_mw, str):
            return None
        share = re.fullmatch(r" *(\d{1,6}(?:\.\d*)?|\.\d+) *% *", self.reserve_mw)
        return float(share[1]) if share else None

    @property
    def holds_products(self) -> bool:
        return self.reserve_mw == PRODUCTS

    @property
    def has_reserve(self) -> bool:
        return bool(self.holds_products or self.reserve_percent or self.required_reserve_mw)

    @property
    def short_reserve_price(self) -> float | None:
        """None where the reserve may not fall short."""
        if self.lost_reserve is None and self.lost_load is not None:
            return self.lost_load / 10
        return self.lost_reserve

    @property
    def prices_unserved(self) -> bool:
        """Whether its units need not meet the demand exactly."""
        return self.lost_load is not None or self.market_price is not None

    @cached_property
    def strict(self) -> "Case":
        """With no price on falling short."""
        return replace(self, lost_load=None, lost_reserve=None, market_price=None)

    @property
    def dispatches_links(self) -> bool:
        """Whether it has DC lines whose flows are the dispatch's to choose."""
        return self.line_limits and len(self.grid().live_links) > 0

    @property
    def but_for_demand(self) -> tuple[object, ...]:
        """Equal for two cases that differ in nothing else."""
        return (self.fleet, *self.but_for_fleet_and_demand)

    @cached_property
    def but_for_fleet_and_demand(self) -> tuple[object, ...]:
        names = (each.name for each in fields(self))
        apart = ("fleet", "demand_mw", "in_period")  # The last holds a fleet too.
        return tuple(getattr(self, name) for name in names if name not in apart)

    def grid(self) -> Network:
        """The network, for work that cannot go on without one."""
        if self.network is None:
            raise InputError(NO_NETWORK)
        return self.network


def _with_free_charging(curves: Curves, fleet: Fleet) -> Curves:
    """A store's cost applies to its discharge. While it charges, only its constant term does."""
    ranges, unit = cut_at_zero(curves.ranges, curves.unit, fleet.charges)
    is_charging = fleet.charges[unit] & (ranges["lo"] < 0)
    for name in set(COEFFICIENTS) - {"c"}:
        ranges[name][is_charging] = 0.0
    return Curves.gather(ranges, unit)
