"""The two Hooke-Jeeves searches within a budget, with no help from the exact method."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from nedpf.base.arrays import Floats
from nedpf.dispatch.convex import own_start, slack_of
from nedpf.exact.envelope import envelopes
from nedpf.search.hooke_jeeves import search
from nedpf.search.start import balanced, off_the_gaps
from nedpf.studies.methods.budget import Budget

RESTARTS = 20


def hooke_jeeves(budget: Budget, rng: Generator) -> None:
    problem = budget.problem
    lo = problem.curves.p_min
    hi = problem.curves.p_max
    _search_from(budget, problem.start_mw, "hooke-jeeves")
    if envelopes(problem.curves).is_convex:
        return
    for _ in range(RESTARTS):
        start_mw = balanced(problem.losses, rng.uniform(lo, hi), lo, hi, problem.demand_mw)
        _search_from(budget, start_mw, "hooke-jeeves")


def paper(budget: Budget, _: Generator) -> None:
    problem = budget.problem
    case = problem.case
    settings = replace(problem.settings, method="paper")
    start_mw = own_start(case, problem.losses, problem.demand_mw, settings, case.fleet.p_start)
    # Its answer is where it ends, whatever it passed on the way.
    budget.best_mw = _search_from(budget, start_mw, "paper")


def _search_from(budget: Budget, p_mw: Floats, method: str) -> Floats | None:
    """Returns the last base point. A stage that overruns the budget is paid for, and not used."""
    problem = budget.problem
    curves = problem.curves
    left = budget.most - budget.used
    start_mw = off_the_gaps(curves, problem.losses, p_mw, problem.demand_mw)
    if start_mw is None or not left:
        return None
    settings = replace(problem.settings, method=method)
    slack = slack_of(problem.case)
    found = search(curves, problem.losses, start_mw, slack, settings, most_evaluations=left)
    history = found.history
    rows = np.flatnonzero(history.evaluations <= left)
    outputs_mw = history.p_mw[rows]
    costs = curves.total_cost(outputs_mw)
    is_feasible = curves.worst_outside_mw(outputs_mw) <= problem.tolerance_mw
    for row in rows[is_feasible]:
        budget.record(budget.used + int(history.evaluations[row]), costs[row], outputs_mw[row])
    budget.used += min(found.evaluations, left)
    return np.asarray(outputs_mw[-1])
