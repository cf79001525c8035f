"""A case that was given in kW is shown in kW."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.charts import what_if
from nedpf.charts.display import displayed
from nedpf.charts.of_results import dispatch_charts
from nedpf.reports.display import Display
from nedpf.reports.json_documents import result_document
from nedpf.studies.study import Study
from nedpf.studies.study_file.reader import study_from
from nedpf.studies.study_file.writer import study_json
from tests.document.test_report import report_on
from tests.reports.test_catalogue import case_of

UNITS = "name,p_min (kW),p_max (kW),b ($/kWh)\nAsh,50,320,0.3\nElm,0,200,0.45\n"
IN_KW = Display(True, ("Old 2 MW set",))


@pytest.fixture(scope="module")
def case():
    return case_of({}, units=UNITS)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("It is 0.32 MW.", "It is 320 kW."),
        ("-0.15 to 1,200.5 MW", "-150 to 1,200,500 kW"),
        ("0.1 of the 0.25 MW required", "100 of the 250 kW required"),
        ("between 1 and 2 MWh", "between 1,000 and 2,000 kWh"),
        ("line 2 and 5 MW", "line 2 and 5,000 kW"),
        ("G1 to 5e-05 MW", "G1 to 0.05 kW"),
        ("at 352.50 €/MWh or 5,000 CHF/MW an hour", "at 0.3525 €/kWh or 5 CHF/kW an hour"),
        ("demand +0.02 MW, 1 MW/h, 2 MVAr", "demand +20 kW, 1,000 kW/h, 2,000 kVAr"),
        ("Old 2 MW set gives 2 MW", "Old 2 MW set gives 2,000 kW"),
        ("250 kW, read as MW, for 3 $/h", "250 kW, read as MW, for 3 $/h"),
    ],
)
def test_amounts_in_a_text(text, shown):
    assert (IN_KW.text(text), Display().text(text)) == (shown, text)


@pytest.mark.parametrize(
    ("heading", "shown", "value"),
    [
        ("Output (MW)", "Output (kW)", 2000),
        ("Price ($/MWh)", "Price ($/kWh)", 0.002),
        ("a ($/MW²h)", "a ($/kW²h)", 2e-6),
        ("Set (2 MW) (MWh stored)", "Set (2 MW) (kWh stored)", 2000),
        ("Set (2 MW) (on)", "Set (2 MW) (on)", 2),
        ("Cost ($/h)", "Cost ($/h)", 2),
    ],
)
def test_a_column_goes_by_the_unit_in_its_heading(heading, shown, value):
    assert (IN_KW.heading(heading), IN_KW.values(heading, np.array([2.0]))[0]) == (shown, value)


def test_the_files_unit_is_the_choice_and_a_study_keeps_it(case):
    assert not case_of({}, units=UNITS.replace("kW", "MW")).shown_in_kw
    study = replace(Study.of(case), title="Spring").with_profile_choice(commits=True)
    again = study_from(json.loads(study_json(study))).reset()
    assert (again.case.shown_in_kw, again.title, again.over_time.commits) == (True, "Spring", True)


def test_the_report_is_in_kw_and_the_json_in_mw(case):
    for result in (nedpf.solve(case, 0.4), nedpf.solve_profile(case, [0.4, 0.1234])):
        report = report_on(result)
        assert re.findall(r".{20}MW", report.text + json.dumps(report.figures)) == []
        assert "320.0" in report.of("td")
        assert "0.45 P" in report.of("td")
    assert report.facts["Energy served"] == "523 kWh"
    assert result_document(result)["periods"][0]["demand_mw"] == 0.4


def test_a_chart_moves_its_bars_marks_labels_and_rules_alike(case):
    charts = dispatch_charts(nedpf.solve(case, 0.4), nedpf.solve(case, 0.35))
    limits, output, marks, labels = displayed(charts["outputs"].figure, IN_KW).data
    assert [*limits.base, *limits.y, *output.y] == approx([50, 0, 270, 200, 320, 80], abs=1e-3)
    assert (marks.name, list(labels.text), output.width) == ("At 350 kW", ["+50"], 0.4)
    assert list(marks.customdata) == approx([50], abs=1e-3)
    costs = displayed(charts["costs"].figure, IN_KW)
    assert (costs.layout.shapes[0].y0, costs.layout.shapes[0].x1) == approx((0.45, 1))
    assert "%{x:,.3~f} kW at %{y:,.6f} $/kWh" in costs.data[-1].hovertemplate
    (bars,) = displayed(what_if.merit_order_chart(case, 0.4), IN_KW).data
    assert [*bars.width, *bars.y] == approx([270, 200, 0.3, 0.45])
