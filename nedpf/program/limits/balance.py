"""Output meets load: for the fleet as a whole or, under line limits, at each bus."""

import numpy as np
from scipy.sparse import csr_array

from nedpf.base.arrays import Floats
from nedpf.base.words import number
from nedpf.grid.dc_model import dc_model
from nedpf.model.instance import Instance
from nedpf.model.links import link_ends
from nedpf.model.loads import load_shares, places_its_load
from nedpf.model.minimums import under_every_minimum
from nedpf.program.assembly import Assembly
from nedpf.program.flows import ShiftedFlows
from nedpf.program.limits.limit import Cause, Limit, Penalty, no_unit_data

BALANCE = "balance"
_MOST_ISLANDS_NAMED = 5


class Balance(Limit):
    """At each bus, injection − what flows out = load. Flows follow from the buses' angles.

    A search for a schedule needs no prices, so it balances each island and has no angles.
    """

    @staticmethod
    def applies(instance: Instance) -> bool:
        return True

    @staticmethod
    def without(instance: Instance) -> Instance:
        return instance

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        return no_unit_data(instance)

    def add_rows(self, assembly: Assembly) -> None:
        instance = self.instance
        case = instance.case
        served = instance.served[:, None]
        self._load_mw = instance.load_mw
        self._unit_bus = assembly.unit_bus
        supply_mw = assembly.injection_mw
        if case.line_limits and assembly.units.is_for_a_search:
            island = case.grid().island
            net_mw = supply_mw.plus(-self._load_mw)
            assembly.flow_mw = ShiftedFlows(dc_model(case.grid()), net_mw)
            assembly.require(BALANCE, net_mw.summed_into(island, island.max() + 1), 0.0, 0.0)
            return
        if case.line_limits:
            dc = dc_model(case.grid())
            self._island = dc.network.island
            self._anchors = dc.anchors
            reach = np.where(served, np.inf, 0.0)
            angles = assembly.builder.variables(len(dc.free), lo=-reach, hi=reach)
            assembly.flow_mw = flow_mw = angles.mapped(dc.by_angle.tocsr()).plus(dc.shift_mw)
            supply_mw -= flow_mw.mapped(dc.incidence.T.tocsr())
        else:
            self._island = self._anchors = np.zeros(1, np.int64)
        self._is_anchor = np.isin(np.arange(len(self._island)), self._anchors)
        assembly.builder.rows(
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
        network = self.instance.case.network
        if network is None or not self.instance.case.line_limits:
            return np.ones((len(p_mw), 1))
        if network.load_mw or places_its_load(network, self.instance.profile):
            return load_shares(network, self.instance.profile)
        units = np.arange(len(self._unit_bus))
        shape = (len(units), len(self._island))
        to_buses = csr_array((np.ones(len(units)), (units, self._unit_bus)), shape)
        weights = np.maximum(-p_mw.round(6), 0.0) @ to_buses
        weights[~weights.any(axis=1)] = to_buses.T @ self.instance.case.fleet.in_service
        return np.asarray(weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300))

    def penalties(self) -> dict[str, Penalty]:
        # The load gives way last. One bus in each island stands for all of it.
        above = np.where(self._is_anchor, 300.0, 0.0)
        below = np.where(self._is_anchor, 100.0, 0.0)
        return {BALANCE: Penalty(above, below)}

    def cause(self, period: int, excess_mw: dict[str, Floats], x: Floats) -> Cause | None:
        surplus_mw = excess_mw[BALANCE]
        buses = np.flatnonzero(surplus_mw)[:_MOST_ISLANDS_NAMED]
        if not buses.size:
            return None
        texts = [self._imbalance(period, self._island[bus], surplus_mw[bus]) for bus in buses]
        return Cause(" ".join(texts), -float(surplus_mw.sum()))

    def _trades(self, island: int) -> bool:
        """Whether a DC line joins the island to another."""
        if not self.instance.case.dispatches_links:
            return False
        start, end = link_ends(self.instance.case.grid())
        return bool(((self._island[start] == island) != (self._island[end] == island)).any())

    def _imbalance(self, period: int, island: int, surplus_mw: float) -> str:
        where = "the fleet"
        if len(self._anchors) > 1:
            where = self.instance.case.grid().island_name(island)
        fault = "is short by" if surplus_mw < 0 else "has a surplus of"
        load_mw = self._load_mw[period, self._island == island].sum()
        text = (
            f"{where} {fault} {number(abs(surplus_mw))} MW against a load of {number(load_mw)} MW."
        )
        fleet = self.instance.case.fleet
        if too_small := under_every_minimum(fleet, self.instance.limits.hi[period], load_mw):
            text += f" That is {too_small}."
        if self._trades(island):
            return f"Within the DC lines' limits, {text}"
        return text[0].upper() + text[1:]
