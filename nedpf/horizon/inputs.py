"""A profile from a caller's arguments: numbers, tables or files."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.dispatch.options import numbers_of
from nedpf.horizon.pandas_inputs import as_named, by_unit, read_frame, with_times_of
from nedpf.io.cells.frames import is_frame, is_series
from nedpf.io.cells.source import Source
from nedpf.io.profile.reader import Reading, read_files
from nedpf.io.unit_names import UnitFinder
from nedpf.model.case import Case
from nedpf.model.fleet import Fleet
from nedpf.model.notes import UNREAD_SERIES, with_code
from nedpf.model.profile import Profile
from nedpf.model.settings import is_number

FilePath = str | os.PathLike[str]
Demands = ArrayLike | FilePath | Sequence[FilePath]


def profile_of(
    case: Case,
    demands_mw: Demands | None,
    step_h: float | None,
    available_mw: Mapping[str, ArrayLike] | None,
    demand_columns: Sequence[str] | None,
) -> Profile:
    return reading_of(case, demands_mw, step_h, available_mw, demand_columns).profile


def reading_of(
    case: Case,
    demands_mw: Demands | None,
    step_h: float | None,
    available_mw: Mapping[str, ArrayLike] | None,
    demand_columns: Sequence[str] | None,
) -> Reading:
    headers = _headers(demand_columns)
    if demands_mw is None:
        if headers or step_h is not None or available_mw is not None:
            raise InputError("A step, available MW and demand columns need a profile to go with.")
        return Reading(_own_profile(case), [], [], case.currency)
    if not (step_h is None or (is_number(step_h) and step_h > 0)):
        raise InputError(f"The step is {step_h!r}; it must be above 0 hours.")
    fleet = case.fleet
    if is_frame(demands_mw):
        if available_mw is not None:
            raise InputError("A DataFrame gives the MW available itself, in a column for a unit.")
        return read_frame(demands_mw, case, step_h, headers)
    if paths := _paths(demands_mw):
        if step_h is not None or available_mw is not None:
            raise InputError("A profile file gives its own step and available MW.")
        sources = [Source.at(path) for path in paths]
        return read_files(sources, case, headers)
    if headers:
        raise InputError("Demand columns can be chosen in a file or a DataFrame, not in a list.")
    caps_mw = by_unit(available_mw, demands_mw)
    profile = _from_numbers(fleet, cast(ArrayLike, demands_mw), step_h or 1.0, caps_mw)
    if not is_series(demands_mw):
        return Reading(profile, [], [], case.currency)
    return as_named(demands_mw, with_times_of(demands_mw, profile, step_h, case), case)


def _own_profile(case: Case) -> Profile:
    if case.profile is None:
        faults = "".join(f"{each} " for each in with_code(UNREAD_SERIES, case.not_kept))
        raise InputError(
            f"{case.name} has no profile of its own. {faults}Give a file of demand over time, or "
            "in Python a list of demands."
        )
    return case.profile


def _headers(demand_columns: Sequence[str] | None) -> list[str]:
    if demand_columns is None:
        return []
    if isinstance(demand_columns, str) or not np.iterable(demand_columns):
        return [str(demand_columns)]
    return [str(header) for header in demand_columns]


def _paths(demands_mw: Demands) -> list[FilePath]:
    """Empty for numbers, even ones written as text."""
    if isinstance(demands_mw, str | os.PathLike):
        return [demands_mw]
    if not isinstance(demands_mw, list | tuple):
        return []
    paths = [each for each in demands_mw if isinstance(each, str | os.PathLike)]
    are_numbers = any(re.fullmatch(r"[\d.eE+-]+", os.fspath(path)) for path in paths)
    return paths if len(paths) == len(demands_mw) and not are_numbers else []


def _from_numbers(
    fleet: Fleet, demands_mw: ArrayLike, step_h: float, available_mw: Mapping[str, ArrayLike]
) -> Profile:
    demand_mw = numbers_of(demands_mw, "demands")
    if not available_mw:
        return Profile(demand_mw, float(step_h))
    finder = UnitFinder(fleet)
    units = {name: finder.find(str(name)) for name in available_mw}
    if None in units.values() or len(set(units.values())) < len(units):
        raise InputError(f"Each of {listing(units)} must name a different unit of the fleet.")
    caps = np.array(
        [numbers_of(mw, f"MW of {name}", len(demand_mw)) for name, mw in available_mw.items()]
    )
    if (caps < 0).any():
        raise InputError("The MW available cannot be below 0.")
    return Profile(
        demand_mw, float(step_h), np.array(list(units.values()), np.int64), caps.T.copy()
    )
