"""A dispatch under line limits, summed by the areas of its buses."""

from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.model.links import link_ends, link_losses_mw
from nedpf.model.loads import bus_load_mw
from nedpf.model.network import Network
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.dc_solution import DcSolution, is_under_line_limits, of_a_result

# Less load than this is rounding, and can weight no price.
_LEAST_LOAD_MW = 1e-9


class Areas(NamedTuple):
    """`numbers` and `mean_price` are by area, and the rest by period and area.

    Generation is net of charging. A net export is what leaves over lines and DC lines.
    Prices are weighted by load, and NaN where there is none.
    """

    numbers: Ints
    load_mw: Floats
    shed_mw: Floats
    generation_mw: Floats
    net_export_mw: Floats
    price: Floats
    mean_price: Floats


def has_areas(result: Result | ProfileResult) -> bool:
    """More than one, under line limits."""
    return is_under_line_limits(result) and len(_numbers(result.case.grid())) > 1


def _numbers(network: Network) -> Ints:
    return np.unique(network.buses["area"][network.connected])


@of_a_result
def areas_of(solution: DcSolution) -> Areas:
    network = solution.case.grid()
    profile = solution.profile
    numbers = _numbers(network)
    in_area = (network.buses["area"][:, None] == numbers).astype(float)
    unmet = np.isnan(solution.p_mw[:, 0])
    load_mw = bus_load_mw(network, profile, np.where(unmet, 0.0, profile.demand_mw))
    load_mw[unmet] = np.nan
    priced_mw = np.where(np.isnan(solution.bus_price), 0.0, load_mw) @ in_area
    paid = np.nan_to_num(solution.bus_price * load_mw) @ in_area
    return Areas(
        numbers,
        load_mw=load_mw @ in_area,
        shed_mw=solution.shed_mw @ in_area,
        generation_mw=solution.p_mw @ in_area[network.rows_of(solution.case.fleet)],
        net_export_mw=np.where(unmet[:, None], np.nan, _net_export_mw(solution, in_area)),
        price=_per_mw(paid, priced_mw),
        mean_price=_per_mw(paid.sum(axis=0), priced_mw.sum(axis=0)),
    )


def _per_mw(paid: Floats, load_mw: Floats) -> Floats:
    return paid / np.where(load_mw > _LEAST_LOAD_MW, load_mw, np.nan)


def _net_export_mw(solution: DcSolution, in_area: Floats) -> Floats:
    """A DC line between two areas counts in each by what it takes or gives there."""
    network = solution.case.grid()
    start, end = network.ends
    export_mw = solution.flow_mw @ (in_area[start] - in_area[end])
    start, end = link_ends(network)
    arriving_mw = solution.link_mw - link_losses_mw(network, solution.link_mw)
    is_a_tie = (network.buses["area"][start] != network.buses["area"][end])[:, None]
    export_mw += solution.link_mw @ (in_area[start] * is_a_tie)
    return np.asarray(export_mw - arriving_mw @ (in_area[end] * is_a_tie))
