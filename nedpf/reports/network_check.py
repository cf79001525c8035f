"""What an AC power flow finds on a dispatch that did not keep the network's limits itself."""

from typing import NamedTuple

from nedpf.base.errors import InfeasibleError, InputError
from nedpf.base.words import listing
from nedpf.grid.violations import violations
from nedpf.model.result import Result
from nedpf.studies.load_flow import flow_of

DC_LIMITS = "Line limits are kept on DC flows. AC flows also carry losses and reactive power."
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
        broken = violations(result.flow or flow_of(result))
    except (InputError, InfeasibleError) as error:
        return Findings("No AC power flow was found for this dispatch.", (str(error),))
    if not broken:
        return Findings("An AC power flow on this dispatch keeps every limit of the network.")
    kinds = listing(sentence.partition(":")[0] for sentence in broken)
    if result.case.line_limits:
        broken.append(DC_LIMITS)
    return Findings(f"An AC power flow on this dispatch finds {kinds}.", tuple(broken))
