"""Files that invite a wrong reading. Each gives its cost by hand, or a question."""

import json

import pytest
from pytest import approx

import nedpf
from nedpf.cli import main
from nedpf.io.cells.no_bearing import unused_numbers
from nedpf.io.cells.source import Source
from nedpf.io.fleet.columns.questions import UnknownColumnsError
from nedpf.io.profile.reader import read_files
from nedpf.model.case import Case
from tests.support import FAULTS, SMALL, case_of, read

NAMED = "--line-limits --with named_lines.csv --with"


@pytest.fixture
def run(monkeypatch, capsys):
    def run(command):
        monkeypatch.chdir(FAULTS)
        return main([*command.split(), "--json"]), *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("command", "cost"),
    [
        ("profile pypsa_wind.csv loads-p_set.csv generators-p_max_pu.csv", 7750),
        ("profile genx_wind.csv genx_load.csv Generators_variability.csv", 7250),
        ("profile genx_flex.csv genx_load.csv", 15500),
        ("solve genx_electrolyzer.csv --demand 100", 5000),
        ("solve genx_pwfu.csv --demand 120", 5960),
        ("solve genx_pwfu.csv --demand 200", 5 * (400 + 6 * 160 + 7.2 * 40) + 3 * 200),
        ("solve genx_no_commit.csv --demand 150 --allow-off", 3100),
        ("solve genx_must_run.csv --demand 150", 3500),
        ("solve version1.m --line-limits", 1500),
        ("solve links.csv --demand 70", 1750),
        ("solve rg_ramps.csv --demand 290", 6219.5),
        ("solve rts_small_heat.csv --demand 290", 7130),
        ("solve stop_cost.csv --demand 290", 5250),
        ("solve long_cost_headers.csv --demand 290", 6057),
        ("solve cold_hrs.csv --demand 290", 6057),
        ("solve capitals.csv --demand 150", 3900),
        ("profile blank_max.csv blank_max_load.csv", 8550),
        ("solve append_rows.m", 2520),
        ("solve quoted_cell.m", 1200),
        ("solve closed_switch.m --line-limits", 1200),
        ("solve struct_fields.m --demand 290", 6057),
        ("solve short_vectors.m --demand 290 --column pl=p_min --column ph=p_max", 6057),
        ("solve stacked_header.m --demand 290", 5835),
        ("solve table_below.xlsx --demand 290", 5250),
        ("solve table_beside.xlsx --demand 290", 5250),
        ("solve two_sheets.xlsx --demand 290", 6057),
        ("solve records.json --demand 290", 6057),
        ("profile two_prices.csv zone_timepoints.csv", 6300),
        ("profile signed_status.csv four_hours.csv --allow-off", 11900),
        ("profile min_run_time.csv one_peak.csv --allow-off", 9840),
        ("solve no_a.csv --demand 100", 1300),
        ("profile zones_total.csv zones_total_hours.csv", 7750),
        ("profile genx_one_zone", 10630),
        ("solve two_branch_tables --line-limits", 4800),
        ("solve one_bus", 5500),
        ("solve rts_two_steps.csv --demand 160", 4086.8),
        ("solve lone_beta.csv --demand 260", 9540),
        ("solve pypsa_workings.csv --demand 360", 13320),
        ("solve pypsa_sent_out.csv --demand 360", 13320),
        ("solve unit_counts.csv --demand 900", 20700),
        ("profile c_start_up.csv c_start_up_load.csv --allow-off", 2904),
        ("profile signed_state.csv four_flat_hours.csv --allow-off", 14150),
        ("profile min_online.csv one_high_peak.csv --allow-off", 13800),
        ("solve turn_off_cost.csv --demand 335", 5303),
        ("solve fuel_slope.csv --demand 0.25", 97.8),
        ("solve litres_first.csv --demand 0.25", 76.56),
        ("solve one_fuel_price.csv --demand 260", 9586),
        ("solve end_line.csv --demand 170", 5500),
        ("solve file_a_field --demand 290", 6755),
        ("profile zones_total.csv hour_words_load.csv", 13100),
        ("profile zones_total.csv closed_day_load.csv", 92400),
        ("profile rts_blank_max.csv rts_blank_max_load.csv", 5130),
        ("profile taker.csv taker_lmp.csv", -3000),
        ("profile wide_brackets.csv wide_brackets_load.csv", 2250),
        ("profile oasis_cell.csv oasis_prices.csv", -71),
        ("profile two_currencies_cell.csv two_currencies.csv", -123),
        ("profile zone_cell.csv zone_prices.csv", -53),
        ("profile oasis_cell.csv blank_prices.csv", -88),
        ("profile oasis_cell.csv finer_prices.csv", -72.5),
        (f"profile named.csv named_rows.csv {NAMED} named_buses.csv", 4000),
        (f"profile named.csv named_columns.csv {NAMED} named_buses.csv", 4000),
        (f"solve named.csv --lost-load 1000 {NAMED} total_buses.csv", 1400),
        (
            "profile noded.csv noded_rows.csv --line-limits --with noded_lines.csv "
            "--with noded_buses.csv",
            4000,
        ),
        (
            "profile bare_buses.csv bare_buses_hours.csv --line-limits --with bare_buses_lines.csv",
            7700,
        ),
    ],
)
def test_it_is_read_right(run, command, cost):
    code, out, _ = run(command)
    answer = json.loads(out)
    assert (code, answer["status"]) == (0, "optimal")
    assert answer.get("total_cost", answer.get("cost")) == approx(cost)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("solve pypsa_modules.csv --demand 80", "p_nom_mod"),
        ("solve banded_heat.csv --demand 290", "fuel price"),
        ("solve short_vectors.m --demand 290", "--column pl=p_min --column ph=p_max"),
        ("solve dear_om.csv --demand 300", "operation_cost=vom"),
        ("solve hr_short.csv --demand 290", "hr_marg"),
        ("solve mc_beside_vom.csv --demand 290", "mc_el"),
        ("solve opex_heat.csv --demand 290", "fuel price"),
        ("solve const_term.csv --demand 250", "Kappa"),
        ("profile flat.csv load_shed.csv", "--demand-column"),
        ("solve three.csv --demand 290 --losses short_losses.csv", "a row of B is missing"),
    ],
)
def test_it_is_asked_about(run, command, words):
    code, _, err = run(command)
    assert (code, words in err) == (2, True)


