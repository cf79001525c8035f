"""A rough guess at how long dynamic programming takes, for whoever decides whether to wait."""

import math

from nedpf.base.errors import InfeasibleError, InputError
from nedpf.bellman.graph import state_count
from nedpf.dispatch.combinations import fits_a_program
from nedpf.dispatch.fit import require_fit, with_profile_maxima
from nedpf.horizon.price_takers import alone, are_price_takers
from nedpf.horizon.programs import variables_per_period
from nedpf.horizon.small_system import groups_if_small, has_choices
from nedpf.model.case import Case
from nedpf.model.instance import Instance
from nedpf.model.profile import Profile

# Each for one period.
_SECONDS_TO_VERIFY = 5e-5
_SECONDS_PER_VARIABLE = 5e-6
_SECONDS_PER_STATE = 1e-5
# How much longer a state takes where a store holds reserve.
_WITH_STORED_RESERVE = 4
# More price takers than this are never quick over a long horizon, so they are not looked at.
_MOST_PRICE_TAKERS = 50


def seconds_to_plan(case: Case, profile: Profile) -> float:
    """Infinite if a linked run would take another route, or be refused."""
    try:
        case = with_profile_maxima(case, profile)
        require_fit(case, profile)
        if not fits_a_program(case):
            return math.inf
        units = case.fleet.in_service.nonzero()[0].tolist()
        if len(units) <= _MOST_PRICE_TAKERS and are_price_takers(case, profile):
            return sum(_seconds(*alone(case, profile, unit), is_alone=True) for unit in units)
        return _seconds(case, profile, is_alone=False)
    except (InputError, InfeasibleError):
        return math.inf


def _seconds(case: Case, profile: Profile, *, is_alone: bool) -> float:
    instance = Instance.scheduled(case, profile)
    seconds = _SECONDS_TO_VERIFY + _SECONDS_PER_VARIABLE * variables_per_period(instance.case)
    if is_alone and not has_choices(instance):
        return len(profile) * seconds
    groups = groups_if_small(instance)
    if groups is None:
        return math.inf
    states = state_count(groups)
    if instance.stores and case.has_reserve:
        states *= _WITH_STORED_RESERVE
    return len(profile) * (seconds + _SECONDS_PER_STATE * states)
