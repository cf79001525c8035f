"""What a Series or a DataFrame says of its periods."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import number
from nedpf.io.cells.frames import frame_source, is_frame, is_series, with_timestamps
from nedpf.io.profile.columns import is_price, stated_measure
from nedpf.io.profile.reader import Reading, read_files
from nedpf.io.profile.time_step import TAKEN_AS_HOURS, as_whole_days
from nedpf.model.case import Case
from nedpf.model.profile import Profile

if TYPE_CHECKING:
    import pandas as pd

_WRITTEN_TIME = re.compile(r"\d:\d\d|\d[-/.]\w+[-/.]\d")


def read_frame(
    frame: "pd.DataFrame", case: Case, step_h: float | None, demand_columns: Sequence[str]
) -> Reading:
    """Its columns are those of a profile's file. `step_h` is for one that has no times."""
    if list(map(str, frame.columns)) == ["0"]:
        frame = frame.set_axis(["demand"], axis="columns")  # That is pandas' name for none.
    sources = [frame_source(frame)]
    reading = read_files(sources, case, demand_columns, step_h)
    profile = reading.profile
    if step_h and not math.isclose(step_h, profile.step_h):
        raise InputError(
            f"The DataFrame's times are {number(profile.step_h)} h apart, but step_h is "
            f"{number(step_h)}. Leave it out."
        )
    dtypes = (with_timestamps(frame).index.dtype, *frame.dtypes)
    zone = next(filter(None, (getattr(dtype, "tz", None) for dtype in dtypes)), None)
    return reading._replace(profile=replace(profile, time_zone=zone))


def as_named(series: "pd.Series[Any]", profile: Profile, case: Case) -> Reading:
    """A name that says that it is a price, or gives its unit, is read as a header is."""
    name = str(series.name)
    if not (is_price(name) or stated_measure(name)):
        return Reading(profile, [], [], case.currency)
    reading = read_frame(series.reset_index(drop=True).to_frame(), case, profile.step_h, [name])
    read = reading.profile
    return reading._replace(
        profile=replace(
            profile,
            demand_mw=read.demand_mw,
            market_price=read.market_price,
            notes=(*profile.notes, *read.notes),
            not_kept=read.not_kept,
        )
    )


def with_times_of(
    series: "pd.Series[Any]", profile: Profile, step_h: float | None, case: Case
) -> Profile:
    """An index of times gives the labels and, unless the caller has, the step."""
    index: Any = with_timestamps(series.to_frame()).index
    if index.dtype.kind not in "Mm":
        return profile if step_h else _with_written_times(series, profile, case)
    if index.hasnans:
        raise InputError(f"Entry {index.isna().argmax() + 1} of the Series has no time.")
    if index.dtype.kind == "M":
        profile = replace(
            profile, times=tuple(index.strftime("%Y-%m-%d %H:%M")), time_zone=index.tz
        )
    jumps_h = _jumps_h(index)
    if step_h is None:
        return replace(profile, step_h=_even_step_h(jumps_h, profile))
    if np.allclose(jumps_h, step_h):
        return profile
    note = f"Each period lasts {number(step_h)} h as asked, though the Series' times do not say so."
    return replace(profile, notes=(note,))


def _with_written_times(series: "pd.Series[Any]", profile: Profile, case: Case) -> Profile:
    """Any other index is read as a file's column is, unless it only counts the rows."""
    index = series.index
    if index.name is None and index.inferred_type == "integer":
        return profile
    is_a_time = bool(_WRITTEN_TIME.search(str(index[0])))
    labels = series.set_axis(index.map(str).to_list())
    table = labels.rename_axis("time" if is_a_time else str(index.name)).to_frame("demand")
    try:
        read = read_frame(table, case, None, ["demand"]).profile
        if read.times:
            return replace(profile, step_h=read.step_h, times=read.times, notes=read.notes)
    except InputError:
        if is_a_time:
            raise
    return replace(profile, notes=(TAKEN_AS_HOURS,))


def by_unit(available_mw: Any, demands_mw: object) -> Mapping[str, ArrayLike]:
    """Where the demand and a unit's MW are both Series with times, they are joined on those."""
    if available_mw is None:
        return {}
    if not (is_frame(available_mw) or isinstance(available_mw, Mapping)):
        raise InputError("The MW available must be a dict or a DataFrame, by the units' names.")
    return {str(name): _at_the_times_of(demands_mw, mw, name) for name, mw in available_mw.items()}


def _at_the_times_of(demands_mw: object, mw: Any, name: object) -> Any:
    if not (is_series(demands_mw) and is_series(mw)):
        return mw
    wanted, given = demands_mw.index, mw.index
    if given.equals(wanted) or "integer" in (wanted.inferred_type, given.inferred_type):
        return mw
    if not (given.is_unique and wanted.isin(given).all()):
        raise InputError(
            f"The MW available of {name} must have one value at each of the demand's times. To "
            "take them in order whatever their times, give their .to_numpy()."
        )
    return mw.reindex(wanted)


def _jumps_h(index: Any) -> Floats:
    """From each time to the next. A day on which the clocks change counts as 24 hours."""
    if len(index) == 1 and index.freq:
        index = index.append(index.shift(1))
    jumps_h = np.asarray((index[1:] - index[:-1]).total_seconds() / 3600)
    return as_whole_days(60 * jumps_h) / 60 if getattr(index, "tz", None) else jumps_h


def _even_step_h(jumps_h: Floats, profile: Profile) -> float:
    if not jumps_h.size:
        return 1.0
    sizes_h, counts = np.unique(jumps_h, return_counts=True)
    step_h = float(sizes_h[counts.argmax()])
    uneven = np.flatnonzero((jumps_h != step_h) | (jumps_h <= 0))
    if uneven.size:
        k = int(uneven[0])
        raise InputError(
            f"The times of the Series must rise evenly, but entry {k + 2} "
            f"({profile.label(k + 1)}) comes {number(jumps_h[k])} h after the one before. Sort or "
            "resample it, or give step_h."
        )
    return step_h
