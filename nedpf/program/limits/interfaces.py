"""The sum of the DC flows across each interface stays within its limits."""

from dataclasses import replace

import numpy as np

from nedpf.base import errors
from nedpf.base.arrays import Floats
from nedpf.base.words import listing, number
from nedpf.model.case import Case
from nedpf.model.instance import Instance
from nedpf.model.result import INTERFACE_PRICE
from nedpf.program.assembly import Assembly
from nedpf.program.limits.limit import Cause, Duals, Limit, Penalty, no_unit_data

_ROWS = "interface"


class Interfaces(Limit):
    """least ≤ Σ ±f_line ≤ most, on the network as it stands."""

    name = "interface limits"
    price_key = INTERFACE_PRICE

    @staticmethod
    def applies(instance: Instance) -> bool:
        return instance.case.line_limits and bool(instance.case.grid().interfaces)

    @staticmethod
    def without(instance: Instance) -> Instance:
        case = instance.case
        if not case.line_limits:
            return instance
        return replace(instance, case=replace(case, network=replace(case.grid(), interfaces=())))

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        return no_unit_data(instance)

    @staticmethod
    def priced_items(case: Case) -> int:
        return len(case.grid().interfaces)

    @staticmethod
    def left_out(case: Case) -> list[str]:
        if not (case.network and case.network.interfaces):
            return []
        names = listing((each.name for each in case.network.interfaces), 4)
        if not case.line_limits:
            return [f"Interface limits apply only under line limits, and are left out: {names}."]
        return (
            [f"Interface limits are not applied after an outage: {names}."] if case.secure else []
        )

    def add_rows(self, assembly: Assembly) -> None:
        assert assembly.flow_mw
        network = self.instance.case.grid()
        lines = np.unique(network.interface_signs.indices)
        flow_mw = assembly.flow_mw.take(lines).mapped(network.interface_signs[:, lines])
        lowest_mw = [each.min_mw for each in network.interfaces]
        highest_mw = [each.max_mw for each in network.interfaces]
        assembly.require(_ROWS, flow_mw, lowest_mw, highest_mw)

    def prices(self, duals: Duals) -> Floats:
        return duals.of_each(_ROWS)

    def penalties(self) -> dict[str, Penalty]:
        return {_ROWS: Penalty(3.0, 3.0)}

    def cause(self, period: int, excess_mw: dict[str, Floats], x: Floats) -> Cause | None:
        size_mw = np.abs(excess_mw[_ROWS])
        if not size_mw.any():
            return None
        interfaces = self.instance.case.grid().interfaces
        needs = (
            f"{interfaces[k].name} by {number(size_mw[k])} MW" for k in np.flatnonzero(size_mw)
        )
        text = (
            "No dispatch keeps every interface within its limits. The least excess is "
            f"{listing(needs, 5)}. Widen the limits by that much, or change the demand."
        )
        return Cause(text, float(size_mw.sum()), errors.LINE_CAPACITY)
