"""Where a profile gives a price, the fleet's own has no bearing: it may be 0, blank or anything."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nedpf
from nedpf.io.fleet.writer import fleet_csv
from tests.support import case_of, read

IDLER = """name,p_min,p_max,b,fuel,fuel_use_b,fuel_use_c,fuel_price
Coal,0,100,20,,,,
Gas,0,50,5,gas,10,20,{}
"""
BENT = """name,p_min,p_max,b,fuel,fuel_use_a,fuel_use_b,fuel_price
Coal,0,100,33,,,,
Gas,0,50,0,gas,-0.05,10,{}
"""
MEASURED = """name,p_max,fuel,fuel at 50% (L/h),fuel at 100% (L/h),fuel_price ($/L)
Set,100,gas,300,500,{}
"""
STARTER = """name,p_min,p_max,b,fuel,fuel_use_b,start_fuel,initial_hours,fuel_price
Coal,10,100,20,gas,,50,-8,{}
"""
HEATED = """name,p_max,fuel,heat_rate,vom,fuel_price ($/MMBtu)
Coal,100,coal,10,0,3
Gas,50,gas,8,1,{}
"""
OWN_PRICES = ["0", "", "4", "1000"]


def hours(demand_mw, gas):
    return pd.DataFrame({"demand": demand_mw, "gas (price)": gas})


@pytest.mark.parametrize("own", OWN_PRICES)
@pytest.mark.parametrize(
    ("table", "day", "allow_off", "cost"),
    [
        (IDLER, hours([60, 80], [4, 6]), True, 2800),
        (BENT, hours([60, 40], [4, 4]), False, 3110),
        (MEASURED, hours([50, 100], [1, 2]), False, 1300),
        (STARTER, hours([50, 50], [3, 9]), True, 2150),
        (HEATED, hours([60, 80], [2, 6]), False, 3550),
    ],
)
def test_the_fleets_own_fuel_price_has_no_bearing(table, day, allow_off, cost, own):
    case = read(table.format(own))
    run = nedpf.solve_profile(case, day, allow_off=allow_off)
    assert (run.overall_status, run.total_cost) == ("optimal", approx(cost))
    assert run.lower_bound <= run.total_cost
    assert run.unit_cost.sum() == approx(cost)
    assert np.array_equal(run.case.fleet.fuel_price, case.fleet.fuel_price, equal_nan=True)


def random_unit(random):
    """Two ranges that join, with the (a, b, c) of their own cost and of their fuel."""
    lo = random.choice([0, 0, 10])
    terms = []
    for slopes, bends, constants in (
        ([5, 20, 30], [0, 0, 0, 0.1, -0.1], [0, 0, 60, -40]),
        ([4, 8, 10], [0, 0, 0, 0.05, -0.05], [0, 20]),
    ):
        a, c = random.choice(bends), random.choice(constants)
        first, second = random.choice(slopes, 2)
        terms.append([(a, first, c), (a, second, c + (first - second) * 20)])
    return lo, *np.array(terms, float)


def least_on_a_grid(units, demand_mw, gas, allow_off):
    first_mw = np.arange(0, 40.01, 0.125)
    total = 0.0
    for (lo, own, fuel), p in zip(units, (first_mw, demand_mw - first_mw), strict=True):
        a, b, c = (own + gas * fuel)[(p > 20).astype(int)].T
        cost = np.where((p >= lo) & (p <= 40), a * p * p + b * p + c, np.inf)
        total = total + np.where(allow_off & (p == 0), np.minimum(cost, 0), cost)
    return total.min()


def check_against_a_grid(seed):
    random = np.random.default_rng(seed)
    units = [random_unit(random) for _ in range(2)]
    rows = [
        (name, *edges, *own[k], *fuel[k])
        for name, (lo, own, fuel) in zip("AB", units, strict=True)
        for k, edges in enumerate([(lo, 20), (20, 40)])
    ]
    keys = ["name", "p_min", "p_max", *"abc", "fuel_use_a", "fuel_use_b", "fuel_use_c"]
    columns = dict(zip(keys, zip(*rows, strict=True), strict=True))
    day = hours(random.choice([20, 30, 45, 60], 3), random.choice([0, 0.5, 2, 6], 3))
    allow_off = bool(random.integers(2))
    least = sum(least_on_a_grid(units, *hour, allow_off) for hour in day.to_numpy())
    # A reserve that never binds sends the same problem to the program.
    for reserve_mw in (0, 1e-3):
        outcomes = set()
        for own in (0, None, 3):
            case = case_of(**columns, fuel="gas", fuel_price=own)
            try:
                run = nedpf.solve_profile(case, day, allow_off=allow_off, reserve_mw=reserve_mw)
            except nedpf.InputError:
                outcomes.add("refused")
                assert reserve_mw
                continue
            outcomes.add(run.overall_status)
            assert run.unit_cost.sum() == approx(run.total_cost, abs=1e-4)
            if not (reserve_mw and allow_off):
                assert run.total_cost == approx(least, abs=0.01)
            assert run.total_cost >= least - 0.01
        assert outcomes in ({"optimal"}, {"refused"})


@pytest.mark.parametrize("seed", range(16))
def test_any_shape_of_cost_and_fuel_against_a_grid(seed):
    check_against_a_grid(seed)


def test_a_non_convex_segment_that_moves_with_the_fuel_price_is_kept_in_each_period():
    # At a price of 0 the slopes are 30, 10, 20, and at 4 they are 30, 50, 24.
    case = case_of(
        name=["Gas", "Gas", "Gas", "Coal"],
        p_min=[0, 10, 20, 0],
        p_max=[10, 20, 30, 100],
        b=[30, 10, 20, 26],
        c=[0, 200, 0, 0],
        fuel=["gas", "gas", "gas", "coal"],
        fuel_use_b=[0, 10, 1, None],
        fuel_use_c=[0, -100, 80, None],
        fuel_price=[4, 4, 4, None],
    )
    run = nedpf.solve_profile(case, hours([12, 40], [0, 4]), reserve_mw=1)
    assert (run.overall_status, run.cost) == ("optimal", approx([312, 1040]))


def test_a_trade_between_vast_limits_is_judged_at_the_profiles_prices():
    case = case_of(
        name=["Seller", "Buyer"], p_min=[0, -1e7], p_max=[1e7, 0], b=[50, 10], c=[1e5, 0]
    )
    day = pd.DataFrame({"demand": [0.0], "Seller (price)": [9.0]})
    run = nedpf.solve_profile(case, day, allow_off=True)
    assert run.total_cost == approx(1e5 - 1e7)


@pytest.mark.parametrize(
    "run",
    [
        lambda case: nedpf.solve(case, 60),
        lambda case: nedpf.formulate(case, 60),
        lambda case: nedpf.solve_profile(case, [60, 80]),
        lambda case: nedpf.solve_profile(case, [60, 80], allow_off=True, reserve_mw=5),
        lambda case: nedpf.studies.sweep_demand(case),
        lambda case: nedpf.studies.check_dispatch(replace(case, demand_mw=60), [30, 30]),
        lambda case: nedpf.studies.check_schedule(case, [[30, 30]], profile=[60]),
    ],
)
def test_a_run_that_has_no_price_for_a_blank_is_refused(run):
    with pytest.raises(nedpf.InputError, match=r"fuel_price of Gas is blank.*gas \(price\)"):
        run(read(IDLER.format("")))


def test_a_blank_beside_a_heat_rate_is_never_taken_as_free():
    with pytest.raises(nedpf.InputError, match="fuel_price of Gas is blank"):
        nedpf.solve(read(HEATED.format("")), 60)


@pytest.mark.parametrize(
    "rows", ["A,0,50,5,,10,,", "A,0,20,5,gas,10,,4\nA,20,50,5,gas,10,,"], ids=["no fuel", "in part"]
)
def test_a_blank_that_no_profile_could_fill_is_a_fault(rows):
    with pytest.raises(nedpf.InputError, match="no fuel_price"):
        read(f"{IDLER.splitlines()[0]}\n{rows}")


@pytest.mark.parametrize("table", [IDLER, BENT, MEASURED, STARTER, HEATED])
def test_a_blank_price_is_exported_as_a_blank(table):
    fleet = read(table.format("")).fleet
    again = read(fleet_csv(fleet)).fleet
    assert fleet.lacks_fuel_price[-1]
    assert again.lacks_fuel_price.tolist() == fleet.lacks_fuel_price.tolist()
    assert fleet_csv(again) == fleet_csv(fleet)
