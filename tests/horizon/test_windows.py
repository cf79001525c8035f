"""Four days in which a window cannot see all that matters, with costs worked out by hand."""

import pytest
from pytest import approx

import nedpf
from nedpf.horizon import coarse
from tests.horizon.test_hard_cases import run_of
from tests.horizon.windowing import roll_by
from tests.support import FAULTS

COSTS = {
    "roll_battery": 156600,
    "roll_budget": 162400,
    "window_start": 342000,
    "window_hydro": 168000,
}


@pytest.fixture(params=["whole", "by windows", "with less look-ahead", "with a coarser first pass"])
def route(request, monkeypatch):
    if request.param != "whole":
        look_ahead = 12 if "less" in request.param else 24
        roll_by(monkeypatch, 48 - look_ahead, look_ahead)
    if "coarser" in request.param:
        monkeypatch.setattr(coarse, "_MOST_VARIABLES", 300)
    return request.param


def require_near(run, cost, route):
    assert run.met.all()
    assert run.lower_bound - 1e-3 <= cost <= run.total_cost + 1e-3 <= 1.005 * cost
    assert any("by windows" in note for note in run.notes) == (route != "whole")


@pytest.mark.parametrize("name", COSTS)
def test_it_comes_within_half_a_percent(name, route):
    require_near(run_of(name, allow_off=True), COSTS[name], route)


def test_reserve_is_carried_over_a_window_boundary(route):
    run = nedpf.solve_profile(nedpf.load_case(FAULTS / "seam_reserve.json"))
    require_near(run, 71500, route)


def test_a_store_alone_rolls_to_a_bound_near_its_cost(monkeypatch):
    whole = run_of("window_hydro")
    roll_by(monkeypatch, 12, 12)
    run = run_of("window_hydro")
    assert (run.total_cost, run.lower_bound) == approx((whole.total_cost,) * 2, rel=0.1)
