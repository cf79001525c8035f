"""What every limit says of itself."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from nedpf.base.arrays import Floats, Records
from nedpf.base.errors import LOAD, InfeasibleError
from nedpf.model.case import Case
from nedpf.model.instance import Instance
from nedpf.program.assembly import Assembly


@dataclass(frozen=True)
class Penalty:
    """What a diagnosis pays for each MW above or below a row's limits. At 0 the row must hold."""

    above: Floats | float
    below: Floats | float


@dataclass(frozen=True)
class Cause:
    """Why a period cannot be met. `shortfall_mw` is negative for a surplus."""

    text: str
    shortfall_mw: float | None
    short_of: str = LOAD

    def error(self) -> InfeasibleError:
        return InfeasibleError(self.text, self.shortfall_mw, short_of=self.short_of)


class Duals(Protocol):
    """The prices of a program's rows, by the rows' name. They are indexed [period, item]."""

    def of_them_all(self, name: str) -> Floats:
        """What it would cost if all of a period's floors rose by 1 MW. There is one item."""

    def of_each_floor(self, name: str) -> Floats:
        """What it would cost if one floor rose by 1 MW."""

    def of_each(self, name: str) -> Floats:
        """What easing each row by 1 MW would save."""


class Limit(ABC):
    """It adds its variables and rows to an assembly when it is made.

    `name` is how a message calls it, or None for what cannot be turned off. It `ties_periods` if a
    row spans several. Such a limit `is_carried` if an instance's start holds all that it needs of
    the past, so that windows can keep it. Its `prices` reach every result, as
    `limit_prices[price_key]`.
    """

    name: ClassVar[str | None] = None
    ties_periods: ClassVar[bool] = False
    is_carried: ClassVar[bool] = False
    price_key: ClassVar[str | None] = None

    def __init__(self, assembly: Assembly) -> None:
        self.instance = assembly.instance
        self.add_rows(assembly)

    @staticmethod
    @abstractmethod
    def applies(instance: Instance) -> bool: ...

    @staticmethod
    @abstractmethod
    def without(instance: Instance) -> Instance:
        """A relaxation, in which it no longer binds."""

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        """What it reads of each unit. Only units that agree in it are grouped: by default, none."""
        return np.arange(len(instance.case.fleet), dtype=float)

    @abstractmethod
    def add_rows(self, assembly: Assembly) -> None: ...

    @staticmethod
    def priced_items(case: Case) -> int:
        return 1

    def prices(self, duals: Duals) -> Floats:
        raise NotImplementedError

    @staticmethod
    def left_out(case: Case) -> list[str]:
        """For `not_kept`: what the case holds of it that a run with these options omits."""
        return []

    def lacking(self, x: Floats) -> tuple[Records, bool] | None:
        """If it holds only some of its rows: those to add, and whether `x` breaks them."""
        return None

    def penalties(self) -> dict[str, Penalty]:
        """The rows that may give way when there is no solution, by name.

        With none, something else gives way, and the message says that it is down to this limit.
        """
        return {}

    def cause(self, period: int, excess_mw: dict[str, Floats], x: Floats) -> Cause | None:
        """Its part in a period's failure, given how far the elastic `x` breaks each row."""
        return None


def limits_in(assembly: Assembly) -> list[Limit]:
    return [limit for limit in assembly.limits if isinstance(limit, Limit)]


def no_unit_data(instance: Instance) -> Floats:
    return np.zeros(len(instance.case.fleet))
