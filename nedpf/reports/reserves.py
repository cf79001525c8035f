"""A table of reserves as it was read, with the units that may hold each."""

import numpy as np

from nedpf.base.words import listing
from nedpf.model.case import Case
from nedpf.model.profile import Profile
from nedpf.model.reserve_table import Requirement, key_of
from nedpf.model.reserves import eligibility
from nedpf.reports.catalogue.declaration import Table

_MOST_WORDS = 12


def reserves_as_read(case: Case, profile: Profile | None) -> Table:
    """With what the `profile` gives in place of the table's own figures."""
    rows = case.reserves
    eligible = eligibility(case).units & case.fleet.in_service
    minutes = np.array([row.minutes for row in rows], float)
    price = np.array([row.price for row in rows], float)
    by_period = [_by_period(row, profile) for row in rows]
    table: Table = {"reserve": [row.name for row in rows]}
    if any(row.product for row in rows):
        table["product"] = [row.product_name for row in rows]
    table["direction"] = ["up" if row.is_up else "down" for row in rows]
    if np.isfinite(minutes).any():
        table["minutes"] = np.where(np.isfinite(minutes), minutes, np.nan)
    table["required_mw"] = np.array([row.required_mw for row in rows], float)
    if price.any():
        table["price"] = price
    if any(by_period):
        table["By period"] = by_period
    table["Eligible units"] = eligible.sum(axis=1)
    table["eligible_mw"] = eligible @ case.fleet.curves.p_max
    table["Open to"] = [_open_to(row) for row in rows]
    return table


def eligible_units(case: Case, row: int) -> list[str]:
    """Those in service."""
    units = np.flatnonzero(eligibility(case).units[row] & case.fleet.in_service)
    return [case.fleet.labels[unit] for unit in units]


def _open_to(row: Requirement) -> str:
    units = listing(row.units, _MOST_WORDS) if row.units else "All units"
    if not row.areas:
        return units
    areas = "area" if len(row.areas) == 1 else "areas"
    return f"In {areas} {listing(row.areas, _MOST_WORDS)}: {units}"


def _by_period(row: Requirement, profile: Profile | None) -> str:
    if profile is None:
        return ""
    given = {"requirement": profile.reserve_requirements, "price": profile.reserve_prices}
    return " and ".join(
        what
        for what, series in given.items()
        if series and key_of(row.name) in map(key_of, series.keys)
    )
