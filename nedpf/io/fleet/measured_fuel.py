"""Fuel curves as a data sheet gives them: the fuel burned at some shares of full output."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.io.fleet.field_values import FieldValues
from nedpf.io.fleet.fuel import FuelPrice, in_priced_units
from nedpf.io.fleet.piecewise import Steps


def measured_steps(
    fields: FieldValues, price: FuelPrice, p_min: Floats, p_max: Floats
) -> dict[int, Steps]:
    """Straight lines between the points. The first fills in a blank `p_min`."""
    keys = [f"point_fuel:{place}" for place in fields.series("point_fuel")]
    if not keys:
        return {}
    output_mw = np.outer(np.array(fields.series("point_fuel")) / 1000, p_max)
    fuel = np.array(
        [
            in_priced_units(fields, key, price, mw if mw.any() else p_max)
            for key, mw in zip(keys, output_mw, strict=True)
        ]
    )
    steps = {}
    has_own_minimum = ~np.isnan(p_min) | ~np.isnan(fields.numbers("p_min_pu"))
    is_extended = np.zeros(len(fields), bool)
    # A faulty cell is infinite, and has its own message.
    is_sound = ~np.isinf(fuel).any(axis=0) & (p_max > 0)
    for row in np.flatnonzero(np.nan_to_num(fuel).any(axis=0) & is_sound).tolist():
        given = ~np.isnan(fuel[:, row])
        x, y = output_mw[given, row], fuel[given, row]
        if fault := _fault(y, price.amount[row]):
            fields.table.fault(row, None, fault)
            continue
        burned = Steps(x.tolist(), (np.diff(y) / np.diff(x)).tolist(), y[0])
        steps[row] = burned.priced_at(price.amount[row])
        if not has_own_minimum[row]:
            p_min[row] = x[0]
        is_extended[row] = p_min[row] < x[0] - 1e-9 or p_max[row] > x[-1] + 1e-9
    if (is_first := np.isin(np.arange(len(fields)), list(steps)) & ~has_own_minimum).any():
        fields.note(f"The first measured point is the minimum output of {fields.who(is_first)}.")
    if is_extended.any():
        fields.note(f"The fuel curve is carried on past its points for {fields.who(is_extended)}.")
    return steps


def _fault(fuel: Floats, price: float) -> str:
    if np.isnan(price):
        return "it has a fuel curve but no fuel price."
    if len(fuel) < 2:
        return "a fuel curve needs two points or more."
    if (np.diff(fuel) < 0).any():
        return "it burns less at a higher output. Are the figures per kWh? Then say so, as (L/kWh)."
    return ""
