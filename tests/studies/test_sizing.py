"""What to build, by hand and against one linear program with the sizes as variables."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import linprog

import nedpf
from nedpf.base import progress
from nedpf.cli import main
from nedpf.reports import sizing as words
from nedpf.studies import Scenario, compare, size
from nedpf.studies.sizing import candidates, trials
from nedpf.studies.study import Study
from tests.support import EXAMPLES, read

# A MW of solar gives 4,380 MWh a year, worth 219,000 $, until it covers the 10 MW of the day.
SUNNY = (
    "name,p_max,b,build_max_mw,capital_cost,fixed_om,lifetime\n"
    "Gas,{gas},50,,,,\nSun,{sun},0,{most},{capital},10000,10\n"
)
DAY = pd.DataFrame({"demand": [10, 4], "Sun (pu)": [1.0, 0.0]})


def sunny(gas=20, sun=0, most=20, capital=1_000_000):
    return read(SUNNY.format(gas=gas, sun=sun, most=most, capital=capital))


def test_every_figure_is_the_one_worked_by_hand():
    found = size(sunny(), DAY, discount_rate=0, years=20)
    running = 4 * 50 * 4380
    annual = running + 10 * (100_000 + 10_000)
    assert (found.status, found.units) == ("best-found", [("Sun", 10, 0)])
    assert (found.annual_cost, found.base_annual_cost) == approx((annual, 14 * 50 * 4380))
    assert (found.capital_cost, found.net_present_cost) == approx((1e7, 20 * annual))
    assert found.lcoe == approx(annual / (14 * 4380))
    assert found.payback_years == approx(1e7 / (10 * (219_000 - 10_000)))
    assert found.result.total_cost == approx(200)
    assert "far short of a year" in found.not_kept[0]


def test_capital_is_an_annuity_and_what_stands_is_sunk():
    found = size(sunny(sun=4, most=12), DAY, discount_rate=0.1)
    annuity = 0.1 / (1 - 1.1**-10)
    assert found.units == [("Sun", 6, 0)]
    assert found.annual_cost == approx(4 * 50 * 4380 + 6 * (1e6 * annuity + 10_000))
    assert found.net_present_cost == approx(found.annual_cost * (1 - 1.1**-25) / 0.1)


def test_nothing_is_built_where_nothing_pays():
    found = size(sunny(capital=9e6), DAY)
    assert (found.units, found.payback_years) == ([("Sun", 0, 0)], None)
    assert found.annual_cost == found.base_annual_cost


def test_a_size_that_cannot_meet_the_load_loses_to_any_that_can():
    found = size(sunny(gas=7, capital=9e6), DAY)
    assert found.base_annual_cost is None
    assert 3 <= found.units[0].build_mw < 3.06
    assert found.result.met.all()
    assert found.result.case.lost_load is None
    with pytest.raises(nedpf.InfeasibleError, match="misses it by 1 MWh"):
        size(sunny(gas=3), DAY)


def least_annual_cost(demand, sun, yearly):
    """Variables: gas, solar, discharge, charge and level by hour; then the three sizes."""
    n = len(demand)
    eye, zero, one = np.eye(n), np.zeros((n, n)), np.ones((n, 1))
    level = eye - np.roll(eye, 1, axis=0)
    equal = np.block(
        [
            [eye, eye, eye, -eye, zero, 0 * one, 0 * one, 0 * one],
            [zero, zero, eye / 0.9, -0.9 * eye, level, 0 * one, 0 * one, 0 * one],
        ]
    )
    within = np.block(
        [
            [zero, eye, zero, zero, zero, -sun[:, None], 0 * one, 0 * one],
            [zero, zero, eye, zero, zero, 0 * one, -one, 0 * one],
            [zero, zero, zero, eye, zero, 0 * one, -one, 0 * one],
            [zero, zero, zero, zero, eye, 0 * one, 0 * one, -one],
        ]
    )
    cost = np.concatenate([np.full(n, 150 * 8760 / n), np.zeros(4 * n), yearly])
    bounds = [(0, None)] * 5 * n + [(0, 500), (0, 200), (0, 1500)]
    return linprog(cost, within, np.zeros(4 * n), equal, [*demand, *np.zeros(n)], bounds).fun


def test_solar_and_a_battery_come_within_a_thousandth_of_the_linear_program():
    rng = np.random.default_rng(1)
    demand = rng.choice([60.0, 80, 100], 12)
    sun = np.array([0, 0, 0, 0.2, 0.6, 0.9, 1, 0.7, 0.3, 0, 0, 0])
    yearly = rng.uniform(0.7, 1.3, 3) * [90_000, 20_000, 40_000]
    case = read(
        "name,p_min,p_max,b,energy_mwh,charge_efficiency,discharge_efficiency,cyclic,build_max_mw,"
        "build_max_mwh,capital_cost,energy_capital_cost,lifetime\nGas,0,200,150,,,,,,,,,\n"
        f"Sun,0,0,0,,,,,500,,{yearly[0]},,1\n"
        f"Cell,0,0,0,0,0.9,0.9,yes,200,1500,{yearly[1]},{yearly[2]},1\n"
    )
    with ThreadPoolExecutor(1) as executor:
        hours = pd.DataFrame({"demand": demand, "Sun (pu)": sun})
        found = size(case, hours, discount_rate=0, executor=executor)
    least = least_annual_cost(demand, sun, yearly)
    assert least * (1 - 1e-7) <= found.annual_cost <= least * 1.001
    assert np.nanmin(found.history.annual_cost) == found.annual_cost
    assert re.fullmatch(r"\S+ MW of Sun and \S+ MW / \S+ MWh of Cell", words.what_to_build(found))


def test_the_command_writes_every_format(tmp_path, capsys):
    outs = [f"--out={tmp_path}/out.{suffix}" for suffix in ("csv", "xlsx", "html")]
    files = [str(EXAMPLES / name) for name in ("build.csv", "build_hours.csv")]
    assert main(["size", *files, "--discount-rate", "7%", "--json", *outs]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["annual_cost"] == approx(80_988_020.51, rel=1e-3)
    assert [unit["name"] for unit in document["units"]] == ["Solar", "Battery"]
    assert "pays back in" in (tmp_path / "out.html").read_text()
    assert "build_mwh" in (tmp_path / "out.csv").read_text()


def test_a_notebook_gets_its_tables_and_figures():
    found = size(sunny(), DAY)
    assert nedpf.tables(found)["units"].loc["Sun", "build_mw"] == 10
    assert len(nedpf.tables(found)["history"]) == found.evaluations
    assert {"convergence", "size_1"} <= nedpf.figures(found).keys()


def stopped(case, after):
    def watcher(text, _done):
        if text.startswith(after):
            raise progress.StopRequestedError

    with progress.watching(watcher):
        return size(case, DAY)


def test_a_stop_keeps_the_best_so_far_and_says_so():
    found = stopped(sunny(), "2 sizes")
    assert (found.is_stopped, found.evaluations) == (True, 2)
    assert "stopped" in found.not_kept[0]
    assert words.conclusion(found).startswith("The best when the search was stopped is to add 10")


def test_an_early_stop_is_no_verdict_against_building():
    assert "There may be one" in words.conclusion(stopped(sunny(), "1 size"))
    with pytest.raises(progress.StopRequestedError):
        stopped(sunny(gas=7), "1 size")


def test_what_would_take_too_long_is_refused_with_its_time(monkeypatch):
    rows = "".join(f"U{k},10,{k + 1},5,100\n" for k in range(11))
    with pytest.raises(nedpf.InputError, match=r"11 sizes would take about 440 runs.*minute"):
        size(read(f"name,p_max,b,build_max_mw,capital_cost\n{rows}"), [50])
    monkeypatch.setattr(trials, "_MOST_SEARCH_S", 0.0)
    with pytest.raises(nedpf.InputError, match="3 sizes would take about 120 runs"):
        size(nedpf.load_case("island"), periods=(1, 400))


@pytest.mark.parametrize("options", [{"discount_rate": 8}, {"years": 0}, {"discount_rate": "8%"}])
def test_terms_that_cannot_be_are_refused(options):
    with pytest.raises(nedpf.InputError, match="must be"):
        size(sunny(), DAY, **options)


def test_a_scenario_pays_for_the_capacity_that_it_adds():
    scenarios = [Scenario("Twice", resize={"Sun": 2}), Scenario("Half", resize={"Sun": 0.5})]
    _, twice, half = compare(sunny(sun=4), scenarios, profile=DAY, discount_rate=0)
    assert twice.investment == approx((4e6, 4e5, 4e4))
    assert half.investment == (0, 0, 0)


def test_the_best_size_becomes_a_scenario_once_and_beside_one_that_changes_more():
    found = size(sunny(), DAY)
    study = Study.of(sunny()).with_scenario(Scenario("Growth", build_mw={"Sun": 10}, demand_mw=1))
    for _ in range(2):
        study = candidates.with_its_scenario(study, found)
    assert [each.name for each in study.scenarios] == ["Growth", "10 MW more of Sun"]


def test_the_months_before_and_after_have_one_scale():
    dated = DAY.assign(time=["2025-01-31 23:00", "2025-02-01 00:00"])
    figures = nedpf.figures(size(sunny(), dated))
    before, after = (figures[f"months_{when}"].layout.yaxis.range for when in ("before", "after"))
    assert list(before) == list(after) == approx([0, 10.5])


def test_the_report_does_not_call_the_best_size_optimal():
    page = nedpf.report(size(sunny(), DAY))
    table = page.split("The options side by side")[1].split("</table>")[0]
    assert "Best size" in table
    assert "optimal" not in table
