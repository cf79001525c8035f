"""Congestion rent: what load pays less what units earn, and the limits that collect it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import listing, money
from nedpf.model.links import link_ends, link_losses_mw
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.dc_solution import DcSolution, is_under_line_limits, of_a_result

# Prices are a solver's, and good to about this share of themselves.
_PRICE_NOISE = 1e-6
KINKS = "prices at a kink"
SHIFTERS = "phase shifters, and any prices at a kink"


class Rent(NamedTuple):
    """`hours` are those in which the limit collects any. They are NaN for what no limit does."""

    limit: str
    amount: float
    hours: float


class Rents(NamedTuple):
    """In $, or $/h for one period. Those that are `ranked`, largest first, sum to the `total`."""

    of_lines: Floats
    total: float
    ranked: list[Rent]

    @property
    def is_all_on_lines(self) -> bool:
        return len(self.ranked) == np.count_nonzero(self.of_lines)


def is_congested(result: Result | ProfileResult) -> bool:
    return is_under_line_limits(result) and bool(rents_of(result).ranked)


@of_a_result
def rents_of(solution: DcSolution) -> Rents:
    network = solution.case.grid()
    step_h = solution.profile.step_h
    start, end = network.ends
    price = solution.bus_price
    # By period, the $/h that an error in the prices could make of the flows.
    scale = np.abs(np.nan_to_num(price)).max(axis=1, initial=solution.case.curves.typical_price)
    moved_mw = np.abs(np.hstack([solution.flow_mw, solution.link_mw])).sum(axis=1)
    noise = _PRICE_NOISE * scale * np.nan_to_num(moved_mw)

    on_lines = np.nan_to_num(solution.shadow_price * np.abs(solution.flow_mw))
    named = [(network.branch_name(k), on_lines[:, k]) for k in np.flatnonzero(on_lines.any(axis=0))]
    named += [*_of_interfaces(solution), *_of_contingencies(solution)]
    # What the AC lines carry is bought at one end and sold at the other.
    traded = np.nansum(solution.flow_mw * (price[:, end] - price[:, start]), axis=1)
    rest = _beyond(noise, traded - sum(by_period for _, by_period in named))
    named += [(name, _beyond(noise, by_period)) for name, by_period in _of_dc_lines(solution)]

    rents = [
        Rent(name, float(by_period.sum() * step_h), np.count_nonzero(by_period) * step_h)
        for name, by_period in named
        if by_period.any()
    ]
    if rest.any():
        has_shifters = network.branches["shift_deg"][network.live].any()
        rents.append(Rent(SHIFTERS if has_shifters else KINKS, float(rest.sum() * step_h), np.nan))
    return Rents(
        of_lines=on_lines.sum(axis=0) * step_h,
        total=float(sum(rent.amount for rent in rents)),
        ranked=sorted(rents, key=lambda rent: -abs(rent.amount)),
    )


def _beyond(noise: Floats, by_period: Floats) -> Floats:
    return np.where(np.abs(by_period) > noise, by_period, 0.0)


def _of_interfaces(solution: DcSolution) -> Iterator[tuple[str, Floats]]:
    """One that forces power to flow towards lower prices has a rent below 0."""
    network = solution.case.grid()
    flows_mw = network.interface_signs @ solution.flow_mw.T
    for interface, mw, price in zip(
        network.interfaces, flows_mw, solution.interface_price.T, strict=True
    ):
        is_at_its_floor = mw - interface.min_mw < interface.max_mw - mw
        yield (
            f"interface {interface.name}",
            np.nan_to_num(price * np.where(is_at_its_floor, -mw, mw)),
        )


def _of_contingencies(solution: DcSolution) -> Iterator[tuple[str, Floats]]:
    periods = len(solution.profile)
    by_pair: dict[tuple[int, int], Floats] = defaultdict(lambda: np.zeros(periods))
    for each in solution.binding_outages:
        # One period that is taken from a run keeps its number there.
        period = each.period - 1 if periods > 1 else 0
        by_pair[each.line - 1, each.outage - 1][period] = each.shadow_price * abs(each.flow_mw)
    name = solution.case.grid().branch_name
    for (line, outage), by_period in by_pair.items():
        yield f"{name(line)} after the loss of {name(outage)}", by_period


def _of_dc_lines(solution: DcSolution) -> Iterator[tuple[str, Floats]]:
    """What each delivers at one price, less what it takes at the other."""
    network = solution.case.grid()
    start, end = link_ends(network)
    price = solution.bus_price
    arriving_mw = solution.link_mw - link_losses_mw(network, solution.link_mw)
    rents = price[:, end] * arriving_mw - price[:, start] * solution.link_mw
    return zip(network.link_names, np.nan_to_num(rents).T, strict=True)


def rent_remark(result: Result | ProfileResult) -> str:
    """Empty without line limits."""
    if not is_under_line_limits(result):
        return ""
    rents = rents_of(result)
    if not rents.ranked:
        return "There is no congestion rent."
    unit = result.case.currency + ("/h" if isinstance(result, Result) else "")
    text = f"The congestion rent, or what load pays less what units earn, is {money(rents.total)}"
    if len(rents.ranked) == 1:
        return f"{text} {unit}, all from {rents.ranked[0].limit}."
    parts = (f"{money(rent.amount)} {unit} from {rent.limit}" for rent in rents.ranked[:2])
    return f"{text} {unit}, with {listing(parts)}."
