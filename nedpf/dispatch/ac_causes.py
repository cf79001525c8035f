"""In words, why an AC optimal power flow has no answer."""

import numpy as np

from nedpf.base.errors import InfeasibleError
from nedpf.base.words import listing, number
from nedpf.dispatch.ac_sources import AcSources
from nedpf.grid.opf.cone_bound import Blame
from nedpf.grid.opf.problem import OpfProblem
from nedpf.model.case import Case

# A limit is named if it weighs at least this much against the heaviest.
_NAMED_SHARE = 0.02


def none_found(case: Case, demand_mw: float) -> InfeasibleError:
    text = "The interior-point method found no dispatch, and the relaxation does not rule one out."
    surplus_mw = float(case.curves.p_min.sum()) - demand_mw
    if surplus_mw > 0:
        return InfeasibleError(
            f"The units' minimums are {number(surplus_mw)} MW above the demand, which the network "
            f"would have to lose. {text} Raise the demand, or take a unit out of service."
        )
    return InfeasibleError(
        f"{text} The network may be at the edge of what it can carry. Try a lower demand, or line "
        "limits on the DC model."
    )


def no_ac_dispatch(
    case: Case, demand_mw: float, problem: OpfProblem, sources: AcSources, blame: Blame
) -> InfeasibleError:
    network = case.grid()
    numbers = network.bus_labels
    lines = [network.branch_name(row) for row in problem.branches]
    buses = [f"bus {bus}" for bus in numbers[problem.buses]]
    reactive = [f"bus {bus}" for bus in numbers[sources.reactive_buses]]
    links = [
        f"the DC line from bus {bus}" for bus in network.called(network.live_links["from_bus"])
    ]
    units = case.fleet.labels
    at_most = np.bincount(sources.segment_unit, blame.source_hi[sources.segments], len(units))
    at_least = np.bincount(sources.segment_unit, blame.source_lo[sources.segments], len(units))
    kinds = {
        "the rating of": (blame.rating, lines),
        "the angle limit of": (blame.angle, lines),
        "the lowest voltage at": (blame.v_min, buses),
        "the highest voltage at": (blame.v_max, buses),
        "the maximum of": (at_most, units),
        "the minimum of": (at_least, units),
        "the most reactive power at": (blame.source_hi[sources.reactive], reactive),
        "the least reactive power at": (blame.source_lo[sources.reactive], reactive),
        "the limit of": ((blame.source_hi + blame.source_lo)[sources.links], links),
    }
    heaviest = {kind: weights.max(initial=0.0) for kind, (weights, _) in kinds.items()}
    least = _NAMED_SHARE * max(heaviest.values())
    phrases = []
    for kind in sorted(kinds, key=lambda kind: -heaviest[kind]):
        weights, names = kinds[kind]
        named = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights > least)]
        if named.size:
            phrases.append(f"{kind} {listing((names[k] for k in named), 3)}")
    text = f"No dispatch meets {number(demand_mw)} MW within the network's limits, which is proved."
    if phrases:
        text += f" The proof rests mostly on {'; '.join(phrases)}."
    return InfeasibleError(f"{text} Ease a limit, or change the demand.")
