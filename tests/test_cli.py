import csv
import json
import shlex
import tomllib

import pytest
from pytest import approx

from nedpf.cli import main
from nedpf.io.cases import built_ins
from tests.support import MATPOWER, ROOT, SAMPLES, sheets_in


@pytest.fixture
def run(capsys):
    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return code, json.loads(out) if out and "--json" in arguments else out, err

    return run


def test_cases_lists_every_built_in(run):
    code, out, _ = run("cases")
    assert (code, [line.split()[0] for line in out.splitlines()[1:]]) == (0, list(built_ins()))


def test_the_flags_in_a_refusal_mend_it(run, tmp_path):
    path = tmp_path / "bare.m"
    path.write_text("units = [0.004 9 300 20 200\n0.006 10 250 20 150];")
    command = ("solve", path, "--demand", 230, "--method", "exact", "--json")
    code, _, err = run(*command)
    flags = shlex.split(err.rpartition("is: ")[2])
    assert (code, run(*command, *flags)[1]["cost"]) == (2, approx(2813.96))


def test_solve_has_its_promised_keys(run):
    code, answer, _ = run("solve", "ieee-30", "--json")
    keys = "status method cost lower_bound gap price demand_mw losses_mw stages evaluations"
    assert (code, {*keys.split(), "notes", "units"} - set(answer)) == (0, set())
    assert answer["units"][1] == {
        "name": "G2",
        "p_mw": approx(80),
        "cost": approx(131.2),
        "penalty_factor": 1,
        "state": "at maximum",
        "p_min": 20,
        "p_max": 80,
        "incremental_cost": approx(1.78),
    }


@pytest.mark.parametrize(
    ("arguments", "cost"),
    [
        (("ieee-30", "--demand", 420, "--method", "exact"), 1119.5736),
        (
            (
                "wood-3",
                "--losses",
                0,
                "--demand",
                550,
                "--allow-off",
                "--seed",
                3,
                "--time-limit",
                5,
            ),
            5142.35,
        ),
        (
            (
                ROOT / "data" / "wood-3.csv",
                "--demand",
                850,
                "--losses",
                ROOT / "data" / "wood-3.losses.csv",
            ),
            8344.5927,
        ),
        (("ieee-9", "--losses", "network"), 5309.3822),
        (
            (SAMPLES / "constant_first.csv", "--demand", 300, "--quadratic", "c", "--reserve", 50),
            6577.1812,
        ),
        ((SAMPLES / "triangle.m", "--line-limits", "--carbon-price", 5), 2100),
    ],
)
def test_options_reach_the_solver(run, arguments, cost):
    code, answer, _ = run("solve", *arguments, "--json")
    assert (code, answer["cost"]) == (0, approx(cost, abs=1e-3))
    assert f"{cost:,.2f} $/h" in run("solve", *arguments)[1]


def test_line_limits_add_the_buses(run):
    answer = run("solve", SAMPLES / "triangle.m", "--line-limits", "--json")[1]
    assert answer["buses"][2] == {
        "bus": 3,
        "price": approx(90),
        "energy_price": approx(10),
        "loss_price": 0,
        "congestion_price": approx(80),
    }
    assert answer["binding_lines"][0]["shadow_price"] == approx(120)


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (("solve", "missing.csv"), 2, "cannot be read"),
        (("solve", SAMPLES / "clean.csv"), 2, "--demand"),
        (("solve", SAMPLES / "two_faults.csv"), 2, "Line 3"),
        (("solve", "ieee-9", "--demand", "nan"), 2, "finite"),
        (("solve", "ieee-9", "--demand", 900), 3, "MW short"),
        (
            ("solve", SAMPLES / "clean.csv", "--demand", 300, "--out", SAMPLES / "clean.csv"),
            2,
            "overwrite",
        ),
        (("powerflow", "valve-3"), 2, "no network"),
        (("dashboard", "--port", 0), 2, "port"),
    ],
)
def test_no_answer_means_a_message_and_an_exit_code(run, arguments, code, words):
    outcome = run(*arguments)
    assert outcome[:2] == (code, "")
    assert words in outcome[2]


def test_a_broken_limit_is_printed_but_exits_3(run):
    code, answer, _ = run("solve", "ieee-30", "--demand", 420, "--method", "paper", "--json")
    assert (code, answer["status"], answer["lower_bound"], answer["gap"]) == (
        3,
        "limit-broken",
        None,
        None,
    )


def test_names_are_no_formulas_in_files(run, tmp_path):
    for name in ("out.csv", "out.xlsx"):
        run("solve", SAMPLES / "names_stay_text.csv", "--demand", 300, "--out", tmp_path / name)
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert (rows[0]["name"], sum(float(row["p_mw"]) for row in rows)) == ("'=1+1", approx(300))
    book = sheets_in(tmp_path / "out.xlsx")
    assert list(book) == ["Summary", "Results", "Inputs", "Settings"]
    assert [book[name][1][0] for name in ("Results", "Inputs")] == ["=1+1"] * 2


def test_a_profile_goes_on_past_an_infeasible_period(run, tmp_path):
    (tmp_path / "day.csv").write_text("time,demand\n00:00,315\n00:30,900\n")
    code, answer, err = run(
        "profile", "ieee-9", tmp_path / "day.csv", "--json", "--out", tmp_path / "day.xlsx"
    )
    assert (code, answer["total_cost"]) == (3, approx(5328.3336 / 2))
    assert [answer["periods"][1][key] for key in ("demand_mw", "status", "cost", "price")] == [
        900,
        "infeasible",
        None,
        None,
    ]
    assert "Period 00:30: The fleet is short by 84.64 MW." in err
    assert "1 of 2 periods" in run("profile", "ieee-9", tmp_path / "day.csv")[1]


def test_a_power_flow_needs_no_costs(run):
    code, answer, _ = run("powerflow", MATPOWER / "case4gs.m", "--method", "gauss-seidel", "--json")
    assert (code, answer["converged"]) == (0, True)
    assert list(answer["buses"][0])[:3] == ["bus", "vm_pu", "va_deg"]
    assert "4.6410 MW" in run("powerflow", "ieee-9")[1]


def test_a_power_flow_that_fails_gives_no_voltages(run, tmp_path):
    (tmp_path / "heavy.m").write_text(
        (SAMPLES / "triangle.m").read_text().replace("\t90\t", "\t9000\t")
    )
    code, answer, err = run("powerflow", tmp_path / "heavy.m", "--json")
    assert (code, answer["converged"], answer["buses"], "worst mismatch" in err) == (
        3,
        False,
        [],
        True,
    )


def test_an_option_that_is_not_given_keeps_the_cases_own(run):
    command = ("solve", "illustrative-12", "--method", "exact", "--json")
    own = run(*command)[1]["cost"]
    assert own == run(*command, "--allow-off")[1]["cost"]
    assert own < run(*command, "--no-allow-off", "--no-line-limits")[1]["cost"]


def test_profile_takes_the_cases_own_day_a_gap_and_a_share_of_reserve(run):
    command = ("profile", "kazarlis-10", "--periods", "1-3", "--json")
    own = run(*command)[1]["total_cost"]
    day = ROOT / "data" / "kazarlis-10.profile.csv"
    assert run(*command, "--reserve", "10%", day)[1]["total_cost"] == approx(own)
    assert run(*command, "--reserve", "0%", "--gap", "0.01%")[1]["total_cost"] < own
    code, _, err = run(*command, "--gap", 2)
    assert (code, "gap" in err) == (2, True)


def test_the_version_is_the_projects(capsys):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"nedpf {project['version']}\n"
