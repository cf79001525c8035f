"""Quadratic emission curves, and the front from least cost to least emission."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.io.cells.no_bearing import unused_numbers
from nedpf.studies import sweep_carbon
from tests.support import EXAMPLES, read

CASE = nedpf.load_case(EXAMPLES / "emission.csv")


def tonnes(alder_mw, birch_mw):
    return 0.002 * alder_mw**2 + 0.6 * alder_mw + 0.0005 * birch_mw**2 + 0.3 * birch_mw + 12


def test_a_carbon_price_follows_the_curves():
    result = nedpf.solve(CASE, 250, carbon_price=30)
    assert (result.status, result.cost) == ("optimal", approx(10976.90, abs=0.005))
    assert result.emissions_t == approx(tonnes(*result.p_mw))
    run = nedpf.solve_profile(CASE, [250, 250], step_h=0.5, carbon_price=30)
    assert (run.total_cost, run.emissions_t.sum()) == approx((result.cost, result.emissions_t))


def test_a_unit_that_is_off_emits_nothing():
    result = nedpf.solve(CASE, 30, carbon_price=30, allow_off=True)
    assert result.emissions_t == approx(tonnes(0, 30) - 8)


@pytest.mark.parametrize(
    ("headers", "factor"),
    [
        ("gamma,beta,alpha", 1),
        ("alpha,beta,gamma", 1),
        ("alpha (kg/MW²h),beta (kg/MWh),gamma (kg/h)", 1e-3),
    ],
)
def test_greek_letters_beside_the_costs_are_the_curve(headers, factor):
    text = (EXAMPLES / "emission.csv").read_text().replace("co2_a,co2,co2_c", headers)
    lines = zip(text.splitlines(), ("eta", "0.5", "0.6"), strict=True)
    case = read("\n".join(f"{line},{more}" for line, more in lines))
    result = nedpf.solve(case, 250)
    assert result.emissions_t == approx(factor * tonnes(*result.p_mw))
    assert list(result.not_kept) == unused_numbers(["eta"])


def test_the_front_is_whole_and_its_points_are_spread():
    curve = sweep_carbon(replace(CASE, demand_mw=250), None)
    assert curve.emissions_t[[0, -1]] == approx([tonnes(200, 50), tonnes(50, 200)])
    steps = np.hypot(*(np.diff(each) / np.ptp(each) for each in (curve.emissions_t, curve.cost)))
    assert len(steps) == 40
    assert steps.max() < 3 * steps.min()
    assert (np.diff(curve.carbon_price) > 0).all()


def test_the_default_is_the_released_range_of_prices():
    curve = sweep_carbon(replace(CASE, demand_mw=250))
    assert curve.carbon_price.tolist() == list(range(0, 201, 5))
