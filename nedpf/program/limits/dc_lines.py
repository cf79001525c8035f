"""The flows on DC lines, which are free within their limits."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.instance import Instance
from nedpf.model.links import link_ends, link_limits_mw
from nedpf.program.assembly import Assembly
from nedpf.program.limits.limit import Limit, no_unit_data


class DcLines(Limit):
    """Each takes `flow_mw` from one bus, and gives it less its losses to the other."""

    @staticmethod
    def applies(instance: Instance) -> bool:
        return instance.case.dispatches_links

    @staticmethod
    def without(instance: Instance) -> Instance:
        return instance  # They go with the line limits.

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        return no_unit_data(instance)

    def add_rows(self, assembly: Assembly) -> None:
        case = self.instance.case
        network = case.grid()
        links = network.live_links
        capacity_mw = float(np.maximum(case.curves.p_max, -case.curves.p_min).sum())
        lowest_mw, highest_mw = link_limits_mw(network, capacity_mw)
        is_used = self.instance.served[:, None] & (not self.instance.trades_at_each_bus)
        self.flow_mw = assembly.builder.variables(
            len(links), lo=np.where(is_used, lowest_mw, 0.0), hi=np.where(is_used, highest_mw, 0.0)
        )
        start, end = link_ends(network)
        assembly.inject(self.flow_mw.scaled(-1.0), start)
        assembly.inject(self.flow_mw.scaled(1 - links["loss_share"]).plus(-links["loss_mw"]), end)
