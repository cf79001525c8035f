from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from tests.horizon.windowing import roll_by
from tests.linear_oracle import round_system
from tests.support import SAMPLES, case_of


@pytest.fixture
def tiny_windows(monkeypatch):
    roll_by(monkeypatch, 4, 2)


def test_a_long_profile_keeps_every_ramp_and_is_proved():
    case = nedpf.load_case("ramp-10")
    run = nedpf.solve_profile(case, 1600 + 500 * np.sin(np.arange(2000) * 2 * np.pi / 24))
    assert (set(run.status), run.gap < 1e-6) == ({"optimal"}, True)
    assert (np.abs(np.diff(run.p_mw, axis=0)) <= case.fleet.ramp_up + 1e-6).all()


def test_only_the_span_that_breaks_a_ramp_is_solved_again():
    case = case_of(p_max=[200, 200], b=[10, 50], ramp_up=[20, None])
    run = nedpf.solve_profile(case, [50] * 500 + [100] * 500)
    # The cheap unit climbs by 70, 90 and 100 MW, which leaves 40 MWh to the dear one.
    assert (run.total_cost, run.lower_bound) == approx((751_600, 751_600))
    assert any("The ramps into 7 periods" in note for note in run.notes)


def slow_start(periods):
    """The dear unit must climb from the first hour, to give its 90 MW in the last."""
    case = case_of(p_max=[100, 100], b=[10, 30], ramp_up=[None, 90 / (periods - 1)])
    return nedpf.solve_profile(case, [100] * (periods - 1) + [190])


def test_a_peak_is_seen_from_however_far_ahead():
    run = slow_start(61)
    assert (set(run.status), run.p_mw[:, 1]) == ({"optimal"}, approx(np.arange(61) * 1.5, abs=1e-5))


def test_windows_go_back_as_far_as_a_peak_needs(tiny_windows):
    run = slow_start(61)
    assert any("by windows" in note for note in run.notes)
    assert run.p_mw[:, 1] == approx(np.arange(61) * 1.5, abs=1e-5)


@pytest.mark.parametrize("by_windows", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_a_long_run_is_met_if_it_can_be_and_its_bound_is_true(seed, by_windows, request):
    if by_windows:
        request.getfixturevalue("tiny_windows")
    system = round_system(np.random.default_rng(seed), 40)
    if seed % 2:
        system = replace(system, ramp=np.where(system.price > 20, np.nan, system.ramp * 1.5))
    run, least = nedpf.solve_profile(system.case(), system.load_mw[:, 0]), system.least_cost()
    assert run.met.all() == np.isfinite(least)
    if run.met.all():
        assert run.lower_bound - 1e-4 <= least <= run.total_cost + 1e-4
        assert by_windows or set(run.status) == {"optimal"}
        if set(run.status) == {"optimal"}:
            assert run.total_cost == approx(least, rel=1e-6, abs=1e-4)


def test_a_non_convex_fleet_is_answered_while_its_ramps_do_not_bind():
    case = case_of(p_max=[200, 200], b=[10, 50], zones=["20-30", ""], ramp_up=[20, None])
    assert nedpf.solve_profile(case, [50, 70]).total_cost == approx(1200)
    assert nedpf.solve_profile(case, [50, 71]).method == "dynamic-search"


def test_ramps_have_their_prices_by_hand_and_explain_them():
    case = case_of(p_max=[200, 200], b=[10, 50], ramp_up=[20, None], ramp_down=[20, None])
    day = nedpf.solve_profile(case, [50, 100])
    assert (day.total_cost, *day.price) == approx((2700, -30, 50))
    assert any("below every unit's own cost" in note for note in day.notes)
    assert nedpf.solve_profile(case, [50, 100], ramps=False).total_cost == approx(1500)
    assert nedpf.solve_profile(case, [50, 100], step_h=0.5).total_cost == approx(
        (500 + 600 + 2000) / 2
    )


def test_the_previous_output_limits_the_first_period_only():
    case = case_of(p_max=[200, 200], b=[10, 50], ramp_up=[20, None], p_prev=[30, None])
    assert nedpf.solve_profile(case, [100] * 3).p_mw[:, 0] == approx([50, 70, 90])


def test_ramp_10_reaches_its_reference_cost():
    day = nedpf.solve_profile(
        nedpf.load_case("ramp-10"), SAMPLES.parent.parent / "data" / "ramp-10.profile.csv"
    )
    assert (set(day.status), day.total_cost) == ({"optimal"}, approx(1002055.51, abs=0.01))


def test_a_period_that_outruns_the_ramps_is_marked_and_the_rest_go_on():
    day = nedpf.solve_profile(case_of(p_max=[200], b=[10], ramp_up=[20]), [50, 100, 80])
    assert day.status == ("optimal", "infeasible", "optimal")
    assert (day.shortfall_mw[1], day.total_cost) == approx((30, 1300))
    assert "ramps" in day.causes[1]


def test_a_cap_does_not_excuse_a_unit_from_its_ramp():
    case = case_of(name=["Coal", "Gas"], p_max=[500, 500], b=[10, 50], ramp_down=[10, None])
    day = nedpf.solve_profile(case, [300, 100], available_mw={"Coal": [500, 300]})
    assert day.p_mw[:, 0] == approx([110, 100])


def test_a_hopeless_period_does_not_take_its_neighbours_with_it():
    day = nedpf.solve_profile(nedpf.load_case("ramp-10"), [1500, 1500, 0, 1500, 1500])
    assert list(day.causes) == [2]


def test_an_outage_outranks_a_ramp():
    case = case_of(
        name=["A", "B"],
        p_min=[50, 0],
        p_max=[100, 200],
        b=[10, 50],
        c=[7, 0],
        ramp_up=[10, None],
        ramp_down=[10, None],
    )
    day = nedpf.solve_profile(case, [100] * 4, available_mw={"A": [100, 0, 100, 100]})
    assert day.p_mw[:, 0] == approx([100, 0, 50, 60], abs=1e-6)
    assert day.cost[1] == approx(5000)
