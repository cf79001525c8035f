import csv
import json

import pytest
from pytest import approx

from nedpf.cli import main
from tests.support import sheets_in


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fleet.csv").write_text("name,p_max,b\nCoal,100,10\nGas,50,30\n")
    (tmp_path / "load.csv").write_text("hour,demand\n1,80\n2,120\n")
    return tmp_path


def run(capsys, command):
    code = main([*command.split(), "--json"])
    return code, json.loads(capsys.readouterr().out)


def test_a_schedule_gets_its_optimum_and_excess(files, capsys):
    (files / "day.csv").write_text("hour,Gas,Coal\n2,20,100\n1,10,70\n")
    code, found = run(capsys, "check fleet.csv day.csv load.csv")
    assert (code, found["broken"], found["cost"], found["excess"]) == (0, [], 2600, 200)
    assert found["optimum"] == {"status": "optimal", "cost": 2400, "lower_bound": approx(2400)}
    assert main(["check", "fleet.csv", "day.csv", "load.csv"]) == 0
    assert "Excess over the optimum     +200.00 $" in capsys.readouterr().out


def test_one_period_gets_them_too(files, capsys):
    (files / "now.csv").write_text("70,10")
    code, found = run(capsys, "check fleet.csv now.csv --demand 80")
    assert (code, found["cost"], found["excess"]) == (0, 1000, 200)
    assert run(capsys, "check fleet.csv now.csv --demand 90")[0] == 3


def test_every_fault_is_written(files, capsys):
    (files / "long.csv").write_text("demand\n" + "120\n" * 60)
    (files / "day.csv").write_text("Coal,Gas\n" + "120,0\n" * 60)
    code, found = run(capsys, "check fleet.csv day.csv long.csv --out f.csv --out f.xlsx")
    rows = list(csv.reader((files / "f.csv").read_text().splitlines()))
    assert (code, len(found["faults"]), len(rows)) == (3, 60, 61)
    assert rows[-1] == ["60", "Coal", "Coal is at 120 MW, outside 0 to 100 MW"]
    assert sheets_in("f.xlsx")["Faults"] == rows


@pytest.mark.parametrize("out", ["own.csv", "own.xlsx"])
@pytest.mark.parametrize(
    ("command", "arguments"),
    [
        ("solve", "--demand 170 --lost-load 1000 --reserve 5"),
        ("profile", "load.csv --lost-load 20 --periods 2-2"),
        ("profile", "load.csv --allow-off --reserve 25"),
    ],
)
def test_our_own_file_passes(command, arguments, out, capsys):
    _, own = run(capsys, f"{command} fleet.csv {arguments} --out {out}")
    code, found = run(capsys, f"check fleet.csv {out} {arguments}")
    assert (code, found["cost"]) == (0, approx(own.get("total_cost") or own["cost"]))


def test_a_unit_that_pays_to_idle_for_its_reserve_passes_in_one_period(files, capsys):
    (files / "fleet.csv").write_text("name,p_max,b,c\nCoal,100,10,0\nGas,50,30,7\n")
    (files / "now.csv").write_text("100,0")
    code, found = run(capsys, "check fleet.csv now.csv --demand 100 --allow-off --reserve 20")
    assert (code, found["cost"], found["excess"]) == (0, 1007, 0)


def test_a_case_with_its_own_profile_takes_either_kind(files, capsys):
    case = "fleet.csv --with load.csv"
    (files / "day.csv").write_text("Coal,Gas\n80,0\n100,20\n")
    (files / "now.csv").write_text("name,p_mw\nCoal,100\nGas,20\n")
    (files / "odd.csv").write_text("1,2,3,4,5")
    assert "periods" in run(capsys, f"check {case} day.csv")[1]
    assert "units" in run(capsys, f"check {case} now.csv --demand 120")[1]
    assert main(f"check {case} odd.csv".split()) == 2
    assert "As one period" in capsys.readouterr().err


@pytest.mark.parametrize("more", ["load.csv --demand 80", "load.csv --out day.csv"])
def test_a_bad_request_ends_with_2(files, more):
    (files / "day.csv").write_text("Coal,Gas\n80,0\n100,20\n")
    assert main(f"check fleet.csv day.csv {more}".split()) == 2
