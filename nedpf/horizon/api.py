"""Dispatch over time."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from nedpf.base.parallel import running_on
from nedpf.base.words import listing
from nedpf.dispatch.added_cost import added_cost
from nedpf.dispatch.fit import (
    not_applied,
    require_fit,
    require_start_times,
    with_must_take,
    with_profile_maxima,
    with_profile_reserve,
    without_reserve,
)
from nedpf.dispatch.not_kept import negative_losses, not_kept, without_own_profile
from nedpf.dispatch.options import Losses, with_options
from nedpf.dispatch.routes import unused_inputs
from nedpf.horizon.hardest_prices import at_hardest_prices
from nedpf.horizon.inputs import Demands, reading_of
from nedpf.horizon.notes import ramp_notes
from nedpf.horizon.routes import commit_periods, dispatch_periods, needs_commitment
from nedpf.io.profile.selection import Periods, within_periods
from nedpf.model.case import Case
from nedpf.model.notes import by_weight
from nedpf.model.profile import Profile
from nedpf.model.profile_result import ProfileResult
from nedpf.model.ramps import ramps_over
from nedpf.model.result import INFEASIBLE, OPTIMAL
from nedpf.model.settings import Settings
from nedpf.model.stores import idle_stores
from nedpf.model.switching import initial_hours


def solve_profile(
    case: Case,
    demands_mw: Demands | None = None,
    *,
    step_h: float | None = None,
    available_mw: Mapping[str, ArrayLike] | None = None,
    demand_columns: Sequence[str] | None = None,
    periods: Periods | None = None,
    ramps: bool = True,
    losses: Losses | None = None,
    allow_off: bool | None = None,
    carbon_price: float | None = None,
    line_limits: bool | None = None,
    secure: bool | None = None,
    reserve_mw: float | str | None = None,
    lost_load: float | None = None,
    lost_reserve: float | None = None,
    time_limit_s: float = Settings.time_limit_s,
    gap: float | None = None,
    seed: int = Settings.seed,
    executor: Executor | None = None,
) -> ProfileResult:
    """Dispatch a list or Series of demands, a DataFrame, files, or else the case's own profile.

    `step_h` is a period's length: by default that between the index's times, or an hour. With a
    list or Series, `available_mw` caps named units in each period. A period that cannot be met is
    marked, and does not stop the run.
    Several `demand_columns` are summed. `periods` are the first and the last: numbers counted
    from 1, dates or times.
    The parts of a long commitment share the cores, or go to `executor`.
    """
    case = with_options(
        case,
        losses,
        allow_off=allow_off,
        carbon_price=carbon_price,
        line_limits=line_limits,
        secure=secure,
        reserve_mw=reserve_mw,
        lost_load=lost_load,
        lost_reserve=lost_reserve,
    )
    reading = reading_of(case, demands_mw, step_h, available_mw, demand_columns)
    case = replace(case, currency=reading.currency)
    profile = within_periods(reading.profile, periods)
    if reserve_mw is not None:
        profile = without_reserve(profile)
    if demands_mw is not None and (left_out := without_own_profile(case)):
        case = replace(case, not_kept=(*case.not_kept, *left_out))
    settings = Settings(seed=seed, time_limit_s=time_limit_s, gap=gap)
    with running_on(executor):
        return run_profile(case, profile, settings, ramps)


def run_profile(case: Case, profile: Profile, settings: Settings, ramps: bool) -> ProfileResult:
    """Without `ramps`, nothing ties one period to the next."""
    run = _run(case, profile, settings, ramps)
    if not case.secure:
        return run
    plain = replace(case, secure=False)
    return replace(
        run, security_cost=_security_cost(run, lambda: _run(plain, profile, settings, ramps))
    )


def _security_cost(run: ProfileResult, without: Callable[[], ProfileResult]) -> float | None:
    """In $, over the periods that are met. None unless two proved runs can be compared."""

    def is_proved(each: ProfileResult) -> bool:
        return set(each.status) <= {OPTIMAL, INFEASIBLE}

    def cost_without() -> float:
        plain = without()
        # Where periods are tied, serving one more changes what the others cost.
        if not is_proved(plain) or (run.linked and not np.array_equal(run.met, plain.met)):
            return np.nan
        return float(plain.cost[run.met].sum())

    if not (run.met.any() and is_proved(run)):
        return None
    may_bind = bool(run.binding_outages or run.commitment) or not run.met.all()
    cost = added_cost(run.total_cost, may_bind, cost_without)
    return None if np.isnan(cost) else cost


def _run(case: Case, profile: Profile, settings: Settings, ramps: bool) -> ProfileResult:
    case = with_profile_maxima(case, profile)
    require_fit(case, profile)
    notes = [*case.notes, *profile.notes, *unused_inputs(case, has_profile=True)]
    if profile.reserve_mw is not None and case.has_reserve and not case.holds_products:
        notes.append("The profile's reserve is used, and not the case's own.")
    case = with_profile_reserve(case, profile)
    left_out = (*profile.not_kept, *not_kept(case, over_time=True, linked=ramps))
    left_out += tuple(not_applied(case, profile))
    if ramps and (idle := idle_stores(case.fleet, profile)).size:
        left_out += (
            f"{listing(case.fleet.labels[i] for i in idle)} can do nothing. Storage needs power "
            "and energy to use, and a negative p_min, an inflow or a lower energy_end_mwh.",
        )
    given = case.fleet
    case, profile = with_must_take(case, profile)
    if (profile.available_mw < case.running.curves.p_min[profile.capped]).any():
        notes.append(
            "A unit with less available than its minimum is off, at no cost, in that period."
        )
    result = _solve(at_hardest_prices(case, profile), profile, settings, ramps)
    if case.fixed_losses_mw is None:
        left_out += negative_losses(case, result.losses_mw[result.met])
    fleet = case.running.fleet
    return replace(
        result,
        case=replace(case, fleet=fleet, fleet_as_given=None if fleet is given else given),
        notes=by_weight((*notes, *result.notes)),
        not_kept=by_weight(left_out),
    )


def _solve(case: Case, profile: Profile, settings: Settings, ramps: bool) -> ProfileResult:
    fleet = case.fleet
    if ramps and needs_commitment(case):
        require_start_times(fleet)
        return replace(commit_periods(case, profile, settings), linked=True)
    # The previous output bears on the first period alone, through the ramps.
    case = replace(case, fleet=case.running.fleet)
    limits = None
    if ramps and fleet.has_ramps:
        limits = ramps_over(fleet, profile.limits(case.curves), profile.step_h, fleet.p_prev)
    result = dispatch_periods(case, profile, settings, limits, keeps_on_stop=True)
    notes = result.notes
    if limits:
        notes += tuple(ramp_notes(fleet, result))
    was_off = initial_hours(fleet, profile.step_h, case.allow_off) < 0
    return replace(result, notes=notes, linked=limits is not None, was_off=was_off)
