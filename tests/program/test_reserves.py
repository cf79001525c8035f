"""Reserve products: by hand, against a plain MILP, and as MATPOWER's own test expects them."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nedpf
from nedpf.io.cells.source import Source
from nedpf.io.fleet.reader import Answers
from nedpf.io.parts.reader import read_parts
from nedpf.reports.json_documents import result_document
from nedpf.studies import check_dispatch, check_schedule, screen_outages
from nedpf.studies.fleet_edits import fleet_rows, with_fleet_rows
from nedpf.studies.period_result import result_in
from nedpf.studies.study import Study
from nedpf.studies.study_file import read_study, study_json
from nedpf.studies.uploads import study_from_files
from tests.horizon.windowing import roll_by
from tests.program.reserve_oracle import least_cost, random_mix
from tests.program.test_interfaces import files
from tests.support import EXAMPLES, MATPOWER

HEADER = "reserve,direction,requirement_mw"
PAIR = "name,p_max,b\nAsh,100,10\nElm,100,30\n"


def example(name, *more):
    names = (name, f"{name}_reserves", *more)
    case = read_parts([Source.at(EXAMPLES / f"{each}.csv") for each in names], Answers()).case
    return replace(case, reserve_mw="products")


def with_table(**texts):
    return replace(read_parts(files(**texts), Answers()).case, reserve_mw="products")


def test_quicker_products_use_up_the_ramp_of_slower_ones():
    result = nedpf.solve(example("products"), 170)
    assert (result.status, result.cost) == ("optimal", approx(3510))
    assert result.p_mw == approx([92, 73, 5])
    assert [row["price"] for row in result_document(result)["reserves"]] == approx([20, 20, 50])


def test_a_mw_counts_in_every_zone_that_its_unit_is_in_and_costs_its_offer():
    result = nedpf.solve(example("zones"), 170)
    assert (result.cost, result.unit_cost.sum()) == approx((3130, 3130))
    assert result.reserve_mw == approx([0, 30, 40], abs=1e-5)


def test_a_price_taker_sells_reserve_and_earns_it():
    run = nedpf.solve_profile(example("ancillary", "ancillary_hours"))
    units = nedpf.tables(run)["units"]
    assert (run.overall_status, run.total_cost) == ("optimal", approx(-925))
    assert units.loc["Cell", ["profit", "reserve_revenue"]].tolist() == approx([925, 550])


def test_no_one_pays_a_price_taker_for_its_own_requirement():
    case = with_table(units=PAIR, reserves=f"{HEADER},price\nSpin,up,30,2")
    run = nedpf.solve_profile(case, pd.DataFrame({"price": [50]}))
    assert run.reserve_price == approx([50 - 30])
    assert run.revenue.sum() == approx(170 * 50 + 30 * 2)
    assert (run.revenue - run.unit_cost).sum() == approx(-run.total_cost)


def test_matpowers_own_test_is_matched():
    case = nedpf.load_case(MATPOWER.parent / "lib" / "t" / "t_case30_userfcns.m")
    result = nedpf.solve(case, line_limits=True, reserve_mw="products")
    tables = nedpf.tables(result)
    assert result.cost == approx(745.8976, abs=1e-4)
    assert result.reserve_mw == approx([25, 15, 0, 0, 16.9, 3.1], abs=1e-4)
    assert tables["reserves"]["price"].tolist() == approx([2, 3.5], abs=1e-5)
    assert tables["interfaces"]["shadow_price"].tolist() == approx([0.048427, 0.382573], abs=1e-5)


@pytest.mark.parametrize("offer", ["", "3"])
@pytest.mark.parametrize("allow_off", [False, True])
def test_a_spinning_reserve_is_one_such_product(offer, allow_off):
    units = f"name,p_min,p_max,b,reserve_max,reserve_offer\nAsh,0,100,10,50,{offer}\n"
    case = with_table(units=units + "Elm,5,100,30,20,\n", reserves=f"{HEADER}\nSpin,up,50")
    runs = [
        nedpf.solve_profile(case, [40, 120], allow_off=allow_off, reserve_mw=reserve)
        for reserve in (50, "products")
    ]
    for key in ("cost", "revenue", "unit_cost"):
        assert getattr(runs[0], key) == approx(getattr(runs[1], key), abs=1e-3)
    assert runs[0].cost[1] == approx(2200 + 30 * float(offer or 0))


def case_of_mix(mix):
    units = pd.DataFrame(mix["units"]).assign(initial_hours=None)
    units = units.assign(ramp_up=units["ramp"], ramp_down=units["ramp"]).drop(columns="ramp")
    if store := mix["store"]:
        cell = {"name": "Cell", "p_min": -store["mw"], "p_max": store["mw"], "b": 0, "bus": 1}
        cell |= dict.fromkeys(("charge_efficiency", "discharge_efficiency"), store["efficiency"])
        units = pd.DataFrame([*units.to_dict("records"), cell | {"energy_mwh": store["mwh"]}])
    table = pd.DataFrame(mix["rows"]).rename(columns={"name": "reserve"})
    table = table.assign(units=table["units"].str.join(";")).drop(columns=["required", "price"])
    rating = mix["rating"] or 0
    case = with_table(
        units=units.to_csv(index=False),
        reserves=table.to_csv(index=False),
        lines=f"from,to,x,rating\n1,2,1,{rating}\n2,3,1,{rating}\n3,1,1,{rating}\n",
        buses="bus,p_mw\n1,0\n2,0\n3,100\n",
    )
    profile = {"demand": mix["demand"]}
    for row in mix["rows"]:
        profile[f"{row['name']} (requirement)"] = row["required"]
        profile |= {f"{row['name']} (price)": row["price"]} if row["price"] else {}
    options = {"allow_off": mix["commits"], "lost_reserve": mix["lost_reserve"]}
    return replace(case, line_limits=bool(rating), **options), pd.DataFrame(profile)


def run_of_mix(mix):
    case, profile = case_of_mix(mix)
    return nedpf.solve_profile(case, profile, step_h=mix["step_h"])


@pytest.mark.parametrize("seed", range(24))
def test_a_random_mix_matches_a_plain_milp_and_passes_our_own_check(seed):
    mix = random_mix(seed)
    run = run_of_mix(mix)
    expected = least_cost(mix)
    if expected is None:
        assert run.overall_status == "infeasible"
        return
    assert (run.overall_status, run.total_cost) == ("optimal", approx(expected, abs=1e-2))
    paid = run.lost_load_cost - run.reserve_market.sales
    assert run.unit_cost.sum() + paid == approx(expected, abs=1e-2)
    check = check_schedule(case_of_mix(mix)[0], run.p_mw, profile=run.profile)
    assert (check.broken, check.cost) == ((), approx(expected, abs=0.1))


def test_windows_keep_every_product_and_a_true_bound(monkeypatch):
    mixes = (mix for mix in map(random_mix, range(100)) if len(mix["demand"]) == 4)
    mix = next(mix for mix in mixes if mix["commits"] and mix["store"] and mix["lost_reserve"])
    roll_by(monkeypatch, 2, 1)
    run = run_of_mix(mix)
    assert run.met.all()
    assert run.lower_bound - 1e-3 <= least_cost(mix) <= run.total_cost + 1e-3


@pytest.mark.parametrize("allow_off", [False, True])
def test_a_period_by_itself_has_its_own_requirement_and_price(allow_off):
    units = "name,p_max,b,ramp_up,per_period\nAsh,100,10,15,1\nElm,100,30,,\n"
    case = with_table(units=units, reserves=f"{HEADER},minutes,units\nSpin,up,0,30,Ash")
    hours = pd.DataFrame({"demand": [100] * 3, "Spin (requirement)": [0, 20, 0]})
    hours["Spin (price)"] = [0, 0, 25]
    run = nedpf.solve_profile(case, hours, step_h=0.25, ramps=False, allow_off=allow_off)
    assert 4 * run.cost == approx([1000, 1400, 1600 - 30 * 25])
    assert result_in(run, 2).reserve_mw == approx([30, 0], abs=1e-5)


def test_a_vast_unit_sells_all_of_its_range():
    units = "name,p_max,b\nAsh,100,10\nGrid,2000000,30\n"
    case = with_table(units=units, reserves=f"{HEADER},units,price\nSpin,up,0,Grid,1")
    assert nedpf.solve(case, 50).cost == approx(500 - 2e6)


def test_the_one_that_cannot_be_held_is_named():
    case = with_table(units=PAIR, reserves=f"{HEADER}\nSpin,up,10\nLower,down,60")
    with pytest.raises(nedpf.InfeasibleError, match="10 of the 60 MW of Lower") as error:
        nedpf.solve(case, 50)
    assert (error.value.shortfall_mw, error.value.short_of) == (approx(10), "reserve")


def test_a_check_finds_who_holds_what_and_what_is_missed():
    case = replace(example("zones"), demand_mw=170)
    assert check_dispatch(case, [100, 40, 30]).cost == approx(1000 + 800 + 1500 + 90 + 40)
    (fault,) = check_dispatch(case, [100, 70, 0]).broken
    assert "reserve by 20 MW" in fault


@pytest.mark.parametrize(("down_mw", "is_held"), [(6, True), (7, False)])
def test_a_check_starts_cyclic_storage_where_it_holds_both_directions(down_mw, is_held):
    case = with_table(
        units="name,p_min,p_max,b,energy_mwh,cyclic\nAsh,0,100,10,,\nCell,-9,9,0,10,yes\n",
        reserves=f"{HEADER},units\nRaise,up,4,Cell\nLower,down,{down_mw},Cell\n",
    )
    check = check_schedule(case, [[50, 0], [60, 0]], profile=[50, 60])
    assert (not check.broken) == is_held


@pytest.mark.parametrize("lost_reserve", [None, 50])
def test_a_check_of_a_price_takers_period_counts_what_it_sells(lost_reserve):
    case = with_table(
        units=PAIR,
        reserves=f"{HEADER},units\nSpin,up,10,Ash\n",
        hours="hour,price\n1,20\n2,40\n3,9",
    )
    result = nedpf.solve(case, period=1, lost_reserve=lost_reserve)
    check = check_dispatch(result.case, [90, 0])
    assert (check.broken, check.cost, check.excess) == ((), approx(-900), approx(0, abs=1e-5))


def test_a_unit_with_a_previous_output_can_be_lost_under_a_timed_product():
    units = "name,p_max,b,p_prev,ramp_down\nAsh,100,10,50,60\nElm,100,30,10,60\n"
    case = with_table(units=units, reserves=f"{HEADER},minutes\nLower,down,5,10\n")
    outages = screen_outages(nedpf.solve(case, 60).case)
    assert outages.added_cost == approx([1200, 0], abs=1e-4)


def test_the_table_is_named_when_it_is_left_out_and_needed_when_it_is_asked_for():
    result = nedpf.solve(example("zones"), 170, reserve_mw=0)
    assert result.cost == approx(2400)
    assert any("Valley" in sentence for sentence in result.not_kept)
    with pytest.raises(nedpf.InputError, match="table of reserves"):
        nedpf.solve(nedpf.load_case("ieee-30"), reserve_mw="products")


def test_it_is_saved_with_its_series():
    study = Study.of(example("ancillary", "ancillary_hours"))
    saved = study_json(study)
    opened = read_study(Source("study.json", saved.encode()))
    assert json.loads(study_json(opened)) == json.loads(saved)
    assert nedpf.solve_profile(opened.case).total_cost == approx(-925)


def edited(study, name):
    columns, units = fleet_rows(study)
    return with_fleet_rows(study, columns | {"name": ["Ash", name, "Cedar"]}, units)[0]


def test_it_follows_a_unit_that_is_renamed_and_says_when_one_is_gone():
    study = Study.of(replace(example("zones"), demand_mw=170))
    assert nedpf.solve(edited(study, "Birch").case).cost == approx(3130)
    case = replace(study.case, fleet=study.case.fleet.take(np.array([0, 2])))
    assert any("Beech" in sentence for sentence in nedpf.solve(case, 100).not_kept)


def test_an_uploaded_table_applies_and_a_corrected_one_replaces_it():
    hours = "demand,Spin (requirement)\n100,5\n"
    study = Study.of(read_parts(files(units=PAIR), Answers()).case, 100)
    study = study_from_files(files(hours=hours), Answers(), study).study
    for units, cost in (("Ash", 1100), ("Elm", 1000)):
        table = files(reserves=f"{HEADER},units\nSpin,up,40,{units}")
        study = study_from_files(table, Answers(), study).study
        case = replace(study.case, profile=study.profile)
        assert nedpf.solve_profile(case).total_cost == approx(cost)
