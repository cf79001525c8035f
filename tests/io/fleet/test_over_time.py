import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.io.fleet.columns.questions import UnknownColumnsError
from tests.support import case_of, read


def one_unit(headers, cells, p_min=10, **answers):
    return read(f"name,p_min,p_max,b,{headers}\nA,{p_min},200,10,{cells}", **answers)


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("Start-up cost ($)", 40, "start_cost", 40),
        ("Start cost (k$)", 4, "start_cost", 4000),
        ("Startup cost ($/start)", 40, "start_cost", 40),
        ("start cost ($/MW)", 4, "start_cost", 800),
        ("Hot start", 40, "start_cost", 40),
        ("MUT", 4, "min_up", 4),
        ("MDT (h)", 4, "min_down", 4),
        ("Min up time (min)", 90, "min_up", 1.5),
        ("min_up_time_min", 90, "min_up", 1.5),
        ("up_time_min", 90, "min_up", 90),
        ("Min Down Time Hr", 4, "min_down", 4),
        ("Minimum run time", "30 min", "min_up", 0.5),
        ("Initial status (h)", -5, "initial_hours", -5),
        ("Initial status", 8, "initial_hours", 8),
        ("Initial status", 0, "initial_hours", -8760),
        ("initial_hours", 0, "initial_hours", np.nan),
        ("Must run", "yes", "must_run", 1),
        ("Startup ramp (%)", 25, "ramp_start", 50),
        ("Storage capacity (kWh)", 4000, "energy_mwh", 4),
        ("Storage capacity MWh", 0, "energy_mwh", np.nan),
    ],
)
def test_the_usual_headers_are_read_in_their_units(header, cell, field, value):
    case = one_unit(header, cell)
    assert float(getattr(case.fleet, field)[0]) == approx(value, nan_ok=True)
    assert case.not_kept == ()


def test_a_row_of_units_may_hold_minutes():
    case = read("name,p_max,b,min up,min down\n,MW,$/MWh,min,h\nA,200,10,30,2")
    assert (case.fleet.min_up[0], case.fleet.min_down[0]) == (0.5, 2)


def test_cold_start_hours_count_from_the_minimum_down_time():
    case = one_unit("min down,hot start cost,cold start cost,cold start hours", "8,45,90,5")
    assert (case.fleet.cold_start_cost[0], case.fleet.cold_after[0]) == (90, 13)
    assert "minimum down time plus cold start hours" in case.notes[0]


@pytest.mark.parametrize("cell", ["0.81", "81", "81%"])
def test_a_round_trip_is_split_evenly(cell):
    headers = "Capacity (MWh),Round-trip efficiency,Initial SOC (%)"
    fleet = one_unit(headers, f"400,{cell},25", p_min=-50).fleet
    assert [fleet.charge_efficiency[0], fleet.discharge_efficiency[0]] == approx([0.9, 0.9])
    assert fleet.energy_start_mwh[0] == 100


def test_an_energy_budget_is_spent_once():
    case = read("name,p_max,b,max energy (MWh)\nHydro,100,0,150\nGas,100,10,")
    assert nedpf.solve_profile(case, [100, 100]).total_cost == approx(500)
    assert "A can do nothing" in nedpf.solve_profile(one_unit("energy_mwh", 150), [0]).not_kept[0]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"min_up": -1}, "min_up: it cannot be below 0"),
        ({"start_cost": -1}, "start_cost: it cannot be below 0"),
        ({"start_cost": 9, "warm_start_cost": 5, "warm_after": 1}, "cannot fall"),
        ({"warm_start_cost": 9, "cold_start_cost": 5, "warm_after": 1}, "cannot fall"),
        ({"warm_after": 5, "cold_after": 3}, "swapped"),
        ({"ramp_start": 5}, "never start"),
        ({"ramp_stop": 5}, "never stop"),
        ({"initial_hours": -2, "p_prev": 50}, "means off"),
        ({"energy_mwh": 9, "charge_efficiency": 1.2}, "at most 1"),
        ({"energy_mwh": 9, "discharge_efficiency": 0}, "above 0"),
        ({"energy_mwh": 9, "energy_end_mwh": 10}, "above the capacity"),
        ({"energy_mwh": 9, "p_min": -9, "p_max": -1}, "storage's maximum"),
    ],
)
def test_a_broken_rule_is_refused_with_its_place(columns, words):
    columns = {"name": "A", "p_min": 10, "p_max": 200, "b": 10} | columns
    with pytest.raises(nedpf.InputError, match=rf"Line 1 \(A\).*{words}"):
        case_of(**{key: [value] for key, value in columns.items()})


@pytest.mark.parametrize(
    ("header", "field"),
    [
        ("cost of one start", "start_cost"),
        ("min up (weeks)", None),
        ("shutdown penalty", None),
        ("up duration", "min_up"),
        ("required downtime", "min_down"),
        ("unit state", "initial_state"),
        ("Qty", "count"),
        ("Tdown", "min_down"),
    ],
)
def test_a_column_with_the_stem_of_a_field_that_is_not_read_is_asked_about(header, field):
    with pytest.raises(UnknownColumnsError) as asked:
        one_unit(header, 4)
    assert asked.value.guesses == {header: field}
    assert one_unit(header, 4, columns={header: field or ""}).fleet.curves.p_max[0] == 200


@pytest.mark.parametrize("header", ["start lead time", "reg up (MW)", "Start year"])
def test_it_is_only_named_if_that_field_is_read_or_it_is_of_another(header):
    assert header in one_unit(f"start cost,{header}", "9,4").not_kept[0]
