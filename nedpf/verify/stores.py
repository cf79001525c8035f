"""Each store's level, worked out from its net output, stays within its limits.

A net output has one sign, so a store that passes never charges and discharges at once.
"""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.verify.answer import Answer


def level_excess_mw(answer: Answer) -> Floats | None:
    """As the MW that would mend it over the time so far, since rounding adds up."""
    if not answer.instance.stores:
        return None
    stores = answer.instance.stores
    step_h = answer.profile.step_h
    level_mwh = stores.levels_mwh(answer.p_mw, step_h)
    least_mwh = np.zeros(level_mwh.shape)
    if answer.instance.served[-1]:
        least_mwh[-1] = stores.end_mwh
    excess_mwh = np.maximum(level_mwh - stores.capacity_mwh, least_mwh - level_mwh).max(axis=1)
    return np.asarray(excess_mwh / (step_h * np.arange(1, len(level_mwh) + 1)))
