"""Solving some periods as one program, and entering the verified schedule in the results."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Ints
from nedpf.exact.envelope import envelopes
from nedpf.horizon.results import Results
from nedpf.model.case import Case
from nedpf.model.ramps import Ramps
from nedpf.model.result import BEST_FOUND, OPTIMAL, PROVED_GAP, relative_gap
from nedpf.program.prices import APPROXIMATE, Prices
from nedpf.program.schedule import Schedule, solve_scope
from nedpf.program.scope import Scope
from nedpf.verify.answer import Answer
from nedpf.verify.audit import audit


def variables_per_period(case: Case) -> int:
    """Roughly, to size programs by."""
    size = 1 + len(envelopes(case.curves).used_segments)
    if case.line_limits:
        size += len(case.grid().buses)
    if case.has_reserve:
        size += len(case.fleet)
    return size


def scope_of(results: Results, periods: Ints, ramps: Ramps | None = None) -> Scope:
    profile = results.profile.part(periods)
    served = results.served[periods]
    return Scope(results.case, profile, served, ramps, outage_pairs=results.outage_pairs)


def solve_periods(results: Results, periods: Ints, ramps: Ramps | None = None) -> Schedule | None:
    """Periods that cannot be met are marked, and the rest solved. None if the solver fails."""
    scope = scope_of(results, periods, ramps)
    while True:
        schedule, causes = solve_scope(scope)
        if not causes:
            return schedule
        for t, cause in causes.items():
            results.fail(int(periods[t]), cause)
        scope = replace(scope, served=results.served[periods])


def enter(results: Results, periods: Ints, schedule: Schedule) -> None:
    """Enter the first `len(periods)` periods of a schedule, as yet unproved."""
    kept = slice(len(periods))
    met = results.served[periods]
    results.enter_links(periods, schedule.link_mw)
    profile = results.profile.part(periods)
    link_mw = results.links_in(periods)
    checked = audit(Answer(results.case, profile, schedule.p_mw[kept], link_mw=link_mw))
    checked.require_sound(met)
    prices = Prices(schedule)
    results.p_mw[periods] = schedule.p_mw[kept]
    results.cost[periods] = np.where(met, checked.cost, 0.0)
    results.bound[periods] = schedule.bound[kept]
    results.price[periods] = prices.of_demand()[kept]
    results.status[periods[met]] = BEST_FOUND
    if results.case.secure:
        results.binding_outages.update(zip(periods.tolist(), prices.of_outages(), strict=False))
        results.outage_pairs = schedule.problem.scope.outage_pairs
    if not prices.are_exact:
        results.note(APPROXIMATE)


def mark_proved(results: Results, periods: Ints, stretch: Ints) -> None:
    """`stretch` numbers the runs of periods that are tied together, from 0.

    A period is proved if its stretch is, and its own share of the stretch's gap is small too, so
    that dear neighbours cannot hide it.
    """
    curves = results.case.curves
    met = results.served[periods]
    cost = results.cost[periods]
    bound = results.bound[periods]
    starts = np.flatnonzero(np.diff(stretch, prepend=-1))
    gap = relative_gap(np.add.reduceat(cost, starts), np.add.reduceat(bound, starts), curves)
    mean_cost = np.add.reduceat(np.abs(cost), starts) / np.bincount(stretch)
    size = np.maximum(np.abs(cost), 1e-3 * mean_cost[stretch])
    own_gap = relative_gap(size, size - (cost - bound), curves)
    proved = (np.abs(gap[stretch]) <= PROVED_GAP) & (own_gap <= PROVED_GAP)
    results.status[periods[met & proved]] = OPTIMAL
    # What a period that is left out adds to the gap must stay in the horizon's bound.
    if met.any():
        results.bound[periods[met][0]] += np.minimum(bound[~met], 0.0).sum()
