"""Which of a profile's columns are its demand."""

import re
from collections.abc import Sequence
from string import digits

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.measures import splits, word_of
from nedpf.io.cells.no_bearing import bears_on_a_profile
from nedpf.io.cells.remarks import MISSING
from nedpf.io.profile.columns import DEMAND, ProfileColumn, is_demand, mentions_load
from nedpf.io.profile.places import Place
from nedpf.io.profile.prices import market_prices
from nedpf.io.profile.time_axis import time_role
from nedpf.model.case import Case

_NOT_POWER = re.compile(r"(?<![a-z])((pt)?id|type|code|flag|factor|cost|shed)(?![a-z])")
_NOT_ACTUAL = re.compile(r"forecast|fcst|ahead|predict|pr[eé]vis|prognos|[ms]tlf|residual")
_ACTUAL = re.compile(r"actual|measured|metered|observed")
_TOTAL = re.compile(r"total|system|(?<![a-z])(sum|all|rto|national)(?![a-z])|iso(?![a-z])")
_ZONE_LOAD = re.compile(r"(demand|load)(mw)?z(one)?\d+")
_ROWS_COMPARED = 500


class DemandUnknownError(InputError):
    """The demand is one of `choices`, or a sum of them, and only the user can say which."""

    def __init__(self, reason: str, columns: Sequence[ProfileColumn | str]) -> None:
        self.reason = reason
        labels = (each if isinstance(each, str) else each.label for each in columns)
        self.choices = list(dict.fromkeys(labels))
        if not self.choices:
            raise InputError(reason)
        flags = [f"--demand-column {_for_a_shell(label)}" for label in self.choices]
        remedy = f"Choose one, as in {flags[0]} (in Python, demand_columns={self.choices[:1]})"
        are_prices = any(isinstance(each, ProfileColumn) and each.price_header for each in columns)
        if len(flags) > 1 and not are_prices:
            remedy += f", or sum several: {' '.join(flags[:12])}{' …' * (len(flags) > 12)}"
        super().__init__(f"{reason} It may be {listing(self.choices, 40)}. {remedy}")


def _for_a_shell(label: str) -> str:
    return label if re.fullmatch(r"\w[\w.-]*", label) else f'"{label}"'


def named_columns(columns: list[ProfileColumn], headers: Sequence[str]) -> list[ProfileColumn]:
    chosen: list[ProfileColumn] = []
    for header in headers:
        exact = [column for column in columns if column.label == header]
        found = exact or [column for column in columns if column.is_called(header)]
        if not found:
            raise DemandUnknownError(f'No column of demand is called "{header}".', choices(columns))
        if len({column.label for column in found}) > 1:
            raise DemandUnknownError(f'"{header}" fits several columns.', found)
        chosen += [column for column in found if column not in chosen]
    return chosen


def choices(columns: list[ProfileColumn]) -> list[ProfileColumn]:
    """The columns that could be the demand, or failing that the price."""
    return _in_mw(columns) or [column for column in columns if column.price_header]


def _in_mw(columns: list[ProfileColumn]) -> list[ProfileColumn]:
    found = [
        column
        for column in columns
        if (is_demand(column.label) or column.has_numbers)
        and _may_be_power(column)
        and not (column.price_header or _NOT_POWER.search(column.label.lower()))
        and not (time_role(column.label) and len(column.label) > 1)
    ]
    return found or [column for column in columns if is_demand(column.label)]


def _may_be_power(column: ProfileColumn) -> bool:
    """A load in an unknown unit stays in, to be refused rather than passed over for another."""
    if column.measure.kind == "unknown":
        return mentions_load(column.label)
    return column.measure.kind in ("power", "energy")


