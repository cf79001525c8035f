"""Either kind of result under line limits in one form, in which one period is a run of an hour."""

from collections.abc import Callable
from functools import wraps
from typing import NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.case import Case
from nedpf.model.instance import one_period
from nedpf.model.profile import Profile
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import INTERFACE_PRICE, Result
from nedpf.model.security import BindingOutage

T = TypeVar("T")


class DcSolution(NamedTuple):
    """Arrays are indexed [period, item], and NaN in a period that is not met."""

    case: Case
    profile: Profile
    binding_outages: tuple[BindingOutage, ...]
    p_mw: Floats
    bus_price: Floats
    flow_mw: Floats
    shadow_price: Floats
    link_mw: Floats
    interface_price: Floats
    shed_mw: Floats


def is_under_line_limits(result: Result | ProfileResult) -> bool:
    return bool(result.congestion) if isinstance(result, Result) else result.flow_mw is not None


def _solution_of(result: Result | ProfileResult) -> DcSolution:
    if isinstance(result, Result):
        assert result.congestion
        profile = one_period(result.case, result.demand_mw)
        nodal: object = result.congestion
    else:
        profile = result.profile
        nodal = result

    def by_period(values: Floats | None) -> Floats:
        return np.zeros((len(profile), 0)) if values is None else np.atleast_2d(values)

    prices_and_flows = {
        name: by_period(getattr(nodal, name)) for name in ("bus_price", "flow_mw", "shadow_price")
    }
    shed_mw = np.broadcast_to(0.0, prices_and_flows["bus_price"].shape)
    if np.any(result.shed_mw):
        shed_mw = np.maximum(by_period(result.unserved_mw), 0.0).round(6)
    return DcSolution(
        result.case,
        profile,
        result.binding_outages,
        p_mw=by_period(result.p_mw),
        link_mw=by_period(result.link_mw),
        interface_price=by_period(result.limit_prices.get(INTERFACE_PRICE)),
        shed_mw=shed_mw,
        **prices_and_flows,
    )


def of_a_result(work: Callable[[DcSolution], T]) -> Callable[[Result | ProfileResult], T]:
    """Every column asks again, so the outcome is kept for as long as the result lives."""
    known: WeakKeyDictionary[Result | ProfileResult, T] = WeakKeyDictionary()

    @wraps(work)
    def remembered(result: Result | ProfileResult) -> T:
        if result not in known:
            known[result] = work(_solution_of(result))
        return known[result]

    return remembered
