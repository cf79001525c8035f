"""A pglib-uc instance, by that library's MODEL.tex: a fleet with its own profile and rules."""

from dataclasses import replace
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError, Problem
from nedpf.base.words import number
from nedpf.io.cells.records import document_in
from nedpf.io.cells.source import Source
from nedpf.io.fleet.piecewise import Piece, Steps
from nedpf.io.fleet.reader import read_columns
from nedpf.model.case import Case
from nedpf.model.fleet import Fleet
from nedpf.model.profile import Profile, require_small_enough
from nedpf.model.schema.fields import NATIVE

Row = dict[str, Any]
_FIELDS = {
    "ramp_up": "ramp_up_limit",
    "ramp_down": "ramp_down_limit",
    "ramp_start": "ramp_startup_limit",
    "ramp_stop": "ramp_shutdown_limit",
    "min_up": "time_up_minimum",
    "min_down": "time_down_minimum",
    "p_prev": "power_output_t0",
}
_NOTE = (
    "The file is recognised as a pglib-uc instance. By its rules, ramps are on the output above "
    "the minimum, and reserve counts as a rise."
)


class _Entry:
    """A JSON object whose faults name the key, and the unit that it belongs to."""

    def __init__(self, values: Any, unit: str | None = None) -> None:
        self.unit = unit
        if not isinstance(values, dict):
            raise self.fault("it must be a JSON object with named values.")
        self.values = values

    def fault(self, message: str) -> InputError:
        return InputError(Problem(message, unit=self.unit))

    def amount(self, key: str) -> float:
        if key not in self.values:
            raise self.fault(f"{key} is missing, and pglib-uc requires it.")
        if not _is_amount(self.values[key]):
            raise self.fault(f"{key} is {self.values[key]!r:.40}; it must be a number below 1e15.")
        return float(self.values[key])

    def flag(self, key: str) -> bool:
        value = self.values.get(key)
        if value not in (0, 1):
            raise self.fault(f"{key} must be 0 or 1.")
        return bool(value)

    def series(self, key: str, periods: int) -> Floats:
        values = self.values.get(key)
        if not (isinstance(values, list) and len(values) == periods):
            raise self.fault(f"{key} must list a number for each of the {periods:,} time_periods.")
        for period, value in enumerate(values, 1):
            if not (_is_amount(value) and value >= 0):
                raise self.fault(
                    f"{key} is {value!r:.40} in period {period}; it must be 0 MW or more."
                )
        return np.array(values, float)

    def points(self, key: str, axis: str) -> tuple[list[float], list[float]]:
        """Where each point lies on its axis, and its cost."""
        values = self.values.get(key)
        if not (isinstance(values, list) and values):
            raise self.fault(f"{key} must list one or more points, each with {axis} and cost.")
        points = [_Entry(point, self.unit) for point in values]
        places = [point.amount(axis) for point in points]
        if (np.diff(places) <= 0).any():
            raise self.fault(f"the points of {key} must be in rising order of {axis}.")
        return places, [point.amount("cost") for point in points]

    def units(self, key: str) -> list["_Entry"]:
        units = self.values.get(key, {})
        if not isinstance(units, dict):
            raise self.fault(f"{key} must be a JSON object with each unit under its name.")
        return [_Entry(values, name) for name, values in units.items()]


