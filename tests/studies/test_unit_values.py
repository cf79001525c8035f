"""Scenarios that set a unit's fields, or add a unit."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.io.fleet.costs import free_units_sentence
from nedpf.reports.tables import movement_table
from nedpf.studies import Scenario, compare
from nedpf.studies import scenario_tables as tables
from tests.support import EXAMPLES, SMALL, case_of


def test_a_field_is_set_and_a_new_name_adds_a_unit():
    dearer = Scenario("Dearer", values={"Gas": {"b": 50}})
    built = Scenario("Built", values={"Wind": {"p_max": 15}}, out=["Oil"])
    base, *others = compare(SMALL, [dearer, built])
    assert [each.result.cost for each in others] == approx([2000, 1150])
    assert others[1].result.not_kept[0] == free_units_sentence("Wind")
    assert movement_table(base.result, others)["Built (MW moved)"] == approx([0, -15, 0, 15])


def test_a_unit_joins_a_case_with_loss_coefficients():
    case = Scenario("S", values={"New": {"p_max": 5, "b": 1}}).apply(nedpf.load_case("wood-3"))
    result = nedpf.solve(case)
    assert (result.p_mw[3], result.penalty_factor[3]) == approx((5, 1))


def test_limits_are_the_whole_units_and_a_fuel_price_moves_every_range():
    values = {"DG2": {"p_min": 0.15, "p_max": 0.2, "fuel_price": 2}}
    case = replace(nedpf.load_case(EXAMPLES / "gensets.csv"), demand_mw=0.2)
    curves = Scenario("S", values=values).apply(case).fleet.curves
    assert (curves.p_min[1], curves.p_max[1]) == (0.15, 0.2)
    assert curves.cost(np.array([0.12, 0.15])) == approx([1.2 * 33.9, 2 * 42.5])


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"Gas": {"size": 2}}, "cannot set size"),
        ({"Gas": 2}, "by unit and field"),
        ({"Gas": {"b": np.nan}}, "no finite number"),
        ({"Gass": {"b": 2}}, "no unit called Gass"),
        ({"gas": {"p_max": 250}}, "Did you mean Gas"),
        ({"Gas": {"p_min": 70}}, "^Unit Gas: minimum 70 MW is above"),
    ],
)
def test_bad_values_are_refused(values, words):
    with pytest.raises(nedpf.InputError, match=words):
        Scenario("S", values=values).apply(SMALL)


@pytest.mark.parametrize(
    ("header", "cell", "cost"), [("Sun (pu)", 0.5, 300), ("Sun (MW)", 10, 400)]
)
def test_what_is_available_as_a_share_grows_with_the_unit(tmp_path, header, cell, cost):
    (day := tmp_path / "day.csv").write_text(f"hour,demand,{header}\n1,50,{cell}\n")
    case = case_of(name=["Sun", "Gas"], p_max=[20, 99], b=[0, 10])
    _, larger = compare(case, [Scenario("S", values={"Sun": {"p_max": 40}})], profile=day)
    assert larger.result.total_cost == approx(cost)
    assert any("do not grow" in each for each in larger.result.not_kept) == (cost == 400)


def test_a_change_in_cost_scales_prices_by_period_too():
    case = nedpf.load_case(EXAMPLES / "fuel_by_hour.csv")
    dearer = Scenario("S", fuel_cost_percent={"gas": 100})
    _, outcome = compare(case, [dearer], profile=EXAMPLES / "fuel_by_hour_hours.csv")
    assert outcome.result.total_cost == approx(2 * 3400 + 50 * 52 + 50 * 100)


def test_what_the_reader_notes_of_a_changed_unit_is_passed_on():
    _, outcome = compare(SMALL, [Scenario("S", values={"Gas": {"charge_efficiency": 0.9}})])
    assert "levels of Gas have no effect" in " ".join(outcome.result.not_kept)


def test_values_come_back_from_their_tables_as_they_were():
    own = {"p_max": 1.234, "fuel": "oil, heavy", "ramp_up": None, "must_run": True}
    new = {"p_max": 2.0, "b": 0.0, "bus": "7", "cyclic": True}
    scenario = Scenario("S", values={"Gas": own, "Cell": new}, new_units=["Cell"])
    assert tables.settings_in(tables.setting_rows(scenario)) == {"Gas": own}
    assert tables.new_units_in(tables.new_unit_rows(scenario)) == {"Cell": new}


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("p_max", "2 MW"),
        ("p_max", "1,250"),
        ("b", ""),
        ("b", "nan"),
        ("must_run", "7"),
        (None, "2"),
    ],
)
def test_a_row_that_is_no_value_is_refused(field, text):
    with pytest.raises(nedpf.InputError):
        tables.settings_in([{"unit": "Gas", "field": field, "value": text}])


@pytest.mark.parametrize("lacking", ["name", "p_max", "b"])
def test_a_new_unit_needs_a_name_a_maximum_and_a_cost(lacking):
    with pytest.raises(nedpf.InputError, match=lacking):
        tables.new_units_in([{"name": "Cell", "p_max": 2.0, "b": 0.0, lacking: None}])
