"""A profile's calendar months, and a run's totals in one."""

from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.model.profile import Profile

_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_DAYS_OF_ABOUT_A_YEAR = (360, 371)
_LEAP_YEAR_DAYS = 366


class Month(NamedTuple):
    """Over the periods that were met. `month` is as in `2027-01`, or `Jan` with no dates.

    `energy_mwh` is net of charging, as is that of each fuel in `by_fuel`. `output_mwh` is by unit,
    and without it. `fuel_use` is NaN unless all fuel is counted in one unit of measure.
    """

    month: str
    cost: float
    demand_mwh: float
    energy_mwh: float
    shed_mwh: float
    curtailed_mwh: float
    charged_mwh: float
    discharged_mwh: float
    emissions_t: float
    fuel_use: float
    starts: int
    renewable_share: float | None
    by_fuel: dict[str, float]
    output_mwh: Floats


def periods_by_month(profile: Profile) -> dict[str, Ints]:
    """A period lies in the month in which it starts. An undated year starts on 1 January."""
    labels = np.array([time[:7] for time in profile.times]) if profile.is_dated else _named(profile)
    return {month: np.flatnonzero(labels == month) for month in dict.fromkeys(labels.tolist())}


def _named(profile: Profile) -> "np.ndarray[tuple[int, ...], np.dtype[np.str_]]":
    """Empty unless the profile is about a year long. Any days past the year count as December."""
    days = len(profile) * profile.step_h / 24
    fewest, most = _DAYS_OF_ABOUT_A_YEAR
    if not fewest <= days <= most:
        return np.array([], str)
    february = 29 if round(days) == _LEAP_YEAR_DAYS else 28
    ends_h = 24 * np.cumsum([31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30])
    starts_h = (np.arange(len(profile)) * profile.step_h).round(6)
    return np.array(_NAMES)[np.searchsorted(ends_h, starts_h, side="right")]
