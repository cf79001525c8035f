from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.base import progress
from nedpf.commitment import search
from nedpf.commitment.search import ScheduleSearch
from nedpf.horizon import windows
from tests.commitment.enumeration import round_day
from tests.horizon.windowing import roll_by
from tests.support import SAMPLES, case_of

PAIR = {"name": ["Base", "Peak"], "p_min": [50, 0], "p_max": [100, 100], "b": [10, 50]}


@pytest.fixture
def short_windows(monkeypatch):
    roll_by(monkeypatch, 1, 1)


@pytest.mark.parametrize(("price", "room_mwh", "cost"), [(20, 100, 9975), (-20, 18, -2210)])
def test_a_store_has_its_cost_by_hand_and_never_burns_energy(price, room_mwh, cost):
    case = case_of(
        p_min=[0, 0, -50],
        p_max=[200, 200, 50],
        b=[price, 50, 0],
        energy_mwh=[None, None, room_mwh],
        charge_efficiency=[None, None, 0.9],
        discharge_efficiency=[None, None, 0.9],
        energy_start_mwh=[None, None, 0],
    )
    run = nedpf.solve_profile(case, [100, 300])
    assert (run.overall_status, run.total_cost) == ("optimal", approx(cost))
    assert run.stored_mwh[:, 2] == approx([min(45, room_mwh), 0], abs=1e-6)


def test_hydro_spends_its_energy_where_the_price_is_highest():
    case = case_of(
        p_max=[100, 100, 50],
        b=[10, 50, 1],
        energy_mwh=[None, None, 60],
        energy_start_mwh=[None, None, 60],
        energy_end_mwh=[None, None, 0],
    )
    run = nedpf.solve_profile(case, [80, 140, 80])
    assert (run.total_cost, *run.price) == approx((2460, 10, 10, 10))


def test_in_one_period_a_store_pays_for_discharge_alone_and_its_energy_is_not_kept():
    case = case_of(p_min=[80, -50], p_max=[100, 50], b=[10, 5], energy_mwh=[None, 1])
    result = nedpf.solve(case, 50)
    assert (result.cost, *result.p_mw) == approx((800, 80, -30))
    assert "stored energy" in result.not_kept[0]


def test_a_result_has_its_states_starts_and_fixed_commitment_prices():
    case = case_of(**PAIR, start_cost=[300, None], initial_hours=[-5, None])
    run = nedpf.solve_profile(case, [20, 80, 120], allow_off=True)
    assert run.on[:, 0].tolist() == [False, True, True]
    assert (run.start_cost, run.starts[0], *run.cost) == approx((300, 1, 1000, 1100, 2000))
    assert run.price == approx([50, 10, 50])
    assert (run.method, any("held on or off" in note for note in run.notes)) == (
        "mixed-integer",
        True,
    )


def test_without_ramps_each_period_stands_alone_and_says_what_that_leaves_out():
    case = case_of(**PAIR, start_cost=[1e6, None], initial_hours=[-5, None])
    run = nedpf.solve_profile(case, [20, 80], allow_off=True, ramps=False, reserve_mw=10)
    assert (run.total_cost, "Start costs" in run.not_kept[0]) == (approx(1800), True)


def test_a_flexible_load_starts_within_its_ramp():
    ramps = {"p_prev": [None, 0], "ramp_up": [None, 10], "ramp_down": [None, 10]}
    case = case_of(p_min=[0, -100], p_max=[300, 0], b=[10, 50], **ramps)
    run = nedpf.solve_profile(case, [50, 50], allow_off=True)
    assert (run.total_cost, *run.p_mw[:, 1]) == approx((-200, -10, -20))
    assert nedpf.solve(case, 50, allow_off=True, reserve_mw=1).cost == approx(100)


@pytest.mark.parametrize("p_prev", [5, 150])
@pytest.mark.parametrize("reserve_mw", [0, 1])
def test_in_one_period_a_unit_that_cannot_reach_its_limits_is_off(p_prev, reserve_mw):
    ramps = {"p_prev": [None, p_prev], "ramp_up": [None, 10], "ramp_down": [None, 10]}
    case = case_of(p_min=[0, 50], p_max=[300, 100], b=[50, 10], **ramps)
    result = nedpf.solve(case, 100, allow_off=True, reserve_mw=reserve_mw)
    assert (result.status, result.cost) == ("optimal", approx(5000))


def test_a_true_infeasibility_names_the_period_the_rule_and_the_mw():
    case = case_of(**PAIR, min_down=[3, None], initial_hours=[-1, None])
    run = nedpf.solve_profile(case, [50, 130, 130], allow_off=True)
    assert run.status == ("optimal", "infeasible", "optimal")
    assert "short by 30 MW" in run.causes[1]
    assert run.causes[1].endswith("down to minimum down times.")


def test_running_out_of_time_is_not_called_infeasible():
    # HiGHS always gets a millisecond, in which a quick machine solves a smaller case.
    run = nedpf.solve_profile(nedpf.load_case("kazarlis-10"), allow_off=True, time_limit_s=1e-9)
    assert "infeasible" not in run.status
    assert run.overall_status in ("unsolved", "best-found")


