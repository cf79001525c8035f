"""DC flows after the loss of one line, by line outage distribution factors.

The factors are worked out for a few outages at a time, and only those of loaded lines are kept.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats, Ints, Records
from nedpf.base.errors import InputError
from nedpf.grid.dc_model import dc_model
from nedpf.model.network import Network

# Once the branch `outage` is lost, `line` carries its own flow and `factor` times the lost one's.
PAIR = np.dtype([("outage", "i8"), ("line", "i8"), ("factor", "f8")])
NO_PAIRS: Records = np.zeros(0, PAIR)

_MOST_OUTAGES_AT_ONCE = 64
_MOST_FLOWS_AT_ONCE = 4_000_000
_ROUNDING = 1e-10


class Overloads(NamedTuple):
    """For each pair, the most by which the line passes its limit in any period."""

    pairs: Records
    excess_mw: Floats


def flows_after_mw(pairs: Records, flow_mw: Floats) -> Floats:
    """The last axis is over the branches in `flow_mw`, and over the pairs in the answer."""
    moved_mw = pairs["factor"] * flow_mw[..., pairs["outage"]]
    return np.asarray(flow_mw[..., pairs["line"]] + moved_mw)


def overloads(network: Network, flow_mw: Floats, limit_mw: Floats) -> Iterator[Overloads]:
    """The pairs whose line passes its limit, a few outages at a time.

    `flow_mw` is indexed [period, branch], and `limit_mw` broadcasts to that. Of the outages that
    leave a line's flow as it is, the first stands for all.
    """
    limit_mw = np.broadcast_to(limit_mw, flow_mw.shape)
    if not np.isfinite(limit_mw).any():
        return
    room_mw = (limit_mw - np.abs(flow_mw)).min(axis=0)
    largest_mw = np.abs(flow_mw).max(axis=0)
    seen_unmoved = np.zeros(len(room_mw), bool)
    every = np.flatnonzero(network.live & ~network.splits)
    size = int(np.clip(_MOST_FLOWS_AT_ONCE // flow_mw.size, 1, _MOST_OUTAGES_AT_ONCE))
    for first in range(0, len(every), size):
        progress.report(f"Screening outage {first + 1:,} of {len(every):,}.", first / len(every))
        outages = every[first : first + size]
        factors = _distribution_factors(network, outages)
        may_pass = np.abs(factors) * largest_mw[outages] > room_mw[:, None]
        may_pass[outages, np.arange(len(outages))] = False
        lines, columns = np.nonzero(may_pass)
        pairs = np.zeros(len(lines), PAIR)
        pairs["outage"] = outages[columns]
        pairs["line"] = lines
        pairs["factor"] = factors[lines, columns]

        is_unmoved = np.abs(pairs["factor"]) < _ROUNDING
        pairs["factor"][is_unmoved] = 0.0
        unmoved = np.flatnonzero(is_unmoved & ~seen_unmoved[lines])
        _, firsts = np.unique(lines[unmoved], return_index=True)
        seen_unmoved[lines[unmoved]] = True
        pairs = np.concatenate([pairs[~is_unmoved], pairs[unmoved[firsts]]])

        after_mw = np.abs(flows_after_mw(pairs, flow_mw))
        excess_mw = (after_mw - limit_mw[:, pairs["line"]]).max(axis=0)
        yield Overloads(pairs[excess_mw > 0], excess_mw[excess_mw > 0])


def worst_of_each(field: str, found: Overloads) -> Overloads:
    """One pair for each "line", or for each "outage"."""
    order = np.argsort(-found.excess_mw, kind="stable")
    _, firsts = np.unique(found.pairs[field][order], return_index=True)
    return Overloads(found.pairs[order[firsts]], found.excess_mw[order[firsts]])


def joined(parts: list[Overloads]) -> Overloads:
    return Overloads(
        np.concatenate([NO_PAIRS, *(part.pairs for part in parts)]),
        np.concatenate([np.zeros(0), *(part.excess_mw for part in parts)]),
    )


def _distribution_factors(network: Network, outages: Ints) -> Floats:
    """Indexed [branch, outage]: the share of the lost flow that the branch takes up."""
    shares = dc_model(network).transfer_factors(outages)
    elsewhere = 1.0 - shares[outages, np.arange(len(outages))]
    if (singular := outages[np.abs(elsewhere) < 1e-12]).size:
        raise InputError(
            f"Without {network.branch_name(singular[0])} the reactances cancel, so the DC model "
            "cannot give the flows after its loss. Change a reactance, or turn off security."
        )
    return np.asarray(shares / elsewhere)
