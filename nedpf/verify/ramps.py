"""No unit changes its output faster than it may."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.verify.answer import Answer


def excess_mw(answer: Answer) -> Floats | None:
    ramps = answer.instance.ramps
    if ramps is None:
        return None
    change_mw = ramps.change_mw(answer.p_mw)
    too_fast_mw = np.maximum(change_mw - ramps.rise_mw, -change_mw - ramps.fall_mw)
    if answer.instance.rules and answer.on is not None:
        # Starts and stops have limits of their own.
        stays_on = answer.on & answer.instance.was_on(answer.on)
        too_fast_mw[~stays_on[:, ramps.units]] = -np.inf
    return np.asarray(too_fast_mw.max(axis=1, initial=-np.inf))
