"""Output meets load: for the fleet as a whole or, under line limits, at each bus."""

import numpy as np
from scipy.sparse import csr_array

from nedpf.base.arrays import Floats
from nedpf.base.words import number
from nedpf.grid.dc_model import dc_model
from nedpf.model.links import link_ends
from nedpf.program.blocks.block import Block, Cause, Penalty
from nedpf.program.blocks.links import Links
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear
from nedpf.program.scope import Scope

BALANCE = "balance"
_MOST_ISLANDS_NAMED = 5


class Balance(Block):
    """Without line limits the whole fleet stands at one bus, and `flow_mw` is None."""

    def __init__(self, builder: Builder, scope: Scope, p_mw: Linear) -> None:
        case = scope.case
        self._scope = scope
        served = scope.served[:, None]
        demand_mw = scope.profile.demand_mw + (case.fixed_losses_mw or 0.0)
        self.flow_mw: Linear | None = None
        self.links = Links(builder, scope) if case.dispatches_links else None
        if case.line_limits:
            dc = dc_model(case.grid())
            self._unit_bus = dc.network.rows_of(case.fleet)
            self._island = dc.network.island
            self._anchors = dc.anchors
            self._load_mw = dc.load_mw(demand_mw)
            reach = np.where(served, np.inf, 0.0)
            angles = builder.variables(len(dc.free), lo=-reach, hi=reach)
            self.flow_mw = angles.mapped(dc.by_angle.tocsr()).plus(dc.shift_mw)
            supply_mw = p_mw.summed_into(self._unit_bus, len(self._island))
            supply_mw -= self.flow_mw.mapped(dc.incidence.T.tocsr())
            if self.links:
                supply_mw += self.links.supply_mw
        else:
            self._unit_bus = np.zeros(len(case.fleet), np.int64)
            self._island = self._anchors = np.zeros(1, np.int64)
            self._load_mw = demand_mw[:, None]
            supply_mw = p_mw.total()
        self._is_anchor = np.isin(np.arange(len(self._island)), self._anchors)
        builder.rows(
            BALANCE,
            supply_mw,
            floor=np.where(served, self._load_mw, -np.inf),
            ceiling=np.where(served, self._load_mw, np.inf),
            pivots=served & ~self._is_anchor,
        )

    def shares(self, p_mw: Floats) -> Floats:
        """Where the next MW of demand falls, indexed [period, bus].

        It is spread like the fixed load or, where there is none, like what units consume.
        """
        network = self._scope.case.network
        if network is None or self.flow_mw is None:
            return np.ones((len(p_mw), 1))
        if network.load_mw:
            return np.tile(network.buses["p_mw"] * network.load_share(1.0), (len(p_mw), 1))
        units = np.arange(len(self._unit_bus))
        shape = (len(units), len(self._island))
        to_buses = csr_array((np.ones(len(units)), (units, self._unit_bus)), shape)
        weights = np.maximum(-p_mw.round(6), 0.0) @ to_buses
        weights[~weights.any(axis=1)] = to_buses.T @ self._scope.case.fleet.in_service
        return np.asarray(weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300))

    def penalties(self) -> dict[str, Penalty]:
        # The load gives way last. One bus in each island stands for all of it.
        above = np.where(self._is_anchor, 300.0, 0.0)
        below = np.where(self._is_anchor, 100.0, 0.0)
        return {BALANCE: Penalty(above, below)}

    def cause(self, period: int, excess_mw: dict[str, Floats]) -> Cause | None:
        surplus_mw = excess_mw[BALANCE]
        buses = np.flatnonzero(surplus_mw)[:_MOST_ISLANDS_NAMED]
        if not buses.size:
            return None
        texts = [self._imbalance(period, self._island[bus], surplus_mw[bus]) for bus in buses]
        return Cause(" ".join(texts), -float(surplus_mw.sum()))

    def _trades(self, island: int) -> bool:
        """Whether a DC line joins the island to another."""
        if not self.links:
            return False
        start, end = link_ends(self._scope.case.grid())
        return bool(((self._island[start] == island) != (self._island[end] == island)).any())

    def _imbalance(self, period: int, island: int, surplus_mw: float) -> str:
        scope = self._scope
        where = "the fleet"
        if len(self._anchors) > 1:
            where = scope.case.grid().island_name(island)
        fault = "is short by" if surplus_mw < 0 else "has a surplus of"
        load_mw = self._load_mw[period, self._island == island].sum()
        text = (
            f"{where} {fault} {number(abs(surplus_mw))} MW against a load of {number(load_mw)} MW."
        )
        if self._trades(island):
            limits = "its ramps and the DC lines' limits" if scope.ramps else "the DC lines' limits"
            return f"Within {limits}, {text}"
        inside = self._island[self._unit_bus] == island
        lowest = scope.limits.lo[period, inside].sum()
        highest = scope.limits.hi[period, inside].sum()
        if scope.ramps and abs(load_mw + surplus_mw - np.clip(load_mw, lowest, highest)) > 1e-3:
            return f"Within its ramps, {text}"
        return text[0].upper() + text[1:]
