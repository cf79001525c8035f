"""A program, built from named variables and rows a whole array at a time."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array, vstack

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.program.linear import Linear, widened


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise Σ ½·curvature·x² + slope·x, with lo ≤ x ≤ hi and floor ≤ matrix·x ≤ ceiling.

    `integer` marks the variables that must be whole, and may be empty if there are none.
    """

    curvature: Floats
    slope: Floats
    lo: Floats
    hi: Floats
    matrix: csr_array
    floor: Floats
    ceiling: Floats
    integer: Bools = field(default_factory=lambda: np.zeros(0, bool), kw_only=True)

    @property
    def has_limit(self) -> Bools:
        """The rows that can bind at all."""
        return np.asarray(np.isfinite(self.floor) | np.isfinite(self.ceiling))

    def cost(self, x: Floats) -> float:
        return float((0.5 * self.curvature * x + self.slope) @ x)

    def part(self, rows: Ints, columns: Ints) -> "Program":
        """Relaxed, and with the other variables at 0."""
        return Program(
            curvature=self.curvature[columns],
            slope=self.slope[columns],
            lo=self.lo[columns],
            hi=self.hi[columns],
            matrix=self.matrix[rows][:, columns],
            floor=self.floor[rows],
            ceiling=self.ceiling[rows],
        )

    def relaxed(self) -> "Program":
        return replace(self, integer=np.zeros(0, bool))


@dataclass(frozen=True, eq=False)
class NamedProgram(Program):
    """`rows[name]` holds row numbers, indexed [period, item].

    `pivots` marks equality rows that fix the unbounded variables of their period, one row for
    each. `fixed_cost` is what each period costs with every variable at 0.
    """

    rows: dict[str, Ints]
    row_period: Ints
    variable_period: Ints
    pivots: Bools
    fixed_cost: Floats


@dataclass
class Builder:
    """Every array that it takes is indexed [period, item], or broadcasts to that."""

    periods: int
    _fields: defaultdict[str, list[NDArray[Any]]] = field(default_factory=lambda: defaultdict(list))
    _matrices: list[csr_array] = field(default_factory=list)
    _rows: dict[str, Ints] = field(default_factory=dict)
    _width: int = 0
    _height: int = 0

    def variables(
        self,
        items: int,
        lo: ArrayLike,
        hi: ArrayLike,
        slope: ArrayLike = 0.0,
        curvature: ArrayLike = 0.0,
        integer: ArrayLike = False,
    ) -> Linear:
        self._append(
            items,
            "variable_period",
            lo=np.asarray(lo, float),
            hi=np.asarray(hi, float),
            slope=slope,
            curvature=curvature,
            integer=integer,
        )
        size = self.periods * items
        columns = self._width + np.arange(size)
        self._width += size
        matrix = csr_array((np.ones(size), columns, np.arange(size + 1)), (size, self._width))
        return Linear(matrix, np.zeros((self.periods, items)))

    def rows(
        self,
        name: str,
        expression: Linear,
        floor: ArrayLike = -np.inf,
        ceiling: ArrayLike = np.inf,
        *,
        pivots: ArrayLike = False,
    ) -> None:
        """Require floor ≤ expression ≤ ceiling."""
        constant = expression.constant
        floor = np.asarray(floor) - constant
        ceiling = np.asarray(ceiling) - constant
        self._append(constant.shape[1], "row_period", floor=floor, ceiling=ceiling, pivots=pivots)
        self._matrices.append(expression.matrix)
        self._rows[name] = self._height + np.arange(constant.size).reshape(constant.shape)
        self._height += constant.size

    def build(self, fixed_cost: Floats) -> NamedProgram:
        fields: dict[str, Any] = {name: np.concatenate(each) for name, each in self._fields.items()}
        matrix = vstack([widened(each, self._width) for each in self._matrices], format="csr")
        return NamedProgram(matrix=matrix, rows=self._rows, fixed_cost=fixed_cost, **fields)

    def _append(self, items: int, period_field: str, **fields: ArrayLike) -> None:
        fields[period_field] = np.arange(self.periods)[:, None]
        for name, values in fields.items():
            self._fields[name].append(np.broadcast_to(values, (self.periods, items)).ravel())
