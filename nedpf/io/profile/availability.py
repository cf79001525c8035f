"""A profile's columns of what is available from named units."""

import re

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.base.errors import InputError
from nedpf.base.words import listing, number
from nedpf.io.cells.no_bearing import glance
from nedpf.io.fleet.columns.content import LARGE_MW
from nedpf.io.profile.columns import ProfileColumn, stated_measure, unit_of
from nedpf.io.unit_names import UnitFinder
from nedpf.model.fleet import Fleet

# PyPSA and GenX say in a file's name what its columns hold.
_SHARES = re.compile(r"p_max_pu|variability", re.IGNORECASE)


def unit_columns(columns: list[ProfileColumn], finder: UnitFinder) -> dict[int, ProfileColumn]:
    units: dict[int, ProfileColumn] = {}
    for column in columns:
        unit = unit_of(column, finder)
        if unit is not None and units.setdefault(unit, column).table is not column.table:
            raise InputError(f"Two files give the MW available from {column.label}. Keep one.")
    return units


def available_mw(
    columns: dict[int, ProfileColumn], file_name: str, fleet: Fleet, hours: Floats
) -> tuple[dict[int, Floats], list[int]]:
    """From one file's columns, by unit, and the units given as shares. A blank is infinite."""
    p_max = fleet.curves.p_max
    bare = {unit: each for unit, each in columns.items() if not stated_measure(each.label)}
    are_shares = bool(bare) and (_SHARES.search(file_name) or _are_shares_by_size(bare, p_max))
    found = {}
    shares = []
    for unit, column in columns.items():
        table = column.table
        values = column.power_mw(hours)
        for row in np.flatnonzero(values < 0).tolist():
            table.fault(row, column.position, "the MW available cannot be below 0.")
        blank = np.isnan(values)
        if blank.any():
            table.notes.append(f"A blank in {column.label} is taken as fully available.")
        if column.measure.kind == "share" or (are_shares and unit in bare):
            values = values * fleet.rated_mw[unit]
            shares.append(unit)
        elif unit in bare and p_max[unit] > 10 and 0 < np.nan_to_num(values).max() <= 1:
            table.notes.append(f"{column.label} is read as MW. If it is a share, add (pu) to it.")
        found[unit] = np.where(blank, np.inf, values)
    if bare:
        labels = listing(column.label for column in bare.values())
        what = "shares of the maximum (add (MW) for MW)" if are_shares else "the MW available"
        next(iter(bare.values())).table.notes.append(f"Read as {what}: {labels}.")
    return found, shares


def limit_series(
    available: dict[int, Floats], least: dict[int, Floats], periods: int, fleet: Fleet
) -> tuple[Ints, Floats, Floats | None]:
    """The units that have either, with their most and least MW by period."""
    units = list(available | least)
    most_mw = np.full((periods, len(units)), np.inf)
    least_mw = -most_mw
    for k, unit in enumerate(units):
        most_mw[:, k] = available.get(unit, np.inf)
        least_mw[:, k] = least.get(unit, -np.inf)
    for period, k in np.argwhere(least_mw > most_mw + 1e-9).tolist():
        raise InputError(
            f"In period {period + 1:,} the least output of {fleet.labels[units[k]]}, "
            f"{number(least_mw[period, k])} MW, is above the {number(most_mw[period, k])} MW that "
            "are available. Change one of them."
        )
    return np.array(units, np.int64), most_mw, least_mw if least else None


def _are_shares_by_size(columns: dict[int, ProfileColumn], p_max: Floats) -> bool:
    sizes = (glance(each.table, each.position).max(initial=0.0) for each in columns.values())
    return bool(p_max[list(columns)].max() >= LARGE_MW and 0 < max(sizes) <= 1)
