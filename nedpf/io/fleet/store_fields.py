"""The fields of a unit that holds a limited amount of energy."""

import re

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.base.words import listing, number
from nedpf.io.cells.remarks import MISSING
from nedpf.io.fleet.field_values import FieldValues, UnitFaults
from nedpf.model.fleet import Fleet
from nedpf.model.schema.fields import STORE_NUMBERS

_LEVELS = ("energy_start_mwh", "energy_end_mwh")
_EFFICIENCIES = ("charge_efficiency", "discharge_efficiency")
_OF_CHARGING = (
    *("charge_efficiency", "round_trip_efficiency", "cycles_per_day"),
    *("soc_min", "soc_max", "depth_of_discharge"),
)
_BATTERY = re.compile(r"(?i)batter|\bbess\b|li(thium)?\W?ion")


def store_fields(fields: FieldValues, p_min: Floats) -> dict[str, Floats]:
    """A value for each row. With no energy capacity, other headers stay unread, and are listed."""
    if not ("energy_budget_mwh" in fields or "energy_mwh" in fields):
        if not any(fields.is_explicit(key) for key in STORE_NUMBERS):
            return {}
    capacity_mwh = _energy_mwh(fields, "energy_mwh")
    budget_mwh = _energy_mwh(fields, "energy_budget_mwh")
    has_budget = ~np.isnan(budget_mwh)
    fields.fault(
        has_budget & ~np.isnan(capacity_mwh),
        "energy_budget_mwh",
        "a unit has an energy capacity or an energy budget, not both. Leave one blank.",
    )
    capacity_mwh = np.where(has_budget, budget_mwh, capacity_mwh)
    is_store = ~np.isnan(capacity_mwh)
    values = {"energy_mwh": capacity_mwh}
    each_way = np.sqrt(_efficiency(fields, "round_trip_efficiency", is_store))
    if not np.isnan(each_way).all():
        fields.note("A round-trip efficiency is split evenly between charging and discharging.")
    for key in _EFFICIENCIES:
        own = _efficiency(fields, key, is_store)
        values[key] = np.where(np.isnan(own), each_way, own)
    for key in _LEVELS:
        values[key] = fields.not_negative(key)
        if fields.kind(key) == "share":
            values[key] = values[key] * capacity_mwh
    depth = _share(fields, "depth_of_discharge")
    values["soc_max"] = _share(fields, "soc_max")
    least = _share(fields, "soc_min")
    below_the_top = np.maximum(np.nan_to_num(values["soc_max"], nan=1.0) - depth, 0.0)
    values["soc_min"] = np.where(np.isnan(least), below_the_top.round(12), least)
    values["soc_max"][(values["soc_max"] == 0) & ~is_store] = np.nan
    loss = values["standing_loss"] = fields.not_negative("standing_loss")
    is_all = np.isfinite(loss) & (loss >= 1)
    fields.fault(is_all, "standing_loss", "it must be below 1, or 100%, of the level in an hour.")
    # For a unit that charges, the most energy is just its capacity.
    if (spends := has_budget & (p_min >= 0)).any():
        start_mwh, end_mwh = (values[key] for key in _LEVELS)
        values["energy_start_mwh"] = np.where(spends & np.isnan(start_mwh), budget_mwh, start_mwh)
        values["energy_end_mwh"] = np.where(spends & np.isnan(end_mwh), 0.0, end_mwh)
        fields.note(
            "An energy budget is for the whole run, as storage that starts full and may end "
            f"empty: {fields.who(spends)}."
        )
    return values | {key: fields.as_declared(key) for key in STORE_NUMBERS if key not in values}


