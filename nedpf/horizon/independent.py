"""Each period by itself, one after another."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats, Ints
from nedpf.base.errors import InfeasibleError, InputError
from nedpf.dispatch.demand_range import demand_range
from nedpf.dispatch.routes import dispatch
from nedpf.exact.envelope import envelopes
from nedpf.exact.merit_order import dual_bound
from nedpf.horizon.results import Results
from nedpf.model.case import NETWORK, Case
from nedpf.model.period import case_in
from nedpf.model.result import Result
from nedpf.model.settings import Settings
from nedpf.program.limits.limit import Cause


def one_by_one(results: Results, case: Case, periods: Ints, settings: Settings) -> Iterator[int]:
    """Any fleet, by the exact method. Yields each period once it is entered."""
    if case.losses != NETWORK:
        demand_range(case)  # Bad loss coefficients are bad input, not a bad period.
    profile = results.profile
    settings = replace(settings, method="exact")
    solved: dict[bytes, int] = {}
    start_mw = None
    for done, t in enumerate(periods.tolist()):
        twin = solved.setdefault(profile.fingerprint(t), t)
        if twin != t and twin not in results.causes:
            results.copy_period(t, twin)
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
    try:
        return dispatch(case_in(case, profile, t), settings, start_mw)
    except InfeasibleError as error:
        results.fail(t, Cause(str(error), error.shortfall_mw, error.short_of))
    except InputError as error:
        if not profile.capped.size:
            raise
        # The caps have left an island or a unit with nothing.
        results.fail(t, Cause(str(error), None))
    return None


def _enter(results: Results, t: int, result: Result) -> None:
    results.enter_result(t, result)
    results.bound[t] = _lossless_bound(result) if result.lower_bound is None else result.lower_bound


def _lossless_bound(result: Result) -> float:
    """A network that only ever loses power needs at least the demand to be generated."""
    case = result.case
    if case.losses != NETWORK or not case.grid().is_passive:
        return np.nan
    hulls = envelopes(case.curves)
    price = max(result.price or 0.0, 0.0)
    return dual_bound(hulls.segments, hulls.spans, price, result.demand_mw)
