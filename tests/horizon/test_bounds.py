import numpy as np
import pytest
from pytest import approx

import nedpf
from tests.support import case_of


@pytest.mark.parametrize(
    ("name", "options", "cost"),
    [
        ("wood-3", {"losses": 0}, 8194.3561),
        ("wood-3", {}, 8344.5927),
        ("wood-3", {"losses": 0, "reserve_mw": 10}, 8194.3561),
        ("valve-3", {}, 8234.0717),
    ],
)
def test_every_route_bounds_the_periods_that_are_met(name, options, cost):
    run = nedpf.solve_profile(nedpf.load_case(name), [850, 9000, 850], step_h=0.25, **options)
    assert (run.lower_bound, run.gap) == (approx(cost / 2, abs=0.01), approx(0, abs=1e-6))


def test_network_losses_are_bounded_by_having_none():
    case = nedpf.load_case("ieee-9")
    run = nedpf.solve_profile(case, [315], losses="network")
    assert run.status == ("local-optimum",)
    assert 0 < run.gap < 0.02
    assert run.lower_bound <= nedpf.solve(case, losses=0).cost


def test_with_no_period_met_there_is_no_bound():
    run = nedpf.solve_profile(nedpf.load_case("ieee-9"), [9000])
    assert (run.lower_bound, run.gap) == (None, None)


@pytest.mark.parametrize("ramp", [None, 399.5])
def test_dear_hours_do_not_hide_the_gap_of_a_cheap_one(ramp):
    # The first unit's non-convexity passes for rounding, but leaves 0.004 $ unproved at 50 MW.
    case = case_of(
        name=["A", "A", "B", "C"],
        p_min=[0, 50, 0, 0],
        p_max=[50, 100, 400, 400],
        b=[10.00008, 9.99992, 20, 9000],
        c=[0, 0.008, 0, 0],
        reserve_max=[None, None, 0, 0],
        ramp_up=[None, None, None, ramp],
    )
    run = nedpf.solve_profile(case, [50, *[849.5] * 5], reserve_mw=50)
    assert run.status == ("best-found", *["optimal"] * 5)
    assert run.cost[0] == approx(500.004)
    assert np.isclose(run.total_cost - run.lower_bound, 0.024, atol=2e-3)
