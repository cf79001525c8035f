"""GenX's resources that are not plain generators, and its piecewise use of fuel."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.io.fleet.formats.translation import Translation

_NO_COMMITMENT = 2


def translate(table: Translation, capacity_mw: Floats) -> None:
    native = table.native
    native["p_min"] = np.nan_to_num(native.get("p_min", np.zeros(len(capacity_mw))))
    _always_on(table, capacity_mw)
    _flexible_demand(table)
    _electrolysers(table, capacity_mw)
    _piecewise_fuel(table, capacity_mw)


def _always_on(table: Translation, capacity_mw: Floats) -> None:
    """A must-run resource gives all that it has. One with no commitment never stops."""
    must_run = table.flags("Must_Run")
    must_take = must_run & (table.native["p_min"] >= 0)
    model = np.fmax(table.numbers("THERM", 0.0), table.numbers("Model", 0.0))
    never_stops = (model == _NO_COMMITMENT) & (table.native["p_min"] >= 0)
    table.native["p_min"] = np.where(must_take, capacity_mw, table.native["p_min"])
    if (must_run | never_stops).any():
        table.native["must_run"] = must_run | never_stops


def _flexible_demand(table: Translation) -> None:
    delay_h = table.numbers("Max_Flexible_Demand_Delay", 0.0)
    advance_h = table.numbers("Max_Flexible_Demand_Advance", 0.0)
    table.ignore("Flexible_Demand_Energy_Eff")
    is_flexible = (table.numbers("FLEX", 0.0) > 0) | (delay_h + advance_h > 0)
    if is_flexible.any():
        table.native["in_service"] = ~is_flexible
        table.not_kept.append(
            f"Flexible demand shifts no load, and is out of service: {table.who(is_flexible)}."
        )


def _electrolysers(table: Translation, capacity_mw: Floats) -> None:
    """Each is a flexible load, which pays what its hydrogen is worth."""
    mwh_per_tonne = table.numbers("Hydrogen_MWh_Per_Tonne", 0.0)
    price = table.numbers("Hydrogen_Price_Per_Tonne", 0.0)
    is_load = mwh_per_tonne > 0
    if not is_load.any():
        return
    native = table.native
    vom = native.get("vom", np.zeros(len(price)))
    worth = price / np.where(is_load, mwh_per_tonne, 1.0) - vom
    native["vom"] = np.where(is_load, worth, vom)
    native["p_max"] = np.where(is_load, -native["p_min"], native["p_max"])
    native["p_min"] = np.where(is_load, -capacity_mw, native["p_min"])
    if "ramp_up" in native and "ramp_down" in native:
        up_mw, down_mw = native["ramp_up"], native["ramp_down"]
        native["ramp_up"] = np.where(is_load, down_mw, up_mw)
        native["ramp_down"] = np.where(is_load, up_mw, down_mw)
    table.table.notes.append(f"Read as loads that make hydrogen: {table.who(is_load)}.")


def _piecewise_fuel(table: Translation, capacity_mw: Floats) -> None:
    """It is given for one unit of Cap_Size, and takes the place of the heat rate."""
    if "PWFU_Heat_Rate_MMBTU_per_MWh_1" not in table or "fuel_price" not in table:
        return
    price = table.shared_numbers("fuel_price")
    size_mw = table.numbers("Cap_Size", 0.0)
    units = np.divide(capacity_mw, size_mw, out=np.ones(len(price)), where=size_mw > 0)
    rates: list[Floats] = []
    ends_mw = []
    while (name := f"PWFU_Heat_Rate_MMBTU_per_MWh_{len(rates) + 1}") in table:
        rates.append(table.numbers(name, 0.0))
        ends_mw.append(units * table.numbers(f"PWFU_Load_Point_MW_{len(rates)}", 0.0))
    is_stepped = (rates[0] > 0) & (capacity_mw > 0)
    start_mw = np.zeros(len(price))
    for k, (rate, end_mw) in enumerate(zip(rates, ends_mw, strict=True), 1):
        is_last = rates[k] == 0 if k < len(rates) else True
        end_mw = np.where(is_last, capacity_mw, np.minimum(end_mw, capacity_mw))
        is_given = is_stepped & (rate > 0)
        table.blocks[f"block{k}_mw"] = np.where(is_given, end_mw - start_mw, np.nan)
        table.blocks[f"block{k}_price"] = np.where(is_given, rate * price, np.nan)
        start_mw = end_mw
    no_load = units * table.numbers("PWFU_Fuel_Usage_Zero_Load_MMBTU_per_h", 0.0) * price
    table.native["c"] = np.where(is_stepped, no_load, 0.0)
