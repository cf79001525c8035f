"""A secure dispatch on the command line, in workbooks and in study files."""

import json
from dataclasses import replace

from pytest import approx

from nedpf.cli import main
from nedpf.io.cells.source import Source
from nedpf.studies.study import Study
from nedpf.studies.study_file import read_study, study_json
from tests.dispatch.test_secure import TWO_LINES
from tests.support import PGLIB, sheets_in

PJM = str(PGLIB / "pglib_opf_case5_pjm.m")
SECURITY_COST = 22869.596 - 17479.8969


def test_one_period(capsys, tmp_path):
    assert main(["solve", PJM, "--secure", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["security_cost"] == approx(SECURITY_COST)
    assert document["skipped_outages"] == []
    pairs = [(each["outage"], each["line"]) for each in document["binding_outages"]]
    assert pairs == [(2, 6), (3, 6)]
    main(["solve", PJM, "--secure", "--out", str(tmp_path / "out.xlsx")])
    text = capsys.readouterr().out
    assert "Cost of security 5,389.70 $/h" in " ".join(text.split())
    assert "Line out" in text
    book = sheets_in(tmp_path / "out.xlsx")
    assert book["Binding outages"][1][:4] == [2, 1, 4, 6]


def test_a_profile(capsys, tmp_path):
    (tmp_path / "day.csv").write_text("hour,demand\n1,100\n2,1000\n")
    out = tmp_path / "out.json"
    assert main(["profile", PJM, str(tmp_path / "day.csv"), "--secure", "--out", str(out)]) == 0
    assert "Cost of security 5,389.70 $" in " ".join(capsys.readouterr().out.split())
    assert [each["period"] for each in json.loads(out.read_text())["binding_outages"]] == [2, 2]


def test_a_study_keeps_security_and_emergency_ratings():
    text = study_json(Study.of(replace(TWO_LINES, secure=True)))
    case = read_study(Source("study.json", text.encode())).case
    assert case.secure
    assert case.network.emergency_rating_mw.tolist() == [80, 70, 50]
