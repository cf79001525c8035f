"""A cap on CO2, added by the recipe in docs/architecture.md alone, holds on every route."""

from dataclasses import dataclass, fields, replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.program import limits
from nedpf.program.limits.limit import Limit
from nedpf.verify import audit
from tests.horizon.windowing import roll_by
from tests.support import case_of


@dataclass(frozen=True, eq=False, repr=False)
class CappedCase(nedpf.Case):
    co2_cap: float | None = None
    co2_budget: float | None = None


class Co2Cap(Limit):
    name = "the CO2 cap"

    @staticmethod
    def applies(instance):
        return instance.case.co2_cap is not None

    @staticmethod
    def without(instance):
        return replace(instance, case=replace(instance.case, co2_cap=None))

    def add_rows(self, assembly):
        case = self.instance.case
        assembly.require("co2", assembly.p_mw.scaled(case.fleet.co2).total(), ceiling=case.co2_cap)


def co2_excess(answer):
    if answer.case.co2_cap is None:
        return None
    return answer.p_mw @ answer.case.fleet.co2 - answer.case.co2_cap


class Co2Budget(Limit):
    name = "the CO2 budget"
    ties_periods = True

    @staticmethod
    def applies(instance):
        return instance.is_linked and instance.case.co2_budget is not None

    @staticmethod
    def without(instance):
        return replace(instance, case=replace(instance.case, co2_budget=None))

    def add_rows(self, assembly):
        case = self.instance.case
        tonnes = assembly.p_mw.scaled(case.fleet.co2 * self.instance.profile.step_h).total()
        assembly.builder.rows("co2 budget", tonnes.over_the_horizon(), ceiling=case.co2_budget)


def budget_excess(answer):
    if not answer.instance.is_linked or answer.case.co2_budget is None:
        return None
    tonnes = answer.p_mw @ answer.case.fleet.co2 * answer.profile.step_h
    return np.cumsum(tonnes) - answer.case.co2_budget


@pytest.fixture(autouse=True)
def listed(monkeypatch):
    monkeypatch.setattr(limits, "LIMITS", [*limits.LIMITS, Co2Cap, Co2Budget])
    monkeypatch.setitem(audit.CHECKS, "CO2 cap", co2_excess)
    monkeypatch.setitem(audit.CHECKS, "CO2 budget", budget_excess)


@pytest.fixture(params=[[1.0, 0.2], [0.2, 1.0]], ids=["dirty first", "clean first"])
def twins(request):
    """Two units that differ in nothing but CO2, beside a dear one that has none."""

    def twins(cap=None, budget=None, p_min=0, **columns):
        plain = case_of(
            p_min=[p_min, p_min, 0],
            p_max=[60, 60, 200],
            b=[10, 10, 50],
            co2=[*request.param, 0],
            **columns,
        )
        values = {field.name: getattr(plain, field.name) for field in fields(plain)}
        return CappedCase(**values, co2_cap=cap, co2_budget=budget)

    return twins


# Under a cap of 20 t/h the clean twin gives 60 MW and the dirty one 8, or nothing if its minimum is
# more than that.
def test_in_one_period(twins):
    result = nedpf.solve(twins(20), 100)
    assert (result.status, result.cost, result.price) == ("optimal", approx(680 + 1600), approx(50))


def test_in_one_period_with_units_that_switch_off(twins):
    result = nedpf.solve(twins(20, p_min=30), 100, allow_off=True)
    assert (result.status, result.cost) == ("optimal", approx(600 + 2000))


@pytest.mark.parametrize("ramp", [None, 200])
def test_over_a_profile(twins, ramp):
    run = nedpf.solve_profile(twins(20, ramp_up=ramp), [10, 100, 60])
    assert (run.overall_status, *run.cost) == ("optimal", approx(100), approx(2280), approx(600))


def test_over_the_windows_of_a_long_ramp(twins, monkeypatch):
    roll_by(monkeypatch, 4, 2)
    run = nedpf.solve_profile(twins(20, ramp_up=[None, None, 2]), [70, 100] * 20)
    assert any("by windows" in note for note in run.notes)
    assert run.total_cost == approx(20 * (2280 + 400 + 1500))


@pytest.mark.parametrize("rolls", [False, True])
def test_under_commitment(twins, rolls, monkeypatch):
    if rolls:
        roll_by(monkeypatch, 1, 1)
    case = twins(20, p_min=30, start_cost=[7, 7, None], initial_hours=-1)
    run = nedpf.solve_profile(case, [50, 100, 50, 100], allow_off=True)
    assert (run.met.all(), run.total_cost) == (True, approx(7 + 2 * 500 + 2 * 2600))
    assert rolls == any("by windows" in note for note in run.notes)
    assert rolls or run.overall_status == "optimal"


@pytest.mark.parametrize("allow_off", [False, True])
def test_a_budget_holds_over_the_whole_horizon(twins, allow_off):
    # The clean twin's 60 MW take 12 t in each hour, which leaves 100 t for the dirty one.
    case = twins(budget=12 * 400 + 100)
    run = nedpf.solve_profile(case, [100] * 400, allow_off=allow_off, gap=0)
    assert (run.overall_status, run.total_cost) == ("optimal", approx(400 * 2600 - 100 * 40))
    assert "the CO2 budget" in nedpf.solve(case, 100).not_kept[0]


def test_a_period_that_it_fails_names_it(twins):
    with pytest.raises(nedpf.InfeasibleError, match=r"short by 32 MW.*down to the CO2 cap"):
        nedpf.solve(twins(20), 300)
    run = nedpf.solve_profile(twins(20, start_cost=1), [100, 300], allow_off=True)
    assert run.status == ("optimal", "infeasible")
    assert run.causes[1].endswith("down to the CO2 cap.")


def test_a_route_that_cannot_keep_it_is_refused_by_its_name(twins):
    with pytest.raises(nedpf.InputError, match="the CO2 cap needs convex costs"):
        nedpf.solve(twins(20, zones=["20-30", "", ""]), 100)
