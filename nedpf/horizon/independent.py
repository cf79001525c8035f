"""Each period by itself, with nothing but the balance to keep."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats, Ints
from nedpf.base.errors import InfeasibleError, InputError
from nedpf.base.words import number
from nedpf.dispatch.demand_range import demand_range
from nedpf.dispatch.routes import dispatch
from nedpf.exact.envelope import envelopes
from nedpf.exact.many_demands import clear_many
from nedpf.exact.merit_order import dual_bound
from nedpf.horizon.results import Results
from nedpf.model.case import NETWORK, Case
from nedpf.model.instance import Instance
from nedpf.model.result import OPTIMAL, PROVED_GAP, Result, relative_gap
from nedpf.model.settings import Settings
from nedpf.program.limits import uncoupled
from nedpf.program.limits.limit import Cause
from nedpf.verify.answer import Answer
from nedpf.verify.audit import audit
from nedpf.verify.tolerance import tolerance_mw

# Outputs checked at a time, which keeps the check in the processor's cache.
_BLOCK = 100_000


def blocks_of(periods: int, values_per_period: int) -> Iterator[slice]:
    size = max(_BLOCK // values_per_period, 1)
    return (slice(first, first + size) for first in range(0, periods, size))


def all_at_once(results: Results) -> Ints:
    """The merit order of a convex fleet. Returns the periods that rounding leaves unproved."""
    plain = uncoupled(Instance(results.case, replace(results.profile, least_mw=None)))
    case = plain.case
    profile = plain.profile
    targets_mw = profile.demand_mw + (case.fixed_losses_mw or 0.0)
    results.price, results.bound = clear_many(
        envelopes(case.curves), targets_mw, profile.capped, profile.available_mw, results.p_mw
    )
    shortfall_mw = np.empty(len(profile))
    for block in blocks_of(len(profile), len(case.fleet)):
        checked = audit(Answer(plain.part(block), results.p_mw[block]))
        checked.require_sound(but="balance")
        results.cost[block] = checked.cost
        shortfall_mw[block] = -checked.surplus_mw
    met = np.abs(shortfall_mw) <= tolerance_mw(profile.demand_mw)
    for t in np.flatnonzero(~met).tolist():
        fault = "is short by" if shortfall_mw[t] > 0 else "has a surplus of"
        text = f"The fleet {fault} {number(abs(shortfall_mw[t]))} MW."
        results.fail(t, Cause(text, shortfall_mw[t]))
    proved = np.abs(relative_gap(results.cost, results.bound, case.curves)) <= PROVED_GAP
    results.status[met & proved] = OPTIMAL
    return np.flatnonzero(met & ~proved)


def one_by_one(results: Results, case: Case, periods: Ints, settings: Settings) -> Iterator[int]:
    """Any fleet, by the exact method. Yields each period once it is entered."""
    if case.losses != NETWORK:
        demand_range(case)  # Bad loss coefficients are bad input, not a bad period.
    profile = results.profile
    settings = replace(settings, method="exact")
    series = (profile.demand_mw, profile.available_mw, profile.least_mw, profile.reserve_mw)
    solved: dict[bytes, int] = {}
    start_mw = None
    for done, t in enumerate(periods.tolist()):
        inputs = b"".join(values[t].tobytes() for values in series if values is not None)
        twin = solved.setdefault(inputs, t)
        if twin != t and twin not in results.causes:
            for values in (
                results.p_mw,
                results.cost,
                results.bound,
                results.price,
                results.status,
            ):
                values[t] = values[twin]
            results.enter_links(slice(t, t + 1), results.links_in(slice(twin, twin + 1)))
        else:
            with progress.step(f"Dispatch {done + 1:,} of {len(periods):,}.", done / len(periods)):
                result = _dispatch(results, case, t, settings, start_mw)
            if result:
                _enter(results, t, result)
                start_mw = result.p_mw
        yield t


def _dispatch(
    results: Results, case: Case, t: int, settings: Settings, start_mw: Floats | None
) -> Result | None:
    profile = results.profile
    case = replace(case, demand_mw=float(profile.demand_mw[t]))
    if profile.capped.size:
        most_mw = np.full(len(case.fleet), np.inf)
        most_mw[profile.capped] = profile.available_mw[t]
        least_mw = np.full(len(case.fleet), -np.inf)
        if profile.least_mw is not None:
            least_mw[profile.capped] = profile.least_mw[t]
        case = replace(case, fleet=case.fleet.capped(most_mw, least_mw))
    if case.has_reserve and profile.reserve_mw is not None:
        case = replace(case, reserve_mw=float(profile.reserve_mw[t]))
    try:
        return dispatch(case, settings, start_mw)
    except InfeasibleError as error:
        results.fail(t, Cause(str(error), error.shortfall_mw, error.short_of))
    except InputError as error:
        if not profile.capped.size:
            raise
        # The caps have left an island or a unit with nothing.
        results.fail(t, Cause(str(error), None))
    return None


def _enter(results: Results, t: int, result: Result) -> None:
    results.p_mw[t] = result.p_mw
    if result.link_mw is not None:
        results.enter_links(slice(t, t + 1), result.link_mw[None])
    results.cost[t] = result.cost
    results.status[t] = result.status
    results.binding_outages[t] = list(result.binding_outages)
    results.price[t] = np.nan if result.price is None else result.price
    results.bound[t] = _lossless_bound(result) if result.lower_bound is None else result.lower_bound


def _lossless_bound(result: Result) -> float:
    """A network that only ever loses power needs at least the demand to be generated."""
    case = result.case
    if case.losses != NETWORK or not case.grid().is_passive:
        return np.nan
    hulls = envelopes(case.curves)
    price = max(result.price or 0.0, 0.0)
    return dual_bound(hulls.segments, hulls.spans, price, result.demand_mw)
