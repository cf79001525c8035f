"""Checking a whole schedule."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.io.schedule_table import read_schedule
from nedpf.model.profile import Profile
from nedpf.model.settings import Settings
from nedpf.studies import check_schedule
from nedpf.studies.schedule_check import check_alone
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


def check(text, case=CASE, profile=DAY):
    outputs = read_schedule(sheets(text), case.fleet, profile)
    return check_alone(case, profile, outputs, Settings(), ramps=True)


@pytest.mark.parametrize(
    "text",
    [
        "hour,Elm,Ash,Total\n1,10,50,60\n2,10,70,80\n3,20,100,120\nTotal,40,220,260",
        "Hour,P1,P2,Loss\n1,50,10,0\n2,70,10,0\n3,100,20,0",
        "50,10\n70,10\n100,20",
        "1,50,10\n2,70,10\n3,100,20",
        "unit,1,2,3\nAsh,50,70,100\nElm,10,10,20",
        "unit,H3,H1,H2,Total\nElm,20,10,10,40\nAsh,100,50,70,220",
        "Ash,50,70,100\nElm,10,10,20",
        "50,70,100\n10,10,20",
        "hour,Ash,Elm\n3,100,20\n1,50,10\n2,70,10",
        "hour,Ash,Elm\n2,100,20\n1,70,10\n0,50,10",
        "3,100,20\n1,50,10\n2,70,10",
        "time,Ash,Elm\n02:00,100,20\n00:00,50,10\n01:00,70,10",
        "date,hour,Ash,Elm\n2027-01-04,2,70,10\n2027-01-04,1,50,10\n2027-01-04,3,100,20",
        "hour,unit,MW\n1,Ash,50\n1,Elm,10\n2,Elm,10\n2,Ash,70\n3,Ash,100\n3,Elm,20",
        "unit,hour,output (kW),cost\nAsh,3,1e5,1\nAsh,1,5e4,1\nAsh,2,7e4,1\n"
        "Elm,1,1e4,1\nElm,2,1e4,1\nElm,3,2e4,1",
        "hour,unit,MW\n1,ASH,50\n1,Elm,10\n2,elm,10\n2,Ash,70\n3,Ash,100\n3,Elm,20",
        "hour;Ash;Elm\n1;50,0;10,0\n2;70,0;10,0\n3;100,0;20,0",
        "hour\tAsh\tElm\n1\t50,0\t10,0\n2\t70,0\t10,0\n3\t100,0\t20,0",
        "hour Ash Elm\n1 50,0 10,0\n2 70,0 10,0\n3 100,0 20,0",
        "50,0 10,0\n70,0 10,0\n100,0 20,0",
        "unit;1;2;3\nAsh;50,000;70,0;100,0\nElm;10,000;10,000;20,000",
        "hour,Ash ($/h),Ash (kW),Elm (MWh)\n1,9,50000,10\n2,9,70000,10\n3,9,100000,20",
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


@pytest.mark.parametrize("text", ["Ash,Elm\n50,10", "a,b,c\n5,1,1\n7,1,1\n9,2,1"])
def test_a_table_of_another_shape_is_refused(text):
    with pytest.raises(nedpf.InputError, match="The schedule has"):
        check(text)


DATED = replace(DAY, times=("2027-02-01 23:00", "2027-02-02 00:00", "2027-02-02 01:00"))


@pytest.mark.parametrize(
    "times",
    [
        ("2027-02-02 01:00", "2027-02-01 23:00", "2027-02-02 00:00"),
        ("2/2/2027 1:00 AM", "2/1/2027 11:00 PM", "2/2/2027 12:00 AM"),
        ("02.02.2027 01:00", "01.02.2027 23:00", "02.02.2027 00:00"),
        ("01:00", "23:00", "00:00"),
        (3, 1, 2),
    ],
)
def test_rows_are_matched_by_their_time_however_it_is_spelled(times):
    text = "time,Ash,Elm\n{},100,20\n{},50,10\n{},70,10".format(*times)
    assert check(text, profile=DATED).broken == ()


def test_a_longer_schedule_is_cut_to_the_periods_chosen():
    later = replace(DAY.part(slice(1, 3)), times=("2", "3"))
    assert check("hour,Ash,Elm\n1,50,10\n2,70,10\n3,100,20", profile=later).cost == approx(2300)


@pytest.mark.parametrize(
    ("times", "profile", "missing"),
    [
        ((1, 2, 2), DAY, "3"),
        ((1, 2, 4), DAY, "3"),
        ((2, 3, 4), DAY, "1"),
        (("00:00", "00:30", "01:00"), DAY, "1, 2 and 3"),
        (("2027-02-02 23:00", "2027-02-03 00:00", "2027-02-03 01:00"), DATED, "2027-02-01 23:00"),
    ],
)
def test_other_times_are_refused_though_there_are_as_many(times, profile, missing):
    with pytest.raises(nedpf.InputError, match=f"no row for {missing}"):
        check("hour,Ash,Elm\n{},50,10\n{},70,10\n{},100,20".format(*times), profile=profile)


@pytest.mark.parametrize(
    "text",
    [
        "hour,Ash,Elm\n1,60,\n2,80,\n3,100,20",
        "hour,Elm,Ash\n1,-,60\n2,off,80\n3,20,100",
        "60,\n80,\n100,20",
        "unit,1,2,3\nAsh,60,80,100\nElm,,,20",
        "unit,1,2,3\nElm,off,off,20\nAsh,60,80,100",
        "time,unit,MW\n00:00,Ash,60\n00:00,Elm,\n01:00,Ash,80\n02:00,Ash,100\n02:00,Elm,20",
        "hour,unit,p_mw\n1,Ash,60\n2,Ash,80\n3,Ash,100\n3,Elm,20",
    ],
)
def test_a_unit_with_no_output_is_off(text):
    found = check(text, replace(CASE, allow_off=True))
    assert (found.cost, found.broken) == (approx(2807), ())
    assert check(text).broken[0] == "Period 1: Elm is at 0 MW, outside 10 to 100 MW."


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("hour,Ash,Elm\n1,50,10\n1,50,10\n2,70,10\n3,100,20", "has more than one row for 1\\."),
        ("hour,Ash,Elm\n1,50,10\n2,70,10\n3,100,20\n4,100,20", "has rows for 4 too"),
        ("hour,unit,MW\n1,1,60\n2,1,80\n3,2,120", "Line 2, column unit: .1. names no"),
        ("Ash,Elm,Elm\n50,10,0\n70,10,0\n100,20,0", "2 columns for Elm"),
        ("hour,unit,MW\n1,Ash,50\n1,Elm,10\n2,Oak,70", "Line 4, column unit: .Oak. names no"),
        ("hour,Ash,Elm\n1,50,10\n2,7O,10\n3,100,20", "Line 3, column Ash"),
    ],
)
def test_a_table_in_doubt_is_refused_with_the_place(text, words):
    with pytest.raises(nedpf.InputError, match=words):
        check(text)


def test_a_state_that_is_stated_is_costed():
    case = replace(case_of(name=["Ash", "Elm"], p_max=[200, 50], b=10, c=[0, 5]), allow_off=True)
    text = "Ash (MW),Elm (MW),Elm (on)\n60,0,1\n80,0,0\n120,0,1"
    assert check(text, case).cost == approx(2610)


def test_the_store_at_fault_is_named():
    case = case_of(
        name=["Gas", "Cell", "Loop"],
        p_min=[0, -20, -20],
        p_max=[200, 20, 20],
        b=[10, 0, 0],
        energy_mwh=["", 20, 30],
        cyclic=["", "", "yes"],
    )
    p_mw = [[60, -15, 15], [60, 20, 0], [120, 5, -5]]
    assert check_schedule(case, p_mw, profile=[60, 80, 120]).broken == (
        "Period 1: Cell is charged 5 MWh past full.",
        "Period 3: Cell ends 10 MWh below the 10 MWh that it must keep.",
        "Period 3: Loop ends 10 MWh below its first level, though it is cyclic.",
    )


def test_the_optimum_and_the_excess_are_given():
    found = check_schedule(CASE, [[40, 20], [70, 10], [100, 20]], profile=[60, 80, 120])
    assert (found.optimum.total_cost, found.excess) == (approx(3000), approx(100))
    none = check_schedule(CASE, [[100, 100]], profile=[900])
    assert (none.optimum, none.excess) == (None, None)


@pytest.mark.parametrize("p_mw", [[50, 10], [[50, 10], [70]], "x", [[50, np.inf]] * 3])
def test_an_array_of_another_shape_is_refused(p_mw):
    with pytest.raises(nedpf.InputError, match="output"):
        check_schedule(CASE, p_mw, profile=[60, 80, 120])
