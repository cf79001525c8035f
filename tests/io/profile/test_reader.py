import pytest
from pytest import approx

from tests.io.support import profile_in


@pytest.mark.parametrize(
    "text",
    [
        "100\n150.5\n",
        "demand\n100\n150,5\n",
        "1,100\n2,150.5\n",
        "Winter day\nHour,Load (kW),Temperature\n1,100000,3\n2,150500,4\nTotal,250500,\n",
        "Date,Hour,System load\n2025-11-02,25,100\n2025-11-03,1,150.5\n",
        "Year,Month,Day,Period,demand\n2020,1,1,24,100\n2020,1,2,1,150.5\n",
        ",Town\n2025-01-01 00:00,100\n2025-01-01 01:00,150.5\n",
    ],
)
def test_profile_layouts(text):
    profile = profile_in(text)
    assert (*profile.demand_mw, profile.step_h) == approx((100, 150.5, 1))


def test_columns_named_after_units_cap_them():
    profile = profile_in("hour,demand,g3 (MW),G1 (pu),G9\n1,100,20,0.5,1\n")
    assert (profile.capped.tolist(), profile.available_mw.tolist()) == ([2, 0], [[20, 42.5]])
    assert "not used: G9" in " ".join(profile.not_kept)
