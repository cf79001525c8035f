"""What an AC power flow finds on a dispatch that did not keep the network's limits itself."""

from typing import NamedTuple

import numpy as np

from nedpf.base.errors import InfeasibleError, InputError
from nedpf.base.words import listing, number
from nedpf.grid.islands import unbalanced_islands
from nedpf.grid.violations import violations
from nedpf.model.notes import subject_of
from nedpf.model.result import PowerFlow, Result
from nedpf.studies.load_flow import flow_of

DC_LIMITS = "Line limits are kept on DC flows. AC flows also carry losses and reactive power."
SPLIT = "The network is in islands, and cannot carry this dispatch."
# Past this size a power flow would hold up every move of the slider.
_MOST_CHECKED_BUSES = 3_000


class Findings(NamedTuple):
    """`line` says it in brief. There are `details` only where something is wrong."""

    line: str = ""
    details: tuple[str, ...] = ()


def network_findings(result: Result) -> Findings:
    network = result.case.network
    if network is None or result.ac:
        return Findings()
    if result.flow is None and len(network.buses) > _MOST_CHECKED_BUSES:
        return Findings("The network is large: only the Network page checks it by a power flow.")
    try:
        flow = result.flow or flow_of(result)
    except (InputError, InfeasibleError) as error:
        return Findings("No AC power flow was found for this dispatch.", (str(error),))
    if islands := unbalanced_islands(result, flow):
        return Findings(SPLIT, tuple(islands))
    broken = violations(flow)
    if not broken:
        line = "An AC power flow on this dispatch keeps every limit of the network."
        return Findings(f"{line} {moves_sentence(result, flow)}".strip())
    kinds = listing(map(subject_of, broken))
    if result.case.line_limits:
        broken.append(DC_LIMITS)
    return Findings(f"An AC power flow on this dispatch finds {kinds}.", tuple(broken))


def moves_sentence(result: Result, flow: PowerFlow) -> str:
    """How the flow's outputs differ from the dispatch's. Empty if they do not."""
    moved_mw = round(flow.imbalance_mw, 3)
    if not moved_mw:
        return ""
    way = "more" if moved_mw > 0 else "less"
    text = f"For its losses the units give {number(abs(moved_mw))} MW {way}"
    curves = result.case.running.curves
    past_mw = np.maximum(flow.p_mw - curves.p_max, curves.p_min - flow.p_mw)
    if past := round(float(past_mw[(past_mw > 0) & (flow.p_mw != result.p_mw)].sum()), 3):
        text += f", which takes them {number(past)} MW past their own limits"
    return f"{text}."
