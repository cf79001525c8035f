"""A field of a unit is its declaration and its use."""

import json
import re
from dataclasses import replace

import numpy as np

from nedpf.io.fleet.columns.headers import recognise
from nedpf.model.schema.fields import FIELDS, FLAGS, HELD, NATIVE, TEXT_FIELDS
from nedpf.reports.assumptions import unit_rules
from tests.support import ROOT, SMALL, case_of, in_a_fresh_process

WITH_A_NEW_FIELD = """
import json, re, sys, types
from pathlib import Path

recipe = re.search(r"water_use: Floats = .*", Path("docs/architecture.md").read_text("utf-8"))[0]
source = Path("nedpf/model/schema/fields.py").read_text("utf-8")
fields = sys.modules["nedpf.model.schema.fields"] = types.ModuleType("nedpf.model.schema.fields")
exec(source.replace("    cyclic: Bools", f"    {recipe}\\n    cyclic: Bools"), vars(fields))

import numpy as np
import nedpf
from nedpf.io.fleet.writer import TEMPLATE, fleet_csv
from nedpf.reports.assumptions import unit_rules
from nedpf.studies.fleet_edits import fleet_rows, with_fleet_rows
from nedpf.studies.resizing import resized
from nedpf.studies.study import Study
from nedpf.studies.study_file.reader import study_from
from nedpf.studies.study_file.writer import study_json
from nedpf.studies.unit_values import with_values
from tests.support import read

table = "name,p_max,b,water_use\\nCoal,100,10,{}\\nWind,50,0,\\n"
case = read(table.format(7))
study = Study.of(case)
columns, units = fleet_rows(study)
try:
    read(table.format(-7))
except nedpf.InputError as error:
    refused = [(each.line, each.column) for each in error.problems]
fleets = {
    "read": case.fleet,
    "built in": nedpf.load_case("ieee-9").fleet,
    "exported": read(fleet_csv(case.fleet)).fleet,
    "saved": study_from(json.loads(study_json(study))).case.fleet,
    "edited": with_fleet_rows(study, columns | {"water_use": [8.0, 1.0]}, units)[0].case.fleet,
    "resized": resized(case.fleet, np.array([3.0, 1.0])),
    "set": with_values(case, {"Wind": {"water_use": 2.0}}, []).fleet,
}
found = {way: str(fleet.water_use.tolist()) for way, fleet in fleets.items()}
found["reported"] = str(unit_rules(case)["Water use (m\\u00b3/h)"].tolist())
found |= {"refused": refused, "left out": case.not_kept, "in template": ",water_use," in TEMPLATE}
print(json.dumps(found))
"""


def test_the_manuals_new_field_needs_only_its_declaration():
    assert json.loads(in_a_fresh_process(WITH_A_NEW_FIELD)) == {
        **dict.fromkeys(("read", "exported", "saved", "reported"), "[7.0, nan]"),
        "built in": "[nan, nan, nan]",
        "edited": "[8.0, 1.0]",
        "resized": "[21.0, nan]",
        "set": "[7.0, 2.0]",
        "refused": [[2, "water_use"]],
        "left out": [],
        "in template": True,
    }


def test_every_field_is_read_under_its_own_name():
    read_as = [recognise(field.key).key.removeprefix("letter:") for field in NATIVE]
    assert read_as == [field.key for field in NATIVE]


def test_the_manual_lists_every_field_with_its_unit():
    manual = (ROOT / "docs" / "file-format.md").read_text(encoding="utf-8")
    units = {}
    for table in re.findall(r"\| Column \| Unit \| Meaning \|.*\n((?:\|.*\n)+)", manual)[:2]:
        for row in table.splitlines():
            _, keys, unit, *_ = row.split("|")
            units |= dict.fromkeys(re.findall(r"`(\w+)`", keys), unit.strip().split(", "))
    assert set(units) == {field.key for field in NATIVE}
    assert [key for key in units if FIELDS[key].unit not in ("", *units[key])] == []


def test_the_report_shows_all_that_a_unit_was_given():
    given = {key: np.ones(3) for key in (field.key for field in HELD) if key not in TEXT_FIELDS}
    given |= {key: np.array([True, False, True]) for key in FLAGS}
    given |= dict.fromkeys(("alias", "bus", "fuel_unit", "reserve_class"), ("x", "y", "z"))
    fleet = replace(SMALL.fleet, zones=(((10, 20), (30, 40)), (), ()), **given)
    table = unit_rules(replace(SMALL, fleet=fleet))
    assert len(table) == 1 + len(HELD)
    assert table["Prohibited zones (MW)"] == ["10 to 20; 30 to 40", "", ""]


def test_the_report_shows_the_fuel_burned_on_each_range():
    case = case_of(
        name=["Gas", "Gas", "Wind"],
        p_min=[0, 50, 0],
        p_max=[50, 80, 10],
        b=0,
        fuel_use_b=[7.5, 9, None],
        fuel_price=[3, 3, None],
    )
    assert unit_rules(case)["Fuel use per MWh"] == ["7.5; 9", ""]
