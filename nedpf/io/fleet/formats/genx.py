"""GenX's tables of resources, by its source and its documentation of the model's inputs."""

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.base.errors import InputError
from nedpf.io.fleet.formats import genx_kinds
from nedpf.io.fleet.formats.translation import Translation

TITLE = "GenX's table of resources"


def recognises(table: Translation) -> bool:
    return "Resource" in table and "Existing_Cap_MW" in table


def translate(table: Translation) -> None:
    capacity_mw = table.numbers("Existing_Cap_MW")
    if not capacity_mw.any():
        raise InputError(
            "Every resource's Existing_Cap_MW is 0: the table says what could be built, not what "
            "can be dispatched. Put the capacity that GenX built, EndCap, in that column."
        )
    table.native["name"] = table.texts("Resource")
    table.native["p_max"] = capacity_mw
    kinds = genx_kinds.kinds_of(table)
    shares = {
        "p_min": "Min_Power",
        "ramp_up": "Ramp_Up_Percentage",
        "ramp_down": "Ramp_Dn_Percentage",
        "reserve_max": "Rsv_Max",
    }
    for field, name in shares.items():
        share = table.numbers(name)
        table.require(~(share < 0), name, "a share of capacity cannot be below 0.")
        applies = kinds.is_ramped | (field == "reserve_max")
        table.native[field] = np.where(applies, share * capacity_mw, np.nan)
    table.native["p_min"] = np.nan_to_num(table.native["p_min"])
    table.table.notes.append("Minimums, ramps and reserve are shares of Existing_Cap_MW.")
    burns = _costs(table)
    has_rules = _switching(table, capacity_mw, kinds.is_committed, burns)
    is_slow = np.fmin(table.native["ramp_up"], table.native["ramp_down"]) < capacity_mw
    table.leave_out(has_rules | is_slow, "The last period does not lead into the first for {}.")
    genx_kinds.translate(table, kinds, capacity_mw)
    _piecewise_fuel(table, capacity_mw * kinds.is_committed)

    most_mw = table.numbers("Max_Cap_MW")
    has_room = (most_mw < 0) | (most_mw > capacity_mw)
    may_build = has_room & (table.numbers("New_Build", float("Max_Cap_MW" in table)) > 0)
    table.leave_out(may_build, "No capacity is built: only what exists of {} is dispatched.")


def _costs(table: Translation) -> Bools:
    """Returns which burn fuel. Its price is in another of GenX's files, and must be added."""
    if "Var_OM_Cost_per_MWh" in table:
        table.native["vom"] = table.numbers("Var_OM_Cost_per_MWh")
    burns = np.ones(len(table.table.rows), bool)
    if "Heat_Rate_MMBTU_per_MWh" in table:
        if "Fuel" in table:
            table.native["fuel"] = fuels = table.texts("Fuel")
            burns = np.array([fuel.lower() not in ("none", "") for fuel in fuels])
        burns &= table.native["p_max"] > 0
        table.native["heat_rate"] = table.numbers("Heat_Rate_MMBTU_per_MWh") * burns
    return burns


def _switching(table: Translation, capacity_mw: Floats, is_committed: Bools, burns: Bools) -> Bools:
    """Returns which have rules. A cluster of units of Cap_Size here starts and stops as one."""
    amounts: dict[str, tuple[str, Floats | Bools]] = {
        "start_cost": ("Start_Cost_per_MW", capacity_mw),
        "start_heat": ("Start_Fuel_MMBTU_per_MW", capacity_mw * burns),
        "min_up": ("Up_Time", capacity_mw > 0),
        "min_down": ("Down_Time", capacity_mw > 0),
    }
    has_rules = np.zeros(len(capacity_mw), bool)
    for field, (name, factor) in amounts.items():
        values = table.numbers(name)
        table.require(values >= 0, name, "it cannot be below 0.")
        values = values * factor * is_committed
        table.native[field] = np.where(values > 0, values, np.nan)
        has_rules |= values > 0
    size_mw = table.numbers("Cap_Size")
    is_cluster = has_rules & (size_mw > 0) & (capacity_mw > 1.5 * size_mw)
    table.leave_out(is_cluster, "A cluster is switched as one unit, not in steps of Cap_Size: {}.")
    return has_rules


def _piecewise_fuel(table: Translation, capacity_mw: Floats) -> None:
    """It is given for one committed unit of Cap_Size, and takes the place of the heat rate."""
    if "PWFU_Heat_Rate_MMBTU_per_MWh_1" not in table or "fuel_price" not in table:
        return
    price = table.shared_numbers("fuel_price")
    size_mw = table.numbers("Cap_Size")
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
    no_load = units * table.numbers("PWFU_Fuel_Usage_Zero_Load_MMBTU_per_h") * price
    table.native["c"] = np.where(is_stepped, no_load, 0.0)
