"""Totals by month, and the renewable share."""

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.charts.months import monthly_energy_chart
from nedpf.model.months import periods_by_month
from nedpf.model.profile import Profile
from tests.reports.test_catalogue import case_of, result_of

DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]


@pytest.mark.parametrize(
    ("periods", "step_h", "days"),
    [
        (8760, 1.0, DAYS),
        (8784, 1.0, [31, 29, *DAYS[2:]]),
        (8736, 1.0, [*DAYS[:11], 30]),
        (52_560, 1 / 6, DAYS),
        (168, 1.0, []),
    ],
)
def test_an_undated_year_counts_from_the_first_of_january(periods, step_h, days):
    months = periods_by_month(Profile(np.ones(periods), step_h))
    assert [len(each) * step_h / 24 for each in months.values()] == approx(days)
    assert list(months)[:2] == ["Jan", "Feb"][: len(days)]


def test_a_spill_lies_in_its_own_month():
    units = "name,p_min,p_max,b,energy_mwh,energy_start_mwh\nLake,0,5,0,10,10\nAsh,0,50,30,,\n"
    load = "time,demand,Lake (inflow)\n2027-03-31 23:00,20,8\n2027-04-01 00:00,20,12\n"
    run = nedpf.solve_profile(case_of({}, units=units, load=load))
    assert [month.curtailed_mwh for month in run.months] == approx([3, 7])


def test_a_month_leaves_out_the_periods_that_are_not_met():
    load = "time,demand\n2027-03-31 23:00,20\n2027-04-01 00:00,90\n"
    run = nedpf.solve_profile(case_of({}, units="name,p_min,p_max,b\nAsh,0,50,30\n", load=load))
    assert [(each.cost, each.demand_mwh) for each in run.months] == [(approx(600), 20), (0, 0)]


@pytest.mark.parametrize(
    ("unit", "share"),
    [
        ("A,wind,3", 0.25),
        ("PV 1,,3", 0.25),
        ("A,,0", 0.25),
        ("A,,3", 0),
        ("A,coal,0", 0),
        ("Wind River,gas,3", 0),
        ("A,hydrogen,3", 0),
    ],
)
def test_what_counts_as_renewable(unit, share):
    units = f"name,fuel,b,p_min,p_max\n{unit},0,10\nB,gas,50,0,100\n"
    assert nedpf.solve_profile(case_of({}, units=units), [40]).renewable_share == approx(share)


def test_the_chart_accounts_for_each_months_demand():
    run = result_of("two months")
    bars = {trace.name: list(trace.y) for trace in monthly_energy_chart(run).data}
    assert bars == {
        "diesel": approx([0, 20]),
        "solar": approx([25, 0]),
        "battery": approx([0, 4]),
        "Load shed": approx([0, 2]),
        "Charging": approx([-5, 0]),
    }
    assert run.months[0].by_fuel == approx({"diesel": 0, "solar": 25, "battery": -5})
