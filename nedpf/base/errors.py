"""The two ways in which a request gets no answer."""

from collections.abc import Iterable
from dataclasses import dataclass

_MOST_SHOWN = 50
# What a shortfall in MW can be of.
LOAD = "load"
LINE_CAPACITY = "line capacity"
STORED_ENERGY = "stored energy"
RESERVE = "reserve"
GRAVEST_FIRST = (LOAD, LINE_CAPACITY, STORED_ENERGY, RESERVE)


@dataclass(frozen=True)
class Problem:
    """One fault in the input, with its place where it has one.

    `place` is what a message calls the `line`, where its number would mislead.
    """

    message: str
    line: int | None = None
    column: str | None = None
    unit: str | None = None
    place: str = ""

    def __str__(self) -> str:
        place = self.place or (f"Line {self.line}" if self.line is not None else "")
        if self.unit:
            place = f"{place} ({self.unit})" if place else f"Unit {self.unit}"
        if self.column:
            place = f"{place}, column {self.column}" if place else f"Column {self.column}"
        return f"{place}: {self.message}" if place else self.message


class InputError(ValueError):
    """The input cannot be used. `problems` holds every fault that was found."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        if isinstance(problems, Problem):
            problems = [problems]
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_MOST_SHOWN]]
        if len(self.problems) > _MOST_SHOWN:
            lines.append(f"And {len(self.problems) - _MOST_SHOWN:,} more problems.")
        return "\n".join(lines)


class InfeasibleError(Exception):
    """The input is sound, but no dispatch meets it.

    `shortfall_mw` is positive for a shortage and negative for a surplus. `range_mw` is the lowest
    and highest demand that can be met. Each is None where it does not apply.
    """

    def __init__(
        self,
        message: str,
        shortfall_mw: float | None = None,
        range_mw: tuple[float, float] | None = None,
        *,
        short_of: str = LOAD,
    ) -> None:
        super().__init__(message)
        self.shortfall_mw = shortfall_mw
        self.range_mw = range_mw
        self.short_of = short_of


class NotConvergedError(InfeasibleError):
    """A power flow found no solution. `mismatch_mw` is the worst that was left, at `bus`."""

    def __init__(self, message: str, iterations: int = 0, bus: int = 0, mismatch_mw: float = 0.0):
        super().__init__(message)
        self.iterations = iterations
        self.bus = bus
        self.mismatch_mw = mismatch_mw
