"""What every block of rows offers."""

from dataclasses import dataclass

from nedpf.base.arrays import Floats
from nedpf.base.errors import LOAD, InfeasibleError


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


class Block:
    """A block adds its variables and rows to a builder when it is made."""

    def penalties(self) -> dict[str, Penalty]:
        """The rows that may take the blame when there is no solution, by name."""
        return {}

    def cause(self, period: int, excess_mw: dict[str, Floats]) -> Cause | None:
        """This block's part in a period's failure, given how far each row is past its limits."""
        return None

    def cause_at(self, period: int, excess_mw: dict[str, Floats], x: Floats) -> Cause | None:
        """The same, for a block that needs the eased solution `x` to tell."""
        return self.cause(period, excess_mw)
