"""The lines that given outputs overload, by more than their rounding could."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import listing, number
from nedpf.grid.dc_model import dc_model
from nedpf.grid.line_outages import joined, overloads
from nedpf.model.case import Case

LINE_RULES = ("line limits", "angle limits", "emergency ratings")
_MOST_LINES_NAMED = 5


def overloaded_lines(
    case: Case, rule: str, flow_mw: Floats, rounding_mw: Floats, tolerance_mw: float
) -> str:
    """Those that break one of `LINE_RULES` in one period, worst first. Empty if there are none."""
    if rule == "emergency ratings":
        found = _overloads_after_outages(case, flow_mw, rounding_mw, tolerance_mw)
    else:
        found = _overloads(case, flow_mw, rounding_mw, rule, tolerance_mw)
    worst_first = sorted(found, key=lambda line: -found[line])
    lines = (f"{line} by {number(found[line])} MW" for line in worst_first)
    return listing(lines, _MOST_LINES_NAMED)


def _overloads(
    case: Case, flow_mw: Floats, rounding_mw: Floats, rule: str, tolerance_mw: float
) -> dict[str, float]:
    """The MW by the line's name, where rounding cannot account for it."""
    network = case.grid()
    dc = dc_model(network)
    lowest_mw, highest_mw = dc.ratings_mw() if rule == "line limits" else dc.angle_limits_mw()
    excess_mw = np.maximum(flow_mw - highest_mw, lowest_mw - flow_mw)
    buses = network.rows_of(case.fleet)
    found = {}
    for line in np.flatnonzero(excess_mw > tolerance_mw).tolist():
        if excess_mw[line] > tolerance_mw + np.abs(dc.shift_factors(line)[buses]) @ rounding_mw:
            found[network.branch_name(line)] = float(excess_mw[line])
    return found


def _overloads_after_outages(
    case: Case, flow_mw: Floats, rounding_mw: Floats, tolerance_mw: float
) -> dict[str, float]:
    """The same, for each line's worst outage."""
    network = case.grid()
    dc = dc_model(network)
    buses = network.rows_of(case.fleet)
    batches = overloads(network, flow_mw[None], network.emergency_rating_mw + tolerance_mw)
    pairs, excess_mw = joined(list(batches))
    named = set()
    found = {}
    for k in np.argsort(-excess_mw).tolist():
        outage, line, factor = pairs[k].tolist()
        if line in named:
            continue
        shift_factors = dc.shift_factors(line) + factor * dc.shift_factors(outage)
        if excess_mw[k] > np.abs(shift_factors[buses]) @ rounding_mw:
            named.add(line)
            name = f"{network.branch_name(line)}, without {network.branch_name(outage)},"
            found[name] = float(excess_mw[k]) + tolerance_mw
    return found
