"""One fuel may be spelt in several ways."""

import itertools

import pandas as pd
import pytest
from pytest import approx

import nedpf
from nedpf.studies import Scenario, compare
from tests.support import case_of


@pytest.mark.parametrize(
    ("first", "second"),
    list(itertools.permutations(["natural gas", "Natural_Gas", "NATURAL-GAS"], 2)),
)
def test_a_fuels_price_moves_every_spelling_of_it(first, second):
    case = case_of(
        p_max=[100] * 3, fuel=[first, second, "oil"], fuel_use_b=10, fuel_price=[2, 2, 5]
    )
    day = pd.DataFrame({"demand": [100, 100], "natural gas (price)": [8, 8]})
    assert nedpf.solve_profile(case, day).total_cost == approx(10_000)


def two_spellings():
    return case_of(p_max=[50, 50], b=[10, 20], fuel=["natural gas", "Natural_Gas"])


def test_totals_by_fuel_join_its_spellings():
    totals = nedpf.solve_profile(two_spellings(), [100]).by_fuel
    assert {fuel: each.cost for fuel, each in totals.items()} == approx({"natural gas": 1500})


@pytest.mark.parametrize(
    ("percents", "cost"),
    [({"Natural_Gas": 100}, 3000), ({"natural gas": 100, "Natural_Gas": 50}, 2500)],
)
def test_a_scenario_moves_every_spelling_once(percents, cost):
    dearer = Scenario("Dearer", fuel_cost_percent=percents)
    outcome = compare(two_spellings(), [dearer], profile=[100])[1]
    assert outcome.result.total_cost == approx(cost)