def _is_amount(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e15


def read_pglib_uc(source: Source) -> Case:
    document = _Entry(document_in(source))
    periods = document.amount("time_periods")
    if not (periods >= 1 and periods.is_integer()):
        raise InputError(f"time_periods is {number(periods)}; it must be a whole number above 0.")
    thermal = document.units("thermal_generators")
    renewable = document.units("renewable_generators")
    require_small_enough(int(periods), len(thermal) + len(renewable))
    profile = _profile(document, int(periods), len(thermal), renewable)
    rows = [row for unit in thermal for row in _thermal_rows(unit)]
    for unit, most_mw in zip(renewable, profile.available_mw.T, strict=True):
        limits = {"p_min": 0.0, "p_max": float(most_mw.max())}
        rows.append({"name": unit.unit, **limits, "b": 0.0, "must_run": True, "reserve_max": 0.0})
    fleet = _fleet(rows)
    names = {unit.unit for unit in (*thermal, *renewable)}
    if not len(fleet) == len(names) == len(thermal) + len(renewable):
        raise InputError("Each thermal and renewable generator needs a name of its own.")
    return Case(
        source.stem,
        fleet,
        float(profile.demand_mw[0]),
        notes=(_NOTE,),
        allow_off=True,
        profile=profile,
        ramps_count_reserve=True,
    )


def is_pglib_uc(document: Any) -> bool:
    return isinstance(document, dict) and "thermal_generators" in document


def _profile(document: _Entry, periods: int, first: int, renewable: list[_Entry]) -> Profile:
    """The renewables are the fleet's units from `first` on."""
    least_mw = np.zeros((periods, len(renewable)))
    most_mw = np.zeros((periods, len(renewable)))
    for k, unit in enumerate(renewable):
        least_mw[:, k] = unit.series("power_output_minimum", periods)
        most_mw[:, k] = unit.series("power_output_maximum", periods)
        if (crossed := np.flatnonzero(least_mw[:, k] > most_mw[:, k])).size:
            raise unit.fault(
                f"power_output_minimum is above power_output_maximum in period {crossed[0] + 1}."
            )
    has_reserve = "reserves" in document.values
    return Profile(
        document.series("demand", periods),
        capped=first + np.arange(len(renewable), dtype=np.int64),
        available_mw=most_mw,
        least_mw=least_mw,
        reserve_mw=document.series("reserves", periods) if has_reserve else None,
    )


def _thermal_rows(unit: _Entry) -> list[Row]:
    """A row of the native table for each piece of the cost."""
    rows: list[Row] = [
        {"name": unit.unit, "p_min": lo, "p_max": hi, "b": slope, "c": intercept}
        for lo, hi, slope, intercept in _pieces(unit)
    ]
    first = rows[0]
    first |= {field: unit.amount(key) for field, key in _FIELDS.items()}
    first |= _start_costs(unit)
    first["must_run"] = unit.flag("must_run")
    is_on = unit.flag("unit_on_t0")
    key = "time_up_t0" if is_on else "time_down_t0"
    hours = unit.amount(key)
    if hours <= 0:
        raise unit.fault(f"{key} is {number(hours)}; by unit_on_t0 it must be 1 or more.")
    first["initial_hours"] = hours if is_on else -hours
    return rows


def _pieces(unit: _Entry) -> list[Piece]:
    p_min = unit.amount("power_output_minimum")
    p_max = unit.amount("power_output_maximum")
    points_mw, costs = unit.points("piecewise_production", "mw")
    if p_min > p_max or not np.allclose([points_mw[0], points_mw[-1]], [p_min, p_max]):
        raise unit.fault(
            f"piecewise_production runs from {number(points_mw[0])} to {number(points_mw[-1])} "
            f"MW; it must run from the minimum, {number(p_min)}, up to the maximum, "
            f"{number(p_max)}."
        )
    if len(points_mw) == 1:
        return [Piece(p_min, p_max, 0.0, costs[0])]
    prices = np.diff(costs) / np.diff(points_mw)
    return Steps(points_mw, prices.tolist(), costs[0]).pieces(p_min, p_max)


def _start_costs(unit: _Entry) -> Row:
    """A cost applies from its lag on, which is after more than one hour less."""
    lags, costs = unit.points("startup", "lag")
    if len(lags) > 3:
        raise unit.fault(f"startup has {len(lags)} costs; the limit is 3: hot, warm and cold.")
    row = {"start_cost": costs[0]}
    if len(lags) > 1:
        row |= {"cold_start_cost": costs[-1], "cold_after": lags[-1] - 1}
    if len(lags) > 2:
        row |= {"warm_start_cost": costs[1], "warm_after": lags[1] - 1}
    return row


def _fleet(rows: list[Row]) -> Fleet:
    """Through the table's reader, for its checks. Its line numbers mean nothing in JSON."""
    if not rows:
        raise InputError("The instance has no generators.")
    keys = [field.key for field in NATIVE if any(field.key in row for row in rows)]
    try:
        fleet = read_columns({key: [row.get(key) for row in rows] for key in keys}).fleet
    except InputError as error:
        raise InputError(
            replace(problem, line=None, column=_FIELDS.get(problem.column or "", problem.column))
            for problem in error.problems
        ) from None
    return fleet
