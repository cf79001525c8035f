"""Each option of a case reaches every place that holds options."""

import inspect
import json

import pytest

import nedpf
from nedpf.cli import main
from nedpf.io.cells.rows import sheets_of
from nedpf.io.cells.source import Source
from nedpf.model.schema.options import DEFAULTS, OPTIONS, options_of
from nedpf.studies.study import Study
from nedpf.studies.study_file.reader import study_from
from nedpf.studies.study_file.writer import study_json
from tests.support import ROOT

each_option = pytest.mark.parametrize("key", OPTIONS)


def other_value(key):
    return 17.0 if OPTIONS[key].metavar else True


@each_option
def test_it_is_a_keyword_and_in_the_manual(key):
    option = OPTIONS[key]
    assert key in inspect.signature(nedpf.solve).parameters
    assert (key in inspect.signature(nedpf.solve_profile).parameters) == option.over_time
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert (f"`{key}`" in manual, option.flag in manual.replace("[no-]", "")) == (True, True)


@each_option
def test_its_flag_reaches_the_workbooks_settings(key, tmp_path):
    value = [str(other_value(key))] if OPTIONS[key].metavar else []
    path = tmp_path / "result.xlsx"
    assert main(["solve", "ieee-9", OPTIONS[key].flag, *value, "--out", str(path)]) == 0
    (sheet,) = (each for each in sheets_of(Source.at(path)) if each.name == "Settings")
    (shown,) = (row.cells[1] for row in sheet.rows if row.cells[0] == key)
    assert str(shown).lower() in (["17.0"] if value else ["true", "yes"])


@each_option
def test_it_is_saved_and_reset(key):
    study = Study.of(nedpf.load_case("ieee-9"))
    study = study.with_ac() if key == "ac" else study.with_case(**{key: other_value(key)})
    again = study_from(json.loads(study_json(study)))
    assert getattr(again.case, key) == other_value(key)
    assert options_of(again.reset().case) == DEFAULTS
