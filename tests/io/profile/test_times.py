import pytest
from pytest import approx

import nedpf
from tests.io.support import profile_in


def profile_at(*times):
    return profile_in("time;demand\n" + "\n".join(f"{time};100" for time in times))


@pytest.mark.parametrize(
    ("times", "minutes"),
    [
        ((1, 2, 3), 60),
        ((23, 24, 1), 60),
        ((0, 3, 6), 180),
        (("2025-01-01", "2025-01-02"), 1440),
        (("0:00-1:00", "1:00-2:00"), 60),
        (("00 - 01", "01 - 02"), 60),
        (("2025-04-06 02:00 AEDT", "2025-04-06 02:00 AEST", "2025-04-06 03:00 AEST"), 60),
        (("11/02/2031 01:00", "11/02/2031 02:00", "11/02/2031 02:00 DST"), 60),
        (("2005-10-30 00:00", "2005-10-30 01:00", "2005-10-30 01:00"), 60),
        (("0", "0,5", "1"), 30),
        (("23:45", "00:00", "00:15"), 15),
        (("2025-01-01T00:00:00Z", "2025-01-01T00:05:00Z"), 5),
        (("2025/01/31 23:00", "2025/01/31 24:00", "2025/02/01 01:00"), 60),
        (("31.01.2025 23:30", "01.02.2025 00:00"), 30),
        (("1/31/2025 11:00 PM", "2/1/2025 12:00 AM"), 60),
        (("31-Jan-25 23:00", "01-Feb-25"), 60),
        (("Jan 31, 2025 11 pm", "Feb 1, 2025 12 am"), 60),
        (("01.01.2025 00:00 - 01.01.2025 00:15", "01.01.2025 00:15 - 01.01.2025 00:30"), 15),
        (("45658", "45658.0416667"), 60),
        (("2025-10-26 02:00+02:00", "2025-10-26 02:00+01:00", "2025-10-26 03:00+01:00"), 60),
        (("2025-03-30 00:00", "2025-03-30 01:00", "2025-03-30 03:00"), 60),
        (("2025-11-02 01:00", "2025-11-02 01:30", "2025-11-02 01:00", "2025-11-02 01:30"), 30),
    ],
)
def test_times_in_their_usual_spellings(times, minutes):
    profile = profile_at(*times)
    assert (len(profile), profile.step_h * 60) == approx((len(times), minutes))


@pytest.mark.parametrize(
    ("times", "words"),
    [
        ((1, 2, 3, 5), "Line 5.*gap of 60 minutes"),
        ((1, 2, 2, 3), "Line 4.*duplicate"),
        (("2025-03-29 00:00", "2025-03-29 01:00", "2025-03-29 03:00"), "Line 4.*gap"),
        ((0, 15, 30), "from 5 minutes to an hour"),
        (("00:00", "noon"), "Line 3.*no date or time"),
    ],
)
def test_irregular_times_are_named(times, words):
    with pytest.raises(nedpf.InputError, match=words):
        profile_at(*times)


def test_the_order_of_day_and_month_is_decided_or_named():
    assert profile_at("01/02/2025 23:00", "02/02/2025 00:00").times[0] == "2025-02-01 23:00"
    assert profile_at("01/02/2025 23:00", "01/03/2025 00:00").times[0] == "2025-01-02 23:00"
    assert "ambiguous" in " ".join(profile_at("01/02/2025 10:00", "01/02/2025 11:00").notes)


@pytest.mark.parametrize(
    "text",
    [
        "Period,timestamp,Demand\n1,2025-01-01 00:00,200\n2,2025-01-01 00:30,210",
        "Period,Time,Demand\n1,00:00,200\n2,00:30,210",
        "Period (30 min),Demand\n1,200\n2,210",
        "Year,Month,Day,Hour,Minute,Demand\n2025,1,1,0,0,200\n2025,1,1,0,30,210",
        "Date,Hour,Interval,Demand\n2025-01-01,1,1,200\n2025-01-01,1,2,210",
        "Date,Period,Demand\n" + "".join(f"2025-03-30,{k},200\n" for k in range(1, 47)),
        "time,demand (MWh),G1 (MWh),G2 ($/MMBtu)\n00:00,100,20,3\n00:30,105,20,3",
    ],
)
def test_half_hours_however_they_are_given(text):
    profile = profile_in(text)
    assert (profile.step_h, profile.demand_mw[0]) == (0.5, 200)
    assert profile.available_mw[0].tolist() == ([40] if "G1" in text else [])
