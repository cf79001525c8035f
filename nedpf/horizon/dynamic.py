"""Ramps with costs or losses that no program can hold, by the search over all periods."""

import time

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.dispatch.lost_load import price_with_shedding
from nedpf.exact.envelope import envelopes
from nedpf.horizon.dynamic_problem import (
    losses_of,
    losses_with_unserved,
    problem_of,
    start_near,
    with_unserved,
)
from nedpf.horizon.dynamic_start import feasible_start
from nedpf.horizon.ramp_prices import each_by_itself, priced_bound
from nedpf.horizon.results import Results
from nedpf.model.case import Case
from nedpf.model.curves import EDGE_MW, NEAR_MW
from nedpf.model.period import case_in
from nedpf.model.ramps import Ramps
from nedpf.model.result import BEST_FOUND, OPTIMAL, PROVED_GAP, UNSOLVED, relative_gap
from nedpf.model.settings import Settings
from nedpf.program.limits.limit import Cause
from nedpf.search.dynamic.rounds import Search
from nedpf.search.dynamic.state import Problem
from nedpf.verify.answer import Answer
from nedpf.verify.audit import audit

# The effort, in trades × periods: for each pair of units and period, and for each second allowed.
_TRADES_PER_PAIR = 400
_WORK_PER_SECOND = 250_000
# For the bound, in nodes × units for each second allowed.
_NODES_PER_SECOND = 150_000
# Of the time limit. The rest is for the periods' own optima.
_OWN_SHARE = 0.85
_START_SHARE = 0.5
_NOT_FOUND = (
    "The search found no dispatch for this period that keeps the ramps, nor was it shown that "
    "there is none. Set a value of lost load, ease the ramps, or raise the time limit."
)
_NOTE = (
    "Solved by trades between two units over all periods at once. A price is the incremental cost "
    "of the cheapest unit that is free to rise; a larger change may rearrange the fleet."
)


def search_all_periods(results: Results, ramps: Ramps, settings: Settings) -> None:
    """`results` has each period's own optimum, or why it cannot be met."""
    own_bound = results.bound.copy()
    periods = [case_in(results.case, results.profile, t) for t in range(len(results.profile))]
    problem = problem_of(periods, results.served, ramps)
    cases = {t: with_unserved(periods[t]) for t in np.flatnonzero(results.served).tolist()}
    nodes = int(_NODES_PER_SECOND * settings.time_limit_s) // len(results.case.fleet)
    relaxed = each_by_itself(cases, np.zeros(problem.rise_mw.shape), 1 + nodes // (40 * len(cases)))
    start_mw = start_near(relaxed.p_mw, problem, periods)
    search = Search(problem, start_mw, settings.seed)
    deadline = time.monotonic() + _OWN_SHARE * settings.time_limit_s
    curves = results.case.curves

    def better_start(p_mw: Floats) -> Floats | None:
        if _serves_all(periods, results.served, p_mw):
            return None
        # Without one there may be no answer at all, so it has time of its own.
        latest = max(deadline, time.monotonic() + _START_SHARE * settings.time_limit_s)
        return feasible_start(
            problem, losses_with_unserved(results.case), results.served, p_mw, latest
        )

    span_mw = curves.p_max - curves.p_min
    try:
        search.run(
            _trades(results, settings), _slope(results.case), span_mw, deadline, better_start
        )
    finally:
        _enter(results, ramps, periods, problem, search)
    met = results.met
    if not met.any():
        return
    cost = float(results.cost[met].sum())
    cases = {t: case for t, case in cases.items() if met[t]}
    bound = priced_bound(cases, problem, cost, nodes, deadline)
    bound = float(np.fmax(bound, own_bound[met].sum()))
    results.bound[met] = bound / met.sum()
    if relative_gap(cost, bound, curves) <= PROVED_GAP and UNSOLVED not in results.status:
        results.status[met] = OPTIMAL
    if search.is_cut_short:
        results.note(f"The time limit of {settings.time_limit_s:g} s cut the search short.")


def _serves_all(periods: list[Case], served: Bools, p_mw: Floats) -> bool:
    """Whether nothing is unserved, and every unit is outside its zones."""
    if (np.abs(p_mw[served, -1]) > EDGE_MW).any():
        return False
    outside_mw = (case.curves.outside_mw(own[:-1]) for case, own in zip(periods, p_mw, strict=True))
    return all(mw.max() <= EDGE_MW for mw in outside_mw)


def _trades(results: Results, settings: Settings) -> int:
    curves = results.case.curves
    units = int((curves.p_max > curves.p_min).sum())
    wanted = _TRADES_PER_PAIR * units * (units - 1) // 2 * len(results.profile)
    if envelopes(curves).is_convex:
        wanted //= 10
    return int(min(wanted, _WORK_PER_SECOND * settings.time_limit_s / len(results.profile)))


def _slope(case: Case) -> float:
    """The price that it takes to move a unit: over a ripple, or past the next unit."""
    ranges = case.curves.ranges
    return max(float(np.abs(ranges["e"] * ranges["f"]).mean()), 0.1 * case.curves.typical_price)


def _enter(
    results: Results, ramps: Ramps, periods: list[Case], problem: Problem, search: Search
) -> None:
    p_mw = search.best_mw[:, :-1].copy()
    unserved_mw = None if results.unserved_mw is None else search.best_mw[:, -1:].copy()
    checked = audit(Answer(results.instance_of(slice(None), ramps), p_mw, unserved_mw=unserved_mw))
    for t in np.flatnonzero(
        results.served & (checked.breaks("balance") | checked.breaks("limits"))
    ):
        results.fail(int(t), Cause(_NOT_FOUND, None), UNSOLVED)
    met = results.served
    checked.require_sound(met)
    results.p_mw = p_mw
    results.unserved_mw = unserved_mw
    results.cost[met] = checked.cost[met]
    results.status[met] = BEST_FOUND
    results.bound[:] = np.nan
    results.price[:] = price_with_shedding(
        results.instance_of(slice(None)),
        _prices(periods, problem, search.best_mw),
        search.best_mw[:, -1],
    )
    costs = np.array(search.costs)
    # Until a round meets every period, its cost is mostly penalty.
    is_whole = costs - search.best < 0.5 * abs(search.best)
    if UNSOLVED not in results.status:
        results.cost_by_round = np.where(is_whole, costs, np.nan) * results.profile.step_h
    results.is_searched = True
    results.note(_NOTE)


def _prices(periods: list[Case], problem: Problem, p_mw: Floats) -> Floats:
    change_mw = np.diff(p_mw, axis=0, prepend=problem.before_mw[None])
    is_held = change_mw > problem.rise_mw - NEAR_MW
    is_held[:-1] |= (change_mw < NEAR_MW - problem.fall_mw)[1:]
    prices = np.zeros(len(periods))
    for t, case in enumerate(map(with_unserved, periods)):
        own_mw = p_mw[t, : len(case.fleet)]
        _, up = case.curves.slopes(own_mw)
        delivered = up / losses_of(case).weights(own_mw)
        prices[t] = delivered.min(where=~is_held[t, : len(own_mw)], initial=np.inf)
    return np.where(np.isfinite(prices), prices, np.nan)
