"""Small cases with one oddity each, and costs worked out by hand."""

import pytest
from pytest import approx

import nedpf
from tests.support import FAULTS, case_of


def run_of(name, **options):
    case = nedpf.load_case(FAULTS / f"{name}.csv")
    return nedpf.solve_profile(case, FAULTS / f"{name}_load.csv", **options)


def test_an_empty_battery_is_no_reserve():
    run = run_of("empty_reserve", allow_off=True, reserve_mw=40)
    assert (run.overall_status, run.total_cost) == ("optimal", approx(6200))


def test_an_idle_store_may_give_the_next_mw():
    run = run_of("store_price")
    assert (run.total_cost, *run.price) == approx((-1700, -10, 0), abs=1e-5)


def test_a_schedule_that_leaves_no_room_is_still_dispatched():
    run = nedpf.solve_profile(nedpf.load_case(FAULTS / "no_dispatch.json"))
    assert (run.overall_status, run.total_cost) == ("optimal", approx(40500))


def test_loose_duals_are_found_again():
    case = nedpf.load_case(FAULTS / "loose_proof.m")
    result = nedpf.solve(case, line_limits=True, reserve_mw=20)
    assert (result.status, result.cost) == ("optimal", approx(525.63))


@pytest.mark.parametrize(("name", "cost"), [("vast", 10250), ("vast_commit", 5425)])
def test_a_vast_limit_does_not_spoil_a_commitment(name, cost):
    run = run_of(name, allow_off=True)
    assert (run.overall_status, run.total_cost) == ("optimal", approx(cost))
    assert run.case.fleet.curves.p_max.max() == 1e9


def test_a_vast_trade_that_pays_is_not_narrowed_away():
    # The fixed cost is earned back only past 100,000 MW.
    case = case_of(p_min=[0, -1e6, 0], p_max=[1e6, 0, 50], b=[10, 11, 20], c=[1e5, 0, 0])
    assert nedpf.solve(case, 10, allow_off=True).cost == approx(1e7 + 1e5 - 11 * (1e6 - 10))


@pytest.mark.parametrize(("name", "cost"), [("unmet_store", 4000), ("unmet_min_up", 2700)])
def test_a_period_that_cannot_be_met_takes_no_other_with_it(name, cost):
    run = run_of(name, allow_off=name == "unmet_min_up")
    assert (run.status, run.total_cost) == (("infeasible", "optimal", "optimal"), approx(cost))


def test_a_ramp_towards_a_period_that_fails_anyway_fails_no_other():
    # Hour 2 is out of reach. Rising for it would leave too much in hours 3 and 4.
    case = case_of(p_max=[200], b=[10], ramp_up=[20], ramp_down=[1], p_prev=[50], reserve_max=[200])
    run = nedpf.solve_profile(case, [50, 150, 50, 50], reserve_mw=10)
    assert list(run.causes) == [1]


def test_of_two_periods_that_cannot_both_be_met_one_is():
    store = {"energy_mwh": [None, 30], "energy_start_mwh": [None, 30], "energy_end_mwh": [None, 0]}
    case = case_of(p_max=[100, 50], b=[10, 0], **store)
    run = nedpf.solve_profile(case, [120, 120, 120])
    assert run.status == ("optimal", "infeasible", "infeasible")
    assert run.shortfall_mw[1] == approx(10)


def test_a_minimum_that_empties_a_store_is_named():
    with pytest.raises(nedpf.InfeasibleError, match=r"period 2.*Hydro by 5 MWh"):
        run_of("dry_minimum")
