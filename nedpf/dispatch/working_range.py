"""Limits such as 1e9 MW, which stand for none at all, leave too few digits for a proof.

A convex fleet is therefore solved within a moderate range first. An optimum that stays well inside
that range is the optimum without it too. So is one with units that switch off, unless a vast seller
and a vast buyer would gain by trading past that range.
"""

from dataclasses import dataclass, replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.exact.envelope import envelopes
from nedpf.model.case import Case
from nedpf.model.cost_changes import CostChanges
from nedpf.model.curves import Curves

_VAST_MW = 1e6


@dataclass(frozen=True, eq=False)
class WorkingRange:
    """`case` has the narrower limits. Outputs from `lowest_mw` to `highest_mw` are well inside."""

    case: Case
    lowest_mw: Floats
    highest_mw: Floats

    def holds(self, p_mw: Floats) -> bool:
        return bool(((p_mw >= self.lowest_mw) & (p_mw <= self.highest_mw)).all())


def working_range(
    case: Case, largest_demand_mw: float, changes: CostChanges | None = None
) -> WorkingRange | None:
    """None where no limit is vast beside the demand, or the costs are not convex."""
    fleet = case.fleet
    p_min, p_max = fleet.curves.p_min, fleet.curves.p_max
    size_mw = np.maximum(np.abs(p_min), np.abs(p_max))
    if size_mw.max() < _VAST_MW:
        return None
    if case.holds_products and any(row.price for row in case.reserves):
        return None  # The whole range earns.
    curves = case.running.curves if case.allow_off else case.curves
    if not envelopes(curves).is_convex:
        return None
    # Everything that a unit with a vast range could be asked to offset.
    margin_mw = 100.0 + largest_demand_mw + case.required_reserve_mw
    margin_mw += size_mw[size_mw < _VAST_MW].sum() + np.nansum(np.abs(fleet.p_prev))
    idle_mw = np.clip(0.0, p_min, p_max)
    margin_mw = 2 * (margin_mw + np.abs(idle_mw).sum())
    floor_mw = np.where(p_min < -max(_VAST_MW, 2 * margin_mw), -2 * margin_mw, -np.inf)
    ceiling_mw = np.where(p_max > max(_VAST_MW, 2 * margin_mw), 2 * margin_mw, np.inf)
    if np.isinf(floor_mw).all() and np.isinf(ceiling_mw).all():
        return None
    if case.allow_off and _trade_pays(curves, changes, floor_mw / 2, ceiling_mw / 2):
        return None
    ranges = fleet.curves.ranges.copy()
    unit = fleet.curves.unit
    ranges["lo"] = np.maximum(ranges["lo"], floor_mw[unit])
    ranges["hi"] = np.minimum(ranges["hi"], ceiling_mw[unit])
    kept = ranges["lo"] <= ranges["hi"]
    narrow = replace(fleet, curves=Curves.gather(ranges[kept], unit[kept]))
    return WorkingRange(replace(case, fleet=narrow), floor_mw / 2, ceiling_mw / 2)


def _trade_pays(
    curves: Curves, changes: CostChanges | None, lowest_mw: Floats, highest_mw: Floats
) -> bool:
    """Whether a unit at a finite `highest_mw` ever sells more to one at a finite `lowest_mw`."""
    top_mw = np.minimum(highest_mw, curves.p_max)
    bottom_mw = np.maximum(lowest_mw, curves.p_min)
    asks = curves.slopes(top_mw)[1]
    bids = curves.slopes(bottom_mw)[0]
    if changes:
        asks = asks + changes.added_slope(top_mw)
        bids = bids + changes.added_slope(bottom_mw)
    best_ask = asks.min(axis=-1, where=np.isfinite(highest_mw), initial=np.inf)
    best_bid = bids.max(axis=-1, where=np.isfinite(lowest_mw), initial=-np.inf)
    return bool(np.any(best_bid > best_ask))


def demand_scale_mw(case: Case) -> float:
    """The largest demand worth offering, where some limit is vast. Otherwise infinity."""
    size_mw = np.maximum(np.abs(case.curves.p_min), np.abs(case.curves.p_max))
    if size_mw.max() < _VAST_MW:
        return np.inf
    load_mw = case.network.load_mw if case.network else 0.0
    scale_mw = max(float(size_mw[size_mw < _VAST_MW].sum()), 2 * abs(load_mw), 100.0)
    # In steps, so that the scale holds still while the demand moves within it.
    while scale_mw < abs(case.demand_mw or 0.0):
        scale_mw *= 2
    return scale_mw
