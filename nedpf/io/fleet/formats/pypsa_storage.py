"""PyPSA's storage units, and its generators' energy budgets."""

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.io.fleet.formats.translation import Translation

_OWN = (
    *("max_hours", "efficiency_store", "efficiency_dispatch", "standing_loss", "inflow"),
    *("state_of_charge_initial", "cyclic_state_of_charge", "spill_cost", "marginal_cost_storage"),
)
FIRST_LOSS = "standing_loss applies in the first period too, where PyPSA spares the initial level."


def storage_units(table: Translation) -> Bools:
    """The rows with an attribute that only storage units have, so that tables may be joined."""
    return np.asarray(np.array([table.texts(name, claims=False) for name in _OWN], bool).any(0))


def translate(table: Translation, is_store: Bools, capacity_mw: Floats) -> None:
    if is_store.any():
        _stores(table, is_store, capacity_mw)
    budget_mwh = table.numbers("e_sum_max", np.nan)
    fits = ~is_store & (table.native["p_min"] >= 0) & (table.numbers("sign") == 1)
    table.native["energy_budget_mwh"] = np.where(fits, budget_mwh, np.nan)
    table.leave_out(~fits & ~np.isnan(budget_mwh), "e_sum_max is not applied to {}.")


def _stores(table: Translation, is_store: Bools, capacity_mw: Floats) -> None:
    table.require(~is_store | (table.numbers("sign") == 1), "sign", "for storage it must be 1.")
    table.note(is_store, "Read as PyPSA's storage units: {}.")
    is_cyclic = table.native["cyclic"] = table.flags("cyclic_state_of_charge")
    charging = table.numbers("efficiency_store")
    # A reservoir is often written as a store that keeps nothing of what it takes.
    table.native["p_min"] = np.where(is_store & (charging == 0), 0.0, table.native["p_min"])
    values = {
        "energy_mwh": table.numbers("max_hours") * capacity_mw,
        "charge_efficiency": np.where(charging == 0, np.nan, charging),
        "discharge_efficiency": table.numbers("efficiency_dispatch"),
        "energy_start_mwh": np.where(is_cyclic, np.nan, table.numbers("state_of_charge_initial")),
        "energy_end_mwh": np.where(is_cyclic, np.nan, 0.0),
        "standing_loss": table.numbers("standing_loss", np.nan),
    }
    table.native |= {field: np.where(is_store, own, np.nan) for field, own in values.items()}
    table.leave_out(values["energy_start_mwh"] * values["standing_loss"] > 0, FIRST_LOSS)
