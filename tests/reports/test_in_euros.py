"""A case in euros says nothing in dollars, and says all else as the same case in dollars does."""

import json
import re
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

import nedpf
from nedpf.base import progress
from nedpf.charts import commitment, convergence, dispatch, profile, supply, what_if
from nedpf.charts.of_results import profile_scenario_charts
from nedpf.cli import main
from nedpf.io.cases import built_ins
from nedpf.reports import headings, json_documents, security, terminal, wording, workbooks
from nedpf.reports.search_tables import printed_table
from nedpf.studies import Scenario, compare, screen_outages, sweep_carbon, sweep_demand
from nedpf.studies.landscape import landscape
from tests.commitment.by_hand import CASE, DEMANDS_MW
from tests.support import PGLIB, SMALL, case_of, sheets_in

PJM = PGLIB / "pglib_opf_case5_pjm.m"
TABLE = """\
name,fuel,p_min,p_max,cost (€/MWh),no-load cost (€/h),co2,start cost (€),initial_hours
Base,coal,20,100,10,50,0.9,400,5
Peak,gas,10,80,30,5,0.4,100,-5
"""


def euros(case):
    if not isinstance(case, nedpf.Case):
        case = nedpf.load_case(case)
    return replace(case, currency="€")


def assert_in_euros(text):
    assert "€" in text
    assert re.findall(r".{0,40}\$.{0,10}", text) == []


def cells_of(book):
    return str(list(sheets_in(book).values()))


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (SMALL, {"reserve_mw": 30, "carbon_price": 25}),
        (SMALL, {"allow_off": True, "reserve_mw": 30}),
        ("ieee-30", {"demand_mw": 420, "method": "paper"}),
        ("ieee-9", {"losses": "network"}),
        ("ieee-9", {"ac": True}),
        ("valve-3", {}),
        (PJM, {"line_limits": True}),
        (PJM, {"secure": True}),
    ],
)
def test_the_reports_of_one_period(source, options):
    result = nedpf.solve(euros(source), **options)
    unproved = replace(result, status="best-found", lower_bound=result.cost / 2, gap=0.5)
    for text in (
        " ".join([terminal.result_text(result), *result.notes]),
        wording.verdict(unproved),
        cells_of(workbooks.result_workbook(result)),
        str(json_documents.result_document(result)),
    ):
        assert_in_euros(text)
    if result.case.secure:
        assert_in_euros(security.security_remark(result))


@pytest.mark.parametrize(
    ("source", "demands_mw", "options"),
    [
        (CASE, DEMANDS_MW, {}),
        (SMALL, [90, 120], {"reserve_mw": 30, "carbon_price": 25}),
        (case_of(p_max=[200, 200], b=[10, 50], ramp_up=[20, None]), [50, 100], {}),
        (PJM, [900, 1000], {"secure": True}),
    ],
)
def test_the_reports_of_a_profile(source, demands_mw, options):
    said = []
    with progress.watching(lambda text, _done: said.append(text)):
        run = nedpf.solve_profile(euros(source), demands_mw, **options)
    unproved = replace(run, status=("best-found",) * len(demands_mw))
    for text in (
        " ".join([terminal.profile_text(run), *run.notes, *said]),
        wording.profile_verdict(unproved),
        cells_of(workbooks.result_workbook(run)),
        str(json_documents.result_document(run)),
    ):
        assert_in_euros(text)


def test_headings_scenarios_and_refusals():
    case = euros(SMALL)
    assert_in_euros(" ".join(headings.heading(key, "€") for key in headings._COLUMNS))
    scenario = Scenario("Tax", carbon_price=40, out=["Oil"])
    assert scenario.in_words("€") == "Oil out and carbon at 40 €/t"
    outcomes = [*compare(case, [scenario]), *compare(case, [scenario], profile=[90])]
    assert {outcome.result.case.currency for outcome in outcomes} == {"€"}
    for refused in (lambda: nedpf.solve(case, carbon_price=-1), lambda: sweep_carbon(case, 0)):
        with pytest.raises(nedpf.InputError, match="0 €/t"):
            refused()
    paper = nedpf.solve(euros("ieee-9"), method="paper")
    table = printed_table(built_ins()["ieee-9"].printed, paper, nedpf.formulate(paper.case))
    assert_in_euros(str(table))


def test_a_dollar_in_a_name_stays():
    case = euros(case_of(name=["Ca$h"], p_max=[100], b=10))
    assert "Ca$h" in terminal.result_text(nedpf.solve(case, 50))
    assert headings.heading("Ca$h (MW)", "€") == "Ca$h (MW)"


def charts_of_money():
    small = nedpf.solve(euros(SMALL))
    case = small.case
    lossy = nedpf.solve(euros("saadat-3"))
    valve = nedpf.solve(euros("valve-3"))
    one_angle = nedpf.solve(euros("ieee-14"))
    run = nedpf.solve_profile(euros(CASE), DEMANDS_MW)
    many = nedpf.solve_profile(euros("illustrative-30"), [5000], ramps=False)
    sweep = sweep_demand(case, 5)
    yield from map(dispatch.incremental_chart, (small, lossy))
    yield from map(supply.supply_chart, (small, lossy, valve))
    yield dispatch.cost_curve_chart(case, np.arange(3), small.p_mw)
    yield convergence.cost_by_stage(lossy.history, "€")
    yield convergence.closing_chart(valve.proof, "€")
    yield convergence.starts_chart(valve.proof, "€")
    for result in (lossy, one_angle):
        yield convergence.path_chart(result.case.fleet, landscape(result, result.history), "€")
    yield profile.price_chart(run, slice(0, 3))
    yield profile.duration_chart(run)
    yield commitment.starts_chart(run)
    yield from map(commitment.revenue_chart, (run, many))
    yield what_if.sweep_price(sweep, 120)
    yield what_if.merit_order_chart(case, 120)
    yield what_if.outage_chart(case.fleet, screen_outages(case), currency="€")
    yield what_if.scenario_cost_chart(small, compare(case, [Scenario("Up", demand_mw=5)]))
    yield what_if.carbon_chart(sweep_carbon(case), "€")
    yield profile_scenario_charts(
        {"scenario": ["Base", "Up"], "added_total_cost": np.array([0, 5.0])}, "€"
    )[0].figure


def test_every_chart_of_money():
    for figure in charts_of_money():
        assert_in_euros(str(go.Figure(figure.to_dict()).to_dict()))


@pytest.mark.parametrize(
    "flags", [[], ["--reserve", "10%"], ["--carbon-price", "25"], ["--allow-off"]]
)
@pytest.mark.parametrize("command", [["solve", "--demand", "120"], ["profile", "day.csv"]])
def test_the_command_line_differs_only_in_the_currency(
    command, flags, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "day.csv").write_text("hour,demand\n1,50\n2,150\n3,60\n")

    def output(currency, *more):
        (tmp_path / "fleet.csv").write_text(TABLE.replace("€", currency), encoding="utf-8")
        assert main([command[0], "fleet.csv", *command[1:], *flags, *more]) == 0
        return capsys.readouterr()

    out, err = output("€", "--out", "out.xlsx")
    assert out == output("$").out.replace("$", "€")
    assert_in_euros(err)
    assert_in_euros(cells_of((tmp_path / "out.xlsx").read_bytes()))
    assert nedpf.load_case("out.xlsx").currency == "€"
    assert json.loads(output("€", "--json", "--out", "out.csv").out)["currency"] == "€"
    assert "$" not in (tmp_path / "out.csv").read_text(encoding="utf-8")
    assert json.loads(output("$", "--json").out)["currency"] == "$"
