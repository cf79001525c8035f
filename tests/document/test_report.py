"""What a report says. How it looks in a browser is tested with the pages."""

import json
import re
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nedpf
from nedpf.base.version import version
from nedpf.cli import main
from nedpf.document.grids import grid
from nedpf.io.cases import built_ins
from nedpf.studies import Scenario, compare
from tests.commitment.by_hand import CASE, DEMANDS_MW
from tests.support import PGLIB, SMALL, case_of

MARKUP = '</script><img src=x onerror="alert(1)"> {{ 7 * 7 }} & <!--'


class Report(HTMLParser):
    """The text by the tag that it stands in, and the charts' figures by their titles."""

    def __init__(self, html):
        super().__init__()
        self.tags = set()
        self.texts = []
        self.figures = {}
        self._tag = ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self._tag = "figure data" if ("type", "application/json") in attrs else tag

    def handle_endtag(self, tag):
        self._tag = ""

    def handle_data(self, data):
        if self._tag == "figure data":
            self.figures[self.of("h3")[-1]] = json.loads(data)
        elif self._tag not in ("script", "style") and data.strip():
            self.texts.append((self._tag, data.strip()))

    def of(self, wanted):
        return [text for tag, text in self.texts if tag == wanted]

    @property
    def facts(self):
        return dict(zip(self.of("dt"), self.of("dd"), strict=True))

    @property
    def text(self):
        return " ".join(text for _, text in self.texts)


def report_on(result):
    return Report(nedpf.report(result))


def test_a_dispatch_has_its_headline_proof_charts_table_assumptions_and_version():
    report = report_on(nedpf.solve(nedpf.load_case("ieee-30")))
    assert (report.of("h1"), report.facts["Total cost"]) == (["ieee-30"], "636.94 $/h")
    assert "Proved optimal" in report.text
    assert "Voltage and reactive limits are not enforced." in report.of("li")
    assert list(report.figures)[-1] == "Cost by stage"
    assert {"Unit", "Output (MW)", "Cost ($/h)"} <= set(report.of("th"))
    assert report.facts["Losses"] == "Fixed at 9.04 MW"
    assert report.of("footer")[0].startswith(f"Made with nedpf {version()} on 2")


def test_a_profile_has_its_totals_and_each_units_schedule():
    report = report_on(nedpf.solve_profile(replace(CASE, currency="€"), DEMANDS_MW))
    assert report.facts["Total cost"] == "3,505.00 €"
    assert report.facts["Profile"].startswith("3 periods of 60 minutes")
    assert {"Generation", "Units on and off", "Stored energy", "Price"} <= set(report.figures)
    assert {"Peak (MW)", "Battery (MWh stored)"} <= set(report.of("th"))
    assert {"Start-up cost (€)", "Storage (MWh)"} <= set(report.of("th"))
    assert "$" not in report.text + json.dumps(report.figures)


@pytest.mark.parametrize("name", built_ins())
def test_every_built_in_case_has_a_report(name):
    result = nedpf.solve(nedpf.load_case(name))
    report = report_on(result)
    assert float(report.facts["Total cost"].split()[0].replace(",", "")) == approx(
        result.cost, abs=0.006
    )
    assert set(result.case.fleet.labels) <= set(report.of("td"))


@pytest.mark.parametrize(
    "options",
    [{"ac": True}, {"secure": True}, {"line_limits": True, "reserve_mw": "10%", "lost_load": 900}],
    ids=str,
)
def test_no_heading_is_a_programs_key(options):
    case = nedpf.load_case(PGLIB / "pglib_opf_case5_pjm.m")
    results = [nedpf.solve(case, **options)]
    if "ac" not in options:
        results.append(nedpf.solve_profile(case, [900, 1000], **options))
    for result in results:
        headings = report_on(result).of("th")
        assert "From bus" in headings
        assert [each for each in headings if "_" in each or each[0].islower()] == []


def test_an_answer_that_is_not_proved_does_not_look_proved():
    broken = nedpf.report(nedpf.solve(nedpf.load_case("ieee-30"), 420, "paper"))
    assert "Not a usable dispatch" in broken
    assert 'class="status proved"' not in broken
    assert 'class="status proved"' in nedpf.report(nedpf.solve(SMALL))


