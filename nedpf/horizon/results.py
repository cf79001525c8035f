"""Collecting the results of many periods."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.base.words import count, number
from nedpf.dispatch.not_kept import not_kept
from nedpf.model.case import Case
from nedpf.model.instance import Instance
from nedpf.model.profile import Profile
from nedpf.model.profile_result import Commitment, ProfileResult
from nedpf.model.ramps import Ramps
from nedpf.model.result import BEST_FOUND, INFEASIBLE, UNSOLVED, Result, relative_gap
from nedpf.model.security import BindingOutage
from nedpf.model.shortfall import Shortfall
from nedpf.program.assembly import LazyRows
from nedpf.program.continuous import Dispatched
from nedpf.program.limits import limits_of
from nedpf.program.limits.limit import Cause
from nedpf.program.limits.lines import ANGLE, RATING
from nedpf.program.limits.lost_load import LostLoad
from nedpf.program.prices import Prices
from nedpf.verify.answer import Answer
from nedpf.verify.bound import require_true_bound
from nedpf.verify.ramps import excess_mw
from nedpf.verify.reserve import needed_part_mw, priced_shortfall_mw
from nedpf.verify.switching import start_cost, start_fuel, stop_cost
from nedpf.verify.tolerance import tolerance_mw

# The arrays that a result keeps, each by period first, or None where it does not apply.
_BY_PERIOD = (
    "p_mw",
    "cost",
    "price",
    "link_mw",
    "unserved_mw",
    "reserve_short_mw",
    "held_mw",
    "bus_price",
    "shadow_price",
)


class Results:
    """The periods' results as they come in. A period is unsolved until it is verified.

    Costs and bounds are in $/h. A bound is NaN where there is none.
    """

    def __init__(self, case: Case, profile: Profile) -> None:
        self.case = case
        self.profile = profile
        periods = len(profile)
        self.p_mw = np.zeros((periods, len(case.fleet)))
        self.link_mw: Floats | None = None
        if case.dispatches_links:
            self.link_mw = np.zeros((periods, len(case.grid().live_links)))
        buses = len(case.grid().buses) if case.line_limits else 1
        self.unserved_mw = (
            np.zeros((periods, buses)) if LostLoad.applies(Instance(case, profile)) else None
        )
        self.reserve_short_mw = np.zeros(periods)
        self.held_mw: Floats | None = None
        if case.has_reserve:
            self.held_mw = np.zeros((periods, *Instance(case, profile).reserves.may_hold.shape))
        self.bus_price: Floats | None = None
        self.shadow_price: Floats | None = None
        if case.line_limits:
            self.bus_price = np.full((periods, buses), np.nan)
            self.shadow_price = np.zeros((periods, len(case.grid().branches)))
        self.limit_prices = {
            limit.price_key: np.full((periods, limit.priced_items(case)), np.nan)
            for limit in limits_of(Instance(case, profile))
            if limit.price_key
        }
        self.cost, self.bound, self.price = np.full((3, periods), np.nan)
        self.status = np.full(periods, UNSOLVED, object)
        self.causes: dict[int, Cause] = {}
        self.notes: list[str] = []
        self.commitment: Commitment | None = None
        self.binding_outages: dict[int, list[BindingOutage]] = {}
        self.is_searched = False
        self.is_stopped = False
        self.cost_by_round: Floats | None = None
        # What one program needed is a good start for the next.
        self.lazy_rows: LazyRows = {}

    @property
    def met(self) -> Bools:
        return np.asarray((self.status != INFEASIBLE) & (self.status != UNSOLVED))

    @property
    def served(self) -> Bools:
        """The periods that have not failed, whether or not they are solved yet."""
        served = np.ones(len(self.profile), bool)
        served[list(self.causes)] = False
        return served

    def instance_of(self, periods: slice | Ints, ramps: Ramps | None = None) -> Instance:
        """With every unit on. `ramps` are those of these periods."""
        return Instance(self.case, self.profile.part(periods), ~self.served[periods], ramps=ramps)

    def ramp_excess_mw(self, ramps: Ramps) -> Floats:
        """By period, how far the outputs so far break the ramps into it."""
        too_fast_mw = excess_mw(Answer(Instance(self.case, self.profile, ramps=ramps), self.p_mw))
        assert too_fast_mw is not None
        return too_fast_mw

    def stop(self, ramps: Ramps | None = None) -> None:
        """Keep what is done. Under `ramps` that ends where they break, and nothing is proved."""
        self.is_stopped = True
        self.note("The run was stopped, and keeps what was done.")
        if ramps:
            is_kept = self.ramp_excess_mw(ramps) <= tolerance_mw(self.profile.demand_mw)
            is_kept &= self.status != UNSOLVED
            is_kept = np.logical_and.accumulate(is_kept)
            self.status[self.served & ~is_kept] = UNSOLVED
            self.status[self.served & is_kept] = BEST_FOUND
            self.bound[:] = np.nan
        self.leave_unsolved("The run was stopped before this period was solved.")

    def leave_unsolved(self, reason: str) -> None:
        for t in np.flatnonzero(self.served & (self.status == UNSOLVED)).tolist():
            self.causes[t] = Cause(reason, None)

    def fail(self, period: int, cause: Cause, status: str = INFEASIBLE) -> None:
        self.status[period] = status
        self.causes[period] = cause

    def enter(self, periods: Ints, answer: Answer, priced: Dispatched) -> None:
        """The outputs and prices of an answer that begins with these periods, and may run on."""
        prices = Prices(priced)
        values = {
            "p_mw": answer.p_mw,
            "link_mw": answer.link_mw,
            "unserved_mw": answer.unserved_mw,
            "reserve_short_mw": priced_shortfall_mw(answer),
            "held_mw": needed_part_mw(answer),
            "price": prices.of_demand(),
        }
        if self.case.line_limits:
            values["bus_price"] = prices.at_buses()
            values["shadow_price"] = prices.of_lines(RATING) + prices.of_lines(ANGLE)
        for name, by_period in values.items():
            if by_period is not None:
                getattr(self, name)[periods] = by_period[: len(periods)]
        for key, by_item in prices.of_limits().items():
            self.limit_prices[key][periods] = by_item[: len(periods)]
        self.binding_outages.update(zip(periods.tolist(), prices.of_outages(), strict=False))
        self.lazy_rows = priced.assembly.lazy_rows
        if prices.caveat:
            self.note(prices.caveat)

    def enter_result(self, period: int, result: Result) -> None:
        """Of a period that was dispatched by itself."""
        values = {
            "p_mw": result.p_mw,
            "link_mw": result.link_mw,
            "unserved_mw": result.unserved_mw,
            "reserve_short_mw": result.reserve_short_mw,
            "held_mw": result.held_mw,
            "price": result.price,
            "cost": result.cost,
            "status": result.status,
        }
        if result.congestion:
            values["bus_price"] = result.congestion.bus_price
            values["shadow_price"] = result.congestion.shadow_price
        for name, value in values.items():
            if value is not None:
                getattr(self, name)[period] = value
        for key, prices in self.limit_prices.items():
            # A limit that asks for nothing in this period has no price in its result.
            prices[period] = result.limit_prices.get(key, 0.0)
        self.binding_outages[period] = list(result.binding_outages)

    def copy_period(self, period: int, twin: int) -> None:
        for values in (*self._by_period(), self.bound, self.status):
            values[period] = values[twin]
        self.binding_outages[period] = self.binding_outages[twin]

    def _by_period(self) -> list[Floats]:
        own = (getattr(self, name) for name in _BY_PERIOD)
        return [*(values for values in own if values is not None), *self.limit_prices.values()]

    def answer_in(self, periods: slice, instance: Instance, on: Bools | None = None) -> Answer:
        """What has been entered for these periods, which are those of `instance`."""
        return Answer(
            instance,
            self.p_mw[periods],
            on,
            None if self.link_mw is None else self.link_mw[periods],
            unserved_mw=None if self.unserved_mw is None else self.unserved_mw[periods],
            held_mw=None if self.held_mw is None else self.held_mw[periods],
        )

    def enter_commitment(self, answer: Answer, running_cost: Floats) -> None:
        """For the first periods, as many as the answer has."""
        instance = answer.instance
        on = answer.on
        assert on is not None
        done = slice(len(instance))
        served = instance.served
        step_h = self.profile.step_h
        starts = (on & ~instance.was_on(on)).sum(axis=0)
        self.commitment = Commitment.of_nothing(self.p_mw.shape)
        self.commitment.on[done] = on
        self.reserve_short_mw[done] = priced_shortfall_mw(answer)
        levels_mwh = np.clip(answer.levels.stored, 0.0, instance.stores.capacity_mwh)
        self.commitment.spilled_mwh[instance.stores.units] = answer.levels.spilled.sum(axis=0)
        self.commitment.stored_mwh[done, instance.stores.units] = (
            levels_mwh + instance.stores.floor_mwh
        )
        self.cost[done] = np.where(served, running_cost, np.nan)
        if served.any():
            self.commitment.starts[:] = starts
            self.commitment.start_fuel[:] = start_fuel(answer)
            for_starts = start_cost(answer)
            for_stops = stop_cost(answer)
            self.commitment.start_cost[:] = for_starts.sum(axis=0)
            self.commitment.stop_cost[:] = for_stops.sum(axis=0)
            # A switch in a period that is left out is paid for in the next that is not.
            met = np.flatnonzero(served)
            payer = met[np.minimum(np.searchsorted(met, np.arange(len(served))), len(met) - 1)]
            np.add.at(self.cost, payer, (for_starts + for_stops).sum(axis=1) / step_h)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def _flow_mw(self) -> Floats | None:
        if not self.case.line_limits:
            return None
        return self.answer_in(slice(None), Instance(self.case, self.profile)).flow_mw

    def result(self, method: str) -> ProfileResult:
        met = self.met
        step_h = self.profile.step_h
        for values in self._by_period():
            values[~met] = np.nan
        lost_mw = self.unserved_mw if self.profile.market_price is None else None
        causes = dict(sorted(self.causes.items()))
        shortfall_mw = np.zeros(len(met))
        shortfall_mw[list(causes)] = np.array(
            [each.shortfall_mw for each in causes.values()], float
        )
        for status, why in ((INFEASIBLE, "that cannot be met"), (UNSOLVED, "left unsolved")):
            if (left := self.status == status).any():
                left_mwh = self.profile.demand_mw[left].sum() * step_h
                self.note(
                    f"The totals leave out {count(int(left.sum()), 'period')} {why}, with "
                    f"{number(left_mwh)} MWh of demand."
                )
        cost = self.cost * step_h
        total = float(np.nansum(cost))
        require_true_bound(self.bound[met].sum(), self.cost[met], self.case.curves)
        bound = min(float(self.bound[met].sum() * step_h), total)
        has_bound = met.any() and np.isfinite(bound)
        return ProfileResult(
            case=self.case,
            profile=self.profile,
            method=method,
            status=tuple(self.status),
            p_mw=self.p_mw,
            cost=cost,
            price=self.price,
            shortfall_mw=shortfall_mw,
            lower_bound=bound if has_bound else None,
            gap=float(relative_gap(total, bound, self.case.curves)) if has_bound else None,
            causes={t: cause.text for t, cause in causes.items()},
            short_of={t: cause.short_of for t, cause in causes.items() if shortfall_mw[t] > 0},
            notes=tuple(self.notes),
            not_kept=not_kept(self.case),
            commitment=self.commitment,
            cost_by_round=self.cost_by_round,
            link_mw=self.link_mw,
            lost=Shortfall.of(self.case, lost_mw, self.reserve_short_mw),
            unserved_mw=self.unserved_mw,
            bus_price=self.bus_price,
            shadow_price=self.shadow_price,
            flow_mw=self._flow_mw(),
            limit_prices=self.limit_prices,
            held_mw=self.held_mw,
            binding_outages=tuple(
                replace(each, period=t + 1)
                for t, binding in sorted(self.binding_outages.items())
                for each in binding
                if met[t]
            ),
        )
