from dataclasses import replace

import numpy as np
import pytest
from pypower.api import ppoption, rundcopf
from pytest import approx

import nedpf
from nedpf.studies import Scenario, compare, screen_outages, sweep_demand
from tests.support import (
    MATPOWER,
    PGLIB,
    SAMPLES,
    case_of,
    matpower_text,
    pypower_case,
    read,
    with_branch,
)

TRIANGLE = nedpf.load_case(SAMPLES / "triangle.m")
RESERVE = case_of(p_max=[100, 100], b=[10, 30], reserve_max=[50, 20])


def test_the_triangle_has_its_prices_by_hand():
    result = nedpf.solve(TRIANGLE, line_limits=True)
    assert (result.status, result.method, result.history) == ("optimal", "quadratic-program", None)
    assert (result.cost, *result.p_mw, result.congestion.cost) == approx((2100, 60, 30, 1200))
    assert result.congestion.bus_price == approx([10, 50, 90])
    assert result.congestion.shadow_price == approx([0, 0, 120])


@pytest.mark.parametrize(
    ("name", "cost", "prices"),
    [
        ("case5_pjm", 17479.8969, (10.00, 39.94)),
        ("case30_ieee", 7504.4405, (18.42, 52.18)),
        ("case118_ieee", 93132.6793, (25.76, 28.65)),
        ("case2000_goc", 943643.970, (-17.52, 77.56)),
        ("case10000_goc", 1347123.05, (-61.70, 74.50)),
    ],
)
def test_pglib_cases_reach_their_reference_costs(name, cost, prices):
    result = nedpf.solve(nedpf.load_case(PGLIB / f"pglib_opf_{name}.m"), line_limits=True)
    assert (result.status, result.cost) == ("optimal", approx(cost, rel=1e-8))
    assert (result.congestion.bus_price.min(), result.congestion.bus_price.max()) == approx(
        prices, abs=0.01
    )


def test_taps_phase_shifts_and_shunts_match_pypower():
    tables = pypower_case(PGLIB / "pglib_opf_case30_ieee.m")
    tables["branch"][[2, 10], 9], tables["bus"][6, 4] = (2.0, -3.0), 4.0
    tables["branch"][:, 11:13] = -360, 360
    result = nedpf.solve(read(matpower_text(tables), "case.m"), line_limits=True)
    peer = rundcopf(tables, ppoption(VERBOSE=0, OUT_ALL=0))
    assert (result.cost, result.losses_mw) == approx((peer["f"], 4.0))
    assert result.congestion.flow_mw == approx(peer["branch"][:, 13], abs=1e-3)
    assert result.congestion.bus_price == approx(peer["bus"][:, 13], abs=1e-3)


def without_lines(case, *rows):
    for row in rows:
        case = replace(
            case, network=with_branch(case.network, row, rating_mw=0.0, in_service=False)
        )
    return case


def test_each_island_balances_by_itself():
    result = nedpf.solve(without_lines(TRIANGLE, 0, 2), line_limits=True)
    assert (result.cost, *result.p_mw, result.price) == approx((4500, 0, 90, 50), abs=1e-5)


@pytest.mark.parametrize(
    ("case", "options", "words", "mw"),
    [
        (TRIANGLE, {"line_limits": True, "demand_mw": 180}, r"line 3 \(bus 1 to 3\) by 10 MW", 10),
        (
            without_lines(TRIANGLE, 1, 2),
            {"line_limits": True},
            "island of bus 3 is short by 90 MW",
            90,
        ),
        (RESERVE, {"demand_mw": 170, "reserve_mw": 50}, "reserve is short by 20 MW", 20),
    ],
)
def test_infeasibility_names_its_cause_in_mw(case, options, words, mw):
    with pytest.raises(nedpf.InfeasibleError, match=words) as caught:
        nedpf.solve(case, **options)
    assert caught.value.shortfall_mw == approx(mw)


def test_reserve_has_its_holders_and_price_by_hand():
    result = nedpf.solve(RESERVE, 120, reserve_mw=50)
    assert (*result.p_mw, result.cost, result.price, result.reserve_price) == approx(
        (70, 50, 2200, 30, 20)
    )
    assert result.reserve_mw == approx([30, 20])


def test_reserve_for_the_largest_unit_is_its_maximum():
    result = nedpf.solve(case_of(p_max=[100, 80, 60], b=[10, 20, 30]), 130, reserve_mw="largest")
    assert (result.reserve_mw.sum(), result.reserve_price) == approx((100, 0))


def test_studies_under_line_limits_go_on_past_points_that_fail():
    case = replace(nedpf.load_case(PGLIB / "pglib_opf_case118_ieee.m"), line_limits=True)
    sweep = sweep_demand(case, 21)
    assert set(sweep.status) == {"optimal", "infeasible"}
    assert all("least overload" in cause for cause in sweep.causes.values())


def test_the_largest_unit_is_the_largest_that_is_left():
    case = nedpf.solve(
        case_of(p_max=[400, 200, 200], b=[10, 20, 30]), 180, reserve_mw="largest"
    ).case
    assert screen_outages(case).added_cost[0] == approx(1800)


def test_a_feeder_with_tiny_reactances_solves_at_every_demand():
    case = replace(nedpf.load_case(MATPOWER / "case85.m"), line_limits=True)
    assert {nedpf.solve(case, mw).status for mw in np.linspace(0, 10, 41)} == {"optimal"}


def test_line_limits_ramps_reserve_and_scenarios_combine():
    case = replace(TRIANGLE, fleet=replace(TRIANGLE.fleet, ramp_up=np.array([np.nan, 10.0])))
    day = nedpf.solve_profile(case, [60, 90], line_limits=True, reserve_mw=100)
    assert day.p_mw.ravel() == approx([40, 20, 60, 30])
    outcome = compare(replace(case, line_limits=True), [Scenario("More", demand_mw=10)])[1]
    assert outcome.result.cost == approx(3000)


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [
        ("valve-3", {"reserve_mw": 10}, "convex costs.*G1"),
        ("valve-3", {"reserve_mw": 10, "allow_off": True}, "convex costs.*valve points"),
        ("ieee-9", {"line_limits": True, "losses": "network"}, "fixed losses"),
        ("ieee-9", {"line_limits": True, "method": "paper"}, "default method"),
        ("ieee-9", {"allow_off": True, "losses": "network"}, "fixed or Kron"),
        ("wood-3", {"line_limits": True}, "MATPOWER"),
    ],
)
def test_an_unsupported_combination_names_the_nearest_that_works(name, options, reason):
    with pytest.raises(nedpf.InputError, match=reason):
        nedpf.solve(nedpf.load_case(name), **options)
