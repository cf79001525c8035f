"""Each check fails a dispatch that breaks its own rule alone, by the right number of MW."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.model.instance import Instance
from nedpf.model.network import Interface
from nedpf.model.profile import Profile
from nedpf.model.ramps import ramps_over
from nedpf.model.reserve_table import Requirement
from nedpf.verify.answer import Answer
from nedpf.verify.audit import CHECKS, audit
from nedpf.verify.switching import start_cost
from tests.support import FAULTS, SAMPLES, case_of

PAIR = case_of(p_max=[100, 100], b=[10, 30], ramp_up=[20, None], reserve_max=[50, 20])
QUICK = replace(PAIR, reserve_mw="products", reserves=(Requirement("Quick", 10, minutes=30),))
TRIANGLE = replace(nedpf.load_case(SAMPLES / "triangle.m"), line_limits=True)
OUT_OF_BUS_1 = Interface("Out", ("1", "3"), -np.inf, 25)
WITH_AN_INTERFACE = replace(TRIANGLE, network=replace(TRIANGLE.network, interfaces=(OUT_OF_BUS_1,)))
ANGLE = replace(nedpf.load_case(FAULTS / "angle.m"), line_limits=True)
LINKED = replace(nedpf.load_case(FAULTS / "dcline.m"), line_limits=True)


def answer(case, *outputs, demand_mw=None):
    p_mw = np.array(outputs, float)
    profile = Profile(p_mw.sum(axis=1) if demand_mw is None else np.array([demand_mw]))
    ramps = ramps_over(case.fleet, profile.limits(case.curves), 1.0, case.fleet.p_prev)
    return Answer(Instance(case, profile, ramps=ramps), p_mw)


def committed(outputs, p_min=0, **columns):
    """One unit beside a dear one that always runs. The first is on wherever it gives anything."""
    columns = {key: [value, None] for key, value in columns.items()}
    case = replace(
        case_of(p_min=[p_min, 0], p_max=[100, 100], b=[10, 30], **columns), allow_off=True
    )
    p_mw = np.array([[mw, 50] for mw in outputs], float)
    return Answer(Instance.scheduled(case, Profile(p_mw.sum(axis=1))), p_mw, p_mw != 0)


def ac_answer(table, column, row, value):
    """The AC optimum of ieee-9, held against a network with one value changed."""
    result = nedpf.solve(nedpf.load_case("ieee-9"), ac=True)
    network = result.case.network
    records = getattr(network, table).copy()
    records[column][row] = value
    case = replace(result.case, network=replace(network, **{table: records}))
    answer = Answer.of_one_period(case, 315.0, result.p_mw, result.flow.voltage)
    return replace(answer, q_mvar=result.ac.q_mvar)


# By MATPOWER, bus 1 is at 1.1 p.u. and leads bus 4 by 2.463°, and G1 gives 89.80 MW and 12.97 MVAr.
BROKEN_IN_AC = {
    "voltage limits": (("buses", "v_max_pu", 0, 1.05), 5),
    "reactive limits": (("buses", "q_max_mvar", 0, 10), 2.97),
    "ratings in MVA": (("branches", "rating_mw", 0, 80), np.hypot(89.80, 12.97) - 80),
    "AC angle limits": (("branches", "angle_max_deg", 0, 2), 100 * np.radians(0.463)),
    "balance": (("buses", "g_mw", 0, 10), 12.1),
}


@pytest.mark.parametrize("rule", BROKEN_IN_AC)
def test_each_ac_check_catches_its_own_fault(rule):
    change, excess = BROKEN_IN_AC[rule]
    checked = audit(ac_answer(*change))
    assert [name for name in checked.excess_mw if checked.breaks(name).any()] == [rule]
    assert checked.excess_mw[rule].max() == approx(excess, abs=0.03)


def owing(answer, least_mw):
    least = np.full((len(answer.p_mw), 1), least_mw)
    profile = replace(answer.profile, capped=np.array([0]), available_mw=least + 99, least_mw=least)
    return replace(answer, instance=replace(answer.instance, profile=profile))


BROKEN = {
    "limit on shed load": (
        replace(
            answer(
                replace(case_of(p_min=[-9], p_max=[9], b=1), lost_load=99), [-4], demand_mw=10.0
            ),
            unserved_mw=np.array([[14.0]]),
        ),
        4,
    ),
    "minimums by period": (owing(committed([0], p_min=20), 5.0), 5),
    "units that must or cannot run": (committed([0], must_run="yes"), np.inf),
    "minimum times": (committed([10, 0], min_up=3, initial_hours=1), np.inf),
    "start and stop limits": (committed([0, 27, 0], ramp_start=25, ramp_stop=20), 7),
    "storage levels": (committed([-20], -50, energy_mwh=20, charge_efficiency=0.9), 8),
    "balance": (answer(PAIR, [50, 50], demand_mw=103.0), 3),
    "limits": (answer(PAIR, [104, 0]), 4),
    "ramps": (answer(PAIR, [50, 0], [75, 0]), 5),
    "reserve": (answer(replace(PAIR, reserve_mw=50.0), [76, 0]), 6),
    "units' limits on reserve": (replace(answer(QUICK, [50, 0]), held_mw=np.array([[[12, 0]]])), 2),
    "line limits": (answer(TRIANGLE, [90, 0]), 10),
    "cycles a day": (
        committed([8, 0, 8], energy_mwh=40, energy_end_mwh=0, cycles_per_day=0.1),
        0.5,
    ),
    "interface limits": (answer(WITH_AN_INTERFACE, [30, 60]), 5),
    "DC lines' limits": (replace(answer(LINKED, [110, 40]), link_mw=np.array([[69.0]])), 9),
    "emergency ratings": (answer(replace(TRIANGLE, secure=True), [30, 60]), 40),
    "angle limits": (answer(ANGLE, [100, 50]), 100 - 500 * np.radians(10)),
}


@pytest.mark.parametrize(
    "rule", ["balance", *(rule for rule in CHECKS if rule not in BROKEN_IN_AC)]
)
def test_each_check_catches_its_own_fault(rule):
    broken, excess_mw = BROKEN[rule]
    checked = audit(broken)
    assert [name for name in checked.excess_mw if checked.breaks(name).any()] == [rule]
    assert checked.excess_mw[rule].max() == approx(excess_mw)
    with pytest.raises(nedpf.InfeasibleError, match=f"misses the {rule}"):
        checked.require_sound()


@pytest.mark.parametrize(("p_mw", "excess_mw"), [(0, 0), (25, 5), (30, 0)])
def test_a_minimum_while_on_is_checked_only_then(p_mw, excess_mw):
    owed = owing(committed([p_mw], p_min=20), 30.0)
    profile = replace(owed.profile, least_while_on=(0,))
    checked = audit(replace(owed, instance=replace(owed.instance, profile=profile)))
    assert max(each.max() for each in checked.excess_mw.values()) == approx(excess_mw)


@pytest.mark.parametrize(("outputs", "excess_mw"), [([0, -27, -20], 2), ([-20, -27, 0], 7)])
def test_a_flexible_load_that_starts_or_stops_too_fast_is_caught(outputs, excess_mw):
    checked = audit(committed(outputs, p_min=-50, ramp_start=25, ramp_stop=20))
    assert checked.excess_mw["start and stop limits"].max() == approx(excess_mw)


def test_a_start_too_soon_is_caught_and_start_costs_follow_the_time_off():
    assert audit(committed([5, 0, 5], min_down=2)).breaks("minimum times").tolist() == [0, 0, 1]
    costs = {
        "start_cost": 1,
        "warm_start_cost": 2,
        "warm_after": 1,
        "cold_start_cost": 3,
        "cold_after": 2,
    }
    answer = committed([5, 0, 5, 0, 0, 5], initial_hours=-3, **costs)
    assert start_cost(answer)[:, 0].tolist() == [3, 0, 1, 0, 0, 2]
