"""Flows on DC lines for a dispatch that gives only the units' outputs."""

import numpy as np
from scipy.sparse import csr_array

from nedpf.base.arrays import Floats
from nedpf.base.errors import InfeasibleError
from nedpf.grid.dc_model import dc_model
from nedpf.model.case import Case
from nedpf.model.links import link_injection_mw
from nedpf.program.builder import Builder
from nedpf.program.highs_run import minimise_by_highs
from nedpf.verify.answer import Answer

# A MW of imbalance weighs more than the overload that it could relieve.
_IMBALANCE_WEIGHT = 100.0


def most_fitting_flows(case: Case, demand_mw: float, p_mw: Floats) -> Floats | None:
    """Those that best balance the islands, and then overload the lines least."""
    if not case.dispatches_links:
        return None
    network = case.grid()
    links = network.live_links
    dc = dc_model(network)
    idle_mw = np.zeros(len(links))
    idle = Answer.of_one_period(case, demand_mw, p_mw, link_mw=idle_mw)
    # Indexed [link, bus], and then [link, branch].
    injection = np.array([link_injection_mw(network, unit) for unit in np.eye(len(links))])
    injection -= link_injection_mw(network, idle_mw)
    line_factors = dc.flows_mw(injection) - dc.flows_mw(np.zeros_like(injection))

    builder = Builder(1)
    link_mw = builder.variables(len(links), links["p_min_mw"], links["p_max_mw"])
    islands = len(dc.anchors)
    surplus_mw = link_mw.mapped(csr_array(injection.T)).plus(idle.injection_mw)
    surplus_mw = surplus_mw.summed_into(network.island, islands)
    miss_mw = builder.variables(islands, 0.0, np.inf, slope=_IMBALANCE_WEIGHT)
    builder.rows("surplus", surplus_mw - miss_mw, ceiling=0.0)
    builder.rows("shortfall", surplus_mw + miss_mw, floor=0.0)
    flow_mw = link_mw.mapped(csr_array(line_factors.T)).plus(idle.flow_mw)
    overload_mw = builder.variables(len(network.branches), 0.0, np.inf, slope=1.0)
    lowest_mw, highest_mw = np.stack([dc.ratings_mw(), dc.angle_limits_mw()], axis=1)
    builder.rows("forward", flow_mw - overload_mw, ceiling=highest_mw.min(axis=0))
    builder.rows("backward", flow_mw + overload_mw, floor=lowest_mw.max(axis=0))
    found = minimise_by_highs(builder.build(np.zeros(1)))
    if found is None:
        raise InfeasibleError("The solver found no flows on the DC lines to check the outputs by.")
    return np.asarray(link_mw.value(found.x)[0])
