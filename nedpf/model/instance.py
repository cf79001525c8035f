"""Periods that commitment or storage ties together, with the state that they start from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.model.case import Case
from nedpf.model.profile import Limits, Profile
from nedpf.model.ramps import Ramps, ramps_over
from nedpf.model.stores import Stores, stores_of
from nedpf.model.switching import Switching, initial_hours, switching_of


@dataclass(frozen=True, eq=False)
class Timeline:
    """`case` has every unit on, so its curves are those of running units.

    `ramps` hold between two periods on. `hours_before` is how long each unit has been on (+) or
    off (−), or NaN if it is free, and `before_mw` is NaN where it is not known.
    """

    case: Case
    profile: Profile
    ramps: Ramps
    switching: Switching
    stores: Stores
    hours_before: Floats
    before_mw: Floats

    def __len__(self) -> int:
        return len(self.profile)

    @cached_property
    def limits(self) -> Limits:
        return self.profile.limits(self.case)

    @cached_property
    def available(self) -> Bools:
        """Whether each unit can be on, indexed [period, unit]."""
        return ~self.limits.off & self.case.fleet.in_service

    @cached_property
    def rise_mw(self) -> Floats:
        """`ramps.rise_mw` for every unit."""
        return self._for_every_unit(self.ramps.rise_mw)

    @cached_property
    def fall_mw(self) -> Floats:
        return self._for_every_unit(self.ramps.fall_mw)

    def _for_every_unit(self, ramp_mw: Floats) -> Floats:
        every_mw = np.full((len(self), len(self.case.fleet)), np.inf)
        every_mw[:, self.ramps.units] = ramp_mw
        return every_mw

    def was_on(self, on: Bools) -> Bools:
        """Each unit's state one period earlier. A free unit was as it is in the first period."""
        first = np.where(np.isnan(self.hours_before), on[0], self.hours_before > 0)
        return np.vstack([first, on[:-1]])

    def part(self, periods: slice) -> "Timeline":
        """Some of the periods. Its state is still that before the first of all."""
        ramps = self.ramps
        ramps = replace(ramps, fall_mw=ramps.fall_mw[periods], rise_mw=ramps.rise_mw[periods])
        return replace(self, profile=self.profile.part(periods), ramps=ramps)

    def starting_from(self, hours: Floats, p_mw: Floats, stored_mwh: Floats) -> "Timeline":
        return replace(
            self,
            ramps=replace(self.ramps, before_mw=p_mw[self.ramps.units]),
            stores=replace(self.stores, start_mwh=stored_mwh),
            hours_before=hours,
            before_mw=p_mw,
        )

    def with_a_free_start(self) -> "Timeline":
        """A relaxation: whatever came before, it allows no more than this does."""
        unknown = np.full(len(self.case.fleet), np.nan)
        free = self.starting_from(unknown, unknown, unknown[self.stores.units])
        fall_mw = self.ramps.fall_mw.copy()
        rise_mw = self.ramps.rise_mw.copy()
        fall_mw[0] = rise_mw[0] = np.inf
        return replace(free, ramps=replace(free.ramps, fall_mw=fall_mw, rise_mw=rise_mw))

    def with_a_free_end(self) -> "Timeline":
        return replace(self, stores=replace(self.stores, end_mwh=np.zeros(len(self.stores))))

    def hours_after(self, on: Bools) -> Floats:
        """`hours_before` for what follows these periods."""
        # A free unit that is on has no minimum time to serve. One that is off counts from now.
        hours = np.where(np.isnan(self.hours_before) & on[0], np.inf, self.hours_before)
        for now in on:
            step_h = np.where(now, self.profile.step_h, -self.profile.step_h)
            same = np.where(now, hours > 0, hours < 0)
            hours = np.where(same, hours + step_h, step_h)
        return hours


def timeline_of(case: Case, profile: Profile) -> Timeline:
    fleet = case.fleet
    running = case.running
    hours_before = initial_hours(fleet, profile.step_h, case.allow_off)
    before_mw = np.where(hours_before < 0, 0.0, fleet.p_prev)
    return Timeline(
        case=running,
        profile=profile,
        ramps=ramps_over(running, profile, before_mw),
        switching=switching_of(case, profile.step_h),
        stores=stores_of(fleet),
        hours_before=hours_before,
        before_mw=before_mw,
    )
