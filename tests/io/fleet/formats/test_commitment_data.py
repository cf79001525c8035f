import numpy as np
import pytest
from pytest import approx

import nedpf
from tests.support import FAULTS, read

PYPSA = "name,p_nom,p_min_pu,marginal_cost,committable"


def test_only_committable_units_switch_off():
    case = nedpf.load_case(FAULTS / "pypsa_commit.csv")
    result = nedpf.solve(case, 80)
    assert (result.cost, result.not_kept) == (approx(2400), ())
    assert case.fleet.must_run.tolist() == [True, False]


@pytest.mark.parametrize("step_h", [0.5, 2])
def test_pypsa_counts_snapshots_from_one_already_on(step_h):
    case = read(f"{PYPSA},min_up_time\ncoal,100,0,10,False,\ngas,100,0.4,60,True,3")
    run = nedpf.solve_profile(case, [80] * 4, step_h=step_h)
    assert run.p_mw[:, 1] == approx([40, 40, 0, 0])


def test_a_blank_start_ramp_in_pypsa_is_no_limit():
    case = read(
        f"{PYPSA},ramp_limit_up,down_time_before,start_up_cost\n"
        "gas,100,0.2,10,True,0.1,1,7\noil,100,0,90,False,,,"
    )
    assert nedpf.solve_profile(case, [100]).total_cost == approx(1007)
    assert "floor of ramp_limit_start_up" in case.not_kept[0]


def test_pypsa_storage_starts_empty_and_budgets_start_full():
    case = read(
        "name,p_nom,marginal_cost,max_hours,efficiency_store,standing_loss,e_sum_max\n"
        "battery,50,0,2,0.8,0.01,\nhydro,100,1,,,,60\noil,100,90,,,,inf"
    )
    fleet = case.fleet
    assert fleet.curves.p_min.tolist() == [-50, 0, 0]
    np.testing.assert_equal(fleet.energy_mwh, [100, 60, np.nan])
    np.testing.assert_equal(fleet.energy_start_mwh, [0, 60, np.nan])
    assert (case.not_kept, np.nanmax(case.fleet.standing_loss) > 0) == ((), True)
    assert nedpf.solve_profile(case, [50, 50]).total_cost == approx(60 + 40 * 90)


def test_genx_gives_start_costs_times_and_stores():
    case = read(
        "Resource,Existing_Cap_MW,Cap_Size,Heat_Rate_MMBTU_per_MWh,Fuel,fuel_price,"
        "Start_Cost_per_MW,Start_Fuel_MMBTU_per_MW,Up_Time,Down_Time,Must_Run,Existing_Cap_MWh,"
        "Eff_Up,Eff_Down\n"
        "gas,500,250,7,NG,3,90,2,6,4,0,0,1,1\n"
        "cell,50,0,0,None,0,0,0,0,0,1,200,0.9,0.8"
    )
    fleet = case.fleet
    assert (fleet.start_cost[0], fleet.min_up[0], fleet.min_down[0]) == (500 * (90 + 2 * 3), 6, 4)
    assert (fleet.must_run.tolist(), fleet.is_store.tolist()) == ([False, True], [False, True])
    assert (fleet.curves.p_min[1], fleet.discharge_efficiency[1]) == (-50, 0.8)
    assert [sentence[:15] for sentence in case.not_kept] == ["A cluster is sw", "The last period"]
    assert case.fleet.cyclic.tolist() == case.fleet.is_store.tolist()


@pytest.mark.parametrize(
    ("min_down", "costs", "after"),
    [
        (4, [25, 45, 65], [9, 11]),
        (10, [45, np.nan, 65], [np.nan, 11]),
        (11.5, [65, np.nan, np.nan], [np.nan, np.nan]),
    ],
)
def test_rts_gmlc_keeps_the_starts_that_its_minimum_time_off_allows(min_down, costs, after):
    case = read(
        "GEN UID,PMax MW,Output_pct_0,HR_avg_0,Fuel Price $/MMBTU,Min Down Time Hr,"
        "Start Time Hot Hr,Start Time Warm Hr,Start Time Cold Hr,Start Heat Hot MBTU,"
        "Start Heat Warm MBTU,Start Heat Cold MBTU,Non Fuel Start Cost $\n"
        f"A,100,1,9000,2,{min_down},3,10,12,10,20,30,5"
    )
    fleet = case.fleet
    found = [fleet.start_cost, fleet.warm_start_cost, fleet.cold_start_cost]
    np.testing.assert_equal(np.ravel(found), costs)
    np.testing.assert_equal(np.ravel([fleet.warm_after, fleet.cold_after]), after)
    assert (fleet.min_down[0], case.not_kept) == (min_down, ())
