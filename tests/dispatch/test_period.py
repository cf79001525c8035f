"""One period of a case that has its own profile."""

import json
from dataclasses import replace

import pytest
from pytest import approx

import nedpf
from nedpf.cli import main
from nedpf.io.cells.source import Source
from nedpf.io.fleet.reader import Answers
from nedpf.reports.catalogue import csv_table
from nedpf.studies import (
    Scenario,
    check_dispatch,
    compare,
    compare_methods,
    screen_outages,
    sweep_carbon,
    sweep_demand,
)
from nedpf.studies.study import Study
from nedpf.studies.study_file.reader import study_from
from nedpf.studies.study_file.writer import study_json
from nedpf.studies.uploads import study_from_files

UNITS = "name,bus,p_max,b,co2\nWind,1,100,0,0\nCoal,1,100,10,1\nGas,2,200,30,0.5\n"
HOURS = (
    "time,demand,Wind,Gas (price)\n2027-01-04 23:00,90,80,30\n2027-01-05 00:00,150,20,40\n"
    "2027-01-05 01:00,120,60,50\n"
)
RICH = (
    "hour,bus 1,bus 2,reserve,Wind,Coal (min),Gas (price)\n"
    "1,10,80,0,80,30,30\n2,100,50,230,20,0,5\n3,20,100,50,60,10,50\n"
)


def folder_of(tmp_path, **tables):
    for stem, text in ({"units": UNITS, "series": HOURS} | tables).items():
        (tmp_path / f"{stem}.csv").write_text(text)
    return tmp_path


@pytest.fixture
def case(tmp_path):
    return nedpf.load_case(folder_of(tmp_path))


def test_a_case_with_no_demand_is_at_its_peak(case):
    result = nedpf.solve(case)
    assert (result.cost, result.not_kept) == (approx(100 * 10 + 30 * 40), ())
    assert "period 2 of 3 (2027-01-05 00:00)" in result.notes[0]


@pytest.mark.parametrize("line_limits", [False, True])
def test_each_period_costs_what_it_does_in_a_run_that_links_none(tmp_path, line_limits):
    lines = "from,to,x,rating\n1,2,0.1,60\n"
    case = nedpf.load_case(folder_of(tmp_path, series=RICH, lines=lines))
    run = nedpf.solve_profile(case, ramps=False, line_limits=line_limits, lost_load=500)
    options = {"line_limits": line_limits, "lost_load": 500}
    costs = [nedpf.solve(case, period=k, **options).cost for k in (1, 2, 3)]
    assert costs == approx(run.cost.tolist())
    assert costs[0] == approx(30 * 10 + 20 * 30 * line_limits)


def test_a_demand_or_a_reserve_that_is_given_wins(tmp_path):
    case = nedpf.load_case(folder_of(tmp_path, series=RICH))
    with pytest.raises(nedpf.InfeasibleError):
        nedpf.solve(case, period=2)
    assert nedpf.solve(case, 100, period=2, reserve_mw=0).cost == approx(80 * 5)


def test_a_date_is_its_peak_and_none_is_the_fleet_as_it_stands(case):
    assert nedpf.solve(case, period="2027-01-04").cost == approx(100)
    plain = nedpf.solve(case, period="none")
    assert (plain.cost, "not applied to Wind" in plain.not_kept[0]) == (approx(500), True)


def test_a_case_with_no_profile_has_no_period():
    with pytest.raises(nedpf.InputError, match="no profile of its own"):
        nedpf.solve(nedpf.load_case("ieee-9"), period=3)


def test_a_price_takers_period_sums_to_its_total(tmp_path):
    case = nedpf.load_case(folder_of(tmp_path, series="hour,LMP\n1,5\n2,20\n"))
    result = nedpf.solve(case, period=2)
    assert (result.cost, csv_table(result)["cost"].sum()) == approx((-3000, -3000))


def test_previous_outputs_hold_only_the_first_period(tmp_path):
    units = "name,p_max,b,p_prev,ramp_up\nWind,100,0,,\nCoal,100,10,0,5\nGas,200,30,,\n"
    case = nedpf.load_case(folder_of(tmp_path, units=units))
    assert nedpf.solve(case).p_mw == approx([80, 5, 5], abs=1e-4)
    later = nedpf.solve(case, period=3)
    assert (later.cost, "p_prev" in later.not_kept[0]) == (approx(600), True)


