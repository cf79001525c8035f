"""Long horizons of small systems, by dynamic programming, and price takers one at a time."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nedpf
from nedpf.horizon import price_takers, small_system
from tests.horizon.plain_milp import Mix
from tests.horizon.test_mixes import solved
from tests.horizon.test_stop import stopping_past
from tests.support import EXAMPLES, case_of

PAIR = {"p_min": 20, "p_max": [100, 60], "b": [10, 30], "c": 50, "start_cost": 200}
DEMAND_MW = [40, 90, 130, 150, 90] * 12


def island(**options):
    case = nedpf.load_case(EXAMPLES / "island_year.csv")
    return nedpf.solve_profile(case, EXAMPLES / "island_year_hours.csv", allow_off=True, **options)


def test_an_islands_year_is_proved_whatever_the_time_limit():
    run = island(time_limit_s=1e-6)
    assert (run.method, run.overall_status) == ("dynamic-programming", "optimal")
    # A bound from a grid of 1,601 levels, and the cost of a schedule by windows.
    assert 924_122 < run.total_cost < 925_208


def test_cost_and_prices_are_those_of_the_integer_program(monkeypatch):
    case = case_of(
        p_min=[20, 20, -10],
        p_max=[100, 60, 10],
        b=[10, 30, 0],
        c=[50, 50, 0],
        start_cost=[200, 200, None],
        energy_mwh=[None, None, 15],
        charge_efficiency=[None, None, 0.8],
    )
    run = nedpf.solve_profile(case, DEMAND_MW, allow_off=True)
    monkeypatch.setattr(small_system, "_MOST_VARIABLES", 0)
    other = nedpf.solve_profile(case, DEMAND_MW, allow_off=True)
    assert (run.method, other.method) == ("dynamic-programming", "mixed-integer")
    assert run.total_cost == approx(other.total_cost)
    assert run.price == approx(other.price, abs=1e-4)


def test_many_alike_units_are_few_states():
    case = case_of(p_min=5, p_max=[10] * 20, b=10, c=30, start_cost=7, initial_hours=-1)
    run = nedpf.solve_profile(case, [100, 150] * 30, allow_off=True)
    assert run.method == "dynamic-programming"
    assert run.total_cost == approx(30 * (250 * 10 + 25 * 30) + (10 + 30 * 5) * 7)


def test_hundreds_of_alike_units_go_to_the_integer_program_at_once():
    case = case_of(p_min=5, p_max=[10] * 500, b=10, c=30, start_cost=7)
    run = nedpf.solve_profile(case, [1000] * 60, allow_off=True)
    assert (run.method, run.total_cost) == ("mixed-integer", approx(60 * (1000 * 10 + 100 * 30)))


@pytest.mark.parametrize(
    ("columns", "demand_mw", "options"),
    [
        ({}, DEMAND_MW[:48], {}),
        ({"ramp_up": 50}, DEMAND_MW, {}),
        ({"ramp_start": 50}, DEMAND_MW, {}),
        ({"min_up": 40, "min_down": 40}, DEMAND_MW, {}),
        ({}, [40] * 60, {"reserve_mw": "largest-running"}),
        ({}, [*DEMAND_MW, 161], {}),
    ],
)
def test_what_is_not_covered_goes_to_the_integer_program(columns, demand_mw, options):
    run = nedpf.solve_profile(case_of(**PAIR, **columns), demand_mw, allow_off=True, **options)
    assert run.method == "mixed-integer"
    assert run.met.tolist() == [mw <= 160 for mw in demand_mw]


def test_a_stop_shows_nothing_that_is_unverified():
    with stopping_past(0.0):
        run = nedpf.solve_profile(case_of(**PAIR), DEMAND_MW, allow_off=True)
    assert set(run.status) == {"unsolved"}


def traders(**battery):
    random = np.random.default_rng(1)
    units = [
        {"name": "Gas", "p_min": 40, "p_max": 100, "b": 30, "a": 0.05, "start_cost": 500},
        {"name": "Old", "p_min": 10, "p_max": 20, "b": 5, "in_service": "no"},
        {"name": "Coal", "p_min": 20, "p_max": 80, "b": 20, "ramp_up": 30, "min_up": 3},
        {"name": "Wind", "p_min": 0, "p_max": 50, "b": 0},
        {"name": "Cell", "p_min": -20, "p_max": 20, "b": 1, "energy_mwh": 40} | battery,
    ]
    series = {
        "price": random.choice([-20, 10, 30, 35, 80], 50).tolist(),
        "Wind (MW)": random.choice([0, 20, 50], 50).tolist(),
    }
    return Mix(units, series, 50, 0.25, {"allow_off": True, "losses": 2})


@pytest.mark.parametrize("battery", [{"charge_efficiency": 0.8}, {"cyclic": "yes"}])
def test_price_takers_earn_alone_what_they_earn_together(battery, tmp_path, monkeypatch):
    run = solved(traders(**battery), tmp_path)
    monkeypatch.setattr(price_takers, "is_long", lambda _: False)
    together = solved(traders(**battery), tmp_path)
    assert any("by itself" in note for note in run.notes)
    assert not any("by itself" in note for note in together.notes)
    assert (run.overall_status, run.total_cost) == ("optimal", approx(together.total_cost, 1e-5))
    assert run.price == approx(together.price, abs=1e-4)
    assert run.unit_cost - run.revenue == approx(together.unit_cost - together.revenue, abs=0.1)


def test_price_takers_that_share_a_reserve_are_solved_together(tmp_path):
    mix = traders()
    run = solved(replace(mix, options=mix.options | {"reserve_mw": 30, "gap": 0.01}), tmp_path)
    assert run.met.all()
    assert not any("by itself" in note for note in run.notes)


def test_a_price_taker_with_ramps_is_solved_whole_over_half_a_year():
    case = case_of(p_min=40, p_max=[100], b=30, ramp_up=40, ramp_down=40, initial_hours=-1)
    prices = pd.DataFrame({"price": [-900, 50, 50, 50] * 1100 + [-900]})
    run = nedpf.solve_profile(case, prices, allow_off=True)
    assert not any("by windows" in note for note in run.notes)
    assert run.total_cost == approx(-1100 * (40 + 80 + 40) * 20, rel=1e-3)
