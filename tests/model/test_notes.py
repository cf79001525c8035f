"""Notes are found by their codes, and shown by their weights."""

import json
from dataclasses import replace

import pytest

import nedpf
from nedpf.model import notes
from nedpf.model.notes import Note, as_note, with_code
from nedpf.studies.fleet_edits import fleet_rows, with_fleet_rows
from nedpf.studies.study import Study
from nedpf.studies.study_file.reader import study_from
from nedpf.studies.study_file.writer import study_json
from tests.support import EXAMPLES, read

UNITS = "name,p_max,b,lat,lng,co2\nCoal,100,10,51.5,7.2,1\nWind,50,,53.1,8.8,\n"


def marks(sentences):
    return [(str(note), vars(note)) for note in map(as_note, sentences)]


def codes(sentences):
    return [as_note(each).code for each in sentences]


def test_what_can_change_the_answer_comes_first_and_coordinates_last():
    case = read(UNITS)
    case = replace(case, not_kept=("Something else.", *case.not_kept))
    for result in (
        nedpf.solve(case, 80, carbon_price=5),
        nedpf.solve_profile(case, [80, 90], carbon_price=5),
    ):
        assert codes(result.not_kept) == [notes.FREE_UNITS, "", ""]
        assert codes(result.notes)[-2:] == ["", notes.UNUSED_COLUMNS]
    assert codes(Study.of(case).assumed_or_left_out)[-2:] == ["", notes.UNUSED_COLUMNS]


def test_the_coordinates_of_buses_cannot_change_the_answer(tmp_path):
    header, *rows = (EXAMPLES / "areas_buses.csv").read_text().splitlines()
    buses = tmp_path / "buses.csv"
    buses.write_text("\n".join([f"{header},lat,lng,quota", *(f"{r},33.4,-113.8,7" for r in rows)]))
    case = nedpf.load_case([EXAMPLES / "areas.csv", EXAMPLES / "areas_lines.csv", buses])
    (left_out,) = case.not_kept
    assert ("quota" in left_out, "lng" in left_out) == (True, False)
    assert (case.notes[-1].code, "lng" in case.notes[-1]) == (notes.UNUSED_COLUMNS, True)


def test_a_study_keeps_the_marks_of_its_notes_and_its_profiles():
    own = {"notes": ("Plain.", Note("A.", "a", -1, "units")), "not_kept": (Note("B.", "b", 1),)}
    case = nedpf.load_case("illustrative-12")
    case = replace(case, profile=replace(case.profile, **own), **own)
    again = study_from(json.loads(study_json(Study.of(case)))).case
    for holder in (again, again.profile):
        assert marks(holder.notes) == marks(own["notes"])
        assert marks(holder.not_kept) == marks(own["not_kept"])


@pytest.mark.parametrize("version", [3, 4])
def test_a_saved_note_on_free_units_goes_when_they_are_given_a_cost(version):
    saved = json.loads(study_json(Study.of(read(UNITS)))) | {"version": version}
    if version == 3:
        del saved["note_marks"]
        saved["not_kept"] = ["No cost data for Wind: taken as free."]
    else:
        saved["not_kept"] = ["In any other words."]
    study = study_from(saved)
    assert with_code(notes.FREE_UNITS, study.case.not_kept) == saved["not_kept"]
    columns, units = fleet_rows(study)
    assert with_fleet_rows(study, columns | {"b": [10.0, 2.0]}, units)[0].case.not_kept == ()


def test_a_folders_unreadable_series_is_named_when_its_profile_is_asked_for(tmp_path):
    (tmp_path / "units.csv").write_text(UNITS)
    (tmp_path / "load.csv").write_text("hour,demand\n1,80\n2,oops\n3,70\n")
    case = nedpf.load_case(tmp_path)
    (reason,) = with_code(notes.UNREAD_SERIES, case.not_kept)
    with pytest.raises(nedpf.InputError) as refusal:
        nedpf.solve_profile(case)
    assert reason in str(refusal.value)
