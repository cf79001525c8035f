"""A table's costs sum to the total, whatever is shed, dumped, short or traded."""

import pandas as pd
import pytest
from pytest import approx

import nedpf
from nedpf.reports.catalogue import table_of
from tests.support import case_of

CASE = case_of(name=["Ash", "Elm"], fuel=["coal", "gas"], p_min=[30, 0], p_max=[60, 40], b=[10, 15])


@pytest.mark.parametrize(
    ("demand_mw", "reserve_mw", "last", "cost"),
    [
        (169, 0, "Load shed", 1_200 + 690_000),
        (20, 0, "Surplus dumped", 300 + 100_000),
        (100, 5, "Reserve short", 1_200 + 5_000),
        (100, 0, "Elm", 1_200),
    ],
)
def test_the_rows_of_a_dispatch_sum_to_its_demand_and_cost(demand_mw, reserve_mw, last, cost):
    result = nedpf.solve(CASE, demand_mw, lost_load=10_000, reserve_mw=reserve_mw)
    table = pd.DataFrame(table_of(result, "units"))
    assert table["name"].iloc[-1] == last
    assert (table["p_mw"].sum(), table["cost"].sum()) == approx((demand_mw, cost))


@pytest.mark.parametrize("key", ["units", "fuels"])
def test_so_do_those_of_a_profile(key):
    run = nedpf.solve_profile(CASE, [110, 20], step_h=0.5, lost_load=1_000)
    table = pd.DataFrame(table_of(run, key))
    assert (table["energy_mwh"].sum(), table["total_cost"].sum()) == approx((65, 10_750))


def test_those_of_a_price_taker_sum_to_minus_its_profit():
    run = nedpf.solve_profile(CASE, pd.DataFrame({"price": [10, 50]}))
    assert table_of(run, "units")["total_cost"].sum() == approx(-3_800)
