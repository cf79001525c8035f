"""Each store's level, worked out from its net output, stays within its limits.

A net output has one sign, so a store that passes never charges and discharges at once.
"""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.stores import DAY_H
from nedpf.verify.answer import Answer


def level_excess_mw(answer: Answer) -> Floats | None:
    """As the MW that would mend it over the time so far, since rounding adds up."""
    if not answer.instance.stores:
        return None
    stores = answer.instance.stores
    step_h = answer.profile.step_h
    level_mwh = answer.levels.stored
    excess_mwh = np.maximum(level_mwh - stores.capacity_mwh, -level_mwh)
    excess_mwh[0] = np.maximum(excess_mwh[0], stores.start_mwh - stores.capacity_mwh)
    if answer.instance.served[-1]:
        short_mwh = stores.end_mwh - level_mwh[-1]
        missed_mwh = np.where(stores.is_cyclic, np.abs(short_mwh), short_mwh)
        excess_mwh[-1] = np.maximum(excess_mwh[-1], missed_mwh)
    return np.asarray(excess_mwh.max(axis=1) / (step_h * np.arange(1, len(level_mwh) + 1)))


def cycle_excess_mw(answer: Answer) -> Floats | None:
    """As the MW that would mend it over a day."""
    stores = answer.instance.stores
    if np.isinf(stores.daily_mwh).all():
        return None
    most_mwh = stores.most_drawn_mwh(answer.profile.step_h)
    return np.asarray((answer.instance.drawn_mwh(answer.p_mw) - most_mwh).max(axis=1) / DAY_H)
