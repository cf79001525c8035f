"""Interface limits: by hand, against a plain LP, and as MATPOWER's own test expects them."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import nedpf
from nedpf.io.cells.source import Source
from nedpf.io.fleet.reader import Answers
from nedpf.io.parts.reader import read_parts
from nedpf.reports.headlines import remarks
from nedpf.reports.json_documents import result_document
from nedpf.studies import check_dispatch
from nedpf.studies.study import Study
from nedpf.studies.study_file import read_study, study_json
from nedpf.studies.uploads import study_from_files
from tests.horizon.windowing import roll_by
from tests.support import MATPOWER

UNITS = "name,p_max,b,bus\nAsh,300,10,1\nBeech,300,25,2\nCedar,300,60,3\n"
LINES = "name,from,to,x,rating\nNorth,1,2,0.1,120\nEast,2,3,0.1,120\nWest,3,1,0.1,120\n"
BUSES = "bus,p_mw\n1,0\n2,0\n3,200\n"
HEADER = "interface,lines,min_mw,max_mw\n"


def files(**texts):
    return [Source(f"{name}.csv", text.encode()) for name, text in texts.items()]


def corridor(rows="Export,North;-West,,90", units=UNITS):
    given = files(units=units, lines=LINES, buses=BUSES, limits=HEADER + rows)
    return replace(read_parts(given, Answers()).case, line_limits=True)


@pytest.mark.parametrize(
    "rows",
    [
        "Export,North;-West,,90",
        "Export,1; -3,,90",
        "Loop,1;2;3,0,0\nExport,1;-3,,90",
        "Export,-1;+3,-90,",
    ],
)
def test_an_interface_holds_back_the_cheap_unit_and_has_its_price(rows):
    result = nedpf.solve(corridor(rows))
    interface = result_document(result)["interfaces"][-1]
    assert (result.status, result.cost) == ("optimal", approx(90 * 10 + 110 * 25))
    assert (abs(interface["flow_mw"]), interface["shadow_price"]) == approx((90, 25 - 10))
    assert result.congestion.cost == approx(3650 - 2000)
    assert "interface Export" in remarks(result)


def test_matpowers_own_test_is_matched():
    case = nedpf.load_case(MATPOWER.parent / "lib" / "t" / "t_case30_userfcns.m")
    result = nedpf.solve(case, line_limits=True)
    interfaces = nedpf.tables(result)["interfaces"]
    assert result.cost == approx(565.5976, abs=1e-4)
    assert interfaces["flow_mw"].tolist() == approx([-15, 20], abs=1e-4)
    assert interfaces["shadow_price"].tolist() == approx([0.048427, 0.132573], abs=1e-5)


def plain_cost(demand_mw, signs, lowest_mw, highest_mw):
    """The triangle's flows by hand: a MW goes two thirds by the short way."""
    flows = np.array([[1, -1, 0], [1, 2, 0], [-2, -1, 0]]) / 3
    rows = np.vstack([flows, -flows, signs @ flows, -signs @ flows])
    most = [120] * 6 + [highest_mw, -lowest_mw]
    found = linprog([10, 25, 60], rows, most, [[1, 1, 1]], [demand_mw], (0, 300))
    return found.fun if found.success else np.nan


@pytest.mark.parametrize("seed", range(8))
def test_a_profile_matches_a_plain_program_and_says_what_cannot_be_met(seed):
    rng = np.random.default_rng(seed)
    signs = rng.permutation([1, *rng.choice([-1, 0, 1], 2)])
    lowest_mw, highest_mw = sorted(rng.choice([-120, -60, -20, 0, 20, 60, 120], 2))
    lines = ";".join(f"{sign * (k + 1)}" for k, sign in enumerate(signs) if sign)
    demands_mw = [0, 30, 60, 120, 180, 360, 420, *rng.uniform(0, 500, 4)]
    run = nedpf.solve_profile(corridor(f"Any,{lines},{lowest_mw},{highest_mw}"), demands_mw)
    expected = [plain_cost(mw, signs, lowest_mw, highest_mw) for mw in demands_mw]
    assert run.cost.tolist() == approx(expected, abs=1e-3, nan_ok=True)


@pytest.mark.parametrize("window", [None, 2])
def test_it_holds_under_commitment_with_flows_and_prices_by_period(window, monkeypatch):
    if window:
        roll_by(monkeypatch, window, 1)
    units = "name,p_min,p_max,b,bus,start_cost,initial_hours\n"
    units += "Ash,10,300,10,1,0,5\nBeech,20,300,25,2,100,-5\nCedar,0,300,60,3,0,5\n"
    run = nedpf.solve_profile(corridor(units=units), [80, 200, 200, 80, 80], allow_off=True)
    (interface,) = result_document(run)["interfaces"]
    assert run.total_cost == approx(3 * 800 + 2 * 3650 + 100)
    assert interface["flow_mw"] == approx([80, 90, 90, 80, 80])
    assert interface["shadow_price"] == approx([0, 15, 15, 0, 0], abs=1e-4)


def test_one_that_cannot_be_kept_is_named():
    with pytest.raises(nedpf.InfeasibleError, match="Export by 10 MW"):
        nedpf.solve(corridor("Export,North;-West,60,"), 50)


def test_a_check_finds_it_broken():
    (fault,) = check_dispatch(corridor(), [100, 100, 0]).broken
    assert "interface limits by 10 MW" in fault


def test_it_is_named_when_it_is_left_out():
    result = nedpf.solve(corridor(), line_limits=False)
    assert result.cost == approx(2000)
    assert any("Export" in sentence for sentence in result.not_kept)


def test_it_is_saved_and_follows_its_lines_through_uploads():
    saved = study_json(Study.of(corridor()))
    study = read_study(Source("study.json", saved.encode()))
    assert json.loads(study_json(study)) == json.loads(saved)
    header, *rows = LINES.splitlines()
    turned = files(lines="\n".join([header, *reversed(rows)]))
    assert nedpf.solve(study_from_files(turned, Answers(), study).study.case).cost == approx(3650)
    wider = study_from_files(files(new=f"{HEADER}Export,1;-3,,100"), Answers(), study).study
    assert nedpf.solve(wider.case).cost == approx(3500)
    renamed = study_from_files(files(lines=LINES.replace("West", "W")), Answers(), study).study
    assert any("interfaces are left out" in sentence for sentence in renamed.case.not_kept)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Export,North;South,,90", "has South"),
        ("Export,4,,90", "has 4"),
        ("Export,North;-1,,90", "a line twice"),
        ("Export,,,90", "no lines"),
        ("Export,North,90,80", "minimum above"),
        ("Export,North,,9O", "9O"),
        ("Export,North,,90\nExport,East,,90", "a name of its own"),
    ],
)
def test_a_faulty_table_is_refused(rows, words):
    with pytest.raises(nedpf.InputError, match=words):
        corridor(rows)
