"""The public functions for one period."""

from numpy.typing import ArrayLike

from nedpf.base.errors import InfeasibleError
from nedpf.dispatch.options import Losses, outputs_of, with_options
from nedpf.dispatch.period import at_period, in_its_period
from nedpf.dispatch.routes import demand_of, dispatch, require_fuel_prices
from nedpf.io.profile.selection import When
from nedpf.model.case import Case
from nedpf.model.result import Result
from nedpf.model.settings import Settings
from nedpf.search.formulation import Formulation, formulation


def solve(
    case: Case,
    demand_mw: float | None = None,
    method: str = Settings.method,
    *,
    period: When | None = None,
    losses: Losses | None = None,
    allow_off: bool | None = None,
    carbon_price: float | None = None,
    line_limits: bool | None = None,
    secure: bool | None = None,
    reserve_mw: float | str | None = None,
    lost_load: float | None = None,
    lost_reserve: float | None = None,
    ac: bool | None = None,
    start_mw: ArrayLike | None = None,
    step: float = Settings.step,
    reduction: float = Settings.reduction,
    tolerance: float = Settings.tolerance,
    seed: int = Settings.seed,
    time_limit_s: float = Settings.time_limit_s,
) -> Result:
    """The verified least-cost dispatch. An option left at None keeps the case's own value.

    `method` is "hooke-jeeves", "paper" or "exact". `losses` is a number of MW, the path of a file
    of Kron coefficients, or "network". Raises InputError for bad input, and InfeasibleError, with
    the cause in MW, where no dispatch exists. `period` is a number, time or date of the case's own
    profile, or "none".
    """
    settings = Settings(method, step, reduction, tolerance, seed, time_limit_s)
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
        ac=ac,
    )
    case = at_period(case, period, demand_mw, reserve_mw)
    if start_mw is not None:
        start_mw = outputs_of(start_mw, "start", case.fleet, blanks=True)
    try:
        return dispatch(case, settings, start_mw)
    except InfeasibleError as error:
        if case.not_kept:
            error.args = (f"{error} What was left out may be the cause. {' '.join(case.not_kept)}",)
        raise


def formulate(
    case: Case, demand_mw: float | None = None, *, losses: float | None = None
) -> Formulation:
    """The paper's M, V and K, for quadratic costs and fixed losses."""
    case = in_its_period(with_options(case, losses, demand_mw=demand_mw))
    require_fuel_prices(case.fleet)
    return formulation(case, demand_of(case))
