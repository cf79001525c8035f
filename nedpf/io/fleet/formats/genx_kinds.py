"""GenX's kinds of resource: by their file since version 0.4, and before that by their flags."""

from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.io.fleet.formats.translation import Translation

FLAG_OF_FILE = {
    **{"thermal": "THERM", "vre": "VRE", "hydro": "HYDRO", "storage": "STOR"},
    **{"flexdemand": "FLEX", "electrolyzer": "ELECTROLYZER", "vrestor": "VRE_STOR"},
    "mustrun": "Must_Run",
}
_YEAR_H = 8760.0


class Kinds(NamedTuple):
    """`flag` is 0, or the resource's model, by the name of each kind's flag.

    One of no stated kind is taken as thermal. `is_ramped` marks those with minimums too.
    """

    flag: dict[str, Floats]
    is_ramped: Bools
    is_committed: Bools
    never_stops: Bools


def kinds_of(table: Translation) -> Kinds:
    flag: dict[str, Floats] = {
        name: table.flags(name).astype(float) if name == "Must_Run" else table.numbers(name)
        for name in FLAG_OF_FILE.values()
    }
    is_thermal = (flag["THERM"] > 0) | ~np.any(list(flag.values()), axis=0)
    for name, is_so in (("THERM", is_thermal), ("STOR", flag["STOR"] > 0)):
        flag[name] = np.fmax(flag[name], table.numbers("Model")) * is_so
    is_ramped = is_thermal | (flag["HYDRO"] + flag["ELECTROLYZER"] > 0)
    return Kinds(flag, is_ramped, is_thermal & (flag["THERM"] != 2), flag["THERM"] == 2)


def translate(table: Translation, kinds: Kinds, capacity_mw: Floats) -> None:
    native = table.native
    _stores(table, kinds, capacity_mw)
    must_run = kinds.flag["Must_Run"] > 0
    native["p_min"] = np.where(must_run & (native["p_min"] >= 0), capacity_mw, native["p_min"])
    always_on = must_run | kinds.never_stops | (kinds.flag["HYDRO"] > 0)
    if always_on.any():
        native["must_run"] = always_on
    shift_h = sum(table.numbers(f"Max_Flexible_Demand_{way}") for way in ("Delay", "Advance"))
    is_flexible = (kinds.flag["FLEX"] > 0) | (shift_h > 0)
    is_hybrid = kinds.flag["VRE_STOR"] > 0
    table.leave_out(is_flexible, "Flexible demand shifts no load, and is out of service: {}.")
    table.leave_out(is_hybrid, "Co-located VRE and storage are out of service: {}.")
    if (is_flexible | is_hybrid).any():
        rest = table.only(~(is_flexible | is_hybrid)).table
        table.ignored |= {k for k in range(len(rest.labels)) if not any(rest.texts(k))}
        native["in_service"] = ~(is_flexible | is_hybrid)
    _electrolysers(table, capacity_mw)


def _stores(table: Translation, kinds: Kinds, capacity_mw: Floats) -> None:
    """Model 1 charges at the MW of its discharge. A reservoir with no ratio is of any size."""
    energy_mwh = table.numbers("Existing_Cap_MWh")
    table.require(energy_mwh >= 0, "Existing_Cap_MWh", "it cannot be below 0.")
    model = kinds.flag["STOR"]
    charges = (energy_mwh > 0) | (model > 0)
    own_mw = table.numbers("Existing_Charge_Cap_MW")
    charging_mw = np.where((model == 2) | ((model == 0) & (own_mw > 0)), own_mw, capacity_mw)
    table.native["p_min"] = np.where(charges, -charging_mw, table.native["p_min"])
    is_hydro = (kinds.flag["HYDRO"] > 0) & (capacity_mw > 0)
    hours = table.numbers("Hydro_Energy_to_Power_Ratio")
    reservoir_mwh = capacity_mw * np.where(hours > 0, hours, _YEAR_H)
    values = {
        "energy_mwh": np.where(is_hydro, reservoir_mwh, energy_mwh),
        "charge_efficiency": np.where(is_hydro, np.nan, table.numbers("Eff_Up")),
        "discharge_efficiency": table.numbers("Eff_Down"),
        "standing_loss": np.where(is_hydro, np.nan, table.numbers("Self_Disch")),
    }
    is_store = charges | is_hydro
    if is_store.any():
        table.native |= {field: np.where(is_store, own, np.nan) for field, own in values.items()}
        table.native["cyclic"] = is_store
    table.note(is_hydro, "Read as reservoirs, which have only their variability as inflow: {}.")
    table.leave_out(
        is_hydro & ((hours > 0) | (table.native["p_min"] > 0)),
        "Unlike in GenX, {} may use an hour's inflow in that hour, and cannot spill for Min_Power.",
    )


def _electrolysers(table: Translation, capacity_mw: Floats) -> None:
    """Each is a flexible load, which pays what its hydrogen is worth. VOM is on output alone."""
    mwh_per_tonne = table.numbers("Hydrogen_MWh_Per_Tonne")
    is_load = mwh_per_tonne > 0
    worth = table.numbers("Hydrogen_Price_Per_Tonne") / np.where(is_load, mwh_per_tonne, 1.0)
    native = table.native
    own = {
        "vom": worth,
        "p_max": -native["p_min"],
        "p_min": -capacity_mw,
        "ramp_up": native["ramp_down"],
        "ramp_down": native["ramp_up"],
    }
    if is_load.any():
        native |= {key: np.where(is_load, own[key], native.get(key, 0.0)) for key in own}
    table.note(is_load, "Read as loads that make hydrogen: {}.")
