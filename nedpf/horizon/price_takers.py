"""Units that trade at a market price owe each other nothing, so each is scheduled alone."""

from dataclasses import replace

import numpy as np

from nedpf.base import progress
from nedpf.horizon.commitment import commit
from nedpf.horizon.results import Results
from nedpf.horizon.small_system import has_choices
from nedpf.horizon.whole_schedule import HELD_PRICES, conclude
from nedpf.horizon.window_sizes import is_long
from nedpf.model.case import Case
from nedpf.model.instance import Instance
from nedpf.model.losses import LossFormula
from nedpf.model.profile import Profile
from nedpf.model.result import DYNAMIC_PROGRAM, MIXED_INTEGER, QUADRATIC_PROGRAM
from nedpf.model.settings import Settings
from nedpf.program.limits import is_coupled, spanning_limits

# A run is named for the first of these that any unit took.
_METHODS = (MIXED_INTEGER, DYNAMIC_PROGRAM, QUADRATIC_PROGRAM)


def are_price_takers(case: Case, profile: Profile) -> bool:
    """Whether there are several, with choices to make over a long horizon."""
    if profile.market_price is None or case.fleet.in_service.sum() < 2:
        return False
    if is_coupled(case) or spanning_limits(case):
        return False
    instance = Instance.scheduled(case, profile)
    return is_long(instance) and has_choices(instance)


def alone(case: Case, profile: Profile, unit: int) -> tuple[Case, Profile]:
    """One unit and the market, with no load."""
    units = np.array([unit])
    own = replace(case, fleet=case.fleet.take(units), losses=LossFormula.fixed(0))
    return own, replace(profile.following(units), demand_mw=np.zeros(len(profile)))


def commit_each_alone(results: Results, case: Case, settings: Settings) -> str | None:
    """Returns the method. None, with nothing entered, unless every unit has a whole schedule."""
    profile = results.profile
    if not are_price_takers(case, profile):
        return None
    instance = Instance.scheduled(case, profile)
    p_mw = np.zeros(results.p_mw.shape)
    on = np.zeros(p_mw.shape, bool)
    first_mwh = np.zeros(len(case.fleet))
    bound = 0.0
    methods = set()
    notes = ["Each unit trades at the market's price, and was scheduled by itself."]
    units = np.flatnonzero(case.fleet.in_service).tolist()
    for k, unit in enumerate(units):
        own_case, own_profile = alone(case, profile, unit)
        own = Results(replace(own_case, fleet=own_case.running.fleet), own_profile)
        with progress.part(f"Unit {k + 1} of {len(units)}.", k / len(units), (k + 1) / len(units)):
            methods.add(commit(own, own_case, settings))
        if own.is_stopped:
            results.stop()
            return MIXED_INTEGER
        if own.commitment is None or not own.met.all():
            return None
        p_mw[:, unit] = own.p_mw[:, 0]
        on[:, unit] = own.commitment.on[:, 0]
        # A cyclic store began where it ends.
        first_mwh[unit] = own.commitment.stored_mwh[-1, 0]
        bound += own.bound.sum()
        notes += [note for note in own.notes if note != HELD_PRICES]

    assert profile.market_price is not None
    results.p_mw[:] = p_mw
    results.unserved_mw = instance.load_mw - p_mw.sum(axis=1, keepdims=True)
    results.price[:] = profile.market_price
    bound += float(profile.market_price @ instance.load_mw[:, 0])
    first_mwh = first_mwh[instance.stores.units] - instance.stores.floor_mwh
    conclude(results, instance.with_first_levels(first_mwh), on, bound)
    for note in notes:
        results.note(note)
    return min(methods, key=_METHODS.index)
