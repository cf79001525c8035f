"""Picking the solver for a case."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InfeasibleError, InputError
from nedpf.base.words import listing, number
from nedpf.dispatch.ac import solve_ac
from nedpf.dispatch.candidate import Candidate, conclude
from nedpf.dispatch.combinations import require_supported
from nedpf.dispatch.convex import needs_the_tree, solve_convex
from nedpf.dispatch.demand_range import demand_range, require_in_range, stated_range
from nedpf.dispatch.lost_load import beside, with_unserved_as_a_unit, without_that_unit
from nedpf.dispatch.network_losses import solve_with_network
from nedpf.dispatch.non_convex import solve_non_convex
from nedpf.dispatch.programs import solve_coupled
from nedpf.dispatch.working_range import working_range
from nedpf.exact.envelope import Envelopes, envelopes
from nedpf.model.case import NETWORK, Case
from nedpf.model.curves import EDGE_MW
from nedpf.model.fleet import Fleet
from nedpf.model.losses import LossFormula
from nedpf.model.result import Result
from nedpf.model.settings import Settings
from nedpf.program.limits import is_coupled


def demand_of(case: Case) -> float:
    if case.demand_mw is None:
        lowest, highest = stated_range(case)
        raise InputError(
            f"The file gives no demand. Give one (--demand, or demand_mw) from {number(lowest)} "
            f"to {number(highest)} MW."
        )
    return float(case.demand_mw)


def require_fuel_prices(fleet: Fleet) -> None:
    """A blank one waits for a profile. It is never taken as 0."""
    units = np.flatnonzero(fleet.lacks_fuel_price)
    if units.size:
        fuels = dict.fromkeys(fleet.fuel[i] for i in units)
        columns = listing((f"“{fuel} (price)”" for fuel in fuels), 4)
        raise InputError(
            f"The fuel_price of {listing((fleet.labels[i] for i in units), 4)} is blank, and no "
            f"profile gives this run a price for {listing(fuels, 4)}. Fill it in, or run a profile "
            f"that has {columns} among its columns."
        )


def dispatch(case: Case, settings: Settings, start_mw: Floats | None = None) -> Result:
    """The verified least-cost dispatch. A search begins at `start_mw`, or else at `p_start`."""
    demand_mw = demand_of(case)
    given_start_mw = case.fleet.p_start if start_mw is None else start_mw
    require_fuel_prices(case.fleet)
    require_supported(case, settings.method)
    candidate = _in_a_working_range(case, demand_mw, settings, given_start_mw)
    candidate = candidate or _solve(case, demand_mw, settings, given_start_mw)
    notes = (*unused_inputs(case), *_moved_starts(case, given_start_mw, candidate))
    return conclude(case, settings, demand_mw, candidate, notes)


def _in_a_working_range(
    case: Case, demand_mw: float, settings: Settings, given_start_mw: Floats
) -> Candidate | None:
    moderate = working_range(case, abs(demand_mw))
    if moderate is None or case.ac or settings.method == "paper":
        return None
    try:
        candidate = _solve(moderate.case, demand_mw, settings, given_start_mw)
    except InfeasibleError:
        return None
    return candidate if moderate.holds(candidate.p_mw) else None


def _solve(case: Case, demand_mw: float, settings: Settings, given_start_mw: Floats) -> Candidate:
    if case.ac:
        return solve_ac(case, demand_mw)
    hulls = envelopes(case.curves)
    if case.losses == NETWORK:
        return solve_with_network(case, hulls, demand_mw, settings, given_start_mw)
    if case.prices_unserved:
        demand_range(case)  # Bad loss coefficients are refused here.
    else:
        require_in_range(case, demand_mw)
    if is_coupled(case):
        return solve_coupled(case, demand_mw, settings)
    if not case.prices_unserved:
        return _solve_separable(case, hulls, case.losses, demand_mw, settings, given_start_mw)

    priced = _solve_with_unserved(case, demand_mw, settings)
    assert priced.unserved_mw is not None
    if abs(priced.unserved_mw[0]) > EDGE_MW or case.market_price is not None:
        return priced
    # Where all the load is served, the search is the user's own.
    strict = _solve_separable(case, hulls, case.losses, demand_mw, settings, given_start_mw)
    return beside(strict, priced, case)


def _solve_with_unserved(case: Case, demand_mw: float, settings: Settings) -> Candidate:
    wider = with_unserved_as_a_unit(case, demand_mw)
    exact = replace(settings, method="exact")
    return without_that_unit(_solve(wider, demand_mw, exact, wider.fleet.p_start), case, wider)


def _solve_separable(
    case: Case,
    hulls: Envelopes,
    losses: LossFormula,
    demand_mw: float,
    settings: Settings,
    given_start_mw: Floats,
) -> Candidate:
    if hulls.is_convex:
        candidate = solve_convex(case, hulls, losses, demand_mw, settings, given_start_mw)
        if not needs_the_tree(case, hulls, losses, demand_mw, candidate):
            return candidate
    return solve_non_convex(case, losses, demand_mw, settings, given_start_mw)


def unused_inputs(case: Case, *, has_profile: bool = False) -> list[str]:
    """Notes on what the case holds or asks for that has no effect."""
    fleet = case.fleet
    notes = []
    if case.carbon_price:
        notes.append(f"Costs include CO2 at {number(case.carbon_price)} {case.currency}/t.")
    is_tied = has_profile or case.holds_products or not np.isnan(fleet.p_prev).all()
    if fleet.has_ramps and not is_tied:
        notes.append(
            "The ramps apply across a profile. With no p_prev they do not limit this period."
        )
    return notes


def _moved_starts(case: Case, given_start_mw: Floats, candidate: Candidate) -> list[str]:
    if candidate.history is None:
        return []
    outside = (given_start_mw < case.curves.p_min - 1e-6) | (
        given_start_mw > case.curves.p_max + 1e-6
    )
    moved = np.flatnonzero(outside & case.fleet.in_service)
    if not moved.size:
        return []
    names = listing((case.fleet.names[i] for i in moved), 4)
    return [f"The search starts at the nearest limit for {names}, whose start is outside."]
