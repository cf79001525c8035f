"""With a price on lost load, each price is still the cost of the next MW."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nedpf
from tests.support import case_of

MORE_MW = 0.01
ROUTES = {
    "merit order": ({}, {}),
    "ramps": ({"ramp_up": 15, "ramp_down": 15}, {}),
    "switching off": ({"c": 30}, {"allow_off": True}),
    "commitment": ({"c": 30, "start_cost": 10}, {"allow_off": True}),
    "valve points": ({"e": 5, "f": 0.1}, {}),
    "reserve": ({}, {"reserve_mw": 5}),
    "losses": ({}, {"losses": np.diag([1e-4, 1e-4])}),
}
DAYS = {
    "all shed": ([300, 0], [100, 50], [40, 40], [0, 10]),
    "dark": ([300, 0], [0, 50], [0, 40], [0, 10]),
    "no demand": ([300, 250], [100, 50], [0, 0], [0, 10]),
}


def next_mw(solve, demand_mw):
    steps = MORE_MW * np.eye(len(demand_mw))
    return [(solve(demand_mw + more) - solve(demand_mw)) / MORE_MW for more in steps]


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("day", DAYS)
def test_where_all_load_is_shed_so_is_the_next_mw(day, route):
    b, p_max, demand_mw, sun_mw = DAYS[day]
    more, options = ROUTES[route]
    case = case_of(name=["Diesel", "Solar"], p_max=p_max, b=b, **more)

    def run(demand_mw):
        sun = {"Solar": sun_mw}
        return nedpf.solve_profile(case, demand_mw, available_mw=sun, lost_load=200, **options)

    assert next_mw(lambda mw: run(mw).total_cost, demand_mw) == approx([200, 200], abs=0.1)
    assert run(demand_mw).price == approx([200, 200])


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(("p_max", "demand_mw"), [(100, 40), (100, 0), (0, 0), (0, 40)])
def test_in_one_period_too(route, p_max, demand_mw):
    more, options = ROUTES[route]
    case = case_of(p_max=[p_max] * 2, b=[300, 400], **more)
    assert nedpf.solve(case, demand_mw, lost_load=200, **options).price == approx(200)


def test_a_unit_that_is_off_does_not_give_the_next_mw():
    case = case_of(p_max=[50, 50], b=[10, 20], c=[0, 5000])
    for demand_mw in (50, 55):
        assert nedpf.solve(case, demand_mw, lost_load=200, allow_off=True).price == approx(200)


def test_in_the_search_over_all_periods_too():
    case = case_of(
        p_max=[60, 60], b=[10, 300], e=[50, 0], f=0.1, ramp_up=10, ramp_down=10, p_prev=0
    )
    run = nedpf.solve_profile(case, [40, 40], available_mw={"G1": [0, 60]}, lost_load=200)
    assert (run.method, run.shed_mw[0]) == ("dynamic-search", 40)
    assert run.price == approx([200, 200])


@pytest.mark.parametrize("options", [{}, {"reserve_mw": 1}])
def test_a_demand_below_zero_cannot_be_shed(options):
    case = case_of(p_min=[-50], p_max=[10], b=300)
    case = replace(case, lost_load=200)
    solo = nedpf.solve(case, -20, **options)
    run = nedpf.solve_profile(case, [-20], **options)
    assert (solo.price, run.price[0]) == approx((300, 300))


def check_nodal_prices(seed):
    random = np.random.default_rng(seed)
    units = {
        "name": ["A", "B"],
        "bus": [1, 2],
        "p_min": [0, random.choice([0, -10])],
        "p_max": random.choice([0, 30, 60], 2),
        "b": random.choice([20, 300, 400], 2),
    }
    lines = {"from_bus": [1, 2], "to_bus": [2, 3], "x_pu": 0.1, "rating_mw": [10, 100]}
    buses = {"bus": [1, 2, 3], "p_mw": [10, 10, 10]}
    case = nedpf.load_case([pd.DataFrame(each) for each in (units, lines, buses)])

    def run(load_mw):
        day = pd.DataFrame([load_mw], columns=["bus 1", "bus 2", "bus 3"])
        return nedpf.solve_profile(case, day, line_limits=True, lost_load=200)

    load_mw = random.choice([0.0, 0.0, 10.0, 30.0], 3)
    found = run(load_mw)
    assert found.bus_price[0] == approx(next_mw(lambda mw: run(mw).total_cost, load_mw), abs=0.1)
    shares = load_mw / load_mw.sum() if load_mw.any() else np.full(3, 1 / 3)
    rise = run(load_mw + MORE_MW * shares).total_cost - found.total_cost
    assert found.price[0] == approx(rise / MORE_MW, abs=0.1)


@pytest.mark.parametrize("seed", [*range(20), 122, 240])
def test_nodal_prices_against_finite_differences(seed):
    check_nodal_prices(seed)
