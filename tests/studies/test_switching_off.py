from dataclasses import replace

import pytest
from pytest import approx

import nedpf
from nedpf.studies import check_dispatch
from nedpf.studies.switching_off import saving_by_switching_off
from tests.support import case_of

DEAR = case_of(p_min=[0, 20], p_max=[100, 50], b=[10, 30], c=[0, 50])


def test_the_saving_is_the_dear_units_cost_less_its_replacement():
    saving = saving_by_switching_off(nedpf.solve(DEAR, 80))
    assert (saving.amount, saving.units.tolist()) == (approx(50 + 20 * (30 - 10)), [1])


@pytest.mark.parametrize(
    ("case", "options"),
    [
        (DEAR, {"demand_mw": 110}),
        (DEAR, {"demand_mw": 80, "reserve_mw": 40}),
        (nedpf.load_case("ieee-30"), {"demand_mw": 150, "losses": "network"}),
    ],
    ids=["needed", "needed for reserve", "refused"],
)
def test_nothing_is_offered_that_cannot_be_had(case, options):
    assert saving_by_switching_off(nedpf.solve(case, **options)) is None


@pytest.mark.parametrize("off_mw", [0.0, 1e-10])
def test_a_check_counts_no_headroom_for_a_unit_that_it_costs_as_off(off_mw):
    case = replace(DEAR, demand_mw=80, allow_off=True, reserve_mw=40)
    assert check_dispatch(case, [80, off_mw]).broken == (
        "The dispatch misses the reserve by 20 MW.",
    )


@pytest.mark.parametrize(("reserve_mw", "cost"), [(40, 850), (20, 800)])
def test_a_check_has_a_unit_pay_to_idle_only_where_its_headroom_is_needed(reserve_mw, cost):
    case = case_of(p_min=0, p_max=[100, 50], b=[10, 30], c=[0, 50])
    case = replace(case, demand_mw=80, allow_off=True, reserve_mw=reserve_mw)
    check = check_dispatch(case, [80, 0])
    assert (check.broken, check.cost, check.excess) == ((), approx(cost), 0)
