"""The fields on starting and stopping a unit."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import number
from nedpf.io.fleet.field_values import FieldValues, UnitFaults
from nedpf.io.fleet.states import state_of
from nedpf.model.curves import EDGE_MW
from nedpf.model.fleet import Fleet
from nedpf.model.schema.fields import START_COSTS

_YEAR_H = 8760.0


def switching_fields(fields: FieldValues, capacity_mw: Floats) -> dict[str, Floats]:
    """A value for each row, of those that need more than their declaration."""
    values = {"min_down": fields.not_negative("min_down")}
    for key in (*START_COSTS, "stop_cost", "ramp_start", "ramp_stop"):
        values[key] = fields.not_negative(key)
        if fields.kind(key) in ("cost1", "share"):
            fields.note(f"Column {fields.label(key)} is multiplied by the maximum output.")
            values[key] = values[key] * np.abs(capacity_mw)
    if "cold_start_hours" in fields and "cold_start_cost" in fields and "cold_after" not in fields:
        hours = fields.not_negative("cold_start_hours")
        values["cold_after"] = np.nan_to_num(values["min_down"]) + hours
        fields.note(
            "A start is cold after more hours off than the minimum down time plus "
            f"{fields.label('cold_start_hours')}. If that column is the whole time off, map it to "
            "cold_after."
        )
    hours = _initial_hours(fields)
    values["initial_hours"] = np.where(hours == 0, np.nan, hours)
    return values


def _initial_hours(fields: FieldValues) -> Floats:
    """An initial state is in signed hours, unless it holds nothing but on and off."""
    if "initial_hours" in fields or "initial_state" not in fields:
        return fields.numbers("initial_hours", optional=True)
    texts = fields.texts("initial_state")
    states = [state_of(text) for text in texts]
    if None in states or not any(texts) or fields.measure("initial_state"):
        return fields.numbers("initial_state", optional=True)
    fields.note(
        f"Column {fields.label('initial_state')} is read as on or off, for long enough that no "
        "minimum time is carried in. If it holds hours, map it to initial_hours."
    )
    is_given = np.array([bool(text) for text in texts])
    return np.where(is_given, np.where(np.array(states, bool), _YEAR_H, -_YEAR_H), np.nan)


def check_switching(faults: UnitFaults, fleet: Fleet) -> None:
    """The rules between one unit's fields."""
    _check_start_costs(faults, fleet)
    p_min = fleet.curves.p_min
    for key, verb in (("ramp_start", "start"), ("ramp_stop", "stop")):
        limit_mw = getattr(fleet, key)
        for i in np.flatnonzero(limit_mw < p_min - EDGE_MW):
            faults.add(
                i,
                key,
                f"{number(limit_mw[i])} MW is below the minimum of {number(p_min[i])} MW, so the "
                f"unit could never {verb}. Raise it, or leave it blank.",
            )
    for i in np.flatnonzero((fleet.initial_hours < 0) & (fleet.p_prev > 0) & ~fleet.charges):
        faults.add(
            i,
            "initial_hours",
            f"an initial state of {number(fleet.initial_hours[i])} h means off, but the previous "
            f"output is {number(fleet.p_prev[i])} MW. Change one of them.",
        )


def _check_start_costs(faults: UnitFaults, fleet: Fleet) -> None:
    currency = faults.fields.currency
    warmer = np.nan_to_num(fleet.start_cost)
    for heat in ("warm", "cold"):
        key = f"{heat}_start_cost"
        cost = getattr(fleet, key)
        for i in np.flatnonzero(cost < warmer):
            faults.add(
                i,
                key,
                f"a {heat} start costs {number(cost[i])} {currency}, less than a warmer one at "
                f"{number(warmer[i])} {currency}. Start costs cannot fall from hot to warm to "
                "cold.",
            )
        warmer = np.where(np.isnan(cost), warmer, cost)
    for i in np.flatnonzero(fleet.warm_after > fleet.cold_after):
        faults.add(
            i,
            "warm_after",
            f"a start is warm after {number(fleet.warm_after[i])} h, but cold after only "
            f"{number(fleet.cold_after[i])} h. Are the two columns swapped?",
        )
