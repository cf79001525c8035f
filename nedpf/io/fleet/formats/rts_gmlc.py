"""RTS-GMLC's gen.csv, by the notes on its source data.

The general reader knows its limits, its ramp rate, its minimum times and its stepped heat rates.
"""

import numpy as np

from nedpf.io.fleet.formats.translation import Translation

TITLE = "RTS-GMLC's table of generators"
_NO_BEARING = (
    "Gen ID,Unit Group,MVAR Inj,V Setpoint p.u.,QMax MVAR,QMin MVAR,FOR,MTTF Hr,MTTR Hr,"
    "Scheduled Maint Weeks,Fuel Sulfur Content %,Emissions SO2 Lbs/MMBTU,Emissions NOX Lbs/MMBTU,"
    "Emissions Part Lbs/MMBTU,Emissions CH4 Lbs/MMBTU,Emissions N2O Lbs/MMBTU,"
    "Emissions CO Lbs/MMBTU,Emissions VOCs Lbs/MMBTU,Damping Ratio,Inertia MJ/MW,Base MVA,"
    "Transformer X p.u.,Unit X p.u."
)
VOLUMES = ("Max Volume GWh", "Initial Volume GWh")
_FUEL_PRICE = "Fuel Price $/MMBTU"
_MIN_DOWN = "Min Down Time Hr"
_HEATS = ("Hot", "Warm", "Cold")


def recognises(table: Translation) -> bool:
    return all(name in table for name in ("GEN UID", "PMax MW", "Output_pct_0", "HR_avg_0"))


def translate(table: Translation) -> None:
    table.ignore(_NO_BEARING)
    needed = [_FUEL_PRICE, _MIN_DOWN]
    for heat in _HEATS:
        needed += [f"Start Time {heat} Hr", f"Start Heat {heat} MBTU"]
    if all(name in table for name in needed):
        _start_costs(table)
    stop_cost = table.numbers("Non Fuel Shutdown Cost $", 0.0)
    table.native["stop_cost"] = np.where(stop_cost != 0, stop_cost, np.nan)
    _stores(table)


def _stores(table: Translation) -> None:
    """Their volumes come from storage.csv. Hydro's series is its output, so it needs none."""
    pump_mw = table.numbers("Pump Load MW", 0.0)
    round_trip = table.numbers("Storage Roundtrip Efficiency", 0.0) / 100
    volume_mwh, start_mwh = (1000 * table.numbers(name) for name in VOLUMES)
    has_volume = ~np.isnan(volume_mwh)
    charges = (pump_mw > 0) | (round_trip > 0)
    is_solar = np.array([kind == "CSP" for kind in table.shared_texts("Unit Type")])
    if (lacking := (charges | is_solar) & ~has_volume).any():
        table.not_kept.append(
            f"Storage is not applied to {table.who(lacking)}: without storage.csv there is no "
            "energy capacity, so it runs as a generator that never charges or runs out."
        )
    is_store = (charges | is_solar) & has_volume
    if (others := has_volume & ~is_store).any():
        table.not_kept.append(
            f"Reservoirs shift no energy, and the MW available are used for {table.who(others)}."
        )
    if not is_store.any():
        return
    p_min = table.numbers("PMin MW", 0.0)
    if (floored := is_store & (p_min > 0)).any():
        table.not_kept.append(f"As a store, {table.who(floored)} has no minimum output.")
    table.native["p_min"] = np.where(is_store, -pump_mw, p_min)
    table.native["energy_mwh"] = np.where(is_store, volume_mwh, np.nan)
    table.native["energy_start_mwh"] = np.where(is_store, start_mwh, np.nan)
    table.native["round_trip_efficiency"] = np.where(is_store & charges, round_trip, np.nan)


def _start_costs(table: Translation) -> None:
    """As pglib-uc derives them: each kind of start applies from its start time, in hours off."""
    other_cost = table.numbers("Non Fuel Start Cost $", 0.0)
    has_price = table.shared_numbers(_FUEL_PRICE) != 0
    hot, warm, cold = (table.numbers(f"Start Heat {heat} MBTU", 0.0) * has_price for heat in _HEATS)
    hot_h, warm_h, cold_h = (
        np.ceil(table.numbers(f"Start Time {heat} Hr", 0.0)) for heat in _HEATS
    )
    # A kind of start is never made if a colder one applies as soon, or within the minimum time off.
    soonest_h = np.ceil(table.shared_numbers(_MIN_DOWN))
    has_warm = cold_h > np.maximum(warm_h, soonest_h)
    has_hot = np.minimum(warm_h, cold_h) > np.maximum(hot_h, soonest_h)
    table.native["start_cost"] = other_cost
    table.native["start_fuel"] = np.select([has_hot, has_warm], [hot, warm], cold)
    table.native["warm_start_fuel"] = np.where(has_hot & has_warm, warm, np.nan)
    table.native["warm_after"] = np.where(has_hot & has_warm, warm_h - 1, np.nan)
    table.native["cold_start_fuel"] = np.where(has_hot | has_warm, cold, np.nan)
    table.native["cold_after"] = np.where(has_hot | has_warm, cold_h - 1, np.nan)
    table.table.notes.append(
        "A start costs its heat times the fuel price, plus the non-fuel cost. It is warm or cold "
        "from that start time on, taken as hours off."
    )
