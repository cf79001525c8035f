"""One fuel may be spelt in several ways."""

import itertools

import pandas as pd
import pytest
from pytest import approx

import nedpf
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
