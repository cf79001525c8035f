"""PyPSA's generators and storage units, by its tables of attributes. A blank is its default."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.io.fleet.columns.headers import recognise
from nedpf.io.fleet.formats import pypsa_storage, pypsa_switching
from nedpf.io.fleet.formats.translation import Translation

TITLE = "PyPSA's table of generators"
_UNLIMITED_MW = 1e6
_WORKINGS = ("efficiency", "heat_rate", "fuel_price", "vom")


def recognises(table: Translation) -> bool:
    return ("p_nom" in table or "p_nom_opt" in table) and "p_max" not in table


def translate(table: Translation) -> None:
    # The dispatch variable times `sign` is the MW that reach the bus.
    sign = table.numbers("sign")
    table.require(sign != 0, "sign", "it cannot be 0.")
    if "bus0" in table and "bus1" in table:
        sign = sign * _link_efficiency(table)
    else:
        table.note(sign != 1, "Output is scaled by sign for {}.")
    size = finite_capacity(table)
    module = table.numbers("p_nom_mod", 0.0)
    table.require(
        ~table.flags("committable") | (module == 0) | (size <= 1.5 * module),
        "p_nom_mod",
        "PyPSA commits this generator module by module. Give each module a row, or switch it as "
        "one unit with --column p_nom_mod=",
    )
    is_store = pypsa_storage.storage_units(table)
    lowest = np.where(is_store, table.numbers("p_min_pu", -1.0), table.numbers("p_min_pu"))
    ends_mw = sign * size * [lowest, table.numbers("p_max_pu")]
    table.native["p_min"], table.native["p_max"] = np.where(sign > 0, ends_mw, ends_mw[::-1])
    table.native["p_prev"] = sign * table.numbers("p_init")
    if "active" in table:
        table.native["in_service"] = table.flags("active")
    _costs(table, sign)
    if is_store.all():
        table.native.setdefault("b", np.zeros(len(sign)))
    _ramps(table, sign * size)
    pypsa_switching.translate(table, sign * size)
    pypsa_storage.translate(table, is_store, size)
    p_set = table.numbers("p_set")
    table.native["p_start"] = sign * p_set
    if p_set.any():  # Before PyPSA 1.0 the default was 0.
        table.leave_out(~np.isnan(p_set), "The output is not held at p_set for {}.")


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


def capacity(table: Translation, name: str, existing: Floats | None = None) -> Floats:
    """What a solved network has built, or else what exists. It may be infinite."""
    if existing is None:
        is_unlimited = [text.lower() == "inf" for text in table.texts(name)]
        existing = np.where(is_unlimited, np.inf, np.nan_to_num(table.numbers(name, np.nan)))
    built = table.numbers(f"{name}_opt")
    is_solved = bool((built > 0).any())
    flag = f"{name}_extendable"
    is_extendable = table.flags(flag, is_solved and flag not in table)
    if is_solved:
        table.note(is_extendable, f"The capacity is {name}_opt for {{}}.")
        return np.where(is_extendable & ~np.isnan(built), built, existing)
    table.leave_out(is_extendable, f"No capacity is built: {name} is taken as it is for {{}}.")
    return existing


def finite_capacity(table: Translation, name: str = "p_nom") -> Floats:
    size = capacity(table, name)
    table.note(np.isinf(size), f"An unlimited {name} is taken as {_UNLIMITED_MW:,.0f} for {{}}.")
    return np.where(np.isinf(size), _UNLIMITED_MW, size)


def _costs(table: Translation, sign: Floats) -> None:
    if "marginal_cost" in table or "marginal_cost_quadratic" in table:
        # The cost is for each MWh of output, and is whole, whatever it was worked out from.
        columns = enumerate(map(recognise, table.table.labels))
        table.ignored |= {k for k, column in columns if column and column.key in _WORKINGS}
        table.native["b"] = table.numbers("marginal_cost") / sign
        table.native["a"] = table.numbers("marginal_cost_quadratic") / sign**2
    if "stand_by_cost" in table:
        stand_by = table.numbers("stand_by_cost")
        table.native["c"] = stand_by * table.flags("committable")
        unused = table.native["c"] != stand_by
        table.note(unused, "As in PyPSA, only committable units pay stand_by_cost, and not {}.")


def _ramps(table: Translation, capacity_mw: Floats) -> None:
    """They are shares of capacity for one snapshot, however long that is."""
    up_mw = table.numbers("ramp_limit_up") * np.abs(capacity_mw)
    down_mw = table.numbers("ramp_limit_down") * np.abs(capacity_mw)
    if not np.isnan([up_mw, down_mw]).all():
        table.native["ramp_up"] = np.where(capacity_mw < 0, down_mw, up_mw)
        table.native["ramp_down"] = np.where(capacity_mw < 0, up_mw, down_mw)
        table.native["per_period"] = np.ones(len(up_mw), bool)
        table.table.notes.append("Ramps are shares of capacity for one period, of any length.")
