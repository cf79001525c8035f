"""A profile in a study file. Units are places in the fleet, and values are by period first."""

import math
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.profile import (
    NAMED_SERIES,
    SERIES,
    UNIT_LISTS,
    UNIT_SERIES,
    Profile,
    require_small_enough,
)
from nedpf.model.series import Series
from nedpf.studies.study_file.marks import marks_out, notes_in
from nedpf.studies.study_file.values import number, sentences, typed

# No unit's limit lies below this, so it stands for no minimum.
_NO_MINIMUM_MW = -1e9


def profile_out(profile: Profile | None) -> dict[str, Any] | None:
    """In `available_mw`, null is no limit."""
    if profile is None:
        return None
    least_mw = profile.least_mw
    return {
        "step_h": profile.step_h,
        "times": profile.times,
        "demand_mw": profile.demand_mw.tolist(),
        "reserve_mw": _listed(profile.reserve_mw),
        "units": profile.capped.tolist(),
        "available_mw": [
            [None if math.isinf(mw) else mw for mw in row] for row in profile.available_mw.tolist()
        ],
        **{name: getattr(profile, name) for name in UNIT_LISTS},
        "least_mw": None if least_mw is None else np.maximum(least_mw, _NO_MINIMUM_MW).tolist(),
        "market_price": _listed(profile.market_price),
        "series": {
            name: {"keys": series.keys, "values": series.values.tolist()}
            for name, series in profile.series.items()
        },
        "notes": profile.notes,
        "not_kept": profile.not_kept,
        "note_marks": marks_out(*profile.notes, *profile.not_kept),
    }


def _listed(values: Floats | None) -> list[float] | None:
    return None if values is None else values.tolist()


def profile_in(value: Any, units: int) -> Profile | None:
    if value is None:
        return None
    demand_mw = np.array([number(mw) for mw in value["demand_mw"]])
    periods = len(demand_mw)
    require_small_enough(periods, units)
    capped = _numbers(value["units"], units)
    times = sentences(value["times"])
    step_h = number(value["step_h"])
    if not (periods and step_h > 0 and len(times) in (0, periods)):
        raise ValueError
    shape = (periods, len(capped))
    least_mw = reserve_mw = market_price = None
    if value["least_mw"] is not None:
        least_mw = _amounts(value["least_mw"], shape, lowest=_NO_MINIMUM_MW)
        least_mw[least_mw == _NO_MINIMUM_MW] = -np.inf
    if value["reserve_mw"] is not None:
        reserve_mw = _amounts(value["reserve_mw"], (periods,), lowest=0.0)
    if value.get("market_price") is not None:
        market_price = _amounts(value["market_price"], (periods,))
    series: dict[str, Any] = {
        name: _series(name, own, periods, units) for name, own in value.get("series", {}).items()
    }
    lists: dict[str, Any] = {name: _numbers(value.get(name, []), units) for name in UNIT_LISTS}
    return Profile(
        demand_mw,
        step_h,
        np.array(capped, np.int64),
        _amounts(value["available_mw"], shape, lowest=0.0, null=np.inf),
        times,
        least_mw=least_mw,
        reserve_mw=reserve_mw,
        market_price=market_price,
        **notes_in(value),
        **lists,
        **series,
    )


def _series(name: str, value: Any, periods: int, units: int) -> Series[Any]:
    keys: tuple[Any, ...]
    if name in UNIT_SERIES:
        keys = _numbers(value["keys"], units)
    elif name in NAMED_SERIES:
        keys = sentences(value["keys"])
    else:
        keys = _numbers(value["keys"], 10**15)
    if name not in SERIES or not keys:
        raise ValueError
    lowest = 0.0 if name in ("inflow_mw", "reserve_requirements") else -1e15
    return Series(keys, _amounts(value["values"], (periods, len(keys)), lowest))


def _numbers(value: Any, end: int) -> tuple[int, ...]:
    """Different whole numbers from 0 to below `end`."""
    numbers = tuple(typed(each, int) for each in typed(value, list))
    if len({each for each in numbers if 0 <= each < end}) < len(numbers):
        raise ValueError
    return numbers


def _amounts(
    value: Any, shape: tuple[int, ...], lowest: float = -1e15, null: float = np.nan
) -> Floats:
    """A null is refused, unless it stands for something."""
    given = np.array(value, float)
    amounts = np.where(np.isnan(given), null, given)
    if given.shape != shape or (given >= 1e15).any() or not (amounts >= lowest).all():
        raise ValueError
    return amounts
