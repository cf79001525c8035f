import pytest
from pytest import approx

import nedpf
from nedpf.io.fleet.writer import fleet_csv
from tests.support import FAULTS, read

GENX = "Resource,Existing_Cap_MW,Var_OM_Cost_per_MWh,Heat_Rate_MMBTU_per_MWh,Fuel"


@pytest.mark.parametrize(
    ("name", "title", "demand", "cost"),
    [
        ("min_share", "GenX", 300, 10380),
        ("build_limit", "GenX", 250, 10500),
        ("sign", "PyPSA", 130, 11400),
        ("sign", "PyPSA", 151, 115_000),
        ("pypsa_standby", "PyPSA", 120, 4200),
        ("p_init", "PyPSA", 150, 6000),
    ],
)
def test_a_known_format_is_named_and_read_by_its_own_rules(name, title, demand, cost):
    case = nedpf.load_case(FAULTS / f"{name}.csv")
    assert f"recognised as {title}" in case.notes[0]
    assert nedpf.solve(case, demand).cost == approx(cost)


@pytest.mark.parametrize(
    ("name", "profile", "cost"),
    [("p_init", "p_init_load", 10000), ("pypsa_ramp", "quarter_hours", 1500)],
)
def test_pypsa_ramps_are_for_one_period_and_survive_an_export(name, profile, cost):
    case = nedpf.load_case(FAULTS / f"{name}.csv")
    for each in (case, read(fleet_csv(case.fleet))):
        assert nedpf.solve_profile(each, FAULTS / f"{profile}.csv").total_cost == approx(cost)


def test_a_negative_sign_makes_a_consumer():
    case = read("name,p_nom,sign,marginal_cost,p_min_pu\nGas,100,,20,\nPlant,40,-1,-50,0.25")
    result = nedpf.solve(case, 30)
    assert (case.fleet.curves.p_max[1], result.cost, *result.p_mw) == approx((-10, -600, 70, -40))


def test_what_a_solved_network_built_is_its_capacity():
    text = "name,p_nom,p_nom_extendable,marginal_cost,efficiency{}\n"
    text += "A,10,True,5,0.4{}\nB,30,False,9,1{}"
    solved = read(text.format(",p_nom_opt", ",70", ",30"))
    unsolved = read(text.format("", "", ""))
    assert (solved.fleet.curves.p_max.tolist(), solved.not_kept) == ([70, 30], ())
    assert nedpf.solve(unsolved, 20).cost == approx(140)
    assert "No capacity is built" in unsolved.not_kept[0]


def test_genx_needs_a_fuel_price_only_for_what_burns_fuel():
    with pytest.raises(nedpf.InputError, match=r"no fuel price for NG\."):
        read(f"{GENX}\nGas,100,3,7,NG\nWind,50,1,9.12,None")
    case = read(f"{GENX},fuel_price,Rsv_Max\nGas,100,3,7,NG,4,0.5\nWind,50,1,9.12,None,,0")
    assert (nedpf.solve(case, 60).cost, *case.fleet.reserve_max) == approx((360, 50, 0))
    with pytest.raises(nedpf.InputError, match="could be built"):
        read(f"{GENX}\nGas,0,3,7,NG")


def test_a_mapping_outranks_the_format():
    text = (FAULTS / "build_limit.csv").read_text()
    assert read(text, columns={"Max_Cap_MW": "p_max"}).fleet.curves.p_max.tolist() == [500, 500]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("A,lots,5,True", "Line 2, column p_nom.*not a number"),
        ("A,10,5,perhaps", "not True or False"),
        ("A,10", "it has 2 fields"),
    ],
)
def test_a_fault_is_named_in_the_formats_own_terms(row, words):
    with pytest.raises(nedpf.InputError, match=words):
        read(f"name,p_nom,marginal_cost,active\n{row}")
