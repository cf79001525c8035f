"""One period whose mismatch has a price, with nothing but the balance to keep.

Unserved energy is one more unit, so every kind of cost and Kron losses are solved as ever.
"""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.dispatch.candidate import Candidate
from nedpf.dispatch.non_convex import rising_slopes
from nedpf.model.case import NETWORK, Case
from nedpf.model.curves import NEAR_MW, Curves, make_ranges
from nedpf.model.fleet import Fleet
from nedpf.model.instance import Instance


def with_unserved_as_a_unit(case: Case, demand_mw: float) -> Case:
    unserved = Instance.of_one_period(case, demand_mw).unserved
    assert unserved
    assert case.losses != NETWORK
    in_price, out_price, most_in_mw, most_out_mw = (each.item() for each in unserved)
    own = make_ranges([-most_out_mw, 0.0], [0.0, most_in_mw], b=[out_price, in_price])
    curves = case.curves
    units = np.append(curves.unit, [len(curves)] * len(own))
    fleet = Fleet.of(
        (*case.fleet.names, "Lost load"),
        Curves.gather(np.concatenate([curves.ranges, own]), units),
    )
    losses = case.losses.following(np.append(np.arange(len(curves)), -1))
    return Case(case.name, fleet, demand_mw, losses, currency=case.currency)


def price_with_shedding(instance: Instance, price: Floats, unserved_mw: Floats) -> Floats:
    """By period. `price` is that of the next MW at today's load, and NaN if nothing can give it.

    As a unit, unserved energy ends at the load, but the next MW of load may be shed too.
    """
    lost_load = instance.case.lost_load
    if lost_load is None or instance.profile.market_price is not None:
        return price
    may_shed = instance.load_mw[:, 0] >= 0
    price = np.where(may_shed, np.fmin(price, lost_load), price)
    return np.where(unserved_mw > NEAR_MW, lost_load, price)


def without_that_unit(candidate: Candidate, case: Case, wider: Case) -> Candidate:
    """`candidate` is for `wider`, which has the unserved energy of `case` as a unit."""
    assert wider.demand_mw is not None
    instance = Instance.of_one_period(case, wider.demand_mw)
    price = candidate.price
    if instance.load_mw[0, 0] >= 0 and np.isinf(rising_slopes(wider.curves, candidate.p_mw)).all():
        price = np.nan
    return Candidate(
        candidate.p_mw[:-1],
        candidate.bound,
        price_with_shedding(instance, np.array([price]), candidate.p_mw[-1:]).item(),
        candidate.proved,
        weights=None if candidate.weights is None else candidate.weights[:-1],
        method="exact",
        unserved_mw=candidate.p_mw[-1:],
    )


def beside(strict: Candidate, priced: Candidate, case: Case) -> Candidate:
    """An answer that leaves nothing unserved, with the bound and the price under the VOLL."""
    price = strict.price
    if case.lost_load is not None and abs(priced.price) >= case.lost_load:
        price = priced.price
    return replace(strict, bound=min(strict.bound, priced.bound), price=price)
