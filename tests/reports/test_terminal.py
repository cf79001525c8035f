import pandas as pd

import nedpf
from nedpf.reports.terminal import profile_text
from tests.support import case_of

CASE = case_of(name=["Base", "Peak"], fuel=["coal", "gas"], p_max=[100, 100], b=[10, 30])


def rows_printed(hours):
    demand = pd.Series(120.0, pd.date_range("2027-01-30", periods=hours, freq="h"))
    return [line.split() for line in profile_text(nedpf.solve_profile(CASE, demand)).splitlines()]


def test_a_long_run_is_summed_up_by_fuel_and_month():
    rows = rows_printed(168)
    assert len(rows) < 50
    assert ["coal", "16,800.0", "168,000.00"] in [row[:3] for row in rows]
    assert ["2027-02", "192,000.00"] in [row[:2] for row in rows]
    assert ["gas", "960.0", "2,400.0"] in rows
    assert "Not shown: Periods (168 rows)." in " ".join(word for row in rows for word in row)


def test_a_short_run_prints_every_period():
    assert sum(row[:1] == ["2027-02-02"] for row in rows_printed(96)) == 24
