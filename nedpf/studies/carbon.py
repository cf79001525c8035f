"""The trade-off between cost and emissions, as the carbon price rises."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.dispatch.period import in_its_period
from nedpf.dispatch.routes import dispatch
from nedpf.model.case import Case
from nedpf.model.settings import Settings, is_number

POINTS = 41
# At this multiple of the price at which carbon costs as much as fuel, only emissions count.
_OVERWHELMING = 1e4
# Two points are one within this share of the front's length.
_SAME = 1e-4


@dataclass(frozen=True, eq=False)
class CarbonCurve:
    """For each carbon price in $/t: the cost before carbon in $/h, the t/h emitted, the price."""

    carbon_price: Floats
    cost: Floats
    emissions_t: Floats
    price: Floats
    status: tuple[str, ...]


class _Point(NamedTuple):
    charge: float
    cost: float
    tonnes: float
    price: float | None
    status: str


def sweep_carbon(
    case: Case, highest: float | None = 200.0, *, time_limit_s: float = Settings.time_limit_s
) -> CarbonCurve:
    """At 41 even prices from 0 to `highest` $/t, or with None along the whole front."""
    if not case.fleet.has_co2.any():
        raise InputError("No unit has an emission rate. Add a column co2, in t/MWh.")
    if highest is not None and not (is_number(highest) and highest > 0):
        raise InputError(
            f"The highest carbon price is {highest!r}; it must be above 0 {case.currency}/t."
        )
    sweep = _Sweep(in_its_period(case), Settings("exact", time_limit_s=time_limit_s))
    if highest is None:
        points = sweep.front()
    else:
        points = [sweep.at(charge) for charge in np.linspace(0.0, highest, POINTS).tolist()]
    charge, cost, tonnes, price = np.array([point[:4] for point in points], float).T
    return CarbonCurve(charge, cost, tonnes, price, tuple(point.status for point in points))


class _Sweep:
    def __init__(self, case: Case, settings: Settings) -> None:
        self._case = case
        self._settings = settings
        self._runs = 0

    def at(self, charge: float) -> _Point:
        self._runs += 1
        with progress.step(f"Carbon price {self._runs}.", self._runs / POINTS):
            result = dispatch(replace(self._case, carbon_price=charge), self._settings)
        tonnes = result.emissions_t or 0.0
        return _Point(charge, result.cost - charge * tonnes, tonnes, result.price, result.status)

    def front(self) -> list[_Point]:
        """The longest stretch is split at the price of its own slope, until none gives more."""
        first = self.at(0.0)
        even_charge = max(abs(first.cost), 1.0) / (abs(first.tonnes) or 1.0)
        last = self.at(min(_OVERWHELMING * even_charge, 1e11))
        if first.tonnes - last.tonnes <= 1e-9 * abs(first.tonnes):
            return [first]

        def length(one: _Point, other: _Point) -> float:
            across = (one.tonnes - other.tonnes) / (first.tonnes - last.tonnes)
            return float(
                np.hypot(across, (other.cost - one.cost) / ((last.cost - first.cost) or 1.0))
            )

        points = [first, last]
        straight: set[float] = set()
        while len(points) < POINTS:
            stretches = [pair for pair in pairwise(points) if pair[0].charge not in straight]
            if not stretches:
                break
            left, right = max(stretches, key=lambda pair: length(*pair))
            slope = (right.cost - left.cost) / max(left.tonnes - right.tonnes, 1e-300)
            new = self.at(slope) if left.charge < slope < right.charge else left
            if min(length(left, new), length(new, right)) < _SAME:
                straight.add(left.charge)
            else:
                points.insert(points.index(right), new)
        # The cleanest dispatch is first reached at about the last stretch's own slope.
        for factor in (1.001, 2.0, 10.0):
            before = points[-2]
            slope = (last.cost - before.cost) / max(before.tonnes - last.tonnes, 1e-300)
            if before.charge < factor * slope < last.charge:
                if length(cheaper := self.at(factor * slope), last) < _SAME / 100:
                    return [*points[:-1], cheaper]
        return points
