"""The costs by which a profile's route is chosen, where its prices stand in for the fleet's own.

A cost is linear in each price. So one that is convex, or in convex pieces, at a price's lowest and
highest is so in every period, and whatever suits the harder of the two suits them all.
"""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Ints
from nedpf.dispatch.combinations import past_any_program
from nedpf.exact.envelope import envelopes
from nedpf.model.case import Case
from nedpf.model.cost_changes import cost_changes
from nedpf.model.fleet import Fleet
from nedpf.model.profile import Profile

_LOWEST = 0
_HIGHEST = 1


def at_hardest_prices(case: Case, profile: Profile) -> Case:
    """It costs the same over the profile. Each unit's own prices are those where it is hardest."""
    if not (profile.prices or profile.fuel_prices):
        return case
    ends = profile.resampled(lambda values: np.array([values.min(axis=0), values.max(axis=0)]))
    changes = cost_changes(case.fleet, ends)
    at_lowest = _hardness(case, changes.fleet_in(_LOWEST))
    at_highest = _hardness(case, changes.fleet_in(_HIGHEST))
    end = np.where(at_lowest > at_highest, _LOWEST, _HIGHEST)
    return replace(case, fleet=changes.fleet_in(end[changes.units]))


def _hardness(case: Case, fleet: Fleet) -> Ints:
    """By unit, how many of the routes' tests its cost fails. Each implies those before it."""
    running = replace(case, fleet=fleet).running
    failed = [
        envelopes(replace(case, fleet=running.fleet).curves).non_convex_units,
        envelopes(running.curves).non_convex_units,
        envelopes(running.discharge_curves).non_convex_units,
        past_any_program(running.discharge_curves),
    ]
    return np.bincount(np.concatenate(failed), minlength=len(fleet))
