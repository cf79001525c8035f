"""PyPSA's generators and storage units, by its tables of attributes. A blank is its default."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.spelling import word_of
from nedpf.io.fleet.columns.headers import recognise
from nedpf.io.fleet.formats import pypsa_storage, pypsa_switching
from nedpf.io.fleet.formats.translation import Translation

TITLE = "PyPSA's table of generators"
_NO_BEARING = (
    "control,type,p_nom_min,p_nom_max,p_nom_mod,p_nom_set,q_set,capital_cost,overnight_cost,"
    "fom_cost,discount_rate,build_year,lifetime,weight"
)


def recognises(table: Translation) -> bool:
    return ("p_nom" in table or "p_nom_opt" in table) and "p_max" not in table


def translate(table: Translation) -> None:
    table.ignore(_NO_BEARING)
    # The dispatch variable times `sign` is the MW that reach the bus.
    sign = table.numbers("sign", 1.0)
    table.require(sign != 0, "sign", "it cannot be 0.")
    if "bus0" in table and "bus1" in table:
        sign = sign * _link_efficiency(table)
    size = capacity(table)
    is_modular = table.flags("committable") & (size > 1.5 * table.numbers("p_nom_mod", 0.0))
    table.require(
        ~is_modular | (table.numbers("p_nom_mod", 0.0) == 0),
        "p_nom_mod",
        "PyPSA commits this generator module by module. Give each module a row, or switch it as "
        "one unit with --column p_nom_mod=",
    )
    is_store = pypsa_storage.storage_units(table)
    lowest = table.numbers("p_min_pu")
    lowest = np.where(np.isnan(lowest), np.where(is_store, -1.0, 0.0), lowest)
    ends_mw = sign * size * [lowest, table.numbers("p_max_pu", 1.0)]
    table.native["p_min"] = np.where(sign > 0, ends_mw[0], ends_mw[1])
    table.native["p_max"] = np.where(sign > 0, ends_mw[1], ends_mw[0])
    table.native["p_prev"] = sign * table.numbers("p_init")
    if "active" in table:
        table.native["in_service"] = table.flags("active", True)
    if (sign != 1).any() and "bus0" not in table:
        table.table.notes.append(f"Output is scaled by sign for {table.who(sign != 1)}.")
    _costs(table, sign)
    if is_store.all():
        table.native.setdefault("b", np.zeros(len(sign)))
    _ramps(table, sign * size)
    pypsa_switching.translate(table, sign * size)
    pypsa_storage.translate(table, is_store, size)
    p_set = table.numbers("p_set")
    table.native["p_start"] = sign * p_set
    if (is_set := np.nan_to_num(p_set) != 0).any():
        table.not_kept.append(f"The output is not held at p_set for {table.who(is_set)}.")


def _link_efficiency(table: Translation) -> Floats:
    """A link's capacity and cost are on what it takes from bus0."""
    efficiency = table.numbers("efficiency", 1.0)
    table.require(efficiency > 0, "efficiency", "a link's must be above 0.")
    table.native["bus"] = table.texts("bus1")
    table.not_kept.append(
        "Links are read as generators at bus1. What they take from bus0 is taken as free and "
        "unlimited."
    )
    return efficiency


def capacity(table: Translation) -> Floats:
    """What a solved network has built, or else what exists."""
    existing = table.numbers("p_nom", 0.0)
    built = table.numbers("p_nom_opt", 0.0)
    is_extendable = table.flags(
        "p_nom_extendable", "p_nom_extendable" not in table and bool(built.any())
    )
    if built.any():
        table.table.notes.append("The capacity of an extendable generator is its p_nom_opt.")
        return np.where(is_extendable, built, existing)
    if is_extendable.any():
        table.not_kept.append(
            f"No capacity is built: p_nom is taken as it is for {table.who(is_extendable)}."
        )
    return existing


def _costs(table: Translation, sign: Floats) -> None:
    if "marginal_cost" in table or "marginal_cost_quadratic" in table:
        # The cost is for each MWh of output, and is whole, whatever it was worked out from.
        for k, column in enumerate(map(recognise, table.table.labels)):
            if column and column.key in ("efficiency", "heat_rate", "fuel_price", "vom"):
                table.ignore(word_of(table.table.labels[k]))
        table.native["b"] = table.numbers("marginal_cost", 0.0) / sign
        table.native["a"] = table.numbers("marginal_cost_quadratic", 0.0) / sign**2
    if "stand_by_cost" in table:
        stand_by = table.numbers("stand_by_cost", 0.0)
        is_committable = table.flags("committable")
        table.native["c"] = np.where(is_committable, stand_by, 0.0)
        if (unused := ~is_committable & (stand_by != 0)).any():
            table.table.notes.append(
                f"As in PyPSA, stand_by_cost is not charged to {table.who(unused)}: only "
                "committable units pay it."
            )


def _ramps(table: Translation, capacity_mw: Floats) -> None:
    """They are shares of capacity for one snapshot, however long that is."""
    up_mw = table.numbers("ramp_limit_up") * np.abs(capacity_mw)
    down_mw = table.numbers("ramp_limit_down") * np.abs(capacity_mw)
    if not np.isnan([up_mw, down_mw]).all():
        table.native["ramp_up"] = np.where(capacity_mw < 0, down_mw, up_mw)
        table.native["ramp_down"] = np.where(capacity_mw < 0, up_mw, down_mw)
        table.native["per_period"] = np.ones(len(up_mw), bool)
        table.table.notes.append("Ramps are shares of capacity for one period, of any length.")
