"""A program while its limits are added, and what they hand on to each other."""

from collections.abc import Mapping
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from nedpf.base.arrays import Ints, Records
from nedpf.model.instance import Instance
from nedpf.program.builder import Builder, NamedProgram
from nedpf.program.flows import ShiftedFlows
from nedpf.program.linear import Linear
from nedpf.program.units.units import MakeUnits

Kind = TypeVar("Kind")
# For each limit that has too many rows to hold them all, by its name: those that are held.
LazyRows = Mapping[str, Records]


class Assembly:
    """Expressions are indexed [period, item]. An `elastic` one is for a diagnosis.

    `p_mw` is each unit's output less what it charges. `flow_mw` is there under line limits, and
    `reserve_mw` with a reserve, for the limits that come later in the list.
    """

    def __init__(
        self, instance: Instance, make_units: MakeUnits, lazy_rows: LazyRows, elastic: bool
    ) -> None:
        self.instance = instance
        self.make_units = make_units
        self.lazy_rows = lazy_rows
        self.elastic = elastic
        self.builder = Builder(len(instance))
        self.units = make_units(self.builder, instance)
        self.limits: list[object] = []
        self.p_mw = self.units.output_mw
        self.flow_mw: Linear | ShiftedFlows | None = None
        self.reserve_mw: Linear | None = None
        case = instance.case
        self.buses = len(case.grid().buses) if case.line_limits else 1
        self.unit_bus = np.zeros(len(case.fleet), np.int64)
        if case.line_limits:
            self.unit_bus = case.grid().rows_of(case.fleet)
        self.injection_mw = self.p_mw.summed_into(self.unit_bus, self.buses)

    def inject(self, power_mw: Linear, bus: Ints) -> None:
        """Add a source, whose item k stands at `bus[k]`. Without line limits there is one bus."""
        self.injection_mw += power_mw.summed_into(bus, self.buses)

    def require(
        self, name: str, amount: Linear, floor: ArrayLike = -np.inf, ceiling: ArrayLike = np.inf
    ) -> None:
        """Rows that hold in each period that is served."""
        served = self.instance.served[:, None]
        floor = np.where(served, floor, -np.inf)
        ceiling = np.where(served, ceiling, np.inf)
        self.builder.rows(name, amount, floor, ceiling)

    def find(self, kind: type[Kind]) -> Kind | None:
        return next((limit for limit in self.limits if isinstance(limit, kind)), None)

    @cached_property
    def program(self) -> NamedProgram:
        return self.builder.build(self.units.fixed_cost)
