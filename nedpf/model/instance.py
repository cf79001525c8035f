"""A case over its periods, resolved once. One period is an instance of length 1."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.model.case import NETWORK, Case
from nedpf.model.cost_changes import CostChanges, cost_changes
from nedpf.model.loads import bus_load_mw
from nedpf.model.profile import OutputLimits, Profile
from nedpf.model.ramps import Ramps, ramps_over
from nedpf.model.reserves import Reserves, reserves_over
from nedpf.model.stores import DAY_H, NO_STORES, Stores, stores_of
from nedpf.model.switching import Switching, initial_hours, switching_of


class FleetState(NamedTuple):
    """By unit, as a period ends. Each is NaN where it is not known.

    `hours` is how long the unit has been on (+) or off (−), and `reserve_mw` what it holds.
    `drawn_mwh` is what has been drawn from a store that day.
    """

    hours: Floats
    p_mw: Floats
    reserve_mw: Floats
    stored_mwh: Floats
    drawn_mwh: Floats

    @classmethod
    def unknown(cls, units: int) -> "FleetState":
        return cls(*np.full((5, units), np.nan))


class TerminalValue(NamedTuple):
    """Where a part of a horizon should end, for the sake of what follows. It is no rule.

    Each MWh that a store ends below `level_mwh` costs `below`, and each above earns `above`. For
    each unit fewer than the shares `on` add up to, a start is paid.
    """

    level_mwh: Floats
    below: Floats
    above: Floats
    on: Floats


class Unserved(NamedTuple):
    """What takes up a mismatch at a bus: lost load, or a market. Indexed [period, bus].

    Up to `most_in_mw` may come in at `in_price`. Any amount may go out, and earns `out_price`.
    """

    in_price: Floats
    out_price: Floats
    most_in_mw: Floats
    most_out_mw: Floats


@dataclass(frozen=True, eq=False)
class Instance:
    """Arrays are indexed [period, unit], and broadcast where they do not change.

    A period that is `left_out` has no demand to meet and costs nothing; the units only pass through
    it. `is_linked` says whether what ties periods together is kept. With `rules`, units start and
    stop, the case's curves are those of running units, and `ramps` hold between two periods on.
    It begins `first_hour` into the whole horizon.
    """

    case: Case
    profile: Profile
    left_out: Bools | None = None
    is_linked: bool = False
    ramps: Ramps | None = None
    rules: Switching | None = None
    stores: Stores = NO_STORES
    start: FleetState | None = None
    terminal: TerminalValue | None = None
    first_hour: float = 0.0

    @classmethod
    def of_one_period(cls, case: Case, demand_mw: float = 0.0) -> "Instance":
        return cls(case, one_period(case, demand_mw))

    @classmethod
    def scheduled(cls, case: Case, profile: Profile) -> "Instance":
        """With ramps, stores, and the rules on switching."""
        fleet = case.fleet
        plain = cls(case.running, profile, is_linked=True)
        hours = initial_hours(fleet, profile.step_h, case.allow_off)
        p_mw = np.where(hours < 0, 0.0, fleet.p_prev)
        return replace(
            plain,
            ramps=ramps_over(fleet, plain.limits, profile.step_h, p_mw),
            rules=switching_of(case, profile.step_h),
            stores=stores_of(fleet),
            start=FleetState.unknown(len(fleet))._replace(hours=hours, p_mw=p_mw),
        )

    def __len__(self) -> int:
        return len(self.profile)

    @property
    def switching(self) -> Switching:
        """`rules`, for work that cannot go on without them."""
        assert self.rules
        return self.rules

    @cached_property
    def before(self) -> FleetState:
        return self.start or FleetState.unknown(len(self.case.fleet))

    @cached_property
    def served(self) -> Bools:
        return np.ones(len(self), bool) if self.left_out is None else ~self.left_out

    @cached_property
    def limits(self) -> OutputLimits:
        return self.limits_when(None)

    def limits_when(self, on: Bools | None) -> OutputLimits:
        """Under commitment, `on` says which units run."""
        profile = self.profile
        if profile.least_mw is not None and self.rules:
            profile = replace(
                profile, least_mw=np.where(self.served[:, None], profile.least_mw, -np.inf)
            )
        return profile.limits(self.case.curves, on)

    @cached_property
    def least_mw(self) -> Floats:
        """By the profile's `capped` units: what each must give, on or not. −∞ where nothing."""
        units = self.profile.capped
        if self.profile.least_mw is None:
            return np.full((len(self), len(units)), -np.inf)
        least_mw = np.minimum(self.profile.least_mw, self.limits.hi[:, units])
        holds = self.available[:, units] & ~np.isin(units, self.profile.least_while_on)
        return np.where(holds, least_mw, -np.inf)

    @cached_property
    def available(self) -> Bools:
        """Whether each unit can be on."""
        return ~self.limits.off & self.case.fleet.in_service

    @cached_property
    def capacity_mw(self) -> Floats:
        """The output up to which a unit's headroom counts as reserve.

        Ramps do not lower it: how fast a unit can respond is what `reserve_max` says.
        """
        fleet = self.case.fleet
        most_mw = self.profile.under_the_caps(np.where(fleet.in_service, fleet.curves.p_max, 0.0))
        return np.where(self.limits.off, 0.0, most_mw) if self.profile.capped.size else most_mw

    @cached_property
    def floor_mw(self) -> Floats:
        """The output down to which a running unit's footroom counts as reserve."""
        fleet = self.case.fleet
        return np.where(fleet.in_service, self.profile.limits(fleet.curves).lo, 0.0)

    @cached_property
    def reserves(self) -> Reserves:
        return reserves_over(self.case, self.profile, self.capacity_mw)

    @cached_property
    def load_mw(self) -> Floats:
        """With constant losses, indexed [period, bus]. Without line limits there is one bus."""
        return self.load_on_the_network_mw if self.case.line_limits else self._total_mw[:, None]

    @cached_property
    def load_on_the_network_mw(self) -> Floats:
        """The same, with shunts, whether or not the lines' limits are kept."""
        network = self.case.grid()
        return bus_load_mw(network, self.profile, self._total_mw) + network.shunt_mw

    @property
    def _total_mw(self) -> Floats:
        losses = self.case.losses
        return self.profile.demand_mw + (0.0 if losses == NETWORK else losses.b00)

    @cached_property
    def unserved(self) -> Unserved | None:
        lost_load = self.case.lost_load
        price = self.profile.market_price
        if price is None and lost_load is None:
            return None
        curves = self.case.curves
        # More than could ever be at one bus, since a bound needs finite limits.
        ample_mw = np.abs(self.load_mw).sum(axis=1, keepdims=True)
        ample_mw = 2 * (ample_mw + np.maximum(curves.p_max, -curves.p_min).sum())
        ample_mw = np.broadcast_to(np.maximum(ample_mw, 1.0), self.load_mw.shape)
        if price is not None:
            return Unserved(price[:, None], price[:, None], ample_mw, ample_mw)
        cost = np.full((len(self), 1), lost_load, float)
        return Unserved(cost, -cost, np.maximum(self.load_mw, 0.0), ample_mw)

    @cached_property
    def trades_at_each_bus(self) -> bool:
        """At one market price any flows cost the same, so there are none if that is allowed."""
        if self.profile.market_price is None or not self.case.line_limits:
            return False
        return self.case.grid().may_lie_idle

    @cached_property
    def ramp_mw(self) -> tuple[Floats, Floats]:
        """Every unit's largest fall and rise."""
        ramps = self.ramps or Ramps.none(len(self))
        return ramps.for_every_unit(len(self.case.fleet))

    @cached_property
    def binding_ramps(self) -> Ramps:
        """Without the limits that a unit could not break by crossing its whole range."""
        ramps = self.ramps or Ramps.none(len(self))
        lo = self.limits.lo[:, ramps.units]
        hi = self.limits.hi[:, ramps.units]
        lo_before = np.vstack([ramps.before_mw, lo[:-1]])
        hi_before = np.vstack([ramps.before_mw, hi[:-1]])
        if self.rules:
            # A start has a limit of its own.
            may_have_run = np.vstack([self.before.hours > 0, self.available[:-1]])[:, ramps.units]
            lo_before[~may_have_run] = np.nan
            hi_before[~may_have_run] = np.nan
        fall_mw = np.where(ramps.fall_mw < hi_before - lo, ramps.fall_mw, np.inf)
        rise_mw = np.where(ramps.rise_mw < hi - lo_before, ramps.rise_mw, np.inf)
        kept = np.isfinite(np.minimum(fall_mw, rise_mw)).any(axis=0)
        return Ramps(ramps.units[kept], fall_mw[:, kept], rise_mw[:, kept], ramps.before_mw[kept])

    @cached_property
    def cost_changes(self) -> CostChanges:
        return cost_changes(self.case.fleet, self.profile)

    def start_cost(self, units: Ints, hours_off: Floats | float = np.inf) -> Floats:
        """In $, indexed [period, k], of a start after so long off. By default it is a cold one."""
        kind = self.switching.kind_of_start(units, hours_off)
        by_kind = self.start_costs(units)
        return by_kind[kind, np.arange(len(self))[:, None], np.arange(len(units))]

    def start_costs(self, units: Ints) -> Floats:
        """Indexed [hot, warm, cold][period, k]."""
        rules = self.switching
        rise = self.cost_changes.of(self.cost_changes.fuel_price, units)
        costs = rules.start_costs[:, None, units] + rise * rules.start_fuels[:, None, units]
        return np.broadcast_to(costs, (3, len(self), len(units)))

    def was_on(self, on: Bools) -> Bools:
        """Each unit's state one period earlier. A free unit was as it is in the first period."""
        first = np.where(np.isnan(self.before.hours), on[0], self.before.hours > 0)
        return np.vstack([first, on[:-1]])

    def part(self, periods: slice | Ints) -> "Instance":
        """Some of the periods, with the start and the end of the whole."""
        first = (periods.start or 0) if isinstance(periods, slice) else 0
        return replace(
            self,
            profile=self.profile.part(periods),
            left_out=None if self.left_out is None else self.left_out[periods],
            ramps=self.ramps.part(periods) if self.ramps else None,
            first_hour=self.first_hour + first * self.profile.step_h,
        )

    def between(self, first: int, end: int) -> "Instance":
        """A relaxation: these periods, free of all that comes before and after them."""
        part = self.part(slice(first, end))
        if first > 0:
            part = part.starting_from(FleetState.unknown(len(self.case.fleet)))
            is_tied = np.arange(len(part)) > 0
            part = replace(part, ramps=part.ramps.only_into(is_tied) if part.ramps else None)
        if end < len(self):
            part = part.with_a_free_end()
        return part

    def starting_from(self, state: FleetState) -> "Instance":
        """A cycle that is still open is given up, since its first level lies before this."""
        ramps = self.ramps
        stores = self.stores.with_a_free_end(self.stores.is_open)
        return replace(
            self,
            start=state,
            ramps=replace(ramps, before_mw=state.p_mw[ramps.units]) if ramps else None,
            stores=replace(stores, start_mwh=state.stored_mwh[stores.units]),
        )

    def with_a_free_end(self) -> "Instance":
        return replace(self, stores=self.stores.with_a_free_end())

    def with_first_levels(self, level_mwh: Floats) -> "Instance":
        """Of the stores whose cycles are open."""
        return replace(self, stores=self.stores.with_first_levels(level_mwh))

    @cached_property
    def begins_a_day(self) -> Bools:
        """Days count from the first period of the whole horizon."""
        hours = self.first_hour + np.arange(-1, len(self)) * self.profile.step_h
        return np.asarray(np.diff(np.floor(hours / DAY_H + 1e-9)) > 0)

    def drawn_mwh(self, p_mw: Floats) -> Floats:
        """What each store has given up that day, by the end of each period."""
        stores = self.stores
        each_mwh = np.maximum(p_mw[:, stores.units], 0.0) * self.profile.step_h
        before_mwh = np.nan_to_num(self.before.drawn_mwh[stores.units])
        total_mwh = np.vstack([before_mwh, each_mwh / stores.discharge_efficiency]).cumsum(axis=0)
        at_dawn_mwh = np.where(self.begins_a_day[: len(p_mw), None], total_mwh[:-1], 0.0)
        return np.asarray(total_mwh[1:] - np.maximum.accumulate(at_dawn_mwh, axis=0))

    def stored_mwh(self, p_mw: Floats) -> Floats:
        """Each store's level after each period."""
        return self.stores.levels(p_mw, self.profile).stored

    def state_after(self, periods: int, on: Bools, p_mw: Floats, reserve_mw: Floats) -> FleetState:
        """After the first few periods of an answer."""
        step_h = self.profile.step_h
        # A free unit that is on has no minimum time to serve. One that is off counts from now.
        hours = np.where(np.isnan(self.before.hours) & on[0], np.inf, self.before.hours)
        for now in on[:periods]:
            passed_h = np.where(now, step_h, -step_h)
            is_same = np.where(now, hours > 0, hours < 0)
            hours = np.where(is_same, hours + passed_h, passed_h)
        stored_mwh = np.full(len(hours), np.nan)
        last = periods - 1
        level_mwh = self.stored_mwh(p_mw)[last]
        stored_mwh[self.stores.units] = np.clip(level_mwh, 0.0, self.stores.capacity_mwh)
        drawn_mwh = np.zeros(len(hours))
        drawn_mwh[self.stores.units] = self.drawn_mwh(p_mw)[last]
        return FleetState(hours, p_mw[last], reserve_mw[last], stored_mwh, drawn_mwh)


def one_period(case: Case, demand_mw: float) -> Profile:
    price = None if case.market_price is None else np.array([case.market_price])
    return Profile(np.array([demand_mw]), market_price=price)
