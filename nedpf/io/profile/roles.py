"""What each of a profile's columns is read as."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.profile.availability import unit_columns
from nedpf.io.profile.columns import (
    ProfileColumn,
    is_price,
    is_reserve,
    mentions_load,
    sounds_available,
    unit_of,
)
from nedpf.io.profile.demand import (
    DemandUnknownError,
    choices,
    likely_columns,
    named_columns,
    names_the_demand,
    other_demands,
    parts_by_place,
)
from nedpf.io.profile.places import Place, places_of
from nedpf.io.unit_names import UnitFinder
from nedpf.model.case import Case
from nedpf.model.fleet import Fleet


class Roles(NamedTuple):
    """`placed` say where the demand lies. `passed_over` are the demand in some other form, and
    `offered` all that could have been it.
    """

    demand: list[ProfileColumn]
    placed: dict[ProfileColumn, Place]
    market: ProfileColumn | None
    reserve: ProfileColumn | None
    units: dict[int, ProfileColumn]
    passed_over: list[ProfileColumn]
    offered: list[ProfileColumn]

    @property
    def leading(self) -> list[ProfileColumn]:
        """Those whose times are the periods."""
        return [self.market] if self.market else self.demand

    @property
    def used(self) -> list[ProfileColumn]:
        reserves = [self.reserve] if self.reserve else []
        return [*self.leading, *self.placed, *self.units.values(), *reserves]


def roles_of(
    columns: list[ProfileColumn], finder: UnitFinder, wanted: Sequence[str], case: Case
) -> Roles:
    """`wanted` are the headers that the user has chosen as the demand or the price."""
    rest = [column for column in columns if not _is_about_a_unit(column, finder)]
    reserves = [column for column in rest if is_reserve(column.label)]
    rest = [column for column in rest if column not in reserves]
    named = named_columns(columns, wanted)
    loads = [each for each in (*rest, *named) if each.has_numbers and not each.price_header]
    places = places_of(loads, case.fleet, case.network)
    demand = named or likely_columns(rest, places, case)
    reserves = [column for column in reserves if column not in demand]
    if len(reserves) > 1:
        labels = [column.label for column in reserves]
        raise InputError(f"The columns {listing(labels)} each give the reserve. Keep one.")
    reserve = reserves[0] if reserves else None
    units = unit_columns([column for column in columns if column not in demand], finder)
    if any(column.price_header for column in demand):
        if len(demand) > 1:
            labels = [column.label for column in demand]
            raise InputError(f"A price is not summed. Choose only one of {listing(labels)}.")
        prices = [column for column in rest if column.price_header]
        return Roles([], {}, demand[0], reserve, units, prices, prices)
    if not (wanted or places):
        _require_no_zone_among_the_units(demand, units, finder.fleet)
    return Roles(
        demand=demand,
        placed=parts_by_place(demand, places),
        market=None,
        reserve=reserve,
        units=units,
        passed_over=other_demands(demand, rest, is_chosen=bool(wanted)),
        offered=choices([*rest, *demand]),
    )


def _is_about_a_unit(column: ProfileColumn, finder: UnitFinder) -> bool:
    if column.is_region or is_price(column.quantity):
        return False
    if mentions_load(column.label):
        return unit_of(column, finder) is not None
    return finder.in_header(column.label) is not None


def _require_no_zone_among_the_units(
    demand: list[ProfileColumn], units: dict[int, ProfileColumn], fleet: Fleet
) -> None:
    """Beside a column SOUTH, one that is called NORTH is likely a zone, though a unit is too."""
    if any(each.is_region or names_the_demand(each.label) for each in demand):
        return
    has_a_cost = np.bincount(fleet.curves.unit, fleet.curves.ranges["b"] != 0) > 0
    alike = [
        column
        for unit, column in units.items()
        if column.table is demand[0].table
        and has_a_cost[unit]
        and column.measure == demand[0].measure
        and not sounds_available(column.label)
    ]
    if alike:
        labels = listing(column.label for column in alike)
        reason = f"{labels} may be part of the demand, or the MW available from a unit."
        raise DemandUnknownError(reason, [*demand, *alike])
