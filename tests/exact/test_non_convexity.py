"""Which curves count as convex."""

import pytest
from pytest import approx

import nedpf
from nedpf.exact.envelope import envelopes
from tests.support import FAULTS, MATPOWER, case_of


def test_a_dear_block_does_not_hide_non_convexity_in_a_cheap_one():
    case = nedpf.load_case(FAULTS / "pooled.csv")
    hulls = envelopes(case.curves)
    assert hulls.non_convex_units.tolist() == [0]
    assert hulls.non_convexity[0] == approx(15 / 515)
    assert nedpf.solve(case, 50).cost == approx(505)


def test_a_dear_unit_does_not_hide_its_cost_of_running():
    assert not envelopes(case_of(p_max=[400], b=9000, c=20).fleet.switchable).is_convex


@pytest.mark.parametrize("name", ["case_RTS_GMLC", "case30pwl"])
def test_rounding_in_published_offers_is_no_non_convexity(name):
    assert envelopes(nedpf.load_case(MATPOWER / f"{name}.m").curves).is_convex


@pytest.mark.parametrize(
    "columns",
    [
        {"p_max": [300], "cubic": 1e-5, "b": 0},
        {"p_min": [0, 10.1], "p_max": [10.1, 50], "b": [0, 20.2], "c": [0, -204.02]},
        {"p_min": [-30.3, 0], "p_max": [0, 50], "a": [0.001, 0], "b": [10.1, 20.2]},
    ],
)
def test_a_convex_curve_has_no_non_convexity_where_it_costs_nothing(columns):
    assert envelopes(case_of(name="A", **columns).curves).most_non_convexity == 0
