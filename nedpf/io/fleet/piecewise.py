"""Piecewise-linear costs, from offer blocks or from a stepped heat rate."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import number
from nedpf.io.fleet.costs import heat_rate, note_free_units
from nedpf.io.fleet.field_values import FieldValues
from nedpf.io.fleet.fuel import price_of_heat


class Piece(NamedTuple):
    """From `lo` to `hi` MW the cost is `slope·P + intercept`."""

    lo: float
    hi: float
    slope: float
    intercept: float


@dataclass(frozen=True)
class Steps:
    """From `cost` at `points[0]` MW, a cost that rises at `prices[k]` up to `points[k + 1]`.

    Where it is the cost of fuel, `fuel` is the same curve in fuel.
    """

    points: list[float]
    prices: list[float]
    cost: float = 0.0
    fuel: "Steps | None" = None

    def scaled(self, factor: float) -> "Steps":
        return Steps(self.points, [factor * price for price in self.prices], factor * self.cost)

    def priced_at(self, fuel_price: float) -> "Steps":
        """For a curve of fuel."""
        return replace(self.scaled(fuel_price), fuel=self)

    def pieces(self, p_min: float, p_max: float) -> list[Piece]:
        """The curve between the limits, to which its end pieces stretch."""
        pieces = []
        cost = self.cost
        last = len(self.prices) - 1
        for k, price in enumerate(self.prices):
            start, end = self.points[k], self.points[k + 1]
            lo = p_min if k == 0 else max(start, p_min)
            hi = p_max if k == last else min(end, p_max)
            if lo <= hi:
                # A piece through the origin would otherwise be shown with a constant of 1e-14.
                is_proportional = math.isclose(cost, price * start, rel_tol=1e-13)
                intercept = 0.0 if is_proportional else cost - price * start
                pieces.append(Piece(lo, hi, price, intercept))
            cost += price * (end - start)
        wide = [piece for piece in pieces if piece.lo < piece.hi]
        return wide or pieces[:1]


def read_steps(fields: FieldValues, p_min: Floats, p_max: Floats) -> dict[int, Steps]:
    """The stepped rows. Where `p_max` is blank, offer blocks fill it in."""
    if fields.series("point_share") and "fuel_price" in fields:
        return _heat_steps(fields, p_max)
    places = fields.series("block_mw")
    if places != fields.series("block_price"):
        raise InputError(
            "Offer blocks need a size and a price for each, such as block1_mw and block1_price."
        )
    if not places:
        return {}
    sizes, prices = _blocks(fields, places)
    steps = {}
    layouts = np.full(len(fields), "", object)
    for row in range(len(fields)):
        given = (sizes[row] > 0) & np.isfinite(sizes[row] + prices[row])
        if not given.any():
            continue
        points, layouts[row] = _block_ends(sizes[row, given], p_min[row], p_max[row])
        steps[row] = Steps(points, prices[row, given].tolist())
        if np.isnan(p_max[row]):
            p_max[row] = points[-1]
        if points[-1] < p_max[row] * (1 - 1e-9) < np.inf:
            message = f"its blocks cover {number(points[-1])} of its {number(p_max[row])} MW."
            fields.table.fault(row, None, message)
    for layout in dict.fromkeys(filter(None, layouts)):
        fields.note(f"Offer blocks are read as {layout}, for {fields.who(layouts == layout)}.")
    return steps


def _blocks(fields: FieldValues, places: list[int]) -> tuple[Floats, Floats]:
    """Sizes and prices, indexed [row, block]."""
    sizes = np.array([fields.numbers(f"block_mw:{k}", optional=True) for k in places])
    prices = np.array([fields.numbers(f"block_price:{k}", optional=True) for k in places])
    for k, size, price in zip(places, sizes, prices, strict=True):
        fields.fault(size < 0, f"block_mw:{k}", "a block's size cannot be below 0.")
        fields.fault((size > 0) & np.isnan(price), f"block_price:{k}", "the block has no price.")
        fields.fault(np.isnan(size) & ~np.isnan(price), f"block_mw:{k}", "the block has no size.")
    return sizes.T, prices.T


def _block_ends(sizes: Floats, p_min: float, p_max: float) -> tuple[list[float], str]:
    ends = [0.0, *np.cumsum(sizes).tolist()]
    if not np.isnan(p_max) and not np.isclose(ends[-1], p_max):
        if np.isclose(sizes[-1], p_max) and (np.diff(sizes) > 0).all():
            return [0.0, *sizes.tolist()], "the outputs at which they end"
        if np.isclose(ends[-1] + p_min, p_max):
            layout = "widths above the minimum, which is priced as the first block"
            return [0.0, *(end + p_min for end in ends[1:])], layout
    return ends, "widths, stacked from 0 MW"


def _heat_steps(fields: FieldValues, p_max: Floats) -> dict[int, Steps]:
    """RTS-GMLC's form: an average heat rate at the first point, then incremental ones."""
    places = fields.series("point_share")
    shares = np.array([fields.numbers(f"point_share:{k}", optional=True) for k in places]).T
    rates = np.array([heat_rate(fields, f"point_heat:{k}") for k in places]).T
    fuel = price_of_heat(fields)
    price = fuel.amount
    if 0 < np.nan_to_num(rates.T / fuel.mmbtu * price).max() < 1:
        raise InputError(
            "HR_avg and HR_incr are in Btu/kWh, at which no unit's fuel costs 1 for a MWh. If they "
            "are in another unit, add it to their headers, as in HR_incr_1 (MMBtu/MWh)."
        )
    steps = {}
    free = np.ones(len(fields), bool)
    for row in range(len(fields)):
        given = shares[row] > 0
        points = [0.0, *(shares[row, given] * p_max[row]).tolist()]
        heat = rates[row, given]
        if np.nan_to_num(price[row]) == 0 or not np.nan_to_num(rates[row]).any():
            steps[row] = Steps([0.0, 0.0], [0.0])
        elif not (
            given.any() and np.isfinite(heat * price[row]).all() and (np.diff(points) >= 0).all()
        ):
            fields.table.fault(row, None, "its output points must rise, each with a heat rate.")
        else:
            # The first point is the minimum, so the piece below it would be a sliver of rounding.
            first = min(1, len(heat) - 1)
            burned = Steps(points[first:], heat[first:].tolist(), heat[0] * points[first])
            steps[row] = burned.scaled(1 / fuel.mmbtu).priced_at(fuel.amount[row])
            free[row] = False
    vom = np.nan_to_num(fields.numbers("vom", optional=True))
    note_free_units(fields, free & (vom == 0))
    return steps
