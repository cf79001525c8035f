import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.program import polyhedron, valid_duals
from tests.linear_oracle import round_system
from tests.support import ROOT, case_of

FAULTS = ROOT / "tests" / "faults"


@pytest.mark.parametrize(
    ("name", "cost", "prices"),
    [("spike", 5000, [10, 70, 10]), ("ramp_price", 18800, [-30, 70, 70, 20])],
)
def test_prices_under_ramps_are_those_by_hand(name, cost, prices):
    day = nedpf.solve_profile(nedpf.load_case(FAULTS / f"{name}.csv"), FAULTS / f"{name}_load.csv")
    assert (day.total_cost, *day.price) == approx([cost, *prices])


def check_profile(seed):
    random = np.random.default_rng(seed)
    system = round_system(random, random.integers(2, 7), 1 + 2 * (seed % 3 == 0), seed % 4 == 0)
    demand_mw = system.load_mw.sum(axis=1)
    day = nedpf.solve_profile(system.case(), demand_mw)
    least = system.least_cost()
    assert day.met.all() == np.isfinite(least)
    if day.met.all():
        assert set(day.status) == {"optimal"}
        assert (day.total_cost, day.lower_bound) == approx((least, least), abs=1e-4)
        shares = system.load_mw[0] / demand_mw[0]
        expected = [
            system.slope("load_mw", np.outer(one, shares)) for one in np.eye(len(day.price))
        ]
        assert day.price == approx(expected, abs=1e-3, nan_ok=True)


def check_period(seed):
    random = np.random.default_rng(seed)
    system = round_system(random, 1, random.integers(2, 6), seed % 2 == 0)
    if np.isinf(system.least_cost()):
        with pytest.raises(nedpf.InfeasibleError):
            nedpf.solve(system.case(), system.load_mw.sum())
        return
    result = nedpf.solve(system.case(), system.load_mw.sum())
    assert (result.status, result.cost) == ("optimal", approx(system.least_cost(), abs=1e-4))
    expected = [system.slope("load_mw", one) for one in np.eye(system.load_mw.size)]
    assert result.congestion.bus_price == approx(expected, abs=1e-3, nan_ok=True)
    price = system.slope("load_mw", system.load_mw / system.load_mw.sum())
    assert result.price == (None if np.isnan(price) else approx(price, abs=1e-3))
    if system.reserve_mw[0]:
        assert result.reserve_price == approx(system.slope("reserve_mw", 1.0), abs=1e-3)


@pytest.mark.parametrize("seed", range(100))
def test_a_round_profile_has_the_cost_and_prices_of_finite_differences(seed):
    check_profile(seed)


@pytest.mark.parametrize("seed", range(100))
def test_nodal_and_reserve_prices_at_kinks_are_those_of_finite_differences(seed):
    check_period(seed)


def test_a_quadratic_fleet_at_a_tight_ramp_has_each_periods_own_price():
    case = case_of(p_max=[100, 100], a=0.05, b=[10, 30], ramp_up=20, ramp_down=20)
    # Outputs are 80 and 20, then 100 and 40. The last MW of the second hour costs the second unit
    # 34, and in the first hour makes it run at 32 in place of the other at 18.
    assert nedpf.solve_profile(case, [100, 140]).price == approx([18, 34 + 32 - 18])


def test_past_the_budget_prices_are_valid_stay_near_the_costs_and_say_so(monkeypatch):
    monkeypatch.setattr(polyhedron, "_WORK", 0)
    day = nedpf.solve_profile(nedpf.load_case(FAULTS / "spike.csv"), [100, 140, 100])
    assert day.price == approx([10, 70, 10], abs=0.01)
    assert any("would take too long" in note for note in day.notes)


def test_the_note_does_not_claim_a_choice_of_prices_that_has_failed(monkeypatch):
    monkeypatch.setattr(polyhedron, "_WORK", 0)
    monkeypatch.setattr(valid_duals, "_ATTEMPTS", ())
    day = nedpf.solve_profile(nedpf.load_case(FAULTS / "spike.csv"), [100, 140, 100])
    (note,) = [note for note in day.notes if "would take too long" in note]
    assert "the solver's own" in note
    assert "stay near" not in note


def test_prices_at_kinks_and_ends_are_those_of_the_next_mw():
    case = case_of(p_max=[100] * 3, b=[10, 50, 200], ramp_up=[60, None, None])
    # The first unit is held to 60 MW in the second hour, and is full from the third.
    day = nedpf.solve_profile(case, [0, 100, 200, 300])
    assert day.p_mw[:, 0] == approx([0, 60, 100, 100], abs=1e-6)
    assert day.price == approx([-30, 50, 200, 200])
    assert nedpf.solve(case, 100, reserve_mw=1).price == approx(50)