def test_an_answer_ends_the_question():
    columns = {"mc_el": "b", "vom": ""}
    case = nedpf.load_case(FAULTS / "mc_beside_vom.csv", columns=columns)
    assert nedpf.solve(case, 290).cost == approx(7756)
    case = nedpf.load_case(FAULTS / "const_term.csv", columns={"Kappa": "c"})
    assert nedpf.solve(case, 250).cost == approx(2951.20, abs=0.01)


def test_no_guess_is_offered_for_a_cost_that_may_be_of_any_sort():
    with pytest.raises(UnknownColumnsError) as asked:
        read("name,p_max,b,cycling_cost\nA,100,10,40")
    assert (asked.value.guesses, "best guess" in str(asked.value)) == (
        {"cycling_cost": None},
        False,
    )


@pytest.mark.parametrize(
    "header", ["Wert", "combustible_share", "inverter_limit", "hours per year"]
)
def test_an_unknown_column_of_numbers_stands_beside_the_status(header):
    case = read(f"name,p_max,b,{header}\nA,100,10,4000\nB,50,20,7000")
    assert list(case.not_kept) == unused_numbers([header])
    assert read(f"name,p_max,b,{header}\nA,100,10,4000", columns={header: ""}).not_kept == ()


@pytest.mark.parametrize(
    "header", ["Latitude", "build_year", "Annuity ($/kW-yr)", "NOx", "plant_code", "Inertia (s)"]
)
def test_a_column_with_no_bearing_stays_in_the_notes(header):
    case = read(f"name,p_max,b,{header}\nA,100,10,40\nB,50,20,70")
    assert (case.not_kept, header in case.notes[-1]) == ((), True)


def profile_of(*texts, fleet=SMALL.fleet, names=("day.csv", "more.csv")):
    sources = [Source(name, text.encode()) for name, text in zip(names, texts, strict=False)]
    return read_files(sources, Case("", fleet)).profile


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("hour,demand,imports\n1,50,7\n2,60,9", ["imports"]),
        ("hour,demand,temperature,demand forecast\n1,50,7,51\n2,60,9,58", []),
        ("hour,East,West,Total\n1,20,30,50\n2,25,35,60", []),
    ],
)
def test_a_profiles_unused_numbers_are_named_unless_they_are_harmless(text, named):
    sentences = [unused_numbers([name])[0] for name in named]
    assert list(profile_of(text).not_kept) == sentences


def test_another_of_pypsas_series_is_not_taken_for_availability():
    names = ("loads-p_set.csv", "generators-marginal_cost.csv")
    profile = profile_of(",load\n0,50\n1,60", ",Gas\n0,31\n1,45", names=names)
    assert (profile.capped.size, "Gas" in profile.not_kept[0]) == (0, True)


def test_a_zone_that_is_named_like_a_unit_stays_in_the_demand():
    fleet = case_of(name=["North", "Peaker"], p_max=[200, 90], b=[10, 30]).fleet
    rows = "hour,zone,load\n1,NORTH,40\n1,SOUTH,30\n2,NORTH,50\n2,SOUTH,20"
    assert profile_of(rows, fleet=fleet).demand_mw.tolist() == [70, 70]
    with pytest.raises(nedpf.InputError, match="NORTH may be part of the demand"):
        profile_of("hour,NORTH,SOUTH\n1,40,30\n2,50,20", fleet=fleet)


def test_availability_for_a_unit_out_of_service_is_not_kept():
    case = case_of(p_max=[100, 50], b=[10, 0], in_service=["yes", "no"])
    assert "G2" in nedpf.solve_profile(case, [60], available_mw={"G2": [40]}).not_kept[0]


