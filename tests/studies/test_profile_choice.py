"""An uploaded profile as part of a study."""

import json
from dataclasses import replace

import numpy as np
import pytest

import nedpf
from nedpf.model.profile import Profile
from nedpf.studies.profile_choice import OWN, Upload
from nedpf.studies.study import Study
from nedpf.studies.study_file import study_json
from tests.studies.test_loading import saved
from tests.studies.test_study import opened
from tests.support import SMALL

# Coal is held to 50 MW in the second hour.
THREE_HOURS = Profile(
    np.array([80.0, 90, 100]), 1.0, np.array([0]), np.array([[100.0], [50], [100]])
)
STUDY = Study.of(SMALL).with_upload(Upload("day.csv", THREE_HOURS))


def test_the_upload_and_the_choices_are_saved():
    again = opened(study_json(STUDY.with_profile_choice(periods=(2, 3), linked=False)))
    choice = again.over_time
    assert (choice.upload.name, choice.periods, choice.linked) == ("day.csv", (2, 3), False)
    assert again.profile.available_mw.tolist() == [[100], [50], [100]]


def test_an_upload_that_is_not_in_use_is_saved_too():
    again = opened(study_json(STUDY.with_profile_choice(kind=OWN)))
    assert (again.profile, len(again.over_time.uploaded)) == (None, 3)


def test_files_with_a_question_open_leave_a_study_that_opens():
    study = Study.of(SMALL).with_upload(Upload("day.csv", None))
    assert opened(study_json(study)).over_time.upload is None


def test_python_runs_the_chosen_periods_of_a_saved_upload(tmp_path):
    case = nedpf.load_case(saved(tmp_path, STUDY.with_profile_choice(periods=(2, 3))))
    assert nedpf.solve_profile(case).total_cost == pytest.approx(50 * 10 + 40 * 30 + 100 * 10)


def test_what_an_upload_left_out_stays_beside_the_answer_of_a_saved_study(tmp_path):
    profile = replace(THREE_HOURS, not_kept=("Imports are not used.",))
    study = Study.of(SMALL).with_upload(Upload("day.csv", profile))
    case = nedpf.load_case(saved(tmp_path, study.with_profile_choice(periods=(2, 3))))
    assert nedpf.solve_profile(case).not_kept == ("Imports are not used.",)


@pytest.mark.parametrize(
    "change", [{"kind": "other"}, {"periods": [2, 4]}, {"periods": [1]}, {"linked": "yes"}]
)
def test_a_damaged_choice_is_refused(change):
    document = json.loads(study_json(STUDY))
    document["over_time"] |= change
    with pytest.raises(nedpf.InputError, match="damaged"):
        opened(json.dumps(document))
