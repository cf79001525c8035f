"""RTS-GMLC's gen.csv, by the notes on its source data.

The general reader knows its limits, its ramp rate, its minimum times and its stepped heat rates.
"""

import numpy as np

from nedpf.io.fleet.formats.translation import Translation

TITLE = "RTS-GMLC's table of generators"
VOLUMES = ("Max Volume GWh", "Initial Volume GWh")
MUST_TAKE = "Pointer of PMin"
_FUEL_PRICE = "Fuel Price $/MMBTU"
_MIN_DOWN = "Min Down Time Hr"
_HEATS = ("Hot", "Warm", "Cold")


def recognises(table: Translation) -> bool:
    return all(name in table for name in ("GEN UID", "PMax MW", "Output_pct_0", "HR_avg_0"))


def translate(table: Translation) -> None:
    needed = [_FUEL_PRICE, _MIN_DOWN]
    for heat in _HEATS:
        needed += [f"Start Time {heat} Hr", f"Start Heat {heat} MBTU"]
    if all(name in table for name in needed):
        _start_costs(table)
    stop_cost = table.numbers("Non Fuel Shutdown Cost $")
    table.native["stop_cost"] = np.where(stop_cost != 0, stop_cost, np.nan)
    if "Category" in table:
        table.native["reserve_class"] = table.texts("Category")
    _stores(table)
    pointer = table.numbers(MUST_TAKE)
    if (must_take := pointer == 1).any():
        p_min = table.native.get("p_min", table.numbers("PMin MW"))
        table.native["p_min"] = np.where(must_take, table.shared_numbers("PMax MW"), p_min)
        table.native["must_run"] = must_take
    table.note(must_take, "By the pointers, these give all that is available: {}.")
    table.leave_out(pointer > 1, "The series of PMin MW is not applied to {}.")


def _stores(table: Translation) -> None:
    """Their volumes come from storage.csv. Hydro's series is its output, so it needs none."""
    pump_mw = table.numbers("Pump Load MW")
    round_trip = table.numbers("Storage Roundtrip Efficiency") / 100
    volume_mwh, start_mwh = (1000 * table.numbers(name) for name in VOLUMES)
    has_volume = ~np.isnan(volume_mwh)
    charges = (pump_mw > 0) | (round_trip > 0)
    is_solar = np.array([kind == "CSP" for kind in table.texts("Unit Type", claims=False)])
    table.leave_out(
        (charges | is_solar) & ~has_volume,
        "Storage is not applied to {}: without storage.csv there is no energy capacity, so it runs "
        "as a generator that never charges or runs out.",
    )
    is_store = (charges | is_solar) & has_volume
    others = has_volume & ~is_store
    table.leave_out(others, "Reservoirs shift no energy, and the MW available are used for {}.")
    if not is_store.any():
        return
    p_min = table.numbers("PMin MW", 0.0)
    table.leave_out(is_store & (p_min > 0), "As storage, {} has no minimum output.")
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
