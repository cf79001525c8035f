"""PyPSA's storage units, and its generators' energy budgets."""

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.io.fleet.formats.translation import Translation

_OWN = (
    "max_hours",
    "efficiency_store",
    "efficiency_dispatch",
    "state_of_charge_initial",
    "cyclic_state_of_charge",
    "standing_loss",
)
_NOT_APPLIED = ("inflow", "spill_cost", "marginal_cost_storage")


def storage_units(table: Translation) -> Bools:
    """The rows with an attribute that only storage units have, so that tables may be joined."""
    is_given = [[bool(text) for text in table.texts(name)] for name in (*_OWN, *_NOT_APPLIED)]
    return np.asarray(np.any(is_given, axis=0))


def translate(table: Translation, is_store: Bools, capacity_mw: Floats) -> None:
    if is_store.any():
        _stores(table, is_store, capacity_mw)
    budget_mwh = table.numbers("e_sum_max")
    fits = ~is_store & (table.native["p_min"] >= 0) & (table.numbers("sign", 1.0) == 1)
    table.native["energy_budget_mwh"] = np.where(fits, budget_mwh, np.nan)
    if (others := ~fits & ~np.isnan(budget_mwh)).any():
        table.not_kept.append(f"e_sum_max is not applied to {table.who(others)}.")


def _stores(table: Translation, is_store: Bools, capacity_mw: Floats) -> None:
    table.require(~is_store | (table.numbers("sign", 1.0) == 1), "sign", "a store's must be 1.")
    table.table.notes.append(f"Read as PyPSA's storage units: {table.who(is_store)}.")
    is_cyclic = table.flags("cyclic_state_of_charge")
    charging = table.numbers("efficiency_store", 1.0)
    # A reservoir is often written as a store that keeps nothing of what it takes.
    is_reservoir = is_store & (charging == 0)
    table.native["p_min"] = np.where(is_reservoir, 0.0, table.native["p_min"])
    values = {
        "energy_mwh": table.numbers("max_hours", 1.0) * capacity_mw,
        "charge_efficiency": np.where(is_reservoir, np.nan, charging),
        "discharge_efficiency": table.numbers("efficiency_dispatch", 1.0),
        "energy_start_mwh": np.where(
            is_cyclic, np.nan, table.numbers("state_of_charge_initial", 0.0)
        ),
        "energy_end_mwh": np.where(is_cyclic, np.nan, 0.0),
        "standing_loss": table.numbers("standing_loss"),
    }
    for field, own in values.items():
        table.native[field] = np.where(is_store, own, np.nan)
    table.native["cyclic"] = is_cyclic
    for name in _NOT_APPLIED:
        if (is_given := table.numbers(name, 0.0) != 0).any():
            table.not_kept.append(f"{name} is not applied to {table.who(is_given)}.")
