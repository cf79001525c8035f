"""`mpc.reserves`: one product, with a requirement for each zone."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.io.matpower.statements import Workspace
from nedpf.model.case import Case
from nedpf.model.notes import GRAVE, Note
from nedpf.model.reserve_table import MOST_REQUIREMENTS, Requirement

_UNFIT = (
    "mpc.reserves is not applied. It needs a req for each zone, zones with a column for each unit "
    "and a unit in each, and a cost and any qty for all units or for those in a zone, none below 0."
)


def with_reserves(case: Case, space: Workspace) -> Case:
    """Only some runs need them, so a fault in them does not refuse the case."""
    prefix = f"{space.prefix}reserves."
    given = {
        name.removeprefix(prefix): values
        for name, values in space.matrices.items()
        if name.startswith(prefix)
    }
    if not given:
        return case
    fleet = case.fleet
    required_mw = given.get("req", np.zeros(0)).ravel()
    zones = given.get("zones", np.ones((len(required_mw), len(fleet)))) != 0
    fits = zones.shape == (len(required_mw), len(fleet)) and zones.any(axis=1).all()
    fits = fits and 0 < len(zones) <= MOST_REQUIREMENTS and _are_amounts(required_mw)
    offer = _by_unit(given.get("cost"), zones) if fits else None
    most_mw = _by_unit(given.get("qty"), zones) if fits else None
    if offer is None or most_mw is None:
        return replace(case, not_kept=(*case.not_kept, Note(_UNFIT, weight=GRAVE)))
    reserves = tuple(
        Requirement(
            f"Zone {k + 1}",
            float(required_mw[k]),
            product="Reserve",
            units=() if zone.all() else tuple(fleet.names[i] for i in np.flatnonzero(zone)),
        )
        for k, zone in enumerate(zones)
    )
    fleet = replace(fleet, reserve_offer=offer, reserve_max=np.fmin(fleet.reserve_max, most_mw))
    return replace(case, fleet=fleet, reserves=reserves)


def _by_unit(given: Floats | None, zones: Bools) -> Floats | None:
    """NaN for a unit that has none, and None if they do not fit."""
    in_a_zone = zones.any(axis=0)
    values = np.full(zones.shape[1], np.nan)
    if given is None:
        return values
    if given.size not in (len(values), in_a_zone.sum()) or not _are_amounts(given):
        return None
    values[in_a_zone | (given.size == len(values))] = given.ravel()
    return values


def _are_amounts(values: Floats) -> bool:
    return bool(((values >= 0) & (values < 1e15)).all())
