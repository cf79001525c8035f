"""MATPOWER's DC model: taps, phase shifts, and shunt conductance as load."""

from functools import lru_cache

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array
from scipy.sparse.linalg import splu

from nedpf.base.arrays import Floats, Ints
from nedpf.base.errors import InputError, Problem
from nedpf.model.network import Network


class DcModel:
    """Flows in MW are `by_angle @ angles + shift_mw`, over the angles of the `free` buses.

    Each island's first bus, in `anchors`, has angle 0. Arrays over buses or branches may have a
    leading axis of periods.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        branches = network.branches
        live = network.live
        reactance = branches["x_pu"] * branches["tap"]
        shorted = np.flatnonzero(live & (np.abs(reactance) < 1e-12))
        if shorted.size:
            raise InputError(
                Problem(
                    f"The reactance of {network.branch_name(row)} is 0, so the DC model cannot "
                    "give its flow. Give it a small reactance."
                )
                for row in shorted
            )
        susceptance = np.zeros(len(branches))
        susceptance[live] = 1.0 / reactance[live]
        self.incidence = _incidence(network)
        _, first_in_island = np.unique(network.island, return_index=True)
        self.anchors: Ints = first_in_island
        self.free: Ints = np.setdiff1d(np.arange(len(network.buses)), self.anchors)
        self.by_angle = (diags_array(susceptance) @ self.incidence).tocsc()[:, self.free]
        self.mw_per_degree = np.radians(susceptance * network.base_mva)
        self.shift_mw = -self.mw_per_degree * branches["shift_deg"]
        self.limited: Ints = np.flatnonzero(live & (branches["rating_mw"] > 0))
        outflow = (self.incidence.T @ self.by_angle).tocsr()
        try:
            self._factors = splu(outflow[self.free].tocsc()) if self.free.size else None
        except RuntimeError:
            raise InputError("The reactances cancel, so the DC model has no solution.") from None

    def ratings_mw(self) -> tuple[Floats, Floats]:
        """The least and the most flow that each branch's rating allows."""
        rating_mw = np.full(len(self.shift_mw), np.inf)
        rating_mw[self.limited] = self.network.branches["rating_mw"][self.limited]
        return -rating_mw, rating_mw

    def shift_factors(self, line: int) -> Floats:
        """The flow on a branch for each MW that a bus sends to its island's anchor."""
        factors = np.zeros(len(self.network.buses))
        if self._factors is not None:
            factors[self.free] = self._factors.solve(self.by_angle[[line]].toarray()[0], "T")
        return factors

    def transfer_factors(self, lines: Ints) -> Floats:
        """Indexed [branch, line]: the flow for each MW that is sent between the line's ends."""
        sent = self.incidence[lines].toarray()[:, self.free].T
        angles = sent if self._factors is None else self._factors.solve(sent)
        return np.asarray(self.by_angle @ angles)

    def angle_limits_mw(self) -> tuple[Floats, Floats]:
        """The least and the most flow that each branch's angle limits allow."""
        lines = np.flatnonzero(self.network.has_angle_limit)
        branches = self.network.branches[lines]
        ends_deg = np.array([branches["angle_min_deg"], branches["angle_max_deg"]])
        ends_mw = ends_deg * self.mw_per_degree[lines] + self.shift_mw[lines]
        lowest_mw = np.full(len(self.shift_mw), -np.inf)
        highest_mw = np.full(len(self.shift_mw), np.inf)
        # A negative reactance turns the two round.
        lowest_mw[lines] = ends_mw.min(axis=0)
        highest_mw[lines] = ends_mw.max(axis=0)
        return lowest_mw, highest_mw

    def flows_mw(self, injection_mw: Floats) -> Floats:
        """Each branch's flow, with the anchors taking up any imbalance."""
        net = (injection_mw - self.incidence.T @ self.shift_mw)[:, self.free]
        angles = net.T if self._factors is None else self._factors.solve(net.T.copy())
        return np.asarray((self.by_angle @ angles).T + self.shift_mw)


def _incidence(network: Network) -> csr_array:
    """Indexed [branch, bus]: 1 at the branch's from bus, and −1 at its to bus."""
    branches = len(network.branches)
    values = np.repeat([1.0, -1.0], branches)
    rows = np.tile(np.arange(branches), 2)
    columns = np.concatenate(network.ends)
    return coo_array((values, (rows, columns)), shape=(branches, len(network.buses))).tocsr()


@lru_cache(maxsize=2)
def dc_model(network: Network) -> DcModel:
    return DcModel(network)
