"""Checking a whole schedule."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.io.schedule_table import read_schedule
from nedpf.model.profile import Profile
from nedpf.studies.schedule_check import check_schedule
from tests.io.support import sheets
from tests.support import case_of

CASE = case_of(
    name=["Ash", "Elm"],
    p_min=[10, 10],
    p_max=[100, 100],
    b=[10, 20],
    ramp_up=[30, 90],
    min_down=[0, 2],
    start_cost=[0, 7],
    zones=["", "60-70"],
)
DAY = Profile(np.array([60.0, 80, 120]))


def check(text, case=CASE):
    outputs = read_schedule(sheets(text), case.fleet, len(DAY))
    return check_schedule(case, DAY, outputs.p_mw, outputs.resolution_mw)


@pytest.mark.parametrize(
    "text",
    [
        "hour,Elm,Ash,Total\n1,10,50,60\n2,10,70,80\n3,20,100,120\nTotal,40,220,260",
        "Hour,P1,P2,Loss\n1,50,10,0\n2,70,10,0\n3,100,20,0",
        "50,10\n70,10\n100,20",
        "1,50,10\n2,70,10\n3,100,20",
        "unit,1,2,3\nAsh,50,70,100\nElm,10,10,20",
    ],
)
def test_a_sound_schedule_in_many_layouts(text):
    found = check(text)
    assert (found.cost, found.broken) == (approx(3000), ())


def test_each_fault_is_named_with_its_period():
    assert check("Ash,Elm\n30,30\n75,5\n50,65").broken == (
        "Period 2: Elm is at 5 MW, outside 10 to 100 MW.",
        "Period 2: Ash rises by 45 MW, past its ramp of 30 MW.",
        "Period 3: the outputs are 5 MW short of the demand plus losses.",
        "Period 3: Elm is at 65 MW, in a prohibited zone.",
    )


def test_minimum_times_and_starts_count_where_units_may_stop():
    found = check("Ash,Elm\n50,10\n80,0\n100,20", replace(CASE, allow_off=True))
    assert found.broken == ("Period 3: a minimum time on or off is cut short for Elm.",)
    assert found.cost == approx(2907)


def test_rounding_is_allowed_for_and_no_more():
    assert not check("Ash,Elm\n39.99,20.01\n70.00,10.01\n100,20").broken
    assert len(check("Ash,Elm\n39.98,20.02\n70.00,10.00\n100,20").broken) == 1


def test_our_own_commitment_passes_at_its_own_cost():
    case = nedpf.load_case("kazarlis-10")
    run = nedpf.solve_profile(case, periods=(1, 8))
    found = check_schedule(case, run.profile, run.p_mw, 1e-6)
    assert (found.cost, found.broken) == (approx(run.total_cost), ())


@pytest.mark.parametrize("text", ["Ash,Elm\n50,10", "a,b,c\n5,1,1\n7,1,1\n9,2,1"])
def test_a_table_of_another_shape_is_refused(text):
    with pytest.raises(nedpf.InputError, match="The schedule has"):
        check(text)
