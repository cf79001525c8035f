"""All periods of a convex fleet at once, with nothing but the balance to keep."""

from collections.abc import Iterator

import numpy as np

from nedpf.base.arrays import Ints
from nedpf.base.words import number
from nedpf.exact.arcs import SEGMENT
from nedpf.exact.envelope import envelopes
from nedpf.exact.many_demands import Changes, clear_many
from nedpf.horizon.results import Results
from nedpf.model.instance import Instance
from nedpf.model.result import OPTIMAL, PROVED_GAP, relative_gap
from nedpf.program.limits import uncoupled
from nedpf.program.limits.limit import Cause
from nedpf.program.units.segments import Segments
from nedpf.verify.answer import Answer
from nedpf.verify.audit import audit
from nedpf.verify.tolerance import tolerance_mw

# Outputs checked at a time, which keeps the check in the processor's cache.
_BLOCK = 100_000


def blocks_of(periods: int, values_per_period: int) -> Iterator[slice]:
    size = max(_BLOCK // values_per_period, 1)
    return (slice(first, first + size) for first in range(0, periods, size))


def all_at_once(results: Results) -> Ints:
    """Returns the periods that it leaves unproved."""
    plain = uncoupled(Instance(results.case, results.profile))
    case = plain.case
    profile = plain.profile
    changed = np.union1d(profile.capped, plain.cost_changes.units)
    # With no changes, one climb of the supply curve serves every period.
    for block in blocks_of(len(profile), len(case.fleet)) if changed.size else [slice(None)]:
        part = plain.part(block)
        targets_mw = part.profile.demand_mw + (case.fixed_losses_mw or 0.0)
        results.price[block], results.bound[block] = clear_many(
            envelopes(case.curves), targets_mw, results.p_mw[block], _changes(part, changed)
        )
    shortfall_mw = np.empty(len(profile))
    for block in blocks_of(len(profile), len(case.fleet)):
        checked = audit(Answer(plain.part(block), results.p_mw[block]))
        checked.require_sound(but="balance")
        results.cost[block] = checked.cost
        shortfall_mw[block] = -checked.surplus_mw
    met = np.abs(shortfall_mw) <= tolerance_mw(profile.demand_mw)
    for t in np.flatnonzero(~met).tolist():
        fault = "is short by" if shortfall_mw[t] > 0 else "has a surplus of"
        text = f"The fleet {fault} {number(abs(shortfall_mw[t]))} MW."
        results.fail(t, Cause(text, shortfall_mw[t]))
    proved = np.abs(relative_gap(results.cost, results.bound, case.curves)) <= PROVED_GAP
    results.status[met & proved] = OPTIMAL
    return np.flatnonzero(met & ~proved)


def _changes(instance: Instance, units: Ints) -> Changes:
    """These units' curves, within each period's limits and at its prices."""
    whole = Segments(instance, units)
    limits = instance.limits
    first = np.append(np.searchsorted(whole.unit, units), len(whole))
    owner = np.searchsorted(units, whole.unit)

    segments = np.zeros((len(instance), len(whole)), SEGMENT)
    for end, slope, limit_mw in (("x0", "m0", limits.lo), ("x1", "m1", limits.hi)):
        segments[end] = np.clip(limit_mw[:, whole.unit], whole.x0, whole.x1)
        segments[slope] = whole.slope + whole.curvature * (segments[end] - whole.x0)
    cost = np.zeros((len(instance), len(units))) + whole.least_cost[:, units]
    skipped_cost = (whole.slope + segments["m0"]) / 2 * (segments["x0"] - whole.x0)
    np.add.at(cost.T, owner, skipped_cost.T)
    cost[limits.off[:, units]] = 0.0
    return Changes(units, first, np.ascontiguousarray(limits.lo[:, units]), cost, segments)
