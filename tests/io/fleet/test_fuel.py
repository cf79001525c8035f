"""A unit's fuel, apart from its price."""

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.base.errors import InputError
from nedpf.io.fleet.writer import fleet_csv
from tests.support import EXAMPLES, read

GENSETS = (EXAMPLES / "gensets.csv").read_text()


def fuel_and_cost(fleet, *p_mw):
    p_mw = np.array(p_mw, float)
    return fleet.fuel_use.cost(p_mw).tolist(), fleet.curves.cost(p_mw).tolist()


def test_measured_points_are_joined_by_lines_and_the_first_is_the_minimum():
    case = read(GENSETS)
    fleet = case.fleet
    assert (fleet.names, fleet.fuel_unit, case.not_kept) == (("DG1", "DG2"), ("L", "L"), ())
    assert fleet.curves.p_min.tolist() == approx([0.03, 0.075])
    assert fuel_and_cost(fleet, 0.075, 0.3) == (approx([22.5, 81.5]), approx([27, 97.8]))


@pytest.mark.parametrize(
    ("headers", "cells", "unit", "fuel"),
    [
        ("fuel at 50% (l/hr),Full load (litres/h),fuel price (c/L)", "20,36,150", "L", 28),
        ("1/2 load (gal/h),100% (gal/h),fuel price", "20,36,1.5", "gal", 28),
        ("50% load (g/kWh),100% load (g/kWh),fuel price (€/kg)", "400,360,1.5", "kg", 28),
        ("50% load (kg/h),100% load (kg/h),fuel price ($/t)", "20,36,1500", "t", 0.028),
        ("50% load (Nm3/h),100% load (Nm3/h),fuel price ($/Nm3)", "20,36,1.5", "Nm3", 28),
    ],
)
def test_points_come_in_any_unit_that_the_price_is_per(headers, cells, unit, fuel):
    fleet = read(f"name,Rating (kW),{headers}\nA,100,{cells}\n").fleet
    assert fleet.fuel_unit == (unit,)
    assert fuel_and_cost(fleet, 0.075) == (approx([fuel]), approx([42]))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("$/L", "$/kg", "in L, but the fuel price is per kg"),
        ("11.5,18.5,26.5", ",,", "two points"),
        ("33.9,1.2", "33.9,", "no fuel price"),
        ("26.5", "16.5", "burns less"),
        ("initial_hours", "heat rate", "Keep one"),
    ],
)
def test_a_curve_that_cannot_be_costed_is_refused(old, new, words):
    with pytest.raises(nedpf.InputError, match=words):
        read(GENSETS.replace(old, new))


@pytest.mark.parametrize(
    ("headers", "cells", "unit", "fuel"),
    [
        ("heat rate,fuel price", "8,3", "MMBtu", 80),
        ("heat rate (GJ/MWh),fuel price ($/GJ)", "8,3", "GJ", 80),
        ("efficiency,fuel price (€/MWh)", "0.5,12", "MWh", 20),
    ],
)
def test_heat_is_counted_in_the_unit_of_its_price(headers, cells, unit, fuel):
    fleet = read(f"name,p_max,vom,{headers}\nA,50,2,{cells}\n").fleet
    assert (fleet.fuel_unit, fleet.fuel_price[0]) == ((unit,), approx(240 / fuel))
    assert fuel_and_cost(fleet, 10) == (approx([fuel]), approx([260]))


@pytest.mark.parametrize(
    "text",
    [
        GENSETS,
        "name,p_max,heat rate,fuel price,vom\nA,50,8.1,3.3,2.2\nWind,20,,,1\n",
        "name,p_max,b,fuel_price,start_fuel,cold_start_fuel,cold_after\nA,50,30,3,10,25,4\n",
    ],
)
def test_an_export_keeps_the_fuel_apart_and_a_new_price_moves_the_costs(text):
    fleet = read(text).fleet
    exported = fleet_csv(fleet)
    again = read(exported).fleet
    assert fleet_csv(again) == exported
    p_mw = fleet.curves.p_max
    assert again.curves.cost(p_mw) == approx(fleet.curves.cost(p_mw), rel=1e-14)
    dearer = read(exported.replace("fuel_price", "fuel price (k$/unit)", 1)).fleet
    fuel = fleet.fuel_use.cost(p_mw)[0] if fleet.fuel_use else 0
    rise = 999 * fleet.fuel_price[0]
    assert dearer.curves.cost(p_mw)[0] == approx(fleet.curves.cost(p_mw)[0] + rise * fuel)
    assert dearer.start_costs[:, 0] == approx(
        fleet.start_costs[:, 0] + rise * fleet.start_fuels[:, 0]
    )


def test_a_unit_that_changes_fuel_keeps_its_cost_alone():
    fleet = read("name,p_min,p_max,heat rate,fuel price\nA,0,50,8,3\nA,50,90,8,4\n").fleet
    assert (fleet.fuel_use, fleet.curves.ranges["b"].tolist()) == (None, [24, 32])


def test_a_piece_through_the_origin_has_no_constant():
    # At 240 kW the set burns 66 L/h, and at 320 kW 88 L/h.
    fleet = nedpf.load_case("island").fleet
    assert (fleet.curves.of(0)["c"][2], fleet.fuel_use.of(0)["c"][2]) == (0, 0)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Fuel slope (L/kWh),Fuel intercept (L/h),Fuel price ($/L)", "0.25,8,1.5"),
        ("Slope (L/hr/kW output),Intercept coeff. (L/hr/kW rated),fuel price", "0.25,0.08,1.5"),
        ("SFC (g/kWh),No-load fuel (kg/h),Fuel price ($/kg)", "250,8,1.5"),
        ("fuel (L/kWh),Fuel price ($/L),O&M ($/h)", "0.25,1.5,12"),
        ("L/h at 50%,L/h at 100%,Fuel price ($/L),O&M cost ($/op. hour)", "18.5,31,1.5,3"),
    ],
)
def test_a_genset_as_its_data_sheet_gives_it(headers, cells):
    case = read(f"name,Rating (kW),{headers}\nA,100,{cells}\n")
    assert (nedpf.solve(case, 0.08).cost, case.not_kept) == (approx(42), ())


@pytest.mark.parametrize("header", ["price ($/L)", "Cost per litre", "EUR/l"])
def test_a_table_of_fuels_may_price_a_litre(tmp_path, header):
    (tmp_path / "sets.csv").write_text(
        "name,fuel,Rating (kW),Fuel slope (L/kWh)\nA,diesel,100,0.25"
    )
    (tmp_path / "fuels.csv").write_text(f"fuel,{header}\ndiesel,1.5")
    assert nedpf.solve(nedpf.load_case(tmp_path), 0.08).cost == approx(30)


def test_a_price_is_brought_to_the_unit_that_the_fuel_is_counted_in():
    text = "name,p_max,fuel_use_b,fuel_unit,fuel price ($/{})\nA,50,250,L,1200\n"
    assert read(text.format("m3")).fleet.curves.ranges["b"].tolist() == approx([300])
    with pytest.raises(InputError, match="its fuel price is per GJ"):
        read(text.format("GJ"))
