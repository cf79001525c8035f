"""What both formulations of a unit give to the limits."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from nedpf.base.arrays import Floats, Ints
from nedpf.model.instance import Instance
from nedpf.model.profile import OutputLimits
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear


class UnitFormulation(ABC):
    """It adds its variables and costs when it is made. All is indexed [period, unit].

    A store's `output_mw` is its discharge alone. `fixed_cost` is each period's with every variable
    at 0. A unit stands for `size` that are alike, of which `running` are on.
    """

    output_mw: Linear
    fixed_cost: Floats
    limits: OutputLimits
    size: Ints
    is_for_a_search = False

    @property
    @abstractmethod
    def running(self) -> Linear: ...

    @abstractmethod
    def hold_reserve(self, p_mw: Linear) -> Linear:
        """Each unit's upward reserve, within its headroom and its own cap."""

    @abstractmethod
    def keep_ramps(self, p_mw: Linear, reserve_mw: Linear | None) -> None:
        """`reserve_mw` is given where a unit must be able to deliver it within its ramp."""


MakeUnits = Callable[[Builder, Instance], UnitFormulation]
