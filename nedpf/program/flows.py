"""Flows as sums over the buses' injections, for a program that holds few of the lines' limits."""

import numpy as np
from scipy.sparse import csr_array

from nedpf.base.arrays import Floats, Ints
from nedpf.grid.dc_model import DcModel
from nedpf.program.linear import Linear

# A smaller shift factor is rounding.
_LEAST_FACTOR = 1e-9


class ShiftedFlows:
    """It stands in for a `Linear` of all the flows, whose matrix would be dense."""

    def __init__(self, dc: DcModel, net_injection_mw: Linear) -> None:
        self._dc = dc
        self._net_mw = net_injection_mw

    def take(self, lines: Ints) -> Linear:
        dc = self._dc
        buses = len(dc.network.buses)
        distinct, place = np.unique(lines, return_inverse=True)
        factors = np.array([dc.shift_factors(line) for line in distinct]).reshape(-1, buses)
        factors[np.abs(factors) < _LEAST_FACTOR] = 0.0
        unloaded_mw = dc.flows_mw(np.zeros((1, buses)))[0, distinct]
        return self._net_mw.mapped(csr_array(factors)).plus(unloaded_mw).take(place)

    def value(self, x: Floats) -> Floats:
        return self._dc.flows_mw(self._net_mw.value(x))
