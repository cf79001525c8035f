"""Each unit is at an output that it can hold, and costs what its curve says."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.verify.answer import Answer


def limit_excess_mw(answer: Answer) -> Floats:
    off_its_curve_mw = answer.case.curves.worst_outside_mw(_as_if_on(answer))
    if not answer.may_be_off:
        return off_its_curve_mw
    limits = answer.limits
    past_its_cap_mw = np.maximum(answer.p_mw - limits.hi, limits.lo - answer.p_mw)
    return np.asarray(np.maximum(off_its_curve_mw, past_its_cap_mw.max(axis=1)))


def minimum_excess_mw(answer: Answer) -> Floats | None:
    """Of least outputs that hold for a unit that is off too. The others are among its limits."""
    if answer.profile.least_mw is None or answer.on is None:
        return None
    short_mw = answer.instance.least_mw - answer.p_mw[:, answer.profile.capped]
    return np.asarray(short_mw.max(axis=1, initial=-np.inf))


def cost(answer: Answer) -> Floats:
    """In $/h."""
    curves = answer.case.curves
    total = curves.total_cost(_as_if_on(answer))
    if answer.profile.prices or answer.profile.fuel_prices:
        changes = answer.instance.cost_changes
        added = changes.added_cost(answer.p_mw[:, changes.units])
        total = total + added.sum(axis=1, where=~answer.limits.off[:, changes.units])
    if not answer.may_be_off:
        return total
    return np.asarray(total - answer.limits.off @ curves.cost(curves.p_min))


def _as_if_on(answer: Answer) -> Floats:
    """A unit that is off is not on its curve, so it stands in at its minimum."""
    if not answer.may_be_off:
        return answer.p_mw
    return np.where(answer.limits.off, answer.case.curves.p_min, answer.p_mw)
