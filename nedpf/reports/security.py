"""Line outages as tables and words."""

from collections import defaultdict

import numpy as np

from nedpf.base.arrays import Ints
from nedpf.base.words import count, listing, money
from nedpf.model.network import Network
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.tables import Table
from nedpf.studies.line_outages import OutageRanking


def binding_outage_table(result: Result | ProfileResult) -> Table:
    """Over a profile, a row for each period in which a pair binds."""
    network = result.case.grid()
    binding = result.binding_outages
    outages = np.array([each.outage - 1 for each in binding], np.int64)
    lines = np.array([each.line - 1 for each in binding], np.int64)
    table: Table = {}
    if isinstance(result, ProfileResult):
        table["period"] = np.array([each.period for each in binding], np.int64)
    return table | {
        **_pair_columns(network, outages, lines),
        "flow_mw": np.array([each.flow_mw for each in binding]),
        "emergency_rating_mw": network.emergency_rating_mw[lines],
        "shadow_price": np.array([each.shadow_price for each in binding]),
    }


def outages_over_time_table(run: ProfileResult) -> Table:
    """A row for each pair, with the one that binds most often first."""
    prices = defaultdict(list)
    for each in run.binding_outages:
        prices[each.outage - 1, each.line - 1].append(each.shadow_price)
    pairs = sorted(prices, key=lambda pair: -len(prices[pair]))
    outages, lines = np.array(pairs, np.int64).reshape(-1, 2).T
    return {
        **_pair_columns(run.case.grid(), outages, lines),
        "periods": np.array([len(prices[pair]) for pair in pairs]),
        "highest_shadow_price": np.array([max(prices[pair]) for pair in pairs]),
    }


def skipped_outage_table(network: Network) -> Table:
    return _line_columns(network, np.flatnonzero(network.splits))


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


def _pair_columns(network: Network, outages: Ints, lines: Ints) -> Table:
    return {
        "outage": outages + 1,
        "outage_from_bus": network.called(network.branches["from_bus"][outages]),
        "outage_to_bus": network.called(network.branches["to_bus"][outages]),
        **_line_columns(network, lines),
    }


def _line_columns(network: Network, rows: Ints) -> Table:
    return {
        "line": rows + 1,
        "from_bus": network.called(network.branches["from_bus"][rows]),
        "to_bus": network.called(network.branches["to_bus"][rows]),
    }
