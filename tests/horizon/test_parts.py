"""Long commitments in parts, against the same horizon solved whole and proved."""

import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.base import progress
from nedpf.commitment.search import ScheduleSearch
from nedpf.horizon import parts
from tests.horizon.windowing import roll_by
from tests.program.test_interfaces import corridor
from tests.support import case_of

PAIR = replace(case_of(p_min=10, p_max=[100, 100], b=[10, 20], c=5, start_cost=9), allow_off=True)
UNITS = """name,p_min,p_max,b,c,bus,start_cost,min_up,min_down,ramp_up,energy_mwh,cyclic
Ash,40,150,10,100,1,500,{},{},40,,
Beech,20,150,25,50,2,200,{},{},,,
Cedar,10,300,60,20,3,20,1,1,,,
Store,-20,20,0,0,3,,,,,60,{}
"""


class Elsewhere(ThreadPoolExecutor):
    """Jobs and results go through pickle, as they do to a cluster."""

    def __init__(self):
        super().__init__(2)
        self.jobs = []

    def submit(self, job, *arguments):
        self.jobs.append(job)
        job, arguments = pickle.loads(pickle.dumps((job, arguments)))
        return super().submit(lambda: pickle.loads(pickle.dumps(job(*arguments))))


def searches_by_the_driver(monkeypatch):
    searches = []
    run = ScheduleSearch.run

    def counted(search):
        if threading.current_thread() is threading.main_thread():
            searches.append(search)
        run(search)

    monkeypatch.setattr(ScheduleSearch, "run", counted)
    return searches


@pytest.mark.parametrize("seed", range(4))
def test_the_joined_schedule_is_near_the_optimum_and_its_bound_is_true(seed, monkeypatch):
    random = np.random.default_rng(seed)
    units = UNITS.format(*random.integers(1, 6, 4), "yes" if seed % 2 else "")
    case = replace(corridor(units=units), allow_off=True, secure=seed == 3)
    demand_mw = random.choice([60, 100, 100, 200, 260], 30)
    whole = nedpf.solve_profile(case, demand_mw)
    assert whole.overall_status == "optimal"
    roll_by(monkeypatch, 3, 3)
    run = nedpf.solve_profile(case, demand_mw)
    assert any("in 2 parts" in note for note in run.notes)
    assert run.met.all()
    assert 0.85 * whole.total_cost <= run.lower_bound <= whole.total_cost + 1e-3
    assert whole.total_cost - 1e-3 <= run.total_cost <= 1.03 * whole.total_cost


def test_plans_that_fit_are_not_searched_for_again(monkeypatch):
    roll_by(monkeypatch, 2, 2)
    searches = searches_by_the_driver(monkeypatch)
    run = nedpf.solve_profile(PAIR, [80] * 40)
    assert (run.total_cost, searches) == (approx(40 * 805), [])
    assert any("in 4 parts" in note for note in run.notes)


def test_a_part_that_does_not_know_of_a_minimum_time_is_overruled(monkeypatch):
    roll_by(monkeypatch, 2, 2)
    searches = searches_by_the_driver(monkeypatch)
    case = case_of(
        p_min=10, p_max=[100, 100], b=[10, 20], c=5, min_up=[1, 15], initial_hours=[9, -9]
    )
    run = nedpf.solve_profile(case, [150] + [80] * 19, allow_off=True)
    assert run.total_cost == approx(2010 + 14 * 910 + 5 * 805)
    assert 0 < len(searches) < 5


def test_like_units_take_each_others_place_in_a_plan(monkeypatch):
    roll_by(monkeypatch, 2, 2)
    searches = searches_by_the_driver(monkeypatch)
    case = case_of(p_min=10, p_max=[100, 100], b=10, c=5, start_cost=500, initial_hours=[-9, 9])
    run = nedpf.solve_profile(case, [80] * 20, allow_off=True)
    assert (run.total_cost, searches) == (approx(20 * 805), [])


def test_a_plan_is_joined_when_a_minimum_time_has_run_out(monkeypatch):
    roll_by(monkeypatch, 2, 2)
    searches = searches_by_the_driver(monkeypatch)
    case = case_of(
        p_min=10, p_max=[100, 100], b=[10, 11], c=5, min_up=[1, 11], initial_hours=[9, -9]
    )
    run = nedpf.solve_profile(case, [150] + [80] * 19, allow_off=True)
    assert (run.total_cost, searches) == (approx(1560 + 10 * 820 + 9 * 805), [])


def test_a_period_that_fails_stops_no_part(monkeypatch):
    roll_by(monkeypatch, 2, 2)
    searches = searches_by_the_driver(monkeypatch)
    run = nedpf.solve_profile(PAIR, [80, 80, 80, 900] + [80] * 16)
    assert np.flatnonzero(~run.met).tolist() == [3]
    assert run.total_cost == approx(19 * 805)
    assert len(searches) <= 3


def test_an_executor_gets_the_parts_and_gives_the_same_answer(monkeypatch):
    roll_by(monkeypatch, 2, 2)
    demand_mw = np.random.default_rng(0).choice([50, 100, 150], 20)
    with Elsewhere() as executor:
        run = nedpf.solve_profile(PAIR, demand_mw, executor=executor)
    here = nedpf.solve_profile(PAIR, demand_mw)
    assert sum(isinstance(job, parts._Part) for job in executor.jobs) == 2
    assert (run.total_cost, run.lower_bound) == approx((here.total_cost, here.lower_bound))
    assert run.p_mw == approx(here.p_mw)


def test_a_stop_keeps_the_first_windows_and_ends_the_parts(monkeypatch):
    roll_by(monkeypatch, 2, 2)
    searched = []
    run_search = ScheduleSearch.run
    monkeypatch.setattr(ScheduleSearch, "run", lambda each: searched.append(run_search(each)))

    def watcher(text, _done):
        if text.startswith("Periods 3 "):
            raise progress.StopRequestedError

    with ThreadPoolExecutor(1) as executor, progress.watching(watcher):
        run = nedpf.solve_profile(PAIR, [80] * 2000, executor=executor)
    assert run.status[:3] == ("best-found", "best-found", "unsolved")
    assert (run.total_cost, run.lower_bound) == (approx(2 * 805), None)
    assert len(searched) < 60
