import zipfile

import pytest

import nedpf
from nedpf.io.cells.source import Source
from nedpf.io.fleet.reader import Answers
from nedpf.studies.study import Study
from nedpf.studies.uploads import study_from_files

UNITS = "name,p_max,b\nCoal,100,10\nGas,100,30"
LOAD = "hour,demand\n1,50\n2,150"


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "north"
    (folder / "series").mkdir(parents=True)
    (folder / "series" / "load.csv").write_text(LOAD)
    return folder


@pytest.mark.parametrize(
    ("units", "more", "name"),
    [
        ("gen.csv", ["series/load.csv"], "north"),
        ("Generators.csv", [], "north"),
        ("units.csv", ["series"], "north"),
        ("units.csv", [], "units"),
        ("winter.csv", ["series"], "winter"),
    ],
)
def test_a_file_that_any_model_has_gives_way_to_its_folder(folder, monkeypatch, units, more, name):
    (folder / units).write_text(UNITS)
    monkeypatch.chdir(folder)
    assert nedpf.load_case([units, *more]).name == name


def test_a_folder_or_a_zip_gives_its_own_name(folder):
    (folder / "gen.csv").write_text(UNITS)
    with zipfile.ZipFile(folder.with_name("south.zip"), "w") as archive:
        archive.writestr("gen.csv", UNITS)
    names = [nedpf.load_case(each).name for each in (folder, folder.with_name("south.zip"))]
    assert names == ["north", "south"]


def uploaded(study, **files):
    sources = [Source(f"{stem}.csv", text.encode()) for stem, text in files.items()]
    return study_from_files(sources, Answers(), study).study


def test_loose_uploads_are_named_by_their_size_and_a_correction_keeps_the_name():
    study = uploaded(Study.of(nedpf.load_case("ieee-9")), gen=UNITS, load=LOAD)
    assert study.case.name == "2-unit system"
    corrected = uploaded(study.with_case(name="north"), gen=UNITS.replace("30", "35"))
    assert (corrected.case.name, corrected.case.fleet.curves.ranges["b"][1]) == ("north", 35)
