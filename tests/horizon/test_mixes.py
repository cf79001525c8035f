"""Random mixes of every kind of input, from files, against a plain MILP."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from tests.horizon.plain_milp import random_mix
from tests.horizon.windowing import roll_by


def solved(mix, folder):
    files, profile = mix.write(folder)
    return nedpf.solve_profile(nedpf.load_case(files), profile, **mix.options)


def accounted_for(run):
    """The total from its parts."""
    trade = 0.0
    if run.profile.market_price is not None:
        trade = -run.revenue.sum()
    return run.unit_cost.sum() + run.lost_load_cost + trade


def check(mix, folder):
    least = mix.least_cost()
    run = solved(mix, folder)
    if np.isinf(least):
        assert "infeasible" in run.status
        return
    assert (run.overall_status, run.total_cost) == ("optimal", approx(least, rel=2e-6, abs=2e-3))
    assert accounted_for(run) == approx(run.total_cost, abs=1e-2)


def check_rolling(mix, folder):
    least = mix.least_cost()
    run = solved(mix, folder)
    assert run.met.all() == np.isfinite(least)
    if run.met.all():
        assert run.total_cost >= least - 2e-3
        assert run.lower_bound <= least + 2e-3


def check_prices(mix, folder):
    """With no choices to make, a price is the cost of a little more load."""
    mix = replace(mix, options=mix.options | {"allow_off": False, "lost_load": 1000})
    run = solved(mix, folder)
    if run.method == "mixed-integer" or "price" in mix.series or not run.met.all():
        return 0
    if any("25% load (L/h)" in unit or "energy_mwh" in unit for unit in mix.units):
        return 0
    header = "bus 3" if mix.ratings else "demand"
    price = run.bus_price[0, 2] if mix.ratings else run.price[0]
    more = [mix.series[header][0] + 0.01, *mix.series[header][1:]]
    added = replace(mix, series=mix.series | {header: more}).least_cost() - mix.least_cost()
    assert price == approx(added / 0.01 / mix.step_h, abs=0.05)
    return 1


@pytest.mark.parametrize("seed", range(40))
def test_a_mix_is_proved_at_the_plain_milps_cost(seed, tmp_path):
    check(random_mix(seed), tmp_path)


@pytest.mark.parametrize("seed", range(8))
def test_windows_meet_a_mix_and_keep_a_true_bound(seed, tmp_path, monkeypatch):
    roll_by(monkeypatch, 2, 1)
    check_rolling(random_mix(seed, periods=6), tmp_path)


@pytest.mark.parametrize("seed", range(4))
def test_parts_meet_a_mix_and_keep_a_true_bound(seed, tmp_path, monkeypatch):
    roll_by(monkeypatch, 1, 1)
    check_rolling(random_mix(seed, periods=9), tmp_path)


def test_prices_are_the_cost_of_the_next_mw_with_lost_load(tmp_path):
    assert sum(check_prices(random_mix(seed), tmp_path) for seed in range(30)) >= 3
