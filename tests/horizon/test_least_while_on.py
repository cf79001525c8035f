"""A minimum by period that holds only while its unit is on, against enumeration."""

import itertools
import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.model.profile import Profile
from nedpf.studies.study_file.profiles import profile_in, profile_out
from tests.support import case_of

DEMAND_MW = np.array([50.0, 120, 100, 150, 130])


def case_with(least_mw, **rules):
    case = case_of(name=["Coal", "Gas", "Oil"], p_max=[100, 200, 200], b=[10, 50, 90], **rules)
    profile = Profile(
        DEMAND_MW,
        capped=np.array([1]),
        available_mw=np.full((5, 1), np.inf),
        least_mw=np.array(least_mw, float)[:, None],
        least_while_on=(1,),
    )
    return replace(case, profile=profile, allow_off=True)


def enumerated(least_mw, start_cost):
    best = np.inf
    for on in map(np.array, itertools.product([0, 1], repeat=5)):
        gas_mw = on * np.maximum(least_mw, DEMAND_MW - 100)
        if (gas_mw <= DEMAND_MW).all():
            coal_mw = np.minimum(DEMAND_MW - gas_mw, 100)
            cost = 10 * coal_mw + 50 * gas_mw + 90 * (DEMAND_MW - gas_mw - coal_mw)
            best = min(best, cost.sum() + start_cost * (np.diff(on) > 0).sum())
    return best


@pytest.mark.parametrize("start_cost", [0, 300, 5000])
@pytest.mark.parametrize(
    "least_mw", [[20, 80, 20, 90, 30], [60, 40, 0, 150, 131], [0, 0, 100, 0, 60]]
)
def test_the_unit_stops_where_that_is_cheaper(least_mw, start_cost):
    case = case_with(least_mw, start_cost=[0, start_cost, 0], min_down=[0, 0, 2])
    expected = enumerated(least_mw, start_cost)
    run = nedpf.solve_profile(case)
    assert (set(run.status), run.total_cost) == ({"optimal"}, approx(expected))


@pytest.mark.parametrize("p_min", [0, 20])
@pytest.mark.parametrize("ramps", [True, False])
def test_periods_that_nothing_ties_are_dispatched_alike(p_min, ramps):
    least_mw = [20, 80, 20, 90, 30]
    run = nedpf.solve_profile(case_with(least_mw, p_min=[0, p_min, 0]), ramps=ramps)
    assert (set(run.status), run.total_cost) == ({"optimal"}, approx(enumerated(least_mw, 0)))
    assert run.on[:, 1].tolist() == [False, False, False, True, True]


def test_it_follows_its_unit_through_an_edit_and_a_study_file():
    profile = case_with([20] * 5).profile
    assert profile.following(np.array([1, 2])).least_while_on == (0,)
    assert profile_in(json.loads(json.dumps(profile_out(profile))), 3).least_while_on == (1,)
