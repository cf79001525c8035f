"""The islands that a dispatch leaves out of balance, where it took the network to be one bus."""

import numpy as np

from nedpf.base.words import capital, number
from nedpf.model.links import link_injection_mw
from nedpf.model.result import PowerFlow, Result

_NOTICEABLE_MW = 0.005
_MOST_NAMED = 5


def unbalanced_islands(result: Result, flow: PowerFlow) -> list[str]:
    """A sentence for each. The flow balances them all, so it is then that of another dispatch."""
    network = flow.network
    island = network.island
    if result.case.line_limits or len(np.unique(island[flow.vm_pu > 0])) < 2:
        return []
    load_mw = np.bincount(island, flow.load.real)
    taken_mw = load_mw - np.bincount(island, link_injection_mw(network, network.live_links["p_mw"]))
    of_unit = island[network.rows_of(result.case.fleet)]
    given_mw = np.bincount(of_unit, result.p_mw, len(load_mw))
    needed_mw = np.bincount(of_unit, flow.p_mw, len(load_mw))
    # A dispatch may allow for no losses, for the true ones, or for a figure of its own.
    own_losses_mw = result.losses_mw * load_mw / (load_mw.sum() or 1.0)
    balanced_mw = np.array([taken_mw, needed_mw, taken_mw + own_losses_mw])
    missed_mw = np.abs(given_mw - np.clip(given_mw, balanced_mw.min(0), balanced_mw.max(0)))
    return [
        f"{capital(network.island_name(k))} takes {number(round(taken_mw[k], 2))} MW, and its "
        f"units give {number(round(given_mw[k], 2))} MW."
        for k in np.argsort(-missed_mw, kind="stable")[:_MOST_NAMED].tolist()
        if missed_mw[k] > _NOTICEABLE_MW
    ]
