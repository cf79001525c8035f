"""The flows on DC lines, which are free within their limits."""

import numpy as np

from nedpf.model.links import link_ends, link_limits_mw
from nedpf.program.blocks.block import Block
from nedpf.program.builder import Builder
from nedpf.program.scope import Scope


class Links(Block):
    """`flow_mw` is taken at each line's from end, and `supply_mw` is what each bus gains."""

    def __init__(self, builder: Builder, scope: Scope) -> None:
        network = scope.case.grid()
        links = network.live_links
        curves = scope.case.curves
        capacity_mw = float(np.maximum(curves.p_max, -curves.p_min).sum())
        lowest_mw, highest_mw = link_limits_mw(network, capacity_mw)
        served = scope.served[:, None]
        self.flow_mw = builder.variables(
            len(links), lo=np.where(served, lowest_mw, 0.0), hi=np.where(served, highest_mw, 0.0)
        )
        arriving_mw = self.flow_mw.scaled(1 - links["loss_share"]).plus(-links["loss_mw"])
        start, end = link_ends(network)
        buses = len(network.buses)
        leaving_mw = self.flow_mw.summed_into(start, buses)
        self.supply_mw = arriving_mw.summed_into(end, buses) - leaving_mw
