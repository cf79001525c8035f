"""A run whose result would not fit in memory is refused before it begins."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nedpf


def chain(buses, circuits=1):
    numbers = np.arange(1, buses + 1)
    starts = np.tile(numbers[:-1], circuits)
    tables = (
        {"name": ["A"], "bus": 1, "p_max": 100, "b": 10},
        {"from_bus": starts, "to_bus": starts + 1, "x_pu": 0.1, "rating_mw": 200},
        {"bus": numbers, "p_mw": 1},
    )
    return nedpf.load_case([pd.DataFrame(each) for each in tables])


@pytest.mark.parametrize("allow_off", [False, True])
@pytest.mark.parametrize(
    ("buses", "circuits", "words"),
    [(3000, 1, "3,000 buses .* up to 16,666 periods"), (301, 2, "600 lines .* up to 83,333")],
)
def test_too_many_periods_of_a_network_are_refused(buses, circuits, words, allow_off):
    case = chain(buses, circuits)
    with pytest.raises(nedpf.InputError, match=f"105,120 periods of {words}"):
        nedpf.solve_profile(case, np.full(105_120, 50), line_limits=True, allow_off=allow_off)


def test_without_line_limits_the_buses_do_not_count():
    run = nedpf.solve_profile(chain(3000), np.full(105_120, 50), lost_load=1000)
    assert run.total_cost == approx(105_120 * 500)