@pytest.mark.parametrize(
    ("demands_mw", "headline"), [([100, 200], ["Cost of 1 of 2 periods"]), ([190, 200], [])]
)
def test_periods_that_cannot_be_met_are_named_and_have_no_total(demands_mw, headline):
    report = report_on(nedpf.solve_profile(SMALL, demands_mw))
    assert "Period 2: The fleet is short by 20 MW." in report.of("li")
    assert [label for label in report.facts if re.match("Cost|Total", label)] == headline


def test_scenarios_stand_beside_the_base_with_the_reason_for_any_that_fails():
    scenarios = [Scenario("More", demand_mw=10), Scenario("Trip", out=["Coal"])]
    report = report_on(compare(SMALL, scenarios))
    assert report.facts["Trip"] == "Coal out"
    assert "300.00" in report.of("td")  # Gas gives the 10 MW, at 30 $/MWh.
    assert any(re.match("Trip: .* 40 MW short", line) for line in report.of("li"))
    assert "Cost against the base" in report.figures


def test_scenarios_over_a_profile_say_what_they_add():
    outcomes = compare(CASE, [Scenario("More", demand_mw=10)], profile=DEMANDS_MW)
    report = report_on(outcomes)
    assert "More adds 500.00 $." in report.of("li")
    assert report.of("h2") == [
        "Scenarios",
        "The base in detail",
        "Appendix: all figures",
        "Appendix: inputs",
        "Appendix: period by period",
    ]


@pytest.mark.parametrize("profile", [None, [100, 120]])
def test_users_text_stays_text(profile):
    case = case_of(name=[MARKUP, "B"], p_max=[100, 50], b=[1, 2], fuel=[MARKUP, "gas"])
    case = replace(case, name=MARKUP, demand_mw=120.0)
    scenario = Scenario(MARKUP, derate_percent={MARKUP: 10})
    report = report_on(compare(case, [scenario], profile=profile))
    assert "img" not in report.tags
    assert report.of("h1") == [MARKUP]
    assert MARKUP in report.of("td")
    assert MARKUP in report.facts
    assert "<img" not in json.dumps(list(report.figures.values()))


@pytest.mark.parametrize("given", [SMALL, [], None, "ieee-30"])
def test_anything_but_a_result_is_refused(given):
    with pytest.raises(nedpf.InputError, match="Expected a result"):
        nedpf.report(given)


def test_a_base_with_no_answer_is_refused_with_its_reason():
    outcomes = compare(replace(SMALL, demand_mw=500.0), [Scenario("Less", demand_mw=-400)])
    with pytest.raises(nedpf.InputError, match="320 MW short"):
        nedpf.report(outcomes)


def test_a_wide_table_is_split_and_each_part_keeps_the_first_column():
    table = {"name": ["A"]} | {f"Unit {k} (MW)": np.array([1234.5]) for k in range(30)}
    parts = grid("Outputs", table, "$").parts
    assert len(parts) > 1
    assert min(map(len, parts)) > max(map(len, parts)) / 2
    assert {part[0].heading for part in parts} == {"Unit"}
    assert [column.heading for part in parts for column in part[1:]] == list(table)[1:]


def test_a_table_that_is_cut_says_so():
    report = report_on(nedpf.solve_profile(SMALL, np.full(10_001, 100.0)))
    assert "The first 10,000 of 10,001 rows" in report.of("summary")[0]


@pytest.mark.parametrize(
    ("command", "cost"),
    [("solve ieee-9", "5,328.33 $/h"), ("profile island --periods 3649-3816", "14,721.74 $")],
)
def test_the_command_line_writes_one(command, cost, tmp_path):
    path = tmp_path / "report.HTML"
    assert main([*command.split(), "--out", str(path)]) == 0
    assert Report(path.read_text(encoding="utf-8")).facts["Total cost"] == cost


def test_only_prices_that_applied_are_printed():
    case = case_of(
        name=["Burner", "Tie"],
        p_max=[100, 100],
        b=[0, 77],
        fuel=["gas", ""],
        fuel_use_b=[10, ""],
        fuel_price=[4, ""],
        fuel_unit=["GJ", ""],
    )
    hours = pd.DataFrame({"demand": [60, 80], "gas (price)": [5, 7], "Tie (price)": [61, 61]})
    page = nedpf.report(nedpf.solve_profile(case, hours)).rpartition("Appendix: inputs")[2]
    assert "gas at 5 to 7 $/GJ and Tie at 61 $/MWh" in page
    assert re.findall(r">(\d+) P<", page) == ["50", "61"]