def test_a_window_that_has_no_schedule_in_time_gets_longer(short_windows, monkeypatch):
    def on_a_slow_machine(instance, gap, time_limit_s, lazy_rows):
        search = ScheduleSearch(instance, gap, max(time_limit_s - 10, 1e-9), lazy_rows)
        if time_limit_s < 10:
            search.run = lambda: None
        return search

    monkeypatch.setattr(windows, "ScheduleSearch", on_a_slow_machine)
    case = case_of(p_min=[20, 20], p_max=[100, 100], b=[10, 30], start_cost=50, min_up=2)
    run = nedpf.solve_profile(case, [50, 150, 150, 50, 50, 50], allow_off=True, time_limit_s=5)
    assert run.total_cost == approx(4 * 500 + 2 * 2500 + 50)


@pytest.mark.parametrize("seed", range(100, 116))
def test_a_rolling_run_is_met_if_it_can_be_and_its_bound_is_true(seed, short_windows):
    day = round_day(seed)
    least = day.least_cost()
    run = nedpf.solve_profile(day.case(), day.demand_mw, **day.options())
    assert run.met.all() == np.isfinite(least)
    if run.met.all():
        assert run.lower_bound - 1e-4 <= least <= run.total_cost + 1e-4


def test_a_window_goes_back_rather_than_fail(short_windows):
    # Stopping looks cheap until the last hour comes into view, and then it is too late to start.
    case = case_of(**PAIR, c=[5000, 0], min_down=[9, None], initial_hours=[9, None])
    run = nedpf.solve_profile(case, [60, 60, 60, 60, 150], allow_off=True)
    assert run.on[:, 0].all()


def test_a_rolling_run_does_not_drain_its_store(short_windows):
    case = case_of(
        p_max=[100, 50],
        b=[50, 0],
        energy_mwh=[None, 60],
        energy_start_mwh=[None, 60],
        energy_end_mwh=[None, 0],
    )
    run = nedpf.solve_profile(case, [60] * 6)
    assert run.total_cost == approx(15000)
    assert (run.stored_mwh[:4, 1] >= np.array([40, 30, 20, 10]) - 1e-6).all()


def test_a_stop_keeps_what_is_done(short_windows):
    def watcher(text, done):
        if text.startswith("Periods 3 "):
            raise progress.StopRequestedError

    with progress.watching(watcher):
        run = nedpf.solve_profile(case_of(**PAIR, start_cost=9), [80] * 6, allow_off=True)
    assert run.status == ("best-found",) * 2 + ("unsolved",) * 4
    assert (run.total_cost, run.lower_bound) == (approx(1600), None)


def test_a_unit_runs_at_nothing_for_the_sake_of_its_reserve():
    case = case_of(p_max=[100, 100, 100], b=[10, 20, 30], c=[0, 70, 40])
    result = nedpf.solve(case, 95, allow_off=True, reserve_mw="10%")
    assert (result.status, result.cost, *result.unit_cost) == (
        "optimal",
        approx(990),
        approx(950),
        0,
        approx(40),
    )
    with pytest.raises(nedpf.InfeasibleError, match="reserve is short by 8 MW"):
        nedpf.solve(case, 280, allow_off=True, reserve_mw="10%")


def test_line_limits_combine_with_switching_off():
    case = nedpf.load_case(SAMPLES / "triangle.m")
    fleet = case_of(
        p_min=[0, 40], p_max=[200, 200], b=[10, 50], bus=[1, 2], start_cost=[0, 7]
    ).fleet
    case = replace(case, fleet=fleet, line_limits=True, allow_off=True)
    result = nedpf.solve(case, 90)
    assert (result.cost, result.congestion.cost, *result.p_mw) == approx((2500, 1600, 50, 40))
    assert nedpf.solve_profile(case, [60, 90]).total_cost == approx(600 + 2507)


def test_valve_points_are_refused_with_the_reason():
    case = case_of(**PAIR, e=[30, 0], f=[0.1, 0], min_up=2)
    with pytest.raises(nedpf.InputError, match=r"convex costs.*Base.*--no-ramps"):
        nedpf.solve_profile(case, [80, 80], allow_off=True)


def test_the_time_limit_is_not_blamed_for_a_failure_of_the_solver(monkeypatch):
    monkeypatch.setattr(search, "schedule_of", lambda *_: None)
    case = case_of(**PAIR, start_cost=9)
    run = nedpf.solve_profile(case, [80, 120], allow_off=True)
    assert (run.overall_status, "More time would not help" in run.causes[0]) == ("unsolved", True)
    with pytest.raises(nedpf.InfeasibleError, match="More time would not help"):
        nedpf.solve(case, 80, allow_off=True, reserve_mw=10)


def test_a_bound_above_the_answer_is_an_error(short_windows, monkeypatch):
    monkeypatch.setattr(windows, "bound_by_parts", lambda *_: 1e6)
    with pytest.raises(nedpf.InfeasibleError, match="bound is above"):
        nedpf.solve_profile(case_of(**PAIR, start_cost=9), [80] * 6, allow_off=True)