@pytest.mark.parametrize("options", [{}, {"allow_off": True, "reserve_mw": 1}])
def test_a_must_run_resource_gives_all_that_is_available(options):
    case = nedpf.load_case(FAULTS / "genx_must_run.csv")
    run = nedpf.solve_profile(case, [150] * 3, available_mw={"biomass": [50, 20, 0]}, **options)
    assert run.p_mw[:, 1] == approx([50, 20, 0], abs=1e-6)


def test_losses_below_0_are_flagged(tmp_path):
    (tmp_path / "b.csv").write_text("1e-5,0,0\n0,1e-5,0\n0,0,1e-5\n-0.1,0,0\n0")
    assert "below 0" in nedpf.solve(SMALL, losses=tmp_path / "b.csv").not_kept[0]
    assert "below 0" in nedpf.solve_profile(SMALL, [50], losses=tmp_path / "b.csv").not_kept[0]


def test_a_unit_with_no_maximum_gives_nothing_until_a_profile_has_its_mw():
    case = nedpf.load_case(FAULTS / "blank_max.csv")
    result = nedpf.solve(case, 100)
    assert (result.cost, "nothing comes from Wind" in result.not_kept[0]) == (4500, True)
    run = nedpf.solve_profile(case, [100, 100], available_mw={"Wind": [30, 70]})
    assert (run.total_cost, run.not_kept) == (approx(4500), ())


@pytest.mark.parametrize("heat", ["warm", "cold"])
def test_only_commitment_needs_the_hours_of_a_dearer_start(heat):
    case = read(f"name,p_max,b,start_cost,{heat}_start_cost\nA,100,10,5,9\n")
    assert nedpf.solve(case, 50).cost == approx(500)
    with pytest.raises(nedpf.InputError, match=f"needs {heat}_after.* for A"):
        nedpf.solve_profile(case, [50, 60], allow_off=True)


def test_an_infeasible_verdict_names_what_was_left_out():
    with pytest.raises(nedpf.InfeasibleError, match=r"50 MW short.*not used: blocks"):
        nedpf.solve(read("name,p_max,b,blocks\nA,100,10,2"), 150)


WORKED = "name,p_max,fuel_usd_per_mwh,vom_usd_per_mwh,var_cost_usd_per_mwh\n"


def test_a_price_beside_its_fuel_and_vom_is_not_charged_the_vom_again():
    case = read(WORKED + "Waste,50,0,7,7\nEngine,50,40,30,70")
    assert nedpf.solve(case, 60, "exact").cost == approx(50 * 7 + 10 * 70)


def test_a_price_that_is_only_the_fuel_is_charged_the_vom():
    case = read(WORKED + "Wind,50,0,2,0\nEngine,50,40,30,40")
    assert nedpf.solve(case, 60, "exact").cost == approx(50 * 2 + 10 * 70)


@pytest.mark.parametrize("fuel", ["fuel cost ($/MWh)", "fuel cost"])
def test_a_cost_below_that_of_the_fuel_is_asked_about(fuel):
    text = f"name,p_max,variable cost,{fuel}\nCoal,50,3,20\nGas,50,2,40"
    with pytest.raises(UnknownColumnsError, match="whole price"):
        read(text)
    case = read(text, columns={"variable cost": "vom"})
    assert nedpf.solve(case, 60, "exact").cost == approx(50 * 23 + 10 * 42)


@pytest.mark.parametrize("header", ["Euro per kWh with tax", "retail_EUR/kWh_net_of_levies"])
def test_money_for_each_kwh_is_a_price_whatever_words_follow(header):
    source = Source("day.csv", f"hour,{header}\n1,0.25\n2,0.3".encode())
    profile = read_files([source], read("name,p_max,b\nA,50,10")).profile
    assert profile.market_price == approx([250, 300])
    assert not profile.demand_mw.any()


def folder_of(folder, **tables):
    for name, text in {"units": "name,bus,p_max,b\nA,1,50,10\nB,2,50,20", **tables}.items():
        (folder / f"{name}.csv").write_text(text)
    return nedpf.load_case(folder)


def test_a_table_of_other_things_with_as_many_rows_is_not_joined_to_the_units(tmp_path):
    case = folder_of(tmp_path, winds="scenario,capacity_factor,probability\n1,0.2,0.5\n2,0.4,0.5")
    assert case.fleet.curves.p_max.tolist() == [50, 50]
    assert "Not used: winds.csv." in case.not_kept
    assert folder_of(tmp_path, ramps="ramp_up,ramp_down\n5,6\n7,8").fleet.ramp_up.tolist() == [5, 7]


def test_the_numbers_of_the_loads_are_not_their_mw(tmp_path):
    assert folder_of(tmp_path, loads="load,bus,Pd (MW)\n1,1,30\n2,2,40").demand_mw == 70
    with pytest.raises(nedpf.InputError, match="only to number the rows"):
        folder_of(tmp_path, loads="load,bus,peak (MW)\n1,1,30\n2,2,40")


def test_rival_files_of_demand_are_named_as_such(tmp_path):
    year = "hour,Total\n1,30\n2,40"
    case = folder_of(tmp_path, load_2025=year, load_2030=year)
    assert "Several columns are called Total. Give only one" in " ".join(case.not_kept)
