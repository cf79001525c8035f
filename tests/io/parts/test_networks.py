"""A network beside a table of units."""

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.charts.network import ranked_buses
from nedpf.io.cells.source import Source
from nedpf.reports.json_documents import result_document
from nedpf.studies.study import Study
from nedpf.studies.study_file import read_study, study_json
from tests.support import EXAMPLES, FAULTS, SAMPLES

UNITS, LINES, BUSES, HOURS = (
    EXAMPLES / f"areas{k}.csv" for k in ("", "_lines", "_buses", "_hours")
)


def changed(folder, path, old, new):
    copy = folder / path.name
    copy.write_text(path.read_text().replace(old, new))
    return copy


def test_files_take_their_roles_in_any_order():
    case = nedpf.load_case([HOURS, BUSES, LINES, UNITS])
    assert (case.name, case.demand_mw, case.not_kept) == ("areas", 200, ())
    assert nedpf.solve_profile(case, line_limits=True).total_cost == approx(8700)
    assert nedpf.solve(case, line_limits=True).cost == approx(4000)
    assert nedpf.power_flow(case).losses_mw == approx(0, abs=1e-6)


def test_a_matpower_file_lends_its_network_and_its_load():
    case = nedpf.load_case([UNITS, SAMPLES / "triangle.m"])
    own = nedpf.load_case(SAMPLES / "triangle.m")
    assert (case.fleet.names, case.demand_mw) == (("Alder", "Birch"), own.demand_mw)
    assert np.array_equal(case.network.branches, own.network.branches)


def test_other_headers_and_units_are_read_and_the_rest_is_named(tmp_path):
    headers = "From Bus,To Bus,X (%),Rating (kW),Length\n1,3,10,500,7\n"
    (lines := tmp_path / "lines.csv").write_text(headers)
    case = nedpf.load_case([UNITS, lines])
    assert case.network.branches[["x_pu", "rating_mw"]].tolist() == [(0.1, 0.5)]
    assert case.not_kept == ("These columns of the lines are not used: Length.",)


@pytest.mark.parametrize(
    ("path", "old", "new", "words"),
    [
        (LINES, "x_pu", "x (ohm/km)", "needs the column x_pu"),
        (LINES, "1,3,0.1", "1,3.5,0.1", "Line 3, column to_bus: it must be a whole"),
        (LINES, "1,3,0.1", "1,3,", "Line 3, column x_pu: it is blank"),
        (LINES, "2,3,", "2,4,", "bus that does not exist: 3"),
        (BUSES, "3,2,75", "2,2,75", "used twice: 2"),
        (UNITS, "50,3", "50,9", "Birch: its bus is 9"),
        (HOURS, "area 2", "area 5", "load in area 5"),
        (HOURS, "area 2", "bus 8", "load at bus 8"),
        (HOURS, "area 2", "Area_1", "Two columns give the load of area 1"),
    ],
)
def test_what_does_not_fit_is_refused(tmp_path, path, old, new, words):
    files = [
        changed(tmp_path, f, old, new) if f == path else f for f in (UNITS, LINES, BUSES, HOURS)
    ]
    with pytest.raises(nedpf.InputError, match=words):
        nedpf.solve_profile(nedpf.load_case(files), line_limits=True)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ([UNITS, BUSES], "together with one of lines"),
        ([UNITS, LINES, SAMPLES / "triangle.m"], "each give the lines"),
        ([UNITS, EXAMPLES / "tie.csv"], "second table of units"),
        ([LINES, BUSES], "table of units"),
    ],
)
def test_files_that_make_no_case_are_refused(files, words):
    with pytest.raises(nedpf.InputError, match=words):
        nedpf.load_case(files)


def test_loads_by_area_on_a_network_without_areas_are_summed_and_flagged():
    run = nedpf.solve_profile(nedpf.load_case("ieee-9"), HOURS, line_limits=True)
    assert run.demand_mw.tolist() == [180, 180]
    assert any("it has no areas" in sentence for sentence in run.not_kept)


