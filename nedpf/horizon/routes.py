"""Picking the way to dispatch many periods."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from nedpf.base import progress
from nedpf.base.errors import InputError
from nedpf.dispatch.combinations import (
    can_search_all_periods,
    fits_a_program,
    needs_integers,
    refusal,
    require_supported,
)
from nedpf.dispatch.fit import require_room
from nedpf.dispatch.routes import require_fuel_prices
from nedpf.dispatch.working_range import working_range
from nedpf.exact.envelope import envelopes
from nedpf.horizon.commitment import commit
from nedpf.horizon.coupled_periods import keep_limits
from nedpf.horizon.dynamic import search_all_periods
from nedpf.horizon.independent import one_by_one
from nedpf.horizon.merit_order import all_at_once
from nedpf.horizon.price_takers import commit_each_alone
from nedpf.horizon.ramp_spans import keep_ramps
from nedpf.horizon.results import Results
from nedpf.model.case import Case
from nedpf.model.cost_changes import cost_changes
from nedpf.model.profile import Profile
from nedpf.model.profile_result import ProfileResult
from nedpf.model.ramps import Ramps
from nedpf.model.reserves import table_in
from nedpf.model.result import (
    BEST_FOUND,
    DYNAMIC_SEARCH,
    INTERIOR_POINT,
    QUADRATIC_PROGRAM,
    UNSOLVED,
)
from nedpf.model.settings import Settings
from nedpf.program.limits import is_coupled, spanning_limits
from nedpf.verify.tolerance import tolerance_mw

# The share of the time limit in which each period is first dispatched by itself.
_FIRST_PASS = 0.1
# Past this, the effort of the search is spread too thin to get over valve points or zones.
MOST_SEARCHED_PERIODS = 1_000


def needs_commitment(case: Case) -> bool:
    """Whether more than ramps ties a profile together: storage, non-convex segments, commitment."""
    fleet = case.fleet
    if (fleet.is_store & fleet.in_service).any() or spanning_limits(case):
        return True
    if not needs_integers(case):
        return False
    if is_coupled(case) or (case.allow_off and fleet.has_switching_rules):
        return True
    # Ramps alone on a case that no program can hold may still turn out not to bind.
    return fleet.has_ramps and fits_a_program(case)


def commit_periods(case: Case, profile: Profile, settings: Settings) -> ProfileResult:
    require_room(case, len(profile))
    require_fuel_prices(case.fleet)
    if not fits_a_program(case):
        raise refusal(case, "commitment or storage")
    result = _in_a_working_range(case, profile, lambda each: _commit(each, profile, settings))
    return replace(result, case=replace(case, fleet=case.running.fleet))


def _commit(case: Case, profile: Profile, settings: Settings) -> ProfileResult:
    results = Results(replace(case, fleet=case.running.fleet), profile)
    method = commit_each_alone(results, case, settings) or commit(results, case, settings)
    return results.result(method)


def dispatch_periods(
    case: Case,
    profile: Profile,
    settings: Settings,
    ramps: Ramps | None = None,
    *,
    keeps_on_stop: bool = False,
) -> ProfileResult:
    """Every period by the exact method. Without `ramps` the periods are independent."""
    require_room(case, len(profile))
    require_fuel_prices(case.fleet)
    require_supported(case, "exact")
    return _in_a_working_range(
        case, profile, lambda each: _dispatch(each, profile, settings, ramps, keeps_on_stop)
    )


def _in_a_working_range(
    case: Case, profile: Profile, solve: Callable[[Case], ProfileResult]
) -> ProfileResult:
    # A bound within a narrowed range holds beyond it only where the problem is convex.
    largest_mw = np.abs(profile.demand_mw).max()
    required_mw, paid = table_in(case, profile)
    largest_mw += required_mw.sum(axis=1).max() * case.holds_products
    moderate = working_range(case, largest_mw, cost_changes(case.fleet, profile))
    if moderate and not case.ac and not (case.holds_products and paid.any()):
        result = solve(moderate.case)
        if moderate.holds(result.p_mw[result.met]):
            return replace(result, case=case)
    return solve(case)


def _dispatch(
    case: Case, profile: Profile, settings: Settings, ramps: Ramps | None, keeps_on_stop: bool
) -> ProfileResult:
    results = Results(case, profile)
    is_simple = envelopes(case.curves).is_convex and case.fixed_losses_mw is not None
    has_a_gap = case.allow_off and bool(profile.least_while_on)
    if has_a_gap or not is_simple:
        route = _one_after_another
        method = INTERIOR_POINT if case.ac else "exact"
    else:
        route = _from_the_merit_order
        method = QUADRATIC_PROGRAM if ramps or is_coupled(case) else "exact"
    try:
        route(results, settings, ramps)
    except progress.StopRequestedError:
        if not keeps_on_stop:
            raise
        results.stop(ramps)
    return results.result(DYNAMIC_SEARCH if results.is_searched else method)


def _from_the_merit_order(results: Results, settings: Settings, ramps: Ramps | None) -> None:
    case = results.case
    unproved = all_at_once(results)
    if is_coupled(case):
        results.note("Solved as a quadratic program wherever a line limit or the reserve binds.")
        keep_limits(results)
    else:
        list(one_by_one(results, case, unproved, settings))
    if ramps:
        keep_ramps(results, ramps, settings)
    elif not is_coupled(case):
        results.note("Solved by the exact method, for all periods at once.")


def _one_after_another(results: Results, settings: Settings, ramps: Ramps | None) -> None:
    """No program can hold such a case. Where its ramps bind, they take a search."""
    case = results.case
    periods = np.arange(len(results.profile))
    how = "an AC optimal power flow" if case.ac else "the exact method"
    is_too_long = len(periods) > MOST_SEARCHED_PERIODS and not envelopes(case.curves).is_convex
    if ramps and can_search_all_periods(case) and not is_too_long:
        _first_pass(results, settings, ramps)
        if not _keeps_ramps(results, ramps):
            search_all_periods(results, ramps, settings)
            return
    else:
        for t in one_by_one(results, case, periods, settings):
            # At every power of two, so that a refusal comes soon and the checks stay few.
            is_due = t + 1 == len(periods) or (t + 1).bit_count() == 1
            if ramps and is_due and not _keeps_ramps(results, ramps, t + 1):
                raise _too_long(results) if can_search_all_periods(case) else refusal(case, "ramps")
    results.note(f"Solved by {how}, one period after another.")
    if ramps:
        results.note("The dispatch without ramps keeps every ramp, so it is the answer with them.")


def _too_long(results: Results) -> InputError:
    return InputError(
        "The ramps bind on costs that are not convex, which takes a search over all periods at "
        f"once. The profile has {len(results.profile):,} periods; the limit for that is "
        f"{MOST_SEARCHED_PERIODS:,}. Take a part at a time (--periods), or turn off ramps "
        "(--no-ramps), which dispatches each period by itself."
    )


def _first_pass(results: Results, settings: Settings, ramps: Ramps) -> None:
    """Briefly at first, since a proof is wasted on a dispatch that breaks the ramps."""
    periods = np.arange(len(results.profile))
    brief = replace(settings, time_limit_s=_FIRST_PASS * settings.time_limit_s / len(periods))
    list(one_by_one(results, results.case, periods, brief))
    # A period is not given up for lack of time.
    failed = periods[~results.served]
    results.causes.clear()
    results.status[failed] = UNSOLVED
    list(one_by_one(results, results.case, failed, settings))
    if _keeps_ramps(results, ramps):
        list(one_by_one(results, results.case, periods[results.status == BEST_FOUND], settings))


def _keeps_ramps(results: Results, ramps: Ramps, periods: int | None = None) -> bool:
    """In the first so many periods. Through one that is not met, a unit moves as it may."""
    lowest_mw = highest_mw = ramps.before_mw
    for t, p_mw in enumerate(results.p_mw[:periods, ramps.units]):
        lowest_mw = lowest_mw - ramps.fall_mw[t]
        highest_mw = highest_mw + ramps.rise_mw[t]
        if t in results.causes:
            continue
        if (np.fmax(lowest_mw - p_mw, p_mw - highest_mw) > tolerance_mw(0.0)).any():
            return False
        lowest_mw = highest_mw = p_mw
    return True
