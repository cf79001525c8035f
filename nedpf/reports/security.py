"""Line outages as tables and words."""

import numpy as np

from nedpf.base.words import count, listing, money
from nedpf.model.network import Network
from nedpf.model.result import Result
from nedpf.reports.catalogue.declaration import Table
from nedpf.studies.line_outages import OutageRanking


def ranking_table(network: Network, ranking: OutageRanking) -> Table:
    lines = ranking.pairs["line"]
    return {
        "lost_line": [network.branch_name(row) for row in ranking.pairs["outage"]],
        "most_overloaded": [network.branch_name(row) for row in lines],
        "overload_mw": ranking.overload_mw,
        "flow_mw": ranking.flow_mw,
        "emergency_rating_mw": network.emergency_rating_mw[lines],
        "lines_overloaded": ranking.lines_overloaded,
    }


def security_remark(result: Result) -> str:
    name = result.case.grid().branch_name
    text = "The dispatch is secure"
    if result.security_cost is not None:
        text = f"Security costs {money(result.security_cost)} {result.case.currency}/h"
    if not result.binding_outages:
        return f"{text}, and no outage binds."
    pairs = (
        f"{name(each.line - 1)} after the loss of {name(each.outage - 1)}"
        for each in result.binding_outages
    )
    link = ", and binds at" if result.security_cost is None else ", at"
    return f"{text}{link} {listing(pairs, 2)}."


def ranking_remarks(network: Network, ranking: OutageRanking) -> list[str]:
    remarks = []
    if ranking.overloaded_already.size:
        names = listing(map(network.branch_name, ranking.overloaded_already), 4)
        remarks.append(
            "Past the emergency rating before any outage on the DC model, and counted only where "
            f"one adds to the flow: {names}."
        )
    if (skipped := np.flatnonzero(network.splits)).size:
        names = listing(map(network.branch_name, skipped), 4)
        remarks.append(
            f"{count(len(skipped), 'outage')} would split the network, with no ranking: {names}."
        )
    return remarks
