"""What would give an answer to a demand that cannot be met."""

import math
from dataclasses import replace

import numpy as np

from nedpf.base.errors import InfeasibleError, InputError
from nedpf.horizon.routes import dispatch_periods
from nedpf.model.case import NETWORK, Case
from nedpf.model.profile import Profile
from nedpf.model.settings import Settings

_USUAL_LOST_LOAD = 10_000.0
_MOST_TRIED = 24
_TIME_LIMIT_S = 1.0


def usual_lost_load(case: Case) -> float | None:
    """A round price, well above every unit's cost. None if the case has one, or can take none."""
    if case.lost_load is not None or case.losses == NETWORK:
        return None
    curves = case.running.curves
    dearest = (curves.cost(curves.p_max) / np.where(curves.p_max > 0, curves.p_max, np.inf)).max()
    return min(10.0 ** math.ceil(math.log10(max(10 * dearest, _USUAL_LOST_LOAD))), 1e9)


def switching_off_cures(case: Case, with_a_surplus: Profile) -> bool:
    """Whether some of these periods, each by itself, has no surplus once units may stop."""
    if case.allow_off or not len(with_a_surplus):
        return False
    free = replace(case.running.strict, allow_off=True)
    settings = Settings("exact", time_limit_s=_TIME_LIMIT_S)
    try:
        return bool(
            dispatch_periods(free, with_a_surplus.part(slice(_MOST_TRIED)), settings).met.any()
        )
    except (InputError, InfeasibleError):
        return False
