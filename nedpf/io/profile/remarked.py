"""A profile's columns whose header says what they are of a unit, as `Lake (inflow)` does."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.base.errors import InputError, Problem
from nedpf.base.words import number
from nedpf.io.cells.escaping import unescaped
from nedpf.io.cells.measures import Measure, measure_of
from nedpf.io.cells.table import Table
from nedpf.io.unit_names import UnitFinder
from nedpf.model.fleet import Fleet

LEAST = "min"
INFLOW = "inflow"
_HEADER = re.compile(
    r"(?P<name>.+?) ?[(\[] ?(?P<what>min|inflow)(?:imum)?\b[ ,;:]*(?:in )?(?P<inside>[^)\]]*)[)\]]"
    r" ?(?P<after>.*)",
    re.IGNORECASE,
)


class Remarked(NamedTuple):
    """`measure` is the unit of measure as the header has it, if it has one."""

    table: Table
    position: int
    name: str
    what: str
    measure: str

    @property
    def label(self) -> str:
        return self.table.labels[self.position]

    def refusal(self, message: str) -> InputError:
        return InputError(Problem(message, column=self.label))

    def fault(self, rows: Bools, message: str) -> None:
        for row in np.flatnonzero(rows).tolist():
            self.table.fault(row, self.position, message)


def remarked(table: Table, position: int, finder: UnitFinder) -> Remarked | None:
    label = unescaped(table.labels[position])
    parts = _HEADER.fullmatch(label[:300])
    if parts is None or label in finder.fleet.unit_called:
        return None
    # `Time (min)` is no unit's minimum.
    if parts["what"].lower() == LEAST and finder.find(parts["name"]) is None:
        return None
    measure = (parts["inside"] + parts["after"]).strip("()[] ")
    return Remarked(table, position, parts["name"], parts["what"].lower(), measure)


class RemarkedValues:
    """`found[what]` holds the values that have been read, by unit."""

    def __init__(self, finder: UnitFinder) -> None:
        self._finder = finder
        self.found: defaultdict[str, dict[int, Floats]] = defaultdict(dict)
        self.not_kept: list[str] = []

    def read(self, column: Remarked, step_h: float) -> None:
        unit = self._finder.find(column.name)
        if unit is None:
            self.not_kept.append(f"Column {column.label} names no unit, and is not used.")
            return
        if unit in self.found[column.what]:
            raise column.refusal("another column gives the same. Keep one.")
        read = _least_mw if column.what == LEAST else _inflow_mw
        self.found[column.what][unit] = read(column, self._finder.fleet, unit, step_h)


def _least_mw(column: Remarked, fleet: Fleet, unit: int, step_h: float) -> Floats:
    p_max = fleet.curves.p_max[unit]
    least_mw = _power_mw(column, p_max, step_h, blank=("",))
    is_above = np.isfinite(least_mw) & (least_mw > p_max + 1e-9)
    column.fault(is_above, f"it is above the unit's maximum of {number(p_max)} MW.")
    return np.where(np.isnan(least_mw), -np.inf, least_mw)


def _inflow_mw(column: Remarked, fleet: Fleet, unit: int, step_h: float) -> Floats:
    if not fleet.is_store[unit]:
        raise column.refusal(f"{fleet.labels[unit]} is no store. Give it an energy_mwh.")
    inflow_mw = _power_mw(column, fleet.curves.p_max[unit], step_h, blank=())
    column.fault(inflow_mw < 0, "an inflow cannot be below 0.")
    return inflow_mw


def _power_mw(column: Remarked, p_max: float, step_h: float, blank: tuple[str, ...]) -> Floats:
    measure = measure_of(column.measure) if column.measure else Measure("power", 1.0)
    factors = {"power": 1.0, "energy": 1 / step_h, "share": p_max}
    if measure is None or measure.kind not in factors:
        raise column.refusal("it must be in MW, kW, GW, MWh, or as a share of the maximum (pu, %).")
    return column.table.measured(column.position, measure, blank) * factors[measure.kind]
