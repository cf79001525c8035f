"""A stop keeps what is done, on every route."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.base import progress
from nedpf.studies import Scenario, compare, sweep_demand
from tests.support import case_of

ZONED = case_of(p_max=[200, 200], b=[10, 50], zones=["20-30", ""])


def stopping_past(share):
    stops = []

    def watcher(text, done):
        if done >= share and not stops:
            stops.append(text)
            raise progress.StopRequestedError

    return progress.watching(watcher)


def test_periods_solved_one_by_one_are_kept_with_their_proof():
    with stopping_past(0.5):
        run = nedpf.solve_profile(ZONED, [50, 60, 70, 80])
    assert run.status == ("optimal", "optimal", "unsolved", "unsolved")
    assert (run.total_cost, run.lower_bound) == approx((1100, 1100))


def test_a_period_whose_reserve_is_not_yet_kept_is_not_shown():
    case = case_of(p_max=[100, 100], b=[10, 50], reserve_max=[100, 0])
    with stopping_past(0.5):
        run = nedpf.solve_profile(case, [50, 95, 300] * 2000, reserve_mw=20)
    assert run.status[:3] == ("optimal", "optimal", "infeasible")
    assert run.status[-3:] == ("optimal", "unsolved", "infeasible")
    assert np.nanmax(run.p_mw[:, 0]) == approx(80)


def test_under_ramps_what_is_kept_keeps_them_and_is_not_called_optimal():
    case = case_of(p_max=[200, 200], b=[10, 50], ramp_up=[20, None])
    with stopping_past(0.0):
        run = nedpf.solve_profile(case, [50, 60, 150, 150])
    assert run.status == ("best-found", "best-found", "unsolved", "unsolved")
    assert (run.total_cost, run.lower_bound) == (approx(1100), None)


def test_a_sweep_that_is_stopped_gives_no_half_curve():
    with stopping_past(0.5), pytest.raises(progress.StopRequestedError):
        sweep_demand(ZONED)


def test_security_reports_its_progress():
    reports = []
    with progress.watching(lambda text, done: reports.append(text)):
        nedpf.solve(nedpf.load_case("ieee-9"), secure=True)
    assert {text.split()[0] for text in reports} >= {"Screening", "Checking"}


def test_a_commitment_that_would_fill_the_memory_is_refused():
    size = 50_000
    case = case_of(p_min=5, p_max=np.linspace(10, 90, size).tolist(), b=10, start_cost=9)
    with pytest.raises(nedpf.InputError, match="Take up to 20 periods"):
        nedpf.solve_profile(replace(case, allow_off=True), [1000] * 24)


def test_more_scenarios_than_can_be_kept_are_refused():
    case = case_of(p_max=[100] * 500, b=10)
    with pytest.raises(nedpf.InputError, match="up to 113 at a time"):
        compare(case, [Scenario(str(k)) for k in range(200)], profile=[1000] * 8760)
