"""Four days in which a window cannot see all that matters, with costs worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.commitment.search import ScheduleSearch
from nedpf.horizon import coarse
from nedpf.model.instance import Instance, TerminalValue
from nedpf.model.profile import Profile
from nedpf.model.series import Series
from tests.horizon.test_hard_cases import run_of
from tests.horizon.windowing import roll_by
from tests.support import FAULTS, case_of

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


def test_inflow_that_is_spilled_to_meet_the_target_leaves_no_gap():
    case = case_of(p_min=[10, 0], p_max=[100, 10], b=[10, 0], energy_mwh=[None, 100])
    profile = Profile(np.full(3, 50.0), inflow_mw=Series.of({1: np.full(3, 60.0)}))
    aim = TerminalValue(np.array([20.0]), np.array([3.0]), np.array([-3.0]), np.zeros(2))
    window = Instance.scheduled(replace(case, allow_off=True), profile).with_a_free_end()
    search = ScheduleSearch(replace(window, terminal=aim), 1e-4, 60.0)
    search.run()
    assert (search.cost, search.why_unproved) == (approx(3 * 400), "")
