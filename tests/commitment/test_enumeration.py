from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from tests.commitment.enumeration import round_day, with_flexible_loads


def check(day):
    least = day.least_cost()
    run = nedpf.solve_profile(day.case(), day.demand_mw, **day.options())
    if np.isinf(least):
        assert run.overall_status == "infeasible"
        assert all("MW" in cause for cause in run.causes.values())
        return
    assert (run.overall_status, run.total_cost) == ("optimal", approx(least, abs=1e-3))
    assert run.lower_bound <= least + 1e-4
    assert run.unit_cost.sum() == approx(least, abs=1e-3)


@pytest.mark.parametrize("seed", range(32))
def test_a_small_day_costs_what_enumeration_finds(seed):
    check(round_day(seed))


@pytest.mark.parametrize("seed", range(16))
def test_flexible_loads_cost_what_enumeration_finds(seed):
    check(with_flexible_loads(seed))


@pytest.mark.parametrize("seed", range(1, 25, 2))
def test_a_reserve_that_leans_on_a_store_costs_what_enumeration_finds(seed):
    check(replace(round_day(seed), reserve_mw=30.0))


@pytest.mark.parametrize("seed", range(200, 224))
def test_a_hopeless_period_changes_nothing_before_it(seed):
    day = round_day(seed)
    if day.store:
        day.store["energy_end_mwh"] = 0
    can_be_met = np.isfinite(day.least_cost())
    day.demand_mw.append(1000)
    run = nedpf.solve_profile(day.case(), day.demand_mw, **day.options())
    assert (run.met[:-1].all(), run.status[-1]) == (can_be_met, "infeasible")
