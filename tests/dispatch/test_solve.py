from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize

import nedpf
from nedpf.dispatch.candidate import Candidate, conclude
from nedpf.dispatch.demand_range import demand_range
from nedpf.model.losses import LossFormula
from nedpf.model.settings import Settings
from nedpf.reports.wording import unit_states
from tests.support import case_of, read

both = pytest.mark.parametrize("method", ["hooke-jeeves", "exact"])


@both
def test_tied_units_share_in_proportion_to_their_tied_mw(method):
    result = nedpf.solve(
        case_of(p_min=[0, 20, 0], p_max=[100, 320, 50], b=[10, 10, 5]), 170, method
    )
    assert result.p_mw == approx([25, 95, 50])
    assert any("G1 and G2 tie" in note for note in result.notes)


@both
@pytest.mark.parametrize(("demand", "price"), [(0, 10), (50, 10), (100, 30), (200, 30)])
def test_the_price_is_that_of_the_next_mw_or_at_full_output_the_last(method, demand, price):
    assert nedpf.solve(case_of(p_max=[100, 100], b=[10, 30]), demand, method).price == price


@both
def test_a_fleet_that_cannot_move_has_no_price(method):
    result = nedpf.solve(case_of(p_min=[20, 30], p_max=[20, 30], b=[10, 30]), 50, method)
    assert (result.status, result.cost, result.price) == ("optimal", 1100, None)


@pytest.mark.parametrize(
    ("demand", "shortfall", "words"),
    [(500, 69.04, "69.04 MW short"), (100, -7.96, "surplus of 7.96 MW")],
)
def test_an_impossible_demand_gets_the_mw_and_the_range(demand, shortfall, words):
    with pytest.raises(nedpf.InfeasibleError, match=f"{words}.*107.96 to 430.96 MW") as caught:
        nedpf.solve(nedpf.load_case("ieee-30"), demand)
    assert (caught.value.shortfall_mw, *caught.value.range_mw) == approx(
        (shortfall, 107.96, 430.96)
    )


@pytest.mark.parametrize(
    "bad",
    [
        {"demand_mw": np.nan},
        {"demand_mw": "300"},
        {"losses": -1},
        {"carbon_price": -5},
        {"reserve_mw": "all"},
        {"start_mw": [1]},
    ],
)
def test_a_bad_option_is_an_input_error(bad):
    with pytest.raises(nedpf.InputError):
        nedpf.solve(nedpf.load_case("ieee-9"), **bad)


@pytest.mark.parametrize(
    ("p_mw", "bound", "words"),
    [
        ([50, 49], 0, "balance by 1 MW"),
        ([110, -10], 0, "limits by 10 MW"),
        ([np.nan, 100], 0, "misses"),
        ([100, 0], 1001, "bound"),
    ],
)
def test_a_solvers_false_claim_is_never_shown(p_mw, bound, words):
    case = case_of(p_max=[100, 100], b=[10, 30])
    with pytest.raises(nedpf.InfeasibleError, match=words):
        conclude(case, Settings(), 100.0, Candidate(np.array(p_mw, float), bound, 10.0))


def test_each_unit_says_why_it_runs_where_it_does():
    case = case_of(
        p_min=[0, 10, 10, 5, 0],
        p_max=[50, 100, 100, 5, 9],
        b=[1, 5, 9, 3, 1],
        in_service=[1, 1, 1, 1, 0],
    )
    assert unit_states(nedpf.solve(case, 100)) == [
        "at maximum",
        "marginal",
        "held at minimum",
        "fixed output",
        "off",
    ]


def test_a_case_cannot_be_changed():
    case = nedpf.load_case("ieee-9")
    with pytest.raises(FrozenInstanceError):
        case.demand_mw = 1
    with pytest.raises(ValueError, match="read-only"):
        case.fleet.curves.ranges["b"] = 0


def test_a_carbon_price_reorders_the_fleet():
    result = nedpf.solve(
        case_of(p_max=[100, 100], b=[10, 30], co2=[1.0, 0.4]), 120, carbon_price=50
    )
    assert (*result.p_mw, result.cost, result.price, result.emissions_t) == approx(
        (20, 100, 6200, 60, 60)
    )


@both
def test_a_curve_that_is_non_convex_only_by_rounding_combines_like_a_convex_one(method):
    case = read("name,p_min,p_max,c1,c0\nA,0,50,20.0001,0\nA,50,100,20,0.005\nB,0,100,25,0\n")
    assert nedpf.solve(case, 70, method).status == "optimal"
    assert nedpf.solve(case, 70, method, reserve_mw=10).cost == approx(1400.005, abs=0.01)


@both
@pytest.mark.parametrize("seed", range(25))
def test_kron_losses_match_slsqp(method, seed):
    random, n = np.random.default_rng(seed), 2 + seed % 9
    root = random.normal(0, 4e-3, (n, n))
    losses = LossFormula(root @ root.T / n, random.normal(0, 0.01, n), 0.5)
    a, b = random.uniform(0, 0.01, n) * (seed % 3 > 0), random.uniform(10, 12, n)
    case = replace(case_of(p_min=[20] * n, p_max=[300] * n, a=a, b=b), losses=losses)
    demand = random.uniform(*demand_range(case))
    balance = {
        "type": "eq",
        "fun": lambda p: p.sum() - p @ losses.b @ p - losses.b0 @ p - 0.5 - demand,
    }
    peer = minimize(
        lambda p: (a @ p**2 + b @ p) / 10,
        np.full(n, 100.0),
        bounds=[(20, 300)] * n,
        constraints=balance,
        tol=1e-12,
        options={"maxiter": 1000},
    )
    result = nedpf.solve(case, demand, method)
    assert result.status == "optimal"
    assert result.cost == approx(10 * peer.fun, rel=1e-6)
    assert balance["fun"](result.p_mw) == approx(0, abs=1e-6)


def test_penalty_factors_equalise_the_delivered_incremental_cost():
    result = nedpf.solve(nedpf.load_case("wood-3"))
    slopes = 2 * np.array([0.001562, 0.00194, 0.00482]) * result.p_mw + [7.92, 7.85, 7.97]
    assert slopes * result.penalty_factor == approx([result.price] * 3, rel=1e-6)
    assert result.losses_mw == approx(15.829, abs=1e-3)
    assert demand_range(result.case) == approx((300 - 1.875, 1200 - 30))


@both
def test_negative_prices_with_losses_are_proved_by_the_tree(method):
    losses = LossFormula(np.diag([5e-4, 5e-4]), np.zeros(2), 0.0)
    result = nedpf.solve(
        replace(case_of(p_max=[200, 200], b=[-10, -10]), losses=losses), 150, method
    )
    # Losses pay, so one unit carries it all: P − 0.0005 P² = 150.
    assert (result.status, result.cost) == ("optimal", approx(-10 * (1 - 0.7**0.5) / 1e-3))


def test_per_unit_coefficients_taken_for_1_per_mw_are_caught(tmp_path):
    (tmp_path / "b.csv").write_text(
        "0.0218,0.0093,0.0028\n0.0093,0.0228,0.0017\n0.0028,0.0017,0.0179\n"
    )
    with pytest.raises(nedpf.InputError, match="state the base"):
        nedpf.solve(nedpf.load_case("saadat-3"), losses=tmp_path / "b.csv")
