"""What the loss of each line would do to a dispatch, on the DC model."""

from dataclasses import dataclass, replace

import numpy as np

from nedpf.base.arrays import Floats, Ints, Records
from nedpf.grid.line_outages import Overloads, flows_after_mw, joined, overloads, worst_of_each
from nedpf.model.links import link_losses_mw
from nedpf.model.losses import LossFormula
from nedpf.model.result import Result
from nedpf.verify.answer import Answer
from nedpf.verify.tolerance import tolerance_mw


@dataclass(frozen=True, eq=False)
class OutageRanking:
    """The outages that overload a line, worst first, each paired with its most overloaded line.

    The branches in `overloaded_already` count only for the outages that add to their flow.
    """

    pairs: Records
    flow_mw: Floats
    overload_mw: Floats
    lines_overloaded: Ints
    overloaded_already: Ints


def rank_outages(result: Result) -> OutageRanking:
    network = result.case.grid()
    flow_mw = _dc_flows_mw(result)
    rating_mw = network.emergency_rating_mw
    allowed_mw = float(tolerance_mw(result.demand_mw))
    limit_mw = np.maximum(rating_mw, np.abs(flow_mw)) + allowed_mw
    counts = np.zeros(len(flow_mw), np.int64)
    parts = []
    for pairs, _ in overloads(network, flow_mw[None], limit_mw):
        counts += np.bincount(pairs["outage"], minlength=len(counts))
        overload_mw = np.abs(flows_after_mw(pairs, flow_mw)) - rating_mw[pairs["line"]]
        parts.append(worst_of_each("outage", Overloads(pairs, overload_mw)))
    worst = joined(parts)
    order = np.argsort(-worst.excess_mw, kind="stable")
    pairs = worst.pairs[order]
    return OutageRanking(
        pairs=pairs,
        flow_mw=flows_after_mw(pairs, flow_mw),
        overload_mw=worst.excess_mw[order],
        lines_overloaded=counts[pairs["outage"]],
        overloaded_already=np.flatnonzero(np.abs(flow_mw) > rating_mw + allowed_mw),
    )


def _dc_flows_mw(result: Result) -> Floats:
    """Losses of any kind are spread like the load."""
    if result.congestion:
        return result.congestion.flow_mw
    network = result.case.grid()
    link_mw = network.live_links["p_mw"] if result.link_mw is None else result.link_mw
    served_mw = 0.0
    if network.load_mw:
        drawn_mw = network.shunt_mw.sum() + link_losses_mw(network, link_mw).sum()
        served_mw = float(result.p_mw.sum() - drawn_mw)
    lossless = replace(result.case, ac=False, losses=LossFormula.fixed(0))
    return np.asarray(
        Answer.of_one_period(lossless, served_mw, result.p_mw, link_mw=link_mw).flow_mw[0]
    )
