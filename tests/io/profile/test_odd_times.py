"""Times as real files write them. On the fleet of flat.csv, the cost is the energy."""

import pytest
from pytest import approx

import nedpf
from nedpf.io.cells.source import Source
from nedpf.io.profile.reader import read_files
from tests.support import FAULTS

FLAT = nedpf.load_case(FAULTS / "flat.csv")


def read(text, *wanted):
    return read_files([Source("load.csv", text.encode())], FLAT, wanted)


@pytest.mark.parametrize(
    ("name", "energy_mwh", "words"),
    [
        ("midnight.csv", 675, "clocks go forward"),
        ("midnight_same_date.csv", 23696, "old day's date"),
        ("start_end.csv", 11832, "not used: End"),
        ("extra_stamps.csv", 1085.3333, "between the marks"),
        ("no_leap_day.csv", 35824, "29 February"),
        ("genx_demand.csv", 2330, "sum of the columns Demand_MW_z1 and Demand_MW_z2"),
    ],
)
def test_the_energy_is_whole_and_the_reading_is_said(name, energy_mwh, words):
    run = nedpf.solve_profile(FLAT, FAULTS / name)
    assert run.total_cost == approx(energy_mwh)
    assert words in " ".join(run.notes)


def test_clocks_go_back_at_midnight():
    times = ("06 22:00", "06 23:00", "06 23:00", "07 00:00", "07 01:00")
    assert len(read("time,demand\n" + "".join(f"2024-04-{t},5\n" for t in times)).profile) == 5


@pytest.mark.parametrize(
    "times",
    [
        ("03-30 22:00", "03-30 23:00", "03-31 01:00", "03-31 02:00"),  # Europe changes later.
        ("02-27 22:00", "02-27 23:00", "02-29 00:00", "02-29 01:00"),
        ("05-01 00:00", "05-01 01:00", "05-01 02:00", "05-01 02:50", "05-01 04:00", "05-01 05:00"),
    ],
)
def test_a_lost_period_is_still_refused(times):
    with pytest.raises(nedpf.InputError, match="gap of"):
        read("time,demand\n" + "".join(f"2024-{time},5\n" for time in times))


def test_one_scenario_is_read_and_another_can_be_chosen():
    text = "hour,Scenario,demand,One\n1,dry,5,9\n1,wet,6,8\n2,dry,7,9\n2,wet,8,8\n"
    with pytest.raises(nedpf.InputError, match="It may be dry and wet"):
        read(text)
    first = read(text, "demand")
    assert first.profile.demand_mw.tolist() == [5, 7]
    assert '--demand-column "wet"' in first.profile.not_kept[0]
    assert "wet" in first.choices
    wet = read(text, "wet").profile
    assert (wet.demand_mw.tolist(), wet.available_mw.tolist()) == ([6, 8], [[8], [8]])
    run = nedpf.solve_profile(FLAT, FAULTS / "scenarios.csv", demand_columns=["Total"])
    assert run.total_cost == approx(3898)


@pytest.mark.parametrize(
    "text",
    [
        "hour,demand\n1,5\n2,6\n3,7\n\nfuel,price\ngas,4\n",
        "name,p_max,b,,hour,demand\nAsh,100,10,,1,5\nElm,100,30,,2,6\n,,,,3,7\n",
    ],
)
def test_a_profile_is_found_beside_another_table(text):
    profile = read(text).profile
    assert profile.demand_mw.tolist() == [5, 6, 7]
    assert "other table" in profile.not_kept[0]
