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
from nedpf.model.result import BEST_FOUND, INFEASIBLE, UNSOLVED, relative_gap
from nedpf.model.security import BindingOutage
from nedpf.program.assembly import LazyRows
from nedpf.program.continuous import Dispatched
from nedpf.program.limits.limit import Cause
from nedpf.program.prices import APPROXIMATE, Prices
from nedpf.verify.answer import Answer
from nedpf.verify.bound import require_true_bound
from nedpf.verify.ramps import excess_mw
from nedpf.verify.switching import start_cost, start_fuel, stop_cost
from nedpf.verify.tolerance import tolerance_mw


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
        self.cost, self.bound, self.price = np.full((3, periods), np.nan)
        self.status = np.full(periods, UNSOLVED, object)
        self.causes: dict[int, Cause] = {}
        self.notes: list[str] = []
        self.commitment: Commitment | None = None
        self.binding_outages: dict[int, list[BindingOutage]] = {}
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

    def enter(self, periods: Ints, dispatched: Dispatched, priced: Dispatched) -> None:
        """The outputs and prices of a dispatch that begins with these periods, and may run on."""
        prices = Prices(priced)
        self.p_mw[periods] = dispatched.p_mw[: len(periods)]
        self.enter_links(periods, dispatched.link_mw)
        self.price[periods] = prices.of_demand()[: len(periods)]
        self.binding_outages.update(zip(periods.tolist(), prices.of_outages(), strict=False))
        self.lazy_rows = dispatched.assembly.lazy_rows
        if not prices.are_exact:
            self.note(APPROXIMATE)

    def enter_links(self, periods: Ints | slice, link_mw: Floats | None) -> None:
        """From flows that begin with these periods, and may run on past them."""
        if self.link_mw is not None and link_mw is not None:
            self.link_mw[periods] = link_mw[: len(self.link_mw[periods])]

    def links_in(self, periods: Ints | slice) -> Floats | None:
        return None if self.link_mw is None else self.link_mw[periods]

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
        levels_mwh = np.clip(answer.levels.stored, 0.0, instance.stores.capacity_mwh)
        self.commitment.spilled_mwh[instance.stores.units] = answer.levels.spilled.sum(axis=0)
        self.commitment.stored_mwh[done, instance.stores.units] = levels_mwh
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

    def result(self, method: str) -> ProfileResult:
        met = self.met
        step_h = self.profile.step_h
        for values in (self.p_mw, self.cost, self.price):
            values[~met] = np.nan
        if self.link_mw is not None:
            self.link_mw[~met] = np.nan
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
            link_mw=self.link_mw,
            binding_outages=tuple(
                replace(each, period=t + 1)
                for t, binding in sorted(self.binding_outages.items())
                for each in binding
                if met[t]
            ),
        )
