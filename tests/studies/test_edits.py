from dataclasses import replace

import numpy as np
import pytest

import nedpf
from nedpf.io.cells.source import Source
from nedpf.io.parts import roles
from nedpf.model.notes import NO_LOSSES, with_code
from nedpf.reports.tables import outcome_table
from nedpf.studies import Scenario, compare
from nedpf.studies.fleet_edits import fleet_rows, with_fleet_rows
from nedpf.studies.kept_tables import KeptTable
from nedpf.studies.line_edits import line_changes, line_rows, with_line_rows, without_line_edits
from nedpf.studies.profile_choice import Upload
from nedpf.studies.study import Study
from nedpf.studies.study_file import read_study, study_json
from nedpf.studies.unit_values import no_losses_note
from tests.support import SMALL, read


def edited(study, rows, **changes):
    """With the fleet's `rows`, where −1 is a copy of the last as a new row."""
    columns, units = fleet_rows(study)
    columns = {key: [values[row] for row in rows] for key, values in columns.items()}
    old_units = np.where(np.array(rows) < 0, -1, units[rows])
    return with_fleet_rows(study, columns | changes, old_units)[0]


def test_loss_coefficients_follow_their_units_whatever_their_names():
    study = edited(Study.of(nedpf.load_case("wood-3")), [2, 0, -1], name=["G1", "Other", "Ne"])
    assert study.case.losses.b.diagonal().tolist() == [1.2e-4, 3e-5, 0]
    assert study.built_in is None
    notes = edited(study, [0, 1, 2], name=["G1", "Other", "New"]).case.notes
    assert with_code(NO_LOSSES, notes) == [no_losses_note(["New"])]


def test_the_cases_profile_follows_its_units():
    case = edited(Study.of(nedpf.load_case("illustrative-12")), [10, 1]).case
    assert (case.fleet.names[0], case.profile.capped.tolist()) == ("Solar", [0])
    assert (case.profile.available_mw.max(), "MW of Wind" in case.notes[-1]) == (362, True)


def test_an_upload_follows_its_units():
    day = KeptTable(roles.SERIES, "day.csv", Source("day.csv", b"demand,Coal\n50,40"))
    upload = Upload.of([day], SMALL)
    assert edited(Study.of(SMALL).with_upload(upload), [2, 1, 0]).profile.capped.tolist() == [2]


def test_scenarios_follow_a_renamed_unit_and_are_not_valid_without_it():
    scenario = Scenario("Trip", out=["Oil"], derate_percent={"Gas": 50}, new_units=())
    study = edited(Study.of(SMALL).with_scenario(scenario), [0, 1, 2], name=["Coal", "Oil", "Gas"])
    assert study.scenarios == (replace(scenario, out=["Gas"], derate_percent={"Oil": 50}),)
    study = edited(study, [0, 1])
    assert outcome_table(compare(study.case, study.scenarios))["status"] == ["optimal", "not valid"]


def test_a_row_with_no_cost_is_unfinished_and_not_free():
    with pytest.raises(nedpf.InputError, match=r"Line 2 \(Oil\), column b: it is blank"):
        edited(Study.of(SMALL), [0, -1], b=[10, None])


def test_a_unit_that_is_given_a_cost_is_no_longer_called_free():
    study = Study.of(read("name,p_max,price\nWind,50,\nHydro,50,\nGas,50,40"))
    assert "Wind and Hydro" in study.case.not_kept[0]
    study = edited(study, [0, 1, 2], b=[0, 5, 40])
    assert "for Wind:" in study.case.not_kept[0]
    assert edited(study, [0, 1, 2], b=[1, 5, 40]).case.not_kept == ()


def with_line(study, line, **changes):
    columns, rows = line_rows(study)
    for key, value in changes.items():
        columns[key][line - 1] = value
    return with_line_rows(study, columns, rows)[0]


def test_edited_lines_keep_their_first_values_through_more_edits_and_a_save():
    study = with_line(Study.of(nedpf.load_case("ieee-9")), 3, rating_mw=70)
    study = with_line(with_line(study, 3, rating_mw=60), 5, in_service=False)
    study = read_study(Source("s.json", study_json(study).encode()))
    assert line_changes(study) == [
        "Line 3 (bus 5 to 6): rating from 150 to 60 MW.",
        "Line 5 (bus 6 to 7): taken out of service.",
    ]
    assert len(line_changes(with_line(study, 3, rating_mw=150))) == 1
    restored = without_line_edits(study)
    assert (restored.lines_before, restored.built_in) == ((), "ieee-9")


@pytest.mark.parametrize("rating_mw", [None, -1])
def test_a_rating_that_is_no_rating_is_refused(rating_mw):
    with pytest.raises(nedpf.InputError, match="Line 2, column rating_mw"):
        with_line(Study.of(nedpf.load_case("ieee-9")), 2, rating_mw=rating_mw)