def likely_columns(
    columns: list[ProfileColumn], places: dict[ProfileColumn, Place], case: Case
) -> list[ProfileColumn]:
    """The columns whose sum is the demand or, if nothing could be that, the market's price."""
    numeric = _in_mw(columns)
    if prices := market_prices(columns, numeric, case):
        if len(prices) > 1:
            raise DemandUnknownError("The profile has no demand, and several prices.", prices)
        return prices
    if not numeric:
        raise InputError(
            "The profile has no column of demand in MW, W, kW, GW or MWh. Add one that is named "
            "demand, or a file with one."
        )
    placed = [column for column in numeric if column in places]
    others = [column.label for column in numeric if column not in places]
    # Beside the names of buses, any other may be one that is misspelt.
    has_names = any(place.is_named for place in places.values())
    in_doubt = any(map(names_the_demand, others)) or (
        has_names and any(map(bears_on_a_profile, others))
    )
    if placed and not in_doubt and not (others and _total_among(numeric)):
        return placed
    loads = _without_forecasts([column for column in numeric if mentions_load(column.label)])
    plain = [column for column in loads if _is_plainly_demand(column.label)]
    if len(plain) == 1 and is_demand(plain[0].label):
        return plain
    zones = [column for column in loads if _ZONE_LOAD.fullmatch(word_of(column.label))]
    if zones:
        return [each for each in loads if _TOTAL.search(each.label.lower())][:1] or zones
    by_word = {word_of(column.label): column for column in numeric}
    if {"nd", "tsd"} <= by_word.keys():
        return [by_word["nd"]]  # Britain's national demand, beside the transmission system's.
    totals = [column for column in numeric if _TOTAL.search(column.label.lower())]
    for pool in (loads + totals, totals + placed, numeric):
        total = _total_among(list(dict.fromkeys(pool)))
        if total and (not loads or total in loads or total in totals):
            return [total]
    pool = loads or _without_forecasts(numeric, need_actual=True)
    if len(pool) == 1:
        return pool
    if all(column.is_region for column in pool) and not totals and not _may_overlap(pool):
        return pool
    if len({column.label for column in pool}) == 1:
        reason = f"Several columns are called {pool[0].label}. Give only one, unless they add up."
        raise DemandUnknownError(reason, pool)
    raise DemandUnknownError("The profile does not say which column is the demand.", pool)


def parts_by_place(
    demand: list[ProfileColumn], places: dict[ProfileColumn, Place]
) -> dict[ProfileColumn, Place]:
    """The columns that say where the demand lies: all of its own, or others that sum to it."""
    if all(column in places for column in demand):
        return {column: places[column] for column in demand}
    is_sum = len(demand) == 1 and demand[0] in _sums_of_the_rest([*demand, *places], 0.002)
    return places if is_sum else {}


def names_the_demand(label: str) -> bool:
    return mentions_load(label) or bool(_TOTAL.search(label.lower()))


def is_forecast_of_load(label: str) -> bool:
    is_forecast = _NOT_ACTUAL.search(label.lower())
    return bool(is_forecast) and (mentions_load(label) or not _NOT_ACTUAL.sub("", word_of(label)))


def other_demands(
    demand: list[ProfileColumn], columns: list[ProfileColumn], *, is_chosen: bool
) -> list[ProfileColumn]:
    """Those that the user has passed over, or that are the parts of the demand."""
    offered = choices([*columns, *demand])
    if is_chosen:
        return [column for column in offered if column.table is demand[0].table]
    for pool in (offered, [column for column in offered if mentions_load(column.label)]):
        pool = [column for column in pool if column not in demand]
        if len(demand) == 1 and _total_among([*demand, *pool]) == demand[0]:
            return pool
    return []


def _is_plainly_demand(label: str) -> bool:
    """`Load 2` too, which leaves a `Load` beside it in doubt."""
    return any(DEMAND.fullmatch(word.rstrip(digits)) for word, _ in splits(label))


def _without_forecasts(
    columns: list[ProfileColumn], need_actual: bool = False
) -> list[ProfileColumn]:
    kept = [column for column in columns if not _NOT_ACTUAL.search(column.label.lower())]
    if need_actual and not all(_ACTUAL.search(column.label.lower()) for column in kept):
        return columns
    return kept or columns


def _first_values(columns: list[ProfileColumn]) -> Floats:
    """[row, column], for the rows that are whole. Faults are left for the reading proper."""
    rows = min(_ROWS_COMPARED, *(len(column.table.rows) for column in columns))
    found = []
    for column in columns:
        sample = column.table.trial(column.table.rows[:rows])
        found.append(sample.measured(column.position, column.measure, MISSING))
    values = np.array(found).T
    return np.asarray(values[np.isfinite(values).all(axis=1)])


def _sums_of_the_rest(columns: list[ProfileColumn], tolerance: float) -> list[ProfileColumn]:
    values = _first_values(columns)
    others = values.sum(axis=1, keepdims=True) - values
    fits = (np.abs(values - others) <= tolerance * np.abs(values)).all(axis=0) & values.any(axis=0)
    return [columns[k] for k in np.flatnonzero(fits)]


def _total_among(columns: list[ProfileColumn]) -> ProfileColumn | None:
    totals = _sums_of_the_rest(columns, 0.002) if len(columns) > 2 else []
    return totals[0] if len(totals) == 1 else None


def _may_overlap(regions: list[ProfileColumn]) -> bool:
    """Whether a sum would count load twice: one is a copy, or is nearly the others' total."""
    series = [tuple(values) for values in _first_values(regions).T.tolist() if any(values)]
    has_copy = len(set(series)) < len(series)
    return has_copy or (len(regions) > 2 and bool(_sums_of_the_rest(regions, 0.05)))
