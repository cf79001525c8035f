"""Solving some periods as one program, and entering the verified schedule in the results."""

import numpy as np

from nedpf.base.arrays import Ints
from nedpf.commitment.answers import answer_of
from nedpf.exact.envelope import envelopes
from nedpf.horizon.results import Results
from nedpf.model.case import Case
from nedpf.model.ramps import Ramps
from nedpf.model.reserves import eligibility
from nedpf.model.result import BEST_FOUND, OPTIMAL, PROVED_GAP, relative_gap
from nedpf.program.continuous import dispatch_or_causes
from nedpf.verify.audit import audit


def variables_per_period(case: Case) -> int:
    """Roughly, to size programs by."""
    size = 1 + len(envelopes(case.curves).used_segments)
    if case.line_limits:
        size += len(case.grid().buses)
    if case.has_reserve:
        size += len(case.fleet)
    if case.holds_products:
        size += int(eligibility(case).units.sum())
    return size


def solve_periods(results: Results, periods: Ints, ramps: Ramps | None = None) -> bool:
    """Mark the periods that cannot be met, and enter the rest, as yet unproved.

    False if the solver fails.
    """
    while True:
        instance = results.instance_of(periods, ramps)
        dispatched, causes = dispatch_or_causes(instance, results.lazy_rows)
        if not causes:
            break
        for t, cause in causes.items():
            results.fail(int(periods[t]), cause)
    if dispatched is None:
        return False
    answer = answer_of(dispatched)
    checked = audit(answer)
    checked.require_sound(instance.served)
    results.enter(periods, answer, dispatched)
    results.cost[periods] = np.where(instance.served, checked.cost, 0.0)
    results.bound[periods] = dispatched.bound
    results.status[periods[instance.served]] = BEST_FOUND
    return True


def mark_proved(results: Results, periods: Ints, span: Ints) -> None:
    """`span` numbers the runs of periods that are tied together, from 0.

    A period is proved if its span is, and its own share of the span's gap is small too, so
    that dear neighbours cannot hide it.
    """
    curves = results.case.curves
    met = results.served[periods]
    cost = results.cost[periods]
    bound = results.bound[periods]
    starts = np.flatnonzero(np.diff(span, prepend=-1))
    gap = relative_gap(np.add.reduceat(cost, starts), np.add.reduceat(bound, starts), curves)
    mean_cost = np.add.reduceat(np.abs(cost), starts) / np.bincount(span)
    size = np.maximum(np.abs(cost), 1e-3 * mean_cost[span])
    own_gap = relative_gap(size, size - (cost - bound), curves)
    proved = (np.abs(gap[span]) <= PROVED_GAP) & (own_gap <= PROVED_GAP)
    results.status[periods[met & proved]] = OPTIMAL
    # What a period that is left out adds to the gap must stay in the horizon's bound.
    if met.any():
        results.bound[periods[met][0]] += np.minimum(bound[~met], 0.0).sum()
