"""Adding capacity to units, and what the capacity costs."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.model.curves import Curves
from nedpf.model.fleet import Fleet
from nedpf.model.profile import Profile
from nedpf.model.settings import is_number
from nedpf.studies.resizing import resized

YEAR_H = 8_760.0


@dataclass(frozen=True)
class Finance:
    """`years` are the study's, and the lifetime of a unit that has none."""

    discount_rate: float = 0.08
    years: float = 25.0

    def __post_init__(self) -> None:
        if not (is_number(self.discount_rate) and 0 <= self.discount_rate < 1):
            raise InputError(
                f"The discount rate is {self.discount_rate!r}; it must be from 0 to below 1, such "
                "as 0.08 for 8%."
            )
        if not (is_number(self.years) and 0 < self.years <= 1_000):
            raise InputError(
                f"The years are {self.years!r}; they must be above 0, and up to 1,000."
            )

    def annuity(self, years: Floats | float) -> Floats:
        """The share of a capital that is paid in each year: r / (1 − (1 + r)⁻ⁿ)."""
        rate = self.discount_rate
        return np.asarray(rate / (1 - (1 + rate) ** -np.asarray(years)) if rate else 1 / years)


class Investment(NamedTuple):
    """`annuity` and `fixed_om` are for each year."""

    capital: float = 0.0
    annuity: float = 0.0
    fixed_om: float = 0.0

    @property
    def yearly(self) -> float:
        return self.annuity + self.fixed_om


NO_INVESTMENT = Investment()


def investment(before: Fleet, after: Fleet, finance: Finance) -> Investment:
    """In what `after` has beyond `before`, whose units come first in it. What stands is sunk."""

    def added(old: Floats, new: Floats) -> Floats:
        old = np.pad(np.nan_to_num(old), (0, len(new) - len(old)))
        return np.maximum(np.nan_to_num(new) - old, 0.0)

    added_mw = added(before.curves.p_max, after.curves.p_max)
    capital = added_mw * after.filled("capital_cost")
    capital += added(before.energy_mwh, after.energy_mwh) * after.filled("energy_capital_cost")
    lifetime = np.where(after.lifetime > 0, after.lifetime, finance.years)
    return Investment(
        float(capital.sum()),
        float(capital @ finance.annuity(lifetime)),
        float(added_mw @ after.filled("fixed_om")),
    )


def built(fleet: Fleet, added_mw: Floats, added_mwh: Floats) -> Fleet:
    """A unit grows as a whole, but for its storage, whose charging gains what its maximum does."""
    p_max = fleet.curves.p_max
    unfit = (added_mw > 0) & ((p_max < 0) | fleet.lacks_maximum)
    unfit |= (added_mwh > 0) & ~fleet.is_store
    if unfit.any():
        raise InputError(
            f"Nothing can be added to {listing(fleet.labels[i] for i in np.flatnonzero(unfit))}: "
            "MW need a p_max of 0 or more, and MWh an energy_mwh."
        )
    larger = resized(fleet, _growth(p_max, added_mw))
    charges = fleet.charges | (fleet.is_store & (p_max == 0))
    p_min = np.where(charges, fleet.curves.p_min - added_mw, larger.curves.p_min)

    def widened(curves: Curves) -> Curves:
        ranges = curves.ranges.copy()
        grows = added_mw > 0
        ranges["lo"][curves.first[:-1][grows]] = p_min[grows]
        ranges["hi"][curves.first[1:][grows] - 1] = (p_max + added_mw)[grows]
        return Curves(ranges, curves.first)

    levels = _growth(fleet.energy_mwh, added_mwh)
    return replace(
        larger,
        curves=widened(larger.curves),
        fuel_use=None if larger.fuel_use is None else widened(larger.fuel_use),
        energy_mwh=fleet.energy_mwh + added_mwh,
        energy_start_mwh=fleet.energy_start_mwh * levels,
        energy_end_mwh=fleet.energy_end_mwh * levels,
    )


def profile_for(profile: Profile, before: Fleet, after: Fleet) -> Profile:
    """A unit's MW by period grow with it. For one that was not there, only shares can."""
    p_max = before.curves.p_max
    profile = profile.with_maxima(np.where(p_max == 0, before.rated_mw, 0.0), after.rated_mw)
    growth = _growth(p_max, after.curves.p_max - p_max)
    return profile.scaled(output=growth, inflow=np.ones(len(before)))


def _growth(size: Floats, added: Floats) -> Floats:
    return 1 + np.divide(added, size, out=np.zeros(len(size)), where=size > 0)
