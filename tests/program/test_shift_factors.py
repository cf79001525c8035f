"""Small networks, sent the way of large ones: against finite differences, and the angles' way."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.base import progress
from nedpf.io.fleet.reader import Answers
from nedpf.io.parts.reader import read_parts
from nedpf.program import continuous, echelon, shift_factors
from tests.program.test_interfaces import corridor, files
from tests.program.test_prices import check_period, check_profile
from tests.support import MATPOWER


def as_if_large(monkeypatch):
    """Returns a list that says of each run of the simplex method whether it found an answer."""
    runs = []

    def minimise(program):
        found = shift_factors.minimise_by_shift_factors(program)
        runs.append(found is not None)
        return found

    monkeypatch.setattr(continuous, "minimise_by_shift_factors", minimise)
    monkeypatch.setattr(continuous, "_MANY_ANGLES", 1)
    monkeypatch.setattr(shift_factors, "_FIRST_ROWS", 0)
    monkeypatch.setattr(echelon, "_LEAST_COORDINATES", 2)
    return runs


@pytest.mark.parametrize("seed", range(0, 90, 3))
def test_costs_and_prices_are_those_of_finite_differences(seed, monkeypatch):
    as_if_large(monkeypatch)
    check_period(seed)
    check_profile(seed)


def meshed(random, buses=8):
    """A ring with chords and a double line, a store and an interface, all in round numbers."""
    ends = [(k + 1, (k + 1) % buses + 1) for k in range(buses)]
    ends += [ends[0], (1, 4), (3, 7)]
    ratings = random.choice([20, 40, 60], len(ends))
    lines = [f"{a},{b},0.1,{mw}" for (a, b), mw in zip(ends, ratings, strict=True)]
    units = [
        f"G{k},0,{random.choice([20, 60])},{random.choice([0, 10, 10, 30])},{k % buses + 1},20,"
        for k in range(buses + 2)
    ]
    given = files(
        units="\n".join(
            ["name,p_min,p_max,b,bus,ramp_up,energy_mwh", *units, "Store,-20,20,0,2,,40"]
        ),
        lines="\n".join(["from,to,x,rating", *lines]),
        buses="bus,p_mw\n1,0\n2,10\n3,0\n4,20\n5,10\n6,0\n7,40\n8,20",
        limits="interface,lines,min_mw,max_mw\nCut,4;-8,-20,20",
    )
    return replace(read_parts(given, Answers()).case, line_limits=True)


def require_the_same(run, expected):
    assert run.status == expected.status == ("optimal",) * len(run.status)
    assert (run.total_cost, run.lower_bound) == approx((expected.total_cost,) * 2, abs=1e-3)
    assert run.price == approx(expected.price, abs=1e-3)
    assert run.bus_price == approx(expected.bus_price, abs=1e-3)


@pytest.mark.parametrize("seed", range(16))
def test_stores_lost_load_interfaces_and_outages_come_out_as_with_angles(seed, monkeypatch):
    random = np.random.default_rng(seed)
    case = replace(meshed(random), lost_load=500.0, secure=seed % 2 == 0)
    demand_mw = random.choice([100, 200, 300], 4)
    expected = nedpf.solve_profile(case, demand_mw)
    runs = as_if_large(monkeypatch)
    require_the_same(nedpf.solve_profile(case, demand_mw), expected)
    assert set(runs) == {True}


def test_dc_lines_come_out_as_with_angles(monkeypatch):
    case = replace(nedpf.load_case(MATPOWER / "case_RTS_GMLC.m"), line_limits=True)
    assert case.dispatches_links
    expected = nedpf.solve_profile(case, [7000, 8800], ramps=False)
    runs = as_if_large(monkeypatch)
    require_the_same(nedpf.solve_profile(case, [7000, 8800], ramps=False), expected)
    assert set(runs) == {True}


def test_with_no_room_for_the_factors_the_angles_are_kept(monkeypatch):
    runs = as_if_large(monkeypatch)
    monkeypatch.setattr(shift_factors, "_MOST_ENTRIES", 0)
    assert nedpf.solve(corridor()).cost == approx(90 * 10 + 110 * 25)
    assert runs == [False]


def test_it_pauses_to_report_and_goes_on(monkeypatch):
    case = meshed(np.random.default_rng(1))
    expected = nedpf.solve_profile(case, [100, 200], lost_load=500)
    as_if_large(monkeypatch)
    monkeypatch.setitem(shift_factors._OPTIONS, "simplex_iteration_limit", 1)
    reports = []
    with progress.watching(lambda text, _done: reports.append(text)):
        require_the_same(nedpf.solve_profile(case, [100, 200], lost_load=500), expected)
    rounds = [text for text in reports if "Solving with" in text]
    assert len(rounds) > len(set(rounds))
