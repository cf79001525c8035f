"""Results by the hour and the place. The figures are by hand."""

import json

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.io.cells.rows import sheets_of
from nedpf.io.cells.source import Source
from nedpf.reports.headings import decimals
from nedpf.reports.json_documents import result_document
from nedpf.reports.profile_tables import scenario_table
from nedpf.reports.terminal import profile_text
from nedpf.reports.wording import profile_verdict, verdict
from nedpf.reports.workbooks import result_workbook
from nedpf.studies import Scenario, compare
from tests.support import EXAMPLES, SMALL, case_of


def example(name, *more, **options):
    case = nedpf.load_case([EXAMPLES / f"{name}{kind}.csv" for kind in ("", *more)])
    return nedpf.solve_profile(case, EXAMPLES / f"{name}_hours.csv", **options)


@pytest.fixture(scope="module")
def congested():
    return example("bus_loads", "_lines", line_limits=True)


def test_each_period_has_its_prices_and_flows_and_a_unit_earns_its_own_buss(congested):
    assert congested.bus_price == approx(np.array([[20, 20, 20], [20, 35, 50]]))
    assert congested.flow_mw == approx(np.array([[100, 50, -50], [30, 60, 30]]))
    assert congested.binding_hours.tolist() == [0, 1, 0]
    assert congested.revenue == approx(congested.unit_cost)


def test_the_json_and_the_workbook_hold_them(congested):
    document = json.loads(json.dumps(result_document(congested), allow_nan=False))
    assert document["periods"][1]["bus_price"] == approx([20, 35, 50])
    assert [line["binding_hours"] for line in document["lines"]] == [0, 1, 0]
    book = {
        sheet.name: sheet.rows for sheet in sheets_of(Source("a.xlsx", result_workbook(congested)))
    }
    assert book["Nodal prices"][2].cells[1:] == approx([20, 35, 50])
    assert book["Flows"][0].cells[2] == "line 2 (bus 1 to 3) (MW)"


def test_fuel_and_run_hours_are_by_unit_and_by_fuel():
    run = example("fuel_by_hour")
    assert (run.fuel_use, run.run_hours) == (approx([1200, 1500]), approx([2, 2]))
    assert run.by_fuel["gas"][:2] == approx((150, 5100))
    gensets = example("gensets", allow_off=True)
    assert 1.2 * gensets.fuel_use.sum() + gensets.start_cost == approx(252)
    assert gensets.run_hours.tolist() == gensets.on.sum(axis=0).tolist()


def test_what_is_not_taken_is_curtailed_and_what_does_not_fit_is_spilled():
    case = case_of(name=["Wind", "Gas"], p_min=[0, 10], p_max=[50, 90], b=[0, 30])
    caps = {"Wind": [40, 40], "Gas": [80, 80]}
    assert nedpf.solve_profile(case, [30, 90], available_mw=caps).curtailed_mwh == approx([20, 0])
    assert example("inflow").curtailed_mwh == approx([0, 20])


def test_what_is_short_is_told_with_its_hours():
    run = example("short_reserve", reserve_mw=30, lost_load=1000)
    assert (run.shed_mw, run.reserve_short_mw) == (approx([0, 30]), approx([10, 30]))
    assert profile_verdict(run).endswith(
        "34,000.00 $ for load shed (30 MWh in 1 h) and reserve short (40 MWh in 2 h)."
    )
    result = nedpf.solve(SMALL, 180.25, lost_load=400)
    assert "meets the demand" not in verdict(result)
    assert "load shed (250 kW)" in verdict(result)
    assert result_document(result)["lost_load_cost"] == approx(100)


def test_a_run_with_unmet_periods_has_no_total_to_compare_and_is_not_called_optimal():
    outcomes = compare(SMALL, [Scenario("More", demand_mw=50)], profile=[100, 150])
    assert np.isnan(scenario_table(outcomes)["total_cost"]).tolist() == [False, True]
    text = profile_text(outcomes[1].result)
    assert ("Proved optimal" in text, "--lost-load" in text) == (False, True)


@pytest.mark.parametrize(
    ("values", "places"), [([0.07, 0.33], 3), ([900, 0.004], 3), ([900, 1e-9], 2)]
)
def test_a_few_kw_never_show_as_0_mw(values, places):
    assert decimals("demand_mw", np.array(values)) == places