def test_buses_may_have_names_and_a_dc_line_between_them(tmp_path):
    files = {
        "units.csv": "name,p_max,b,bus\nAsh,200,10,North\nElm,200,50,<b>South</b>",
        "lines.csv": "from,to,x,rating\nNorth,<b>South</b>,0.1,30",
        "dc_lines.csv": "from,to,rating\n<b>South</b>,North,20",
        "buses.csv": "bus,load\nNorth,0\n<b>South</b>,100",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    case = nedpf.load_case(tmp_path)
    result = nedpf.solve(case, line_limits=True)
    assert result.cost == approx(50 * 10 + 50 * 50)
    assert [bus["bus"] for bus in result_document(result)["buses"]] == ["North", "<b>South</b>"]
    chart = ranked_buses(case.network, np.zeros(2), "Price")
    assert "<b>South" not in str(chart)
    saved = read_study(Source("study.json", study_json(Study.of(case)).encode())).case
    assert saved.network.branch_name(0) == "line 1 (bus North to <b>South</b>)"
    assert nedpf.solve(saved, line_limits=True).cost == approx(3000)


NAMED = [FAULTS / f"named{k}.csv" for k in ("", "_lines", "_buses")]


@pytest.mark.parametrize(
    "text",
    [
        "hour,North,South\n1,90,10\n2,10,90",
        "hour,SOUTH load (kW),Load at node north (kW)\n1,10000,90000\n2,90000,10000",
        "hour,Total,North,South,temperature\n1,100,90,10,3\n2,100,10,90,4",
        "hour,zone,MW\n1,North,90\n1,South,10\n1,Total,100\n2,North,10\n2,South,90\n2,Total,100",
    ],
)
@pytest.mark.parametrize("is_own", [False, True])
def test_a_load_that_is_called_after_a_bus_lies_there(tmp_path, text, is_own):
    (load := tmp_path / "load.csv").write_text(text)
    case = nedpf.load_case([*NAMED, load] if is_own else NAMED)
    run = nedpf.solve_profile(case, None if is_own else load, line_limits=True)
    assert (run.total_cost, run.profile.not_kept) == (approx(1000 + 50 * 10 + 50 * 50), ())


@pytest.mark.parametrize(
    "text",
    [
        "hour,bus,load\n1,North,90\n1,Suoth,10\n2,North,10\n2,Suoth,90",
        "hour,demand,bus North,bus Suoth\n1,100,90,10\n2,100,10,90",
    ],
)
def test_loads_that_find_no_place_are_whole_and_named(tmp_path, text):
    (load := tmp_path / "load.csv").write_text(text)
    run = nedpf.solve_profile(nedpf.load_case(NAMED), load, line_limits=True)
    assert (run.demand_mw.tolist(), "Suoth" in run.not_kept[0]) == ([100, 100], True)


def test_numbers_that_leave_out_a_loaded_bus_are_asked_about(tmp_path):
    (load := tmp_path / "load.csv").write_text("hour,1,2,3\n1,90,80,70")
    with pytest.raises(nedpf.InputError, match="--demand-column 1"):
        nedpf.solve_profile(nedpf.load_case("ieee-9"), load)


@pytest.mark.parametrize("south", ["South", "Total"])
def test_a_totals_row_is_no_bus_unless_a_line_ends_there(tmp_path, south):
    files = {
        "units.csv": "name,p_max,b,bus\nAsh,200,10,North",
        "buses.csv": f"bus,load\nNorth,10\n{south},20\nSum of loads,30",
        "lines.csv": f"from,to,x,rating\nNorth,{south},0.1,30\nSum,,,30",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    case = nedpf.load_case(tmp_path)
    assert (case.network.bus_labels.tolist(), case.demand_mw) == (["North", south], 30)
