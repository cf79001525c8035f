"""A resize or a derate is kept as a factor, and reaches the unit's series."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nedpf
from nedpf.model.schema.fields import HELD, TEXT_FIELDS
from nedpf.studies import Scenario, compare
from nedpf.studies.fleet_edits import fleet_rows, with_fleet_rows
from nedpf.studies.resizing import resized
from nedpf.studies.study import Study
from tests.support import SMALL, case_of

WINDY = case_of(name=["Gas", "Wind"], p_max=[300, 100], b=[50, 0])


def saving(case, scenario, hours):
    base, changed = compare(case, [scenario], profile=pd.DataFrame(hours))
    return base.result.total_cost - changed.result.total_cost


def test_ieee_30_with_g2_at_two_and_a_half_times_the_size():
    _, outcome = compare(nedpf.load_case("ieee-30"), [Scenario("S", resize={"G2": 2.5})])
    assert outcome.result.cost == approx(533.87, abs=0.005)


@pytest.mark.parametrize("wind", [{"Wind": [40, 80, 60]}, {"Wind (pu)": [0.4, 0.8, 0.6]}])
@pytest.mark.parametrize(
    ("changes", "saved"),
    [
        ({"resize": {"Wind": 2}}, 9000),
        ({"derate_percent": {"Wind": 50}}, -4500),
        ({"derate_percent": {"Wind": 100}}, -9000),
        ({"resize": {"Wind": 4}, "derate_percent": {"Wind": 50}}, 9000),
    ],
)
def test_the_series_is_scaled_in_mw_or_in_shares(wind, changes, saved):
    assert saving(WINDY, Scenario("S", **changes), {"demand": 250, **wind}) == approx(saved)


def test_a_blank_in_a_series_stays_no_limit():
    hours = {"demand": [250, 250], "Wind": [40, None]}
    assert saving(WINDY, Scenario("S", resize={"Wind": 2}), hours) == approx(50 * 140)
    assert saving(WINDY, Scenario("S", derate_percent={"Wind": 100}), hours) == approx(-50 * 140)


def test_a_unit_with_no_maximum_grows_with_its_series():
    case = case_of(name=["Gas", "Wind"], p_max=[300, None], b=[50, 0])
    hours = {"demand": [250, 250], "Wind": [40, 80]}
    assert saving(case, Scenario("S", resize={"Wind": 2}), hours) == approx(6000)


def test_a_minimum_follows_both_and_an_inflow_only_a_resize():
    case = case_of(name=["River", "Gas"], p_max=[50, 300], b=[80, 50])
    hours = {"demand": [150, 150], "River (min)": 20}
    assert saving(case, Scenario("S", resize={"River": 2}), hours) == approx(-1200)
    assert saving(case, Scenario("S", derate_percent={"River": 50}), hours) == approx(600)
    case = case_of(name=["River", "Gas"], p_max=[50, 300], b=[0, 50], energy_mwh=[10, None])
    hours = {"demand": [150, 150], "River (inflow)": 20}
    assert saving(case, Scenario("S", resize={"River": 2}), hours) == approx(2000)
    assert saving(case, Scenario("S", derate_percent={"River": 50}), hours) == approx(0, abs=1e-6)


@pytest.mark.parametrize("name", ["valve-3", "multifuel-10-valve", "illustrative-30", "korea-140"])
def test_a_fleet_of_three_times_the_size_costs_three_times_as_much(name):
    case = nedpf.load_case(name)
    larger = Scenario("S", resize=dict.fromkeys(case.fleet.labels, 3), demand_percent=200)
    base, outcome = compare(case, [larger])
    assert outcome.result.cost == approx(3 * base.result.cost, rel=1e-5)


def test_every_number_of_a_unit_scales_but_for_rates_times_and_shares():
    numbers = [field.key for field in HELD if field.key not in TEXT_FIELDS]
    fleet = replace(SMALL.fleet, **dict.fromkeys(numbers, np.ones(3)))
    larger = resized(fleet, np.full(3, 2.0))
    same = {key for key in numbers if getattr(larger, key)[0] == 1}
    assert same == {
        *("co2", "fuel_price", "charge_efficiency", "discharge_efficiency", "standing_loss"),
        *("min_up", "min_down", "warm_after", "cold_after", "initial_hours"),
        *("soc_min", "soc_max", "cycles_per_day", "build_max_mw", "build_max_mwh", "lifetime"),
        *("capital_cost", "energy_capital_cost", "fixed_om", "reserve_offer"),
    }


@pytest.mark.parametrize("factor", [0, -1, np.nan, "2", 1e7])
def test_a_factor_that_is_no_size_is_refused(factor):
    with pytest.raises(nedpf.InputError, match="resize"):
        Scenario("S", resize={"Gas": factor})


def edited(study, keep=(0, 1, 2), **cells):
    columns, units = fleet_rows(study)
    columns = {key: [values[i] for i in keep] for key, values in (columns | cells).items()}
    return with_fleet_rows(study, columns, units[list(keep)])[0]


def test_a_resize_follows_an_edit_of_its_unit():
    study = Study.of(SMALL).with_scenario(Scenario("S", resize={"Gas": 2}))
    study = edited(study, name=["Coal", "Turbine", "Oil"], p_max=[100, 70, 20])
    assert study.scenarios[0].apply(study.case).fleet.curves.p_max.tolist() == [100, 140, 20]


@pytest.mark.parametrize("changes", [{"resize": {"Gas": 2}}, {"values": {"Gas": {"p_max": 90}}}])
def test_a_deleted_unit_does_not_come_back(changes):
    study = edited(Study.of(SMALL).with_scenario(Scenario("S", **changes)), keep=(0, 2))
    outcome = compare(study.case, study.scenarios)[1]
    assert (outcome.result, outcome.failure) == (None, "not valid")


def test_a_new_unit_does_not_overwrite_one_that_has_taken_its_name():
    study = Study.of(SMALL).with_scenario(Scenario("S", values={"Sun": {"p_max": 9, "b": 0}}))
    study = edited(study, name=["Coal", "Sun", "Oil"])
    assert compare(study.case, study.scenarios)[1].failure == "not valid"


def test_a_name_that_was_made_from_the_changes_stays_true():
    made = Scenario("x", out=["Oil"], carbon_price=5, named_by_changes=True)
    study = Study.of(SMALL).with_scenario(made).with_scenario(Scenario("Oil", out=["Oil"]))
    study = edited(study, name=["Coal", "Gas", "Diesel"]).with_case(currency="€")
    assert [each.name for each in study.scenarios] == ["Diesel out and carbon at 5 €/t", "Oil"]


@pytest.mark.parametrize("name", ["Base", "base"])
def test_no_scenario_of_a_study_is_called_as_the_base_is(name):
    with pytest.raises(nedpf.InputError, match="another name"):
        Study.of(SMALL).with_scenario(Scenario(name, demand_mw=1))