def test_a_results_case_is_still_the_whole_case(case):
    own = nedpf.solve(case).case
    assert nedpf.solve(own, period=1).cost == approx(100)
    assert nedpf.solve_profile(own).total_cost == approx(100 + 2200 + 600)
    base, _ = compare(own, [Scenario("Same")], profile=case.profile)
    assert base.result.total_cost == approx(2900)


@pytest.mark.parametrize("is_solved", [False, True])
def test_studies_are_of_the_period(case, is_solved):
    case = nedpf.solve(case).case if is_solved else case
    sweep = sweep_demand(case, 2)
    assert (sweep.demand_mw[-1], sweep.cost[-1]) == approx((320, 1000 + 8000))
    outages = screen_outages(case)
    assert outages.added_cost[outages.units.tolist().index(0)] == approx(20 * 40)
    assert sweep_carbon(case).cost[0] == approx(2200)
    assert compare_methods(case, ["hooke-jeeves"]).optimum.cost == approx(2200)
    assert "above its maximum of 20 MW" in check_dispatch(case, [50, 100, 0]).broken[0]
    scenarios = [
        Scenario("Twice", resize={"Wind": 2}),
        Scenario("Half", derate_percent={"Wind": 50}),
        Scenario("Dear", unit_cost_percent={"Gas": 50}),
        Scenario("More", demand_percent=10),
        Scenario("Hidden", values={"Gas": {"b": 1}}),
    ]
    outcomes = compare(case, scenarios)
    assert [each.result.cost for each in outcomes] == approx([2200, 1400, 2600, 2800, 2800, 2200])
    assert "changes nothing" in outcomes[-1].result.not_kept[0]


def test_the_command_says_which_period_and_takes_another(tmp_path, capsys):
    def answer(*more):
        assert main(["solve", str(folder_of(tmp_path)), "--json", *more]) == 0
        found = json.loads(capsys.readouterr().out)
        return found["period"], found["cost"]

    assert answer() == ("2027-01-05 00:00", approx(2200))
    assert answer("--period", "2027-01-05T01:00") == ("2027-01-05 01:00", approx(600))


def test_check_and_methods_take_a_period_too(tmp_path, capsys):
    outputs = tmp_path / "outputs.csv"
    outputs.write_text("name,MW\nWind,60\nCoal,60\nGas,0\n")
    (tmp_path / "case").mkdir()
    given = [str(folder_of(tmp_path / "case")), "--period", "3", "--json"]
    for command in (["check", *given, str(outputs)], ["methods", *given, "--method=hooke-jeeves"]):
        assert main(command) == 0
        assert json.loads(capsys.readouterr().out)["optimum"]["cost"] == approx(600)
    assert main(["check", *given, str(outputs), "--periods", "1..2"]) == 2


def test_a_study_keeps_its_period_even_outside_those_of_its_time_series(case, tmp_path):
    study = Study.of(case).with_period(2).with_case(demand_mw=100.0)
    study = study.with_profile_choice(periods=(1, 1))
    path = tmp_path / "study.json"
    path.write_text(study_json(study))
    assert nedpf.solve(nedpf.load_case(path)).cost == approx(400)
    again = study_from(json.loads(path.read_text()))
    assert (again.case.period, again.demand_mw, again.default_demand_mw) == (2, 100, 120)
    assert (again.reset().case.period, again.reset().demand_mw) == (1, 150)
    with pytest.raises(nedpf.InputError, match="damaged"):
        study_from(json.loads(path.read_text()) | {"period": 4})


def test_the_period_follows_uploads(case):
    def cost_after(study, **files):
        sources = [Source(f"{stem}.csv", text.encode()) for stem, text in files.items()]
        study = study_from_files(sources, Answers(), study).study
        assert study_from(json.loads(study_json(study))).case.period == study.case.period
        return nedpf.solve(study.case).cost

    study = Study.of(replace(case, name="north")).with_period(2)
    calm = HOURS.replace("120,60", "110,30")
    assert cost_after(study, units=UNITS.replace("100,10", "100,11")) == approx(660)
    assert cost_after(study, series=calm) == approx(800)
    assert cost_after(study, units=UNITS, series=calm) == approx(800)
    assert cost_after(study, series="hour,demand,Wind\n1,60,0\n2,125,100\n") == approx(250)
