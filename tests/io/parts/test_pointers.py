"""RTS-GMLC's folders, in small."""

import shutil

import pytest
from pytest import approx

import nedpf
from tests.support import FAULTS

HOURS = "Year,Month,Day,Period,{}\n2020,1,1,1,{}\n2020,1,1,2,{}\n"
ROOFS = "../timeseries_data_files/ROOFS/DAY_AHEAD_roofs.csv"


def test_the_pointers_are_no_table_of_units():
    assert nedpf.solve(nedpf.load_case(FAULTS / "rts_pointers"), 150).cost == approx(5500)


@pytest.fixture
def source_data(tmp_path):
    folder = shutil.copytree(FAULTS / "rts_pointers", tmp_path / "SourceData")
    files = {
        "timeseries_data_files/Roofs/DAY_AHEAD_roofs.csv": HOURS.format("7_RTPV_1", 30, 10),
        "timeseries_data_files/Roofs/REAL_TIME_roofs.csv": HOURS.format("7_RTPV_1", 1, 2),
        "timeseries_data_files/Load/DAY_AHEAD_load.csv": HOURS.format("demand", 100, 100),
        "private/DAY_AHEAD_load.csv": HOURS.format("demand", 5, 5),
        "SourceData/fits/others.csv": "unit,load_min,load_max,a2,a1,a0\n1001,20,50,0.1,2,3",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    # Gas is paid to run, so only the pointers keep the roofs from being curtailed.
    gen = folder / "gen.csv"
    gen.write_text(gen.read_text().replace("10000,10000,0", "10000,10000,-60"))
    return folder


def with_pointers(folder, *rows):
    rows = (
        "Area,1,MW Load,100,../timeseries_data_files/Load/DAY_AHEAD_load.csv",
        "Area,2,MW Load,100,../private/DAY_AHEAD_load.csv",
        f"Generator,7_RTPV_1,PMax MW,40,{ROOFS}",
        *rows,
    )
    header = "Simulation,Category,Object,Parameter,Scaling Factor,Data File\n"
    text = header + "".join(f"DAY_AHEAD,{row}\n" for row in rows)
    (folder / "timeseries_pointers.csv").write_text(text)
    return nedpf.load_case(folder)


def test_a_unit_whose_minimum_points_at_its_series_is_not_curtailed(source_data):
    case = with_pointers(source_data, f"Generator,7_RTPV_1,PMin MW,40,{ROOFS}")
    assert case.fleet.names == ("7_CT_1", "7_RTPV_1")
    assert nedpf.solve_profile(case).p_mw.tolist() == [approx([70, 30]), approx([90, 10])]
    assert "private" not in " ".join((*case.notes, *case.not_kept))


def test_any_other_is(source_data):
    assert nedpf.solve_profile(with_pointers(source_data)).p_mw[:, 1] == approx([0, 0])


def test_a_minimum_with_a_series_of_its_own_is_named(source_data):
    case = with_pointers(source_data, "Generator,7_RTPV_1,PMin MW,40,least.csv")
    assert "The series of PMin MW is not applied to 7_RTPV_1." in case.not_kept


def test_their_columns_are_found_by_name(source_data):
    (source_data / "timeseries_pointers.csv").write_text(
        "Pointers\nOBJECT,SIMULATION,PARAMETER,DATA FILE,NOTE\n"
        "7_RTPV_1,DAY_AHEAD,PMax MW,a.csv,x\n7_RTPV_1,DAY_AHEAD,PMin MW,a.csv,x"
    )
    assert nedpf.load_case(source_data).fleet.must_run.tolist() == [False, True]
