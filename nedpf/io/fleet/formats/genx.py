"""GenX's tables of resources, by its documentation of the model's inputs."""

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.base.errors import InputError
from nedpf.io.fleet.formats import genx_kinds
from nedpf.io.fleet.formats.translation import Translation

TITLE = "GenX's table of resources"
_NO_BEARING = (
    "R_ID,Zone,region,cluster,Can_Retire,Min_Cap_MW,Min_Cap_MWh,Max_Cap_MWh,Inv_Cost_per_MWyr,"
    "Inv_Cost_per_MWhyr,Inv_Cost_Charge_per_MWyr,Fixed_OM_Cost_per_MWyr,Fixed_OM_Cost_per_MWhyr,"
    "Fixed_OM_Cost_Charge_per_MWyr,Investment_Tax_Credit_fraction,Reg_Max,Reg_Cost,Num_VRE_Bins,"
    "Min_Charge_Cap_MW,Max_Charge_Cap_MW,Min_Duration,Max_Duration,LDS,Model,THERM,VRE,HYDRO,STOR,"
    "FLEX,Cap_Size,num_units,MGA"
)
_NO_FUEL = ("none", "")


def recognises(table: Translation) -> bool:
    return "Resource" in table and "Existing_Cap_MW" in table


def translate(table: Translation) -> None:
    table.ignore(_NO_BEARING)
    capacity_mw = table.numbers("Existing_Cap_MW", 0.0)
    if not capacity_mw.any():
        raise InputError(
            "Every resource's Existing_Cap_MW is 0: the table says what could be built, not what "
            "can be dispatched. Put the capacity that GenX built, EndCap, in that column."
        )
    table.native["name"] = table.texts("Resource")
    table.native["p_max"] = capacity_mw
    shares = {
        "p_min": "Min_Power",
        "ramp_up": "Ramp_Up_Percentage",
        "ramp_down": "Ramp_Dn_Percentage",
        "reserve_max": "Rsv_Max",
    }
    for field, name in shares.items():
        if name in table:
            share = table.numbers(name)
            table.require(~(share < 0), name, "a share of capacity cannot be below 0.")
            table.native[field] = share * capacity_mw
    table.table.notes.append("Minimums, ramps and reserve are shares of Existing_Cap_MW.")
    _costs(table, capacity_mw > 0)
    _switching(table, capacity_mw)
    if "Existing_Cap_MWh" in table:
        _stores(table, capacity_mw)
    genx_kinds.translate(table, capacity_mw)

    most_mw = table.numbers("Max_Cap_MW", -1.0)
    has_room = (most_mw < 0) | (most_mw > capacity_mw)
    may_build = table.numbers("New_Build", float("Max_Cap_MW" in table)) > 0
    if (may_build & has_room).any():
        who = table.who(may_build & has_room)
        table.not_kept.append(f"No capacity is built: only what exists of {who} is dispatched.")
    for name in (
        "Rsv_Cost",
        "Production_Tax_Credit_per_MWh",
        "Var_OM_Cost_per_MWh_In",
    ):
        if table.numbers(name, 0.0).any():
            table.not_kept.append(f"{name} is not applied.")


def _costs(table: Translation, exists: Bools) -> None:
    """Fuel prices are in another of GenX's files, so a unit that burns fuel needs one added."""
    if "Var_OM_Cost_per_MWh" in table:
        table.native["vom"] = table.numbers("Var_OM_Cost_per_MWh", 0.0)
    if "Heat_Rate_MMBTU_per_MWh" in table:
        heat_rate = table.numbers("Heat_Rate_MMBTU_per_MWh", 0.0)
        if "Fuel" in table:
            table.native["fuel"] = fuels = table.texts("Fuel")
            exists = exists & np.array([fuel.lower() not in _NO_FUEL for fuel in fuels])
        table.native["heat_rate"] = np.where(exists, heat_rate, 0.0)


def _switching(table: Translation, capacity_mw: Floats) -> None:
    """A resource is a cluster of units of Cap_Size, which here starts and stops as one."""
    fuels = table.texts("Fuel") if "heat_rate" in table.native else []
    burns = np.array([fuel.lower() not in _NO_FUEL for fuel in fuels]) if any(fuels) else True
    amounts: dict[str, tuple[str, Floats | float]] = {
        "start_cost": ("Start_Cost_per_MW", capacity_mw),
        "start_heat": ("Start_Fuel_MMBTU_per_MW", np.where(burns, capacity_mw, 0.0)),
        "min_up": ("Up_Time", 1.0),
        "min_down": ("Down_Time", 1.0),
    }
    has_rules = np.zeros(len(capacity_mw), bool)
    for field, (name, factor) in amounts.items():
        values = table.numbers(name, 0.0)
        table.require(values >= 0, name, "it cannot be below 0.")
        values = values * factor
        table.native[field] = np.where(values > 0, values, np.nan)
        has_rules |= values > 0
    size_mw = table.numbers("Cap_Size", 0.0)
    if (is_cluster := has_rules & (size_mw > 0) & (capacity_mw > 1.5 * size_mw)).any():
        table.not_kept.append(
            f"A cluster is switched as one unit, not in steps of Cap_Size: {table.who(is_cluster)}."
        )


def _stores(table: Translation, capacity_mw: Floats) -> None:
    energy_mwh = table.numbers("Existing_Cap_MWh", 0.0)
    table.require(energy_mwh >= 0, "Existing_Cap_MWh", "it cannot be below 0.")
    is_store = (energy_mwh > 0) | (table.numbers("STOR", 0.0) > 0)
    if not is_store.any():
        return
    charging_mw = table.numbers("Existing_Charge_Cap_MW", 0.0)
    charging_mw = np.where(charging_mw > 0, charging_mw, capacity_mw)
    table.native["p_min"] = np.where(is_store, -charging_mw, table.native.get("p_min", 0.0))
    table.native["energy_mwh"] = np.where(is_store, energy_mwh, np.nan)
    for field, name in (("charge_efficiency", "Eff_Up"), ("discharge_efficiency", "Eff_Down")):
        table.native[field] = np.where(is_store, table.numbers(name), np.nan)
    table.native["standing_loss"] = np.where(is_store, table.numbers("Self_Disch"), np.nan)
    table.native["cyclic"] = is_store
