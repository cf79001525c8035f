"""Prices by the period on curved costs, which the plain MILP does not cover."""

import itertools

import numpy as np
import pytest
from pytest import approx

import nedpf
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
