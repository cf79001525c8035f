"""GenX's kinds of resource. The costs are worked out by hand from its constraints."""

import shutil

import numpy as np
import pytest
from pytest import approx

import nedpf
from tests.support import FAULTS, read


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("must_run_file", 21600),
        ("no_mwh", 20000),
        ("no_charger", 25600),
        ("hydro", 18400),
        ("pwfu_model2", 20000),
        ("electrolyser_vom", 19600),
        ("one_zone_by_kind", 20000),
    ],
)
def test_each_kind_costs_what_genx_charges(name, cost):
    run = nedpf.solve_profile(nedpf.load_case(FAULTS / f"genx_{name}"))
    assert (set(run.status), run.total_cost) == ({"optimal"}, approx(cost))


def test_weights_of_representative_periods_are_named():
    case = nedpf.load_case(FAULTS / "genx_weights.csv")
    run = nedpf.solve_profile(case, FAULTS / "genx_weights_load.csv")
    assert "Sub_Weights" in " ".join(run.not_kept)


@pytest.mark.parametrize("file", ["Flex_demand", "Vre_stor"])
def test_a_kind_that_is_not_modelled_gives_nothing_and_is_named(tmp_path, file):
    shutil.copytree(FAULTS / "genx_pwfu_model2", tmp_path, dirs_exist_ok=True)
    (tmp_path / f"{file}.csv").write_text("Resource,Existing_Cap_MW,Var_OM_Cost_DC\nother,40,3")
    run = nedpf.solve_profile(nedpf.load_case(tmp_path))
    assert run.total_cost == approx(20000)
    assert "out of service: other." in " ".join(run.not_kept)


def test_a_limit_holds_only_for_the_kinds_that_have_it():
    fleet = read(
        "Resource,THERM,VRE,STOR,Existing_Cap_MW,Var_OM_Cost_per_MWh,Min_Power,Ramp_Up_Percentage,"
        "Up_Time,Existing_Cap_MWh,Existing_Charge_Cap_MW\n"
        "committed,1,0,0,100,5,0.2,0.5,3,0,0\nsteady,2,0,0,100,5,0.2,0.5,3,0,0\n"
        "wind,0,1,0,100,0,0.2,0,3,0,0\nsymmetric,0,0,1,100,0,0,0,3,50,7\nother,0,0,2,100,0,0,0,3,50,7"
    ).fleet
    assert fleet.curves.p_min.tolist() == [20, 20, 0, -100, -7]
    np.testing.assert_equal(fleet.ramp_up, [50, 50, np.nan, np.nan, np.nan])
    np.testing.assert_equal(fleet.min_up, [3, *[np.nan] * 4])


@pytest.mark.parametrize("name", ["CO2_Capture_Fraction", "Var_OM_Cost_per_MWh_In", "MAINT"])
def test_an_attribute_that_is_not_applied_is_named(name):
    case = read(f"Resource,Existing_Cap_MW,Var_OM_Cost_per_MWh,{name}\nA,10,5,0\nB,10,6,1")
    assert case.not_kept == (f"{name} is not applied to B.",)


def test_a_column_that_only_a_later_file_has_leaves_the_first_ones_rows_whole(tmp_path):
    shutil.copytree(FAULTS / "genx_no_mwh", tmp_path, dirs_exist_ok=True)
    (tmp_path / "Vre.csv").write_text("Resource,Existing_Cap_MW,Max_Cap_MW\nwind,10,-1")
    assert nedpf.solve_profile(nedpf.load_case(tmp_path)).total_cost == approx(20000 - 40 * 50)


def test_files_may_have_their_columns_in_any_order(tmp_path):
    (tmp_path / "Thermal.csv").write_text(
        "Resource,Existing_Cap_MW,Max_Cap_MW,Var_OM_Cost_per_MWh\ngas,100,300,5"
    )
    (tmp_path / "Vre.csv").write_text(
        "Resource,Max_Cap_MW,Existing_Cap_MW,Var_OM_Cost_per_MWh\nwind,900,10,0"
    )
    assert nedpf.load_case(tmp_path).fleet.curves.p_max.tolist() == [100, 10]
