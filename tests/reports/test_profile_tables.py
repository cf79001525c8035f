import pytest
from pytest import approx

import nedpf
from nedpf.charts.profile import generation_chart
from nedpf.reports.catalogue import csv_table
from tests.support import SMALL


def test_the_table_of_periods_balances():
    case = nedpf.load_case("gaing-6")
    table = csv_table(nedpf.solve_profile(case, [1200, 1263]))
    output_mw = sum(table[f"{name} (MW)"] for name in case.fleet.names)
    assert output_mw == approx(table["demand_mw"] + table["losses_mw"])
    assert table["losses_mw"][1] == approx(12.96, abs=0.01)
    assert "losses_mw" not in csv_table(nedpf.solve_profile(SMALL, [50]))


def test_a_shortfall_says_what_it_is_of():
    table = csv_table(nedpf.solve_profile(SMALL, [50, 170, 200], reserve_mw=30))
    assert table["short_of"] == [None, "reserve", "load"]


@pytest.mark.parametrize(
    ("header", "label"), [("hour", "{}"), ("time", "{:02}:00"), ("period", "{}")]
)
def test_a_range_of_periods_is_drawn_where_it_lies(header, label, tmp_path):
    rows = [f"{label.format(hour)},50" for hour in range(1, 25)]
    (tmp_path / "day.csv").write_text("\n".join([f"{header},demand", *rows]))
    run = nedpf.solve_profile(SMALL, tmp_path / "day.csv", periods=(13, 24))
    assert list(generation_chart(run, slice(0, 12))["data"][0]["x"]) == list(range(13, 25))
