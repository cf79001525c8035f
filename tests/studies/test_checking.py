from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf import studies
from nedpf.io.cells.rows import text_sheet
from nedpf.io.output_table import read_outputs
from nedpf.studies import check_dispatch
from tests.support import PGLIB, case_of


@pytest.mark.parametrize("decimals", [1, 2, 4])
@pytest.mark.parametrize(
    ("source", "options"),
    [
        ("ieee-30", {}),
        ("ieee-9", {"losses": "network"}),
        ("ieee-9", {"ac": True}),
        ("ieee-30", {"ac": True}),
        (PGLIB / "pglib_opf_case118_ieee.m", {"ac": True}),
        ("gaing-15", {}),
        ("valve-40", {}),
        ("illustrative-30", {"reserve_mw": "largest"}),
        (PGLIB / "pglib_opf_case118_ieee.m", {"line_limits": True}),
        (PGLIB / "sad" / "pglib_opf_case24_ieee_rts__sad.m", {"line_limits": True}),
    ],
)
def test_a_rounded_optimum_is_not_called_broken(source, options, decimals):
    result = nedpf.solve(nedpf.load_case(source), **options)
    assert check_dispatch(result.case, result.p_mw.round(decimals)).broken == ()


def test_the_allowance_is_stated_and_is_no_more_than_the_rounding():
    case = nedpf.solve(case_of(p_max=[100] * 3, b=10), 100).case
    near = check_dispatch(case, [33.33, 33.33, 33.33])
    assert (near.broken, "given to 0.01 MW" in near.notes[0]) == ((), True)
    assert "0.02 MW short" in check_dispatch(case, [33.33, 33.33, 33.32]).broken[0]
    assert "1 MW short" in check_dispatch(case, [33, 33, 33]).broken[0]
    assert check_dispatch(case, [50, 25.5, 24.5]).notes == ()


@pytest.mark.parametrize("decimals", [1, 2])
def test_half_a_mw_is_still_caught_on_gaing_6(decimals):
    case = nedpf.load_case("gaing-6")
    p_mw = np.round(nedpf.solve(case).p_mw - [0.5, 0, 0, 0, 0, 0], decimals)
    assert "short of the demand" in check_dispatch(case, p_mw).broken[0]


def test_an_overload_past_the_rounding_is_caught():
    case = nedpf.solve(nedpf.load_case(PGLIB / "pglib_opf_case5_pjm.m"), line_limits=True).case
    p_mw = nedpf.solve(case).p_mw.round(2) + np.array([0, 0, -0.1, 0, 0.1])
    assert "line limits: line 6 (bus 4 to 5) by" in check_dispatch(case, p_mw).broken[0]


@pytest.mark.parametrize(
    ("text", "resolution_mw"),
    [
        ("p_mw\n80.50\n20", 0.01),
        ("p_mw\n80\n20", 1),
        ("output (kW)\n80500\n20000", 0.001),
        ('name,p_mw\nG1,"1,200"\nG2,20.5', 0.1),
        ("p_mw\n8.05e1\n20", 0.1),
    ],
)
def test_the_resolution_is_that_of_the_digits_typed(text, resolution_mw):
    outputs = read_outputs([text_sheet(text)], case_of(p_max=[1, 1], b=1).fleet)
    assert outputs.resolution_mw == pytest.approx(resolution_mw)


def test_the_published_gaing_6_dispatch_is_shown_to_miss_the_balance():
    case = nedpf.load_case("gaing-6")
    p_mw = nedpf.solve(case).p_mw - [0.5, 0, 0, 0, 0, 0]
    check = studies.check_dispatch(case, p_mw)
    assert (check.cost, check.surplus_mw) == (approx(15443, abs=0.5), approx(-0.5, abs=0.02))
    assert check.excess < 0
    assert "short of the demand" in check.broken[0]


def test_a_check_names_each_broken_limit():
    broken = studies.check_dispatch(nedpf.load_case("gaing-6"), [360, 210, 290, 40, 170, 90]).broken
    kinds = [
        "prohibited zone from 350 to 380",
        "above its maximum",
        "further than it can ramp",
        "below its minimum",
    ]
    assert [kind in text for kind, text in zip(kinds, broken[1:], strict=True)] == [True] * 4


def test_an_overload_after_an_outage_names_both_lines():
    plain = nedpf.solve(nedpf.load_case(PGLIB / "pglib_opf_case5_pjm.m"), line_limits=True)
    (fault,) = check_dispatch(replace(plain.case, secure=True), plain.p_mw).broken
    assert "emergency ratings: line 6 (bus 4 to 5), without line 3 (bus 1 to 5), by" in fault


@pytest.mark.parametrize("decimals", [1, 3, 9])
def test_an_ac_dispatch_that_is_not_the_optimum_is_feasible_and_dearer(decimals):
    optimum = nedpf.solve(nedpf.load_case("ieee-9"), ac=True)
    other = nedpf.solve(
        studies.Scenario("Dearer", unit_cost_percent={"G1": 40}).apply(optimum.case)
    )
    check = check_dispatch(optimum.case, other.p_mw.round(decimals))
    assert (check.broken, check.excess > 50) == ((), True)


def test_a_unit_far_below_its_minimum_pays_for_running():
    case = case_of(p_min=[0, 50], p_max=[100, 100], b=[10, 20], c=[0, 7])
    check = check_dispatch(nedpf.solve(case, 100, allow_off=True).case, [90, 10])
    assert (check.cost, "below its minimum" in check.broken[0]) == (approx(900 + 207), True)
