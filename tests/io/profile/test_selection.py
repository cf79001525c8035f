import json
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

import nedpf
from nedpf.cli import main
from nedpf.horizon.inputs import profile_of
from nedpf.io.profile.selection import period_at, within_periods
from nedpf.model.profile import Profile
from tests.support import case_of

CASE = case_of(name=["Coal"], p_max=[1e5], b=[1])


def counting(start, periods, step="h", zone=None):
    """Each period's demand is its number."""
    times = pd.date_range(start, periods=periods, freq=step, tz=zone)
    return profile_of(CASE, pd.Series(np.arange(1.0, periods + 1), times), None, None, None)


def ends(profile, periods):
    return tuple(within_periods(profile, periods).demand_mw[[0, -1]])


YEAR = counting("2020-01-01", 8784)
AUTUMN = counting("2026-10-24", 73, zone="Europe/Berlin")
SPRING = counting("2026-03-28", 71, zone="Europe/Berlin")


@pytest.mark.parametrize(
    ("periods", "expected"),
    [
        ("2020-07-05..2020-07-18", (4465, 4800)),
        (("2020-07-05", "2020-07-18"), (4465, 4800)),
        ((date(2020, 7, 5), date(2020, 7, 18)), (4465, 4800)),
        ((datetime(2020, 1, 2), pd.Timestamp("2020-01-03")), (25, 49)),
        ((np.datetime64("2020-01-02"), np.datetime64("2020-01-03T05:00")), (25, 54)),
        ("2020-01-02", (25, 48)),
        ("2020-02", (745, 1440)),
        ("2020-01-01T06:30..2020-01-01 9:59", (7, 10)),
        ("2020-12-31..", (8761, 8784)),
        ((None, "2020-01-02"), (1, 48)),
        ("30 .. 2020-01-02", (30, 48)),
        ("25..48", (25, 48)),
        ("2020-2021", (2020, 2021)),
    ],
)
def test_both_ends_are_included_and_a_date_is_its_whole_day(periods, expected):
    assert ends(YEAR, periods) == expected


def test_a_day_on_which_the_clocks_change_is_whole():
    assert ends(AUTUMN, "2026-10-25") == (25, 49)
    assert ends(SPRING, "2026-03-29") == (25, 47)


def test_a_repeated_time_is_taken_twice_unless_an_offset_tells_which():
    assert ends(AUTUMN, "2026-10-25T02:00") == (27, 28)
    assert ends(AUTUMN, "2026-10-25T00:00Z..2026-10-25T02:00+02:00") == (27, 27)
    assert ends(AUTUMN, "2026-10-25T02:00+01:00") == (28, 28)


def test_a_skipped_time_ends_a_range_at_its_neighbour():
    assert ends(SPRING, "..2026-03-29T02:30") == (1, 26)
    assert ends(SPRING, "2026-03-29T02:30..") == (27, 71)
    for choose in (within_periods, period_at):
        with pytest.raises(nedpf.InputError, match="skips 2026-03-29T02:30"):
            choose(SPRING, "2026-03-29T02:30")


def test_times_need_no_date_in_a_profile_of_one_day():
    assert ends(counting("2027-01-04", 96, "15min"), "06:20..07:00") == (26, 29)
    clock = Profile(np.array([1.0, 2, 3]), times=("8:00", "9:00", "10:00"))
    assert ends(clock, "09:00..") == (2, 3)


@pytest.mark.parametrize(
    ("periods", "words"),
    [
        ("2019-12-31..2020-01-05", "2019-12-31 is outside the profile, which runs from 2020-01-01"),
        ("2020-12-01..2021-01-01", "2021-01-01 is outside"),
        ("2020-07-18..2020-07-05", "in that order"),
        ("2020-02-30..", "There is no 2020-02-30"),
        ("2020-02-03T25:00..", "There is no"),
        ("5/7/2020..18/7/2020", "Dates and times will do too: 2020-01-01..2020-12-31"),
        ("2020-07-05-2020-07-18", "will do too"),
        ("06:00..18:00", "needs a date"),
        ("2020-07-05T00:00Z..", "own clock"),
        ("..", "a first and a last"),
        ("1..2..3", "a first and a last"),
    ],
)
def test_a_refusal_says_why(periods, words):
    with pytest.raises(nedpf.InputError, match=words):
        within_periods(YEAR, periods)


@pytest.mark.parametrize("times", [(), ("1", "2"), ("08:00", "09:00")])
@pytest.mark.parametrize("periods", ["2020-07-05..", "2020-07-05T08:00"])
def test_a_profile_with_no_dates_asks_for_numbers(times, periods):
    with pytest.raises(nedpf.InputError, match=r"no dates.*from 1 to 2"):
        within_periods(Profile(np.ones(2), times=times), periods)


def test_one_period_of_a_day_is_its_peak():
    chosen = [period_at(YEAR, when) for when in (3, "2020-01-02", "2020-01-02T03:30")]
    assert chosen == [2, 47, 27]


def test_the_command_takes_dates(capsys):
    assert main(["profile", "island", "--periods", "2025-06-02", "--no-ramps", "--json"]) == 0
    labels = [each["period"] for each in json.loads(capsys.readouterr().out)["periods"]]
    assert (labels[0], labels[-1], len(labels)) == ("2025-06-02 00:00", "2025-06-02 23:00", 24)
