"""A run's `case` poses the problem that the run solved."""

import pandas as pd
import pytest
from pytest import approx

import nedpf
from nedpf.studies import check_schedule, compare
from tests.support import case_of

RAMPED = case_of(
    name=["Ash", "Elm"], p_max=[100, 100], b=[10, 30], p_prev=[20, None], ramp_up=[10, None]
)
MUST_TAKE = case_of(name=["Ash", "Elm"], p_min=[0, 50], p_max=[100, 50], b=[10, 30], must_run=True)


@pytest.mark.parametrize(
    ("case", "hours", "cost"),
    [
        (RAMPED, {"demand": [60, 60]}, 70 * 10 + 50 * 30),
        (MUST_TAKE, {"demand": [60, 60], "Elm": [20, 40]}, 60 * 10 + 60 * 30),
    ],
)
def test_it_keeps_the_previous_outputs_and_what_must_be_taken(case, hours, cost):
    hours = pd.DataFrame(hours)
    run = nedpf.solve_profile(case, hours)
    (base,) = compare(run.case, [], profile=hours)
    assert (run.total_cost, base.result.total_cost) == approx((cost, cost))
    for profile in (hours, run.profile):
        check = check_schedule(run.case, run.p_mw, profile=profile)
        assert (check.broken, check.optimum.total_cost) == ((), approx(cost))
