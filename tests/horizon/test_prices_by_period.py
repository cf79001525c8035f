"""Prices by the period on curved costs, which the plain MILP does not cover."""

import itertools

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.io.fleet.writer import fleet_csv
from nedpf.model.period import case_in
from nedpf.studies.study import Study
from nedpf.studies.study_file import study_json
from tests.support import case_of, least_quadratic_cost

LO, HI = np.array([10, 10, 20]), np.array([80, 80, 60])
FUEL = np.array([[0.02, 7, 30], [0.02, 7, 30], [0, 0, 0]])
OWN = np.array([[0, 2, 0], [0, 2, 0], [0.05, 30, 50]])


def fleet(**more):
    return case_of(
        p_min=LO,
        p_max=HI,
        fuel=["gas", "gas", "oil"],
        fuel_price=[3, 3, None],
        **dict(zip("abc", OWN.T, strict=True)),
        **dict(zip(("fuel_use_a", "fuel_use_b", "fuel_use_c"), FUEL.T, strict=True)),
        **more,
    )


def least_cost(demand_mw, gas, price, may_stop):
    terms = OWN + gas * FUEL
    terms[2, 1] = price
    patterns = itertools.product([True, False] if may_stop else [True], repeat=3)
    return min(
        least_quadratic_cost(LO[on], HI[on], *terms[on].T, demand_mw)
        for on in map(np.array, patterns)
        if LO[on].sum() <= demand_mw <= HI[on].sum()
    )


@pytest.mark.parametrize(
    "options", [{}, {"reserve_mw": 1}, {"allow_off": True}, {"allow_off": True, "reserve_mw": 1e-3}]
)
@pytest.mark.parametrize("more", [{}, {"ramp_up": 500, "ramp_down": 500}])
def test_every_route_gives_each_period_its_own_optimum(tmp_path, options, more):
    hours = [(50, 3, 30), (50, 9, 30), (150, 0, -4), (200, 5.5, 70), (95, 3, 23)]
    rows = "".join(f"{t},{mw},{gas},{price}\n" for t, (mw, gas, price) in enumerate(hours))
    (day := tmp_path / "day.csv").write_text(f"hour,demand,gas (price),G3 (price)\n{rows}")
    run = nedpf.solve_profile(fleet(**more), day, **options)
    expected = [least_cost(*hour, "allow_off" in options) for hour in hours]
    assert (run.overall_status, run.cost) == ("optimal", approx(expected, rel=1e-6))
    assert run.unit_cost.sum() == approx(run.total_cost)


@pytest.mark.parametrize(
    ("header", "cell", "words"),
    [("gas (price)", -1, "below 0"), ("G3 (price)", 5, "several ranges")],
)
def test_a_price_that_no_program_could_bound_is_refused(tmp_path, header, cell, words):
    case = case_of(
        name=["G1", "G3", "G3"],
        p_min=[0, 0, 10],
        p_max=[80, 10, 20],
        b=[1, 2, 2],
        fuel=["gas", "", ""],
        fuel_price=[3, None, None],
        fuel_use_a=[0.1, None, None],
    )
    (day := tmp_path / "day.csv").write_text(f"hour,demand,{header}\n1,50,{cell}\n")
    with pytest.raises(nedpf.InputError, match=words):
        nedpf.solve_profile(case, day)


def tie_and_gas(**tie):
    columns = {"name": ["Gas", "Tie"], "p_min": [20, -50], "p_max": [100, 50], "b": [40, 30]}
    return case_of(**columns | {"a": [0.1, 0]} | tie)


def hours_of_a_tie(tmp_path, buy, sell):
    rows = "".join(f"60,{each},{other}\n" for each, other in zip(buy, sell, strict=True))
    (day := tmp_path / "day.csv").write_text(f"demand,Tie (buy price),Tie (sell price)\n{rows}")
    return day


@pytest.mark.parametrize("options", [{}, {"allow_off": True}, {"reserve_mw": 5, "lost_load": 900}])
@pytest.mark.parametrize("more", [{}, {"a": [0.1, 0.05], "c": [90, 0]}, {"ramp_up": [200, None]}])
def test_a_tie_buys_at_one_price_and_sells_at_another(tmp_path, options, more):
    buy, sell = np.array([[10, 70, 70, 52, 55, -5, 90], [5, 60, 30, 52, 52, -9, 90]])
    day = hours_of_a_tie(tmp_path, buy, sell)
    run = nedpf.solve_profile(tie_and_gas(**more), day, **options)
    tie_mw = np.arange(-4000, 4001)[:, None] / 100
    cost = 0.1 * (60 - tie_mw) ** 2 + 40 * (60 - tie_mw) + more.get("c", [0])[0]
    cost = cost + np.where(tie_mw > 0, buy, sell) * tie_mw + more.get("a", [0, 0])[1] * tie_mw**2
    assert (set(run.status), run.not_kept) == ({"optimal"}, ())
    assert run.cost == approx(cost.min(axis=0), abs=1e-2)
    assert run.unit_cost.sum() == approx(run.total_cost)


def test_a_tie_with_two_prices_is_saved_and_shown_by_the_period(tmp_path):
    day = hours_of_a_tie(tmp_path, [10, 70], [5, 60])
    (tmp_path / "units.csv").write_text(fleet_csv(tie_and_gas().fleet))
    saved = study_json(Study.of(nedpf.load_case([tmp_path / "units.csv", day])))
    (tmp_path / "study.json").write_text(saved)
    case = nedpf.load_case(tmp_path / "study.json")
    assert nedpf.solve_profile(case).cost == approx([1240, 2600])
    assert nedpf.solve(case_in(case, case.profile, 1)).cost == approx(2600)


def test_a_sell_price_above_the_buy_price_is_refused(tmp_path):
    with pytest.raises(nedpf.InputError, match=r"period 2 .* swapped"):
        nedpf.solve_profile(tie_and_gas(), hours_of_a_tie(tmp_path, [10, 50], [5, 60]))
