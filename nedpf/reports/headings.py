"""How each column of a table is headed and rounded for people."""

import math
import re

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import LEAST_MONEY
from nedpf.model.currency import DOLLAR, in_currency

# Less than this is a solver's rounding.
_LEAST_SHOWN = 1e-5
# Key: heading, and decimals for a number. $ stands for the case's currency.
_COLUMNS: dict[str, tuple[str, int | None]] = {
    "name": ("Unit", None),
    "p_mw": ("Output (MW)", 3),
    "p_min": ("Minimum (MW)", 2),
    "p_max": ("Maximum (MW)", 2),
    "cost": ("Cost ($/h)", 2),
    "incremental_cost": ("Incremental cost ($/MWh)", 4),
    "penalty_factor": ("Penalty factor", 4),
    "reserve_mw": ("Reserve (MW)", 2),
    "bus_price": ("Nodal price ($/MWh)", 2),
    "energy_price": ("Energy ($/MWh)", 2),
    "loss_price": ("Losses ($/MWh)", 2),
    "congestion_price": ("Congestion ($/MWh)", 2),
    "q_mvar": ("Output (MVAr)", 2),
    "emissions_t_per_h": ("CO2 (t/h)", 2),
    "emissions_t": ("CO2 (t)", 1),
    "added_emissions": ("Added CO2 (t/h)", 2),
    "formula": ("Cost in $/h, with P in MW", None),
    "vm_pu": ("Voltage (p.u.)", 4),
    "va_deg": ("Angle (°)", 3),
    "generation_mw": ("Generation (MW)", 2),
    "generation_mvar": ("Generation (MVAr)", 2),
    "load_mw": ("Load (MW)", 2),
    "load_mvar": ("Load (MVAr)", 2),
    "voltage_excess_pu": ("Past voltage limit (p.u.)", 4),
    "reactive_excess_mvar": ("Past reactive limit (MVAr)", 2),
    "rating_mw": ("Rating (MW)", 1),
    "flow_mw": ("Flow (MW)", 2),
    "emergency_rating_mw": ("Emergency rating (MW)", 1),
    "overload_mw": ("Overload (MW)", 2),
    "outage": ("Lost line", None),
    "outage_from_bus": ("Lost from", None),
    "outage_to_bus": ("Lost to", None),
    "highest_shadow_price": ("Highest shadow price ($/MWh)", 2),
    "flow_mvar": ("Flow (MVAr)", 2),
    "loading_percent": ("Loading (%)", 1),
    "ac_flow_mw": ("AC flow (MW)", 2),
    "ac_loading_percent": ("AC loading (%)", 1),
    "shadow_price": ("Shadow price ($/MWh)", 2),
    "losses_mw": ("Losses (MW)", 3),
    "demand_mw": ("Demand (MW)", 2),
    "period_cost": ("Cost ($)", 2),
    "optimum_cost": ("Cost in the best run ($)", 2),
    "balance_error_mw": ("Balance error (MW)", 4),
    "total_cost": ("Cost ($)", 2),
    "price": ("Price ($/MWh)", 4),
    "shortfall_mw": ("Short (MW)", 2),
    "load_short_mw": ("Load short (MW)", 2),
    "reserve_short_mw": ("Reserve short (MW)", 2),
    "shed_mw": ("Load shed (MW)", 2),
    "surplus_mw": ("Surplus dumped (MW)", 2),
    "shed_mwh": ("Load shed (MWh)", 1),
    "surplus_mwh": ("Surplus dumped (MWh)", 1),
    "reserve_short_mwh": ("Reserve short (MWh)", 1),
    "lost_load_cost": ("Cost of what is short ($)", 2),
    "sold_mw": ("Sold (MW)", 2),
    "curtailed_mwh": ("Curtailed or spilled (MWh)", 1),
    "run_hours": ("Run hours", 1),
    "fuel_use": ("Fuel burned", 1),
    "stop_cost": ("Stop costs ($)", 2),
    "binding_hours": ("Hours binding", 1),
    "highest_flow_mw": ("Highest flow (MW)", 2),
    "lowest_price": ("Lowest price ($/MWh)", 2),
    "mean_price": ("Mean price ($/MWh)", 2),
    "highest_price": ("Highest price ($/MWh)", 2),
    "energy_mwh": ("Energy (MWh)", 1),
    "capacity_factor_percent": ("Capacity factor (%)", 1),
    "units_on": ("Units on", 0),
    "stored_mwh": ("Stored (MWh)", 1),
    "start_cost": ("Start costs ($)", 2),
    "revenue": ("Revenue ($)", 2),
    "profit": ("Revenue less cost ($)", 2),
    "added_total_cost": ("Added cost ($)", 2),
    "gap_percent": ("Gap (%)", 4),
    "lost_mw": ("Output lost (MW)", 2),
    "added_cost": ("Added cost ($/h)", 2),
    "carbon_price": ("Carbon price ($/t)", 1),
    "cost_before_carbon": ("Cost before carbon ($/h)", 2),
    "lower_bound": ("Lower bound ($/h)", 2),
    "start_angle": ("Start angle (rad)", 4),
    "final_angle": ("Final angle (rad)", 4),
    "start_mw": ("Start (MW)", 3),
    "optimum_mw": ("Optimum (MW)", 3),
    "difference_mw": ("Difference (MW)", 3),
    "best": ("Best ($/h)", 4),
    "mean": ("Mean ($/h)", 4),
    "worst": ("Worst ($/h)", 4),
    "deviation": ("Std. dev. ($/h)", 4),
    "mean_gap_percent": ("Mean gap (%)", 4),
    "time_s": ("Time (s)", 4),
}


def heading(key: str, currency: str = DOLLAR) -> str:
    """A key that is not ours is a heading already."""
    if key in _COLUMNS:
        return in_currency(_COLUMNS[key][0], currency)
    if key.isidentifier() and key.islower():
        return key.replace("_", " ").capitalize()
    return key


def decimals(key: str, values: Floats) -> int:
    """More than usual where a small system's figures would be lost: MW then show their kW."""
    title, usual = _COLUMNS.get(key, (key, None))
    places = 3 if usual is None else usual
    if title.startswith("Fuel burned"):
        places = 1
    if not re.search(r"\((MWh?|MVAr|t|t/h)\)|^Fuel burned", title):
        return places
    sizes = np.abs(values[np.isfinite(values)])
    sizes = sizes[sizes >= _LEAST_SHOWN]
    if not sizes.size:
        return places
    for_the_largest = 2 - math.floor(math.log10(sizes.max()))
    for_the_smallest = min(-math.floor(math.log10(sizes.min())), 3)
    return max(places, for_the_largest, for_the_smallest)


def number_format(key: str, values: Floats) -> tuple[Floats, str]:
    """The values with no -0.00 among them, and how `format` is to write each."""
    largest = np.abs(np.nan_to_num(values)).max(initial=0.0)
    if "cost" in key and LEAST_MONEY <= largest < 0.01:
        return values, ".3e"
    places = decimals(key, values)
    rounds_to_zero = np.abs(values) < 0.5 * 10.0**-places
    return np.where(rounds_to_zero & (values <= 0), 0.0, values), f",.{places}f"
