import json

import pytest
from pytest import approx

import nedpf
from nedpf.cli import main
from nedpf.io.cells.no_bearing import unused_columns
from nedpf.io.cells.source import Source
from nedpf.reports.workbooks import result_workbook
from nedpf.studies import Scenario, compare
from nedpf.studies.study import Study
from nedpf.studies.study_file import read_study, study_json
from tests.support import ROOT, read, sheets_in

FAULTS = ROOT / "tests" / "faults"
RAMPS = (FAULTS / "ramps.m").read_text()
NAMED = RAMPS + "mpc.gen_name = {'Alder' 'CT'; 'Birch' 'ST'};"


def left_out(case, **options):
    return " ".join(nedpf.solve(case, 100, **options).not_kept)


def test_a_plain_fleet_leaves_nothing_out():
    assert nedpf.solve(nedpf.load_case("wood-3")).not_kept == ()


def test_line_limits_are_listed_until_they_are_kept():
    case = nedpf.load_case(FAULTS / "angle.m")
    assert "ratings of 1 line and the angle limits of 1 line" in left_out(case)
    assert left_out(case, line_limits=True) == "Voltage and reactive limits are not enforced."


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("mpc.gencost(2, STARTUP) = 5;", "Start costs and minimum up and down times are not"),
        ("mpc.gencost(1, SHUTDOWN) = 5;", "Stop costs are not applied (G1)"),
        ("mpc.gen(1, RAMP_30) = 0;", "no RAMP_30 for G1"),
        ("mpc.gen(2, PC2) = 50;", "capability curves"),
        ("mpc.reserves.req = 25;", "The table of reserves is left out: Zone 1"),
        ("mpc.if.map = [1 1]; mpc.if.lims = [1 -10 10];", "Interface"),
        ("mpc.A = [1 0 0 0];", "linear constraints"),
        ("mpc.dcline = [1 2 1 0 0 0 0 1 1 0 60 0 0 0 0 0 0];", "DC lines"),
    ],
)
def test_what_a_matpower_case_adds_is_listed(statement, words):
    assert words in left_out(read(RAMPS + statement, "case.m"))
    assert words not in left_out(read(RAMPS, "case.m"))


@pytest.mark.parametrize(
    "header",
    [
        "Shutdown Heat (MMBtu)",
        "start fuel",
        "Energy (MWh)",
        "round trip",
        "committable",
    ],
)
def test_a_column_that_matters_is_listed_unless_it_is_empty(header):
    case = read(f"name,p_max,b,{header},Owner\nA,200,10,4,Us")
    assert (header in left_out(case), case.notes[-1]) == (True, *unused_columns(["Owner"]))
    assert left_out(read(f"name,p_max,b,{header}\nA,200,10,0")) == ""


def test_a_matpower_start_cost_is_read():
    assert read(RAMPS + "mpc.gencost(2, STARTUP) = 5;", "case.m").fleet.start_cost[1] == 5


def test_matpower_ramps_and_reserve_caps_are_applied():
    case = read(RAMPS, "case.m")
    assert nedpf.solve_profile(case, [100, 200, 200]).total_cost == approx(14000)
    assert nedpf.solve_profile(case, [100, 200], step_h=0.5).p_mw[:, 0] == approx([100, 120])
    assert "Ramps" in nedpf.solve_profile(case, [100, 200], ramps=False).not_kept[0]
    with pytest.raises(nedpf.InfeasibleError, match="at most 40 of the 50 MW"):
        nedpf.solve(case, reserve_mw=50)


@pytest.mark.parametrize("name", ["G1", "Alder"])
def test_a_unit_answers_to_its_number_and_its_gen_name(name):
    case = read(NAMED, "case.m")
    assert (case.fleet.names, case.fleet.alias) == (("G1", "G2"), ("Alder", "Birch"))
    scenarios = [Scenario("Out", out=[name]), Scenario("Dear", unit_cost_percent={name: 50})]
    assert [o.result.cost for o in compare(case, scenarios)] == approx([2000, 7000, 3000])
    assert nedpf.solve_profile(case, [100], available_mw={name: [40]}).total_cost == approx(5000)


def test_a_study_keeps_aliases_angle_limits_and_what_is_left_out():
    text = NAMED + "mpc.branch(1, ANGMAX) = 2; mpc.gencost(2, SHUTDOWN) = 5;"
    saved = study_json(Study.of(read(text, "case.m")))
    case = read_study(Source("study.json", saved.encode())).reset().case
    assert (case.fleet.alias[1], case.network.branches["angle_max_deg"][0]) == ("Birch", 2)
    assert "Stop costs" in left_out(case)


def test_it_stands_beside_the_status_everywhere(capsys):
    case = nedpf.load_case(FAULTS / "ramps.m")
    for arguments in (["solve"], ["profile", str(FAULTS / "ramps_load.csv")]):
        arguments.insert(1, str(FAULTS / "ramps.m"))
        main(arguments)
        lines = capsys.readouterr().out.splitlines()
        verdict = next(k for k, line in enumerate(lines) if line.startswith("Proved optimal"))
        assert "with every unit on" in lines[verdict]
        assert lines[verdict + 1].startswith("Not modelled: Voltage")
        main([*arguments, "--json"])
        document = json.loads(capsys.readouterr().out)
        assert (document["status"], len(document["not_kept"])) == ("optimal", 1)
        assert document["lower_bound"] == approx(document.get("cost") or document["total_cost"])
    books = result_workbook(nedpf.solve(case)), result_workbook(nedpf.solve_profile(case, [100]))
    for book in books:
        rows = next(iter(sheets_in(book).values()))
        assert rows[4] == ["Not kept", "Voltage and reactive limits are not enforced."]


def test_a_reserve_on_a_network_says_that_it_may_be_out_of_reach():
    case = nedpf.load_case("ieee-9")
    sentence = "Reserve is not checked against islands and lines."
    assert sentence in nedpf.solve(case, line_limits=True, reserve_mw=10).not_kept
    assert sentence not in nedpf.solve(case, line_limits=True).not_kept
