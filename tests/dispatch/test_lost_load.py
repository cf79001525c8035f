"""One period in which load may be shed, a surplus dumped, or the reserve fall short."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.studies import check_dispatch, screen_outages
from tests.support import SAMPLES, SMALL, case_of


def test_where_all_is_served_the_answer_is_the_papers_search_as_before():
    case = nedpf.load_case("ieee-30")
    plain, priced = nedpf.solve(case), nedpf.solve(case, lost_load=1000)
    assert (priced.method, priced.status, priced.stages) == (
        "hooke-jeeves",
        "optimal",
        plain.stages,
    )
    assert (priced.cost, priced.shed_mw, priced.case.lost_load) == (plain.cost, 0, 1000)


@pytest.mark.parametrize(
    ("demand_mw", "lost_load", "cost", "price", "shed_mw", "surplus_mw"),
    [
        (200, 500, 4600 + 10000, 500, 20, 0),
        (180, 500, 4600, 500, 0, 0),
        (170, 50, 2800 + 500, 50, 10, 0),
        (-5, 500, 2500, -500, 0, 5),
    ],
)
def test_by_hand(demand_mw, lost_load, cost, price, shed_mw, surplus_mw):
    result = nedpf.solve(SMALL, demand_mw, lost_load=lost_load)
    found = (result.cost, result.price, result.shed_mw, result.surplus_mw)
    assert (result.status, found) == ("optimal", approx((cost, price, shed_mw, surplus_mw)))


def test_a_demand_in_a_hole_takes_the_cheaper_side():
    case = case_of(p_max=[100], b=10, zones="40-60")
    assert nedpf.solve(case, 45, lost_load=100).shed_mw == approx(5)
    assert nedpf.solve(case, 57, lost_load=100).surplus_mw == approx(3)


@pytest.mark.parametrize("name", ["wood-3", "valve-3", "gaing-6"])
def test_kron_losses_and_valve_points_shed_what_is_past_their_range(name):
    case = nedpf.load_case(name)
    with pytest.raises(nedpf.InfeasibleError) as refusal:
        nedpf.solve(case, 2000)
    result = nedpf.solve(case, 2000, lost_load=1000)
    assert (result.status, result.shed_mw) == ("optimal", approx(refusal.value.shortfall_mw))
    assert nedpf.solve_profile(case, [2000], lost_load=1000, ramps=False).shed_mw[0] > 0


def test_load_is_shed_behind_a_line_and_is_the_price_there():
    case = nedpf.load_case(SAMPLES / "triangle.m")
    case = replace(case, fleet=case.fleet.without([1]))
    result = nedpf.solve(case, 90, line_limits=True, lost_load=700)
    assert (result.shed_mw, result.congestion.bus_price.max()) == approx((15, 700))
    assert result.congestion.cost == approx(15 * (700 - 10))


def test_the_largest_running_unit_is_covered_or_paid_for():
    case = case_of(p_max=[100, 40], b=[10, 30])
    covered = nedpf.solve(case, 40, reserve_mw="largest-running")
    assert (covered.p_mw, covered.reserve_mw[1]) == (approx([40, 0], abs=1e-6), approx(40))
    with pytest.raises(nedpf.InfeasibleError, match="cannot cover the loss of G1"):
        nedpf.solve(case, 50, reserve_mw="largest-running")
    short = nedpf.solve(case, 50, reserve_mw="largest-running", lost_reserve=7)
    assert (short.reserve_short_mw, short.cost, short.reserve_price) == approx((10, 570, 7))


@pytest.mark.parametrize("price", [0, -1, np.nan, "dear", 1e12])
def test_a_price_must_be_one(price):
    with pytest.raises(nedpf.InputError, match="value of lost load"):
        nedpf.solve(SMALL, lost_load=price)


def test_a_power_flows_losses_are_refused_with_it():
    with pytest.raises(nedpf.InputError, match="nearest that works"):
        nedpf.solve(nedpf.load_case("ieee-9"), losses="network", lost_load=1000)


def test_an_outage_screen_and_a_check_still_say_what_is_short():
    case = replace(SMALL, lost_load=500, reserve_mw=70)
    assert screen_outages(replace(case, reserve_mw=0)).shortfall_mw == approx([40, 0, 0])
    assert "misses the reserve by 10" in check_dispatch(case, [100, 20, 0]).broken[0]
