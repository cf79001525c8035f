"""One period whose mismatch has a price, with nothing but the balance to keep.

The outlet is one more unit, so every kind of cost and Kron losses are solved as ever.
"""

from dataclasses import replace

import numpy as np

from nedpf.dispatch.claim import Claim
from nedpf.model.case import NETWORK, Case
from nedpf.model.curves import Curves, make_ranges
from nedpf.model.fleet import Fleet
from nedpf.model.instance import Instance


def with_outlet_as_a_unit(case: Case, demand_mw: float) -> Case:
    outlet = Instance.of_one_period(case, demand_mw).outlet
    assert outlet
    assert case.losses != NETWORK
    in_price, out_price, most_in_mw, most_out_mw = (each.item() for each in outlet)
    own = make_ranges([-most_out_mw, 0.0], [0.0, most_in_mw], b=[out_price, in_price])
    curves = case.curves
    units = np.append(curves.unit, [len(curves)] * len(own))
    fleet = Fleet.of(
        (*case.fleet.names, "Lost load"),
        Curves.gather(np.concatenate([curves.ranges, own]), units),
    )
    losses = case.losses.following(np.append(np.arange(len(curves)), -1))
    return Case(case.name, fleet, demand_mw, losses, currency=case.currency)


def without_that_unit(claim: Claim) -> Claim:
    return Claim(
        claim.p_mw[:-1],
        claim.bound,
        claim.price,
        claim.proved,
        weights=None if claim.weights is None else claim.weights[:-1],
        method="exact",
        unserved_mw=claim.p_mw[-1:],
    )


def beside(strict: Claim, priced: Claim, case: Case) -> Claim:
    """An answer that leaves nothing unserved, with the bound and the price that the outlet has."""
    price = strict.price
    if case.lost_load is not None and abs(priced.price) >= case.lost_load:
        price = priced.price
    return replace(strict, bound=min(strict.bound, priced.bound), price=price)
