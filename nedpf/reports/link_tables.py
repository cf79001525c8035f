"""The flows on DC lines."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.links import link_losses_mw
from nedpf.model.network import Network
from nedpf.model.profile_result import ProfileResult
from nedpf.reports.tables import Table


def link_table(network: Network, link_mw: Floats | None = None) -> Table:
    """At the scheduled flows, unless others are given. A limit that is infinite is left blank."""
    links = network.live_links
    flow_mw = links["p_mw"] if link_mw is None else link_mw
    return {
        "from_bus": network.called(links["from_bus"]),
        "to_bus": network.called(links["to_bus"]),
        "flow_mw": flow_mw,
        "losses_mw": link_losses_mw(network, flow_mw),
        "p_min": np.where(np.isfinite(links["p_min_mw"]), links["p_min_mw"], np.nan),
        "p_max": np.where(np.isfinite(links["p_max_mw"]), links["p_max_mw"], np.nan),
    }


def link_columns(run: ProfileResult) -> Table:
    """A column over the periods for each DC line that was dispatched."""
    if run.link_mw is None:
        return {}
    links = run.case.grid().live_links
    return {
        f"DC line {k + 1}, {run.case.grid().between(link)} (MW)": run.link_mw[:, k]
        for k, link in enumerate(links)
    }
