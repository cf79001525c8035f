"""Units of another size. One of twice the size does, and costs, what two of it would."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.model.curves import COEFFICIENTS, Curves
from nedpf.model.fleet import Fleet
from nedpf.model.schema.field import NUMBER
from nedpf.model.schema.fields import FIELDS, HELD

_MOST_MW = 1e9
# The power of a unit's size by which each grows.
_OF_A_RANGE = {"lo": 1, "hi": 1, "origin": 1} | {key: FIELDS[key].scales for key in COEFFICIENTS}
_OF_A_UNIT = {field.key: field.scales for field in HELD if field.scales and field.form == NUMBER}


def resized(fleet: Fleet, factor: Floats) -> Fleet:
    """`factor` has one above 0 for each unit."""
    curves = _resized_curves(fleet.curves, factor)
    size_mw = np.maximum(np.abs(curves.p_min), np.abs(curves.p_max))
    if (huge := np.flatnonzero(size_mw > _MOST_MW)).size:
        names = listing(fleet.labels[i] for i in huge)
        raise InputError(f"At that size {names} would pass the limit of {_MOST_MW:,.0f} MW.")
    zones = tuple(
        tuple((lo * own, hi * own) for lo, hi in each)
        for each, own in zip(fleet.zones, factor.tolist(), strict=True)
    )
    return replace(
        fleet,
        curves=curves,
        fuel_use=None if fleet.fuel_use is None else _resized_curves(fleet.fuel_use, factor),
        zones=zones,
        **{key: getattr(fleet, key) * factor**power for key, power in _OF_A_UNIT.items()},
    )


def _resized_curves(curves: Curves, factor: Floats) -> Curves:
    ranges = curves.ranges.copy()
    for key, power in _OF_A_RANGE.items():
        ranges[key] *= factor[curves.unit] ** power
    return Curves(ranges, curves.first)
