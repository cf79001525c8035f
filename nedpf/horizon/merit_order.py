"""All periods of a convex fleet at once, with nothing but the balance to keep."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.base.words import number
from nedpf.dispatch.lost_load import price_with_shedding
from nedpf.exact.arcs import SEGMENT
from nedpf.exact.envelope import SPAN, Envelopes, envelopes
from nedpf.exact.many_demands import Changes, clear_many
from nedpf.horizon.results import Results
from nedpf.model.curves import EDGE_MW
from nedpf.model.instance import Instance, Unserved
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
    unserved_mw = None if results.unserved_mw is None else results.unserved_mw[:, :1]
    # With no changes, one climb of the supply curve serves every period.
    is_plain = not changed.size and unserved_mw is None
    for block in [slice(None)] if is_plain else blocks_of(len(profile), len(case.fleet)):
        _clear(results, block, plain.part(block), changed)
    shortfall_mw = np.empty(len(profile))
    for block in blocks_of(len(profile), len(case.fleet)):
        own_mw = None if unserved_mw is None else unserved_mw[block]
        checked = audit(Answer(plain.part(block), results.p_mw[block], unserved_mw=own_mw))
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


def _clear(results: Results, block: slice, instance: Instance, changed: Ints) -> None:
    hulls = envelopes(instance.case.curves)
    changes = _changes(instance, changed)
    p_mw = results.p_mw[block]
    if instance.unserved:
        hulls, changes = _with_unserved(hulls, changes, instance.unserved)
        p_mw = np.empty((len(instance), len(hulls.spans)))
    results.price[block], results.bound[block] = clear_many(
        hulls, instance.load_mw[:, 0].copy(), p_mw, changes
    )
    if results.unserved_mw is not None:
        results.p_mw[block] = p_mw[:, :-1]
        results.unserved_mw[block, 0] = np.where(np.abs(p_mw[:, -1]) > EDGE_MW, p_mw[:, -1], 0.0)
        results.price[block] = _price_with_unserved(instance, results.price[block], p_mw[:, -1])


def _price_with_unserved(instance: Instance, price: Floats, unserved_mw: Floats) -> Floats:
    """Where nothing is left to give, the merit order's price is that of the last MW."""
    load_mw = instance.load_mw[:, 0]
    if instance.profile.market_price is None:
        is_spent = (load_mw >= 0) & (instance.limits.hi.sum(axis=1) <= load_mw - unserved_mw)
        price = np.where(is_spent & (unserved_mw >= -EDGE_MW), np.nan, price)
    return price_with_shedding(instance, price, unserved_mw)


def _with_unserved(
    hulls: Envelopes, changes: Changes, unserved: Unserved
) -> tuple[Envelopes, Changes]:
    """As one more unit, with a segment for what goes out and one for what comes in."""
    own = np.zeros((len(unserved.in_price), 2), SEGMENT)
    own["x0"][:, :1] = -unserved.most_out_mw
    own["x1"][:, 1:] = unserved.most_in_mw
    own["m0"] = own["m1"] = np.hstack([unserved.out_price, unserved.in_price])
    span = np.zeros(1, SPAN)
    span["first"] = span["last"] = len(hulls.segments)
    wider = replace(
        hulls,
        segments=np.append(hulls.segments, np.zeros(2, SEGMENT)),
        spans=np.append(hulls.spans, span),
    )
    return wider, Changes(
        units=np.append(changes.units, len(hulls.spans)),
        first=np.append(changes.first, changes.first[-1] + 2),
        lo_mw=np.hstack([changes.lo_mw, -unserved.most_out_mw]),
        cost=np.hstack([changes.cost, -unserved.most_out_mw * unserved.out_price]),
        segments=np.hstack([changes.segments, own]),
    )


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