def speaks_of_charging(fields: FieldValues) -> Bools:
    """The rows of storage that say so in some way other than a minimum below 0."""
    if "energy_mwh" not in fields:
        return np.zeros(len(fields), bool)

    def is_filled(key: str) -> Bools:
        return np.array([text.lower() not in MISSING for text in fields.texts(key)])

    says_so = np.array([bool(_BATTERY.search(kind)) for kind in fields.texts("fuel")])
    for key in (*_OF_CHARGING, *(key for key in _LEVELS if fields.kind(key) == "share")):
        says_so |= is_filled(key) & (np.array(fields.texts(key)) != "0")
    has_energy = is_filled("energy_mwh")
    if not fields.is_explicit("energy_mwh"):
        has_energy &= np.array(fields.texts("energy_mwh")) != "0"
    return np.asarray(says_so & has_energy)


def _share(fields: FieldValues, key: str) -> Floats:
    values = fields.not_negative(key)
    fields.fault(np.isfinite(values) & (values > 1), key, "it cannot be above 1, or 100%.")
    return values


def _energy_mwh(fields: FieldValues, key: str) -> Floats:
    values = fields.not_negative(key)
    if (values == 0).any() and not fields.is_explicit(key):
        fields.note(f"A 0 in {fields.label(key)} is taken as no limit on energy.")
        return np.where(values == 0, np.nan, values)
    return values


def _efficiency(fields: FieldValues, key: str, is_store: Bools) -> Floats:
    values = fields.numbers(key, optional=True)
    # Tables fill the column with 0 for units that store nothing.
    values[(values == 0) & ~is_store] = np.nan
    outside = np.isfinite(values) & ((values <= 0) | (values > 1))
    fields.fault(outside, key, "an efficiency must be above 0, and at most 1 or 100%.")
    return values


def check_stores(faults: UnitFaults, fleet: Fleet) -> None:
    """The rules between one unit's fields, and notes on those that have no effect."""
    p_max = fleet.curves.p_max
    for i in np.flatnonzero(fleet.is_store & (p_max < 0)):
        faults.add(
            i,
            "p_max",
            f"the storage's maximum is {number(p_max[i])} MW; it cannot be below 0. Its charging "
            "limit is a negative minimum.",
        )
    least_mwh, most_mwh = (fleet.filled(key) * fleet.energy_mwh for key in ("soc_min", "soc_max"))
    for i in np.flatnonzero(fleet.filled("soc_min") > fleet.filled("soc_max")):
        faults.add(i, "soc_min", "it is above the maximum state of charge.")
    for i in np.flatnonzero(fleet.energy_start_mwh < least_mwh * (1 - 1e-12)):
        faults.add(
            i, "energy_start_mwh", f"it is below the least level, {number(least_mwh[i])} MWh."
        )
    for i in np.flatnonzero((fleet.build_max_mwh > 0) & ~fleet.is_store):
        faults.add(i, "build_max_mwh", "only storage can have it. Give an energy_mwh, or 0.")
    for key in _LEVELS:
        level_mwh = getattr(fleet, key)
        for i in np.flatnonzero(level_mwh > most_mwh * (1 + 1e-12)):
            faults.add(
                i,
                key,
                f"a level of {number(level_mwh[i])} MWh is above the capacity of "
                f"{number(most_mwh[i])} MWh. Lower it, or raise the capacity.",
            )
        for i in np.flatnonzero(fleet.cyclic & ~np.isnan(level_mwh)):
            faults.add(i, key, "cyclic storage finds its own first and last level. Leave it blank.")
    is_lossy = (fleet.charge_efficiency < 1) | (fleet.discharge_efficiency < 1)
    is_lossy |= fleet.standing_loss > 0
    has_level = (fleet.energy_start_mwh > 0) | (fleet.energy_end_mwh > 0) | fleet.cyclic
    has_level |= (fleet.soc_min > 0) | (fleet.cycles_per_day > 0)
    if (others := np.flatnonzero((is_lossy | has_level) & ~fleet.is_store)).size:
        faults.fields.note(
            f"With no energy_mwh, the efficiencies and levels of "
            f"{listing(fleet.names[i] for i in others)} have no effect."
        )
