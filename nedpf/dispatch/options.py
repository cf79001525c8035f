"""Applying a caller's options to a case."""

import os
from dataclasses import replace
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.frames import is_series
from nedpf.io.cells.rows import Sheet
from nedpf.io.cells.source import Source
from nedpf.io.loss_table import array_sheet, loss_sheets, read_losses
from nedpf.io.unit_names import UnitFinder
from nedpf.model.case import NETWORK, Case
from nedpf.model.fleet import Fleet
from nedpf.model.losses import LossFormula
from nedpf.model.settings import is_number

Losses = float | str | os.PathLike[str] | ArrayLike


def with_options(case: Case, losses: Losses | None = None, **fields: Any) -> Case:
    """The case with other losses or other values of its fields. None leaves one as it is."""
    if not isinstance(case, Case):
        raise InputError(f"Expected a case from load_case, not a {type(case).__name__}.")
    case = case.as_given
    changes = {name: value for name, value in fields.items() if value is not None}
    if changes.get("secure", case.secure) and not changes.get("line_limits", True):
        raise InputError(
            "N-1 security needs line limits. Leave them on, or turn it off too "
            "(--no-secure, or secure=False)."
        )
    if isinstance(losses, str) and losses == NETWORK:
        changes["losses"] = NETWORK
    elif isinstance(losses, os.PathLike) or np.iterable(losses):
        changes["losses"], notes = read_losses(_loss_sheets(losses), case.fleet)
        changes["notes"] = (*case.notes, *notes)
    elif losses is not None:
        changes["losses"] = fixed_losses(cast(float, losses))
    if changes.get("ac"):
        changes = {"losses": NETWORK} | changes | {"line_limits": False}
    return replace(case, **changes) if changes else case


def _loss_sheets(losses: Any) -> list[Sheet]:
    if isinstance(losses, str | os.PathLike):
        return loss_sheets(Source.at(losses))
    return [array_sheet(losses)]


def fixed_losses(losses_mw: float) -> LossFormula:
    if not (is_number(losses_mw) and losses_mw >= 0):
        raise InputError(f"The losses are {losses_mw!r}; they must be 0 MW or more.")
    return LossFormula.fixed(losses_mw)


def numbers_of(
    values: ArrayLike, what: str, size: int | None = None, blanks: bool = False
) -> Floats:
    """A caller's list of numbers, as an array of our own."""
    try:
        array = np.array(values, float)
    except (TypeError, ValueError):
        raise InputError(f"The {what} must be a list of numbers.") from None
    if array.ndim != 1 or not array.size or size not in (None, array.size):
        raise InputError(f"The {what} must be a list of {size or 'one or more'} numbers.")
    bad = np.flatnonzero(~(np.abs(array) < 1e15) & ~(np.isnan(array) & blanks))
    if bad.size:
        raise InputError(f"Entry {bad[0] + 1} of the {what} is {array[bad[0]]}; it must be finite.")
    return array


def outputs_of(values: ArrayLike, what: str, fleet: Fleet, blanks: bool = False) -> Floats:
    """A number for each unit: in order, or by name from a Series whose index names units."""
    array = numbers_of(values, what, len(fleet), blanks)
    if not is_series(values) or values.index.inferred_type != "string":
        return array
    names = values.index.tolist()
    units = list(map(UnitFinder(fleet).find, names))
    if names == list(fleet.names) or set(units) == {None}:
        return array
    if None in units or len(set(units)) < len(fleet):
        left_out = (label for i, label in enumerate(fleet.labels) if i not in units)
        raise InputError(f"The Series of the {what} has no entry for {listing(left_out)}.")
    return array[np.argsort(np.array(units))]
