"""A profile with ramps, as the search over all periods takes it."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.dispatch.lost_load import with_unserved_as_a_unit
from nedpf.model.case import NETWORK, Case
from nedpf.model.curves import COEFFICIENTS, Curves
from nedpf.model.losses import LossFormula
from nedpf.model.ramps import Ramps
from nedpf.search.dynamic.state import Problem

# The price of a mismatch that is not allowed, as a multiple of the steepest incremental cost.
_PENALTY = 1e4


def with_unserved(case: Case) -> Case:
    """One period, with any lost load or market as its last unit."""
    assert case.demand_mw is not None
    return with_unserved_as_a_unit(case, case.demand_mw) if case.prices_unserved else case


def losses_of(case: Case) -> LossFormula:
    assert case.losses != NETWORK
    return case.losses


def losses_with_unserved(case: Case) -> LossFormula:
    return losses_of(case).following(np.append(np.arange(len(case.fleet)), -1))


def problem_of(periods: list[Case], served: Bools, ramps: Ramps) -> Problem:
    """A period that is not served costs nothing: the units only pass through it."""
    case = periods[0]
    units = len(case.fleet)
    penalty = _PENALTY * max(_steepest(each.curves) for each in periods)
    ranges = []
    first = []
    size = 0
    for each, is_served in zip(periods, served, strict=True):
        priced = each if each.prices_unserved else replace(each, lost_load=min(penalty, 1e9))
        curves = with_unserved(priced).curves
        own = curves.ranges.copy()
        if not is_served:
            for name in COEFFICIENTS:
                own[name] = 0.0
            own["lo"][-2], own["hi"][-1] = -1e12, 1e12
        ranges.append(own)
        first.append(size + curves.first)
        size += len(own)
    fall_mw, rise_mw = ramps.for_every_unit(units + 1)
    before_mw = np.full(units + 1, np.nan)
    before_mw[ramps.units] = ramps.before_mw
    losses = losses_with_unserved(case)
    return Problem(
        ranges=np.concatenate(ranges),
        first=np.array(first),
        fall_mw=fall_mw,
        rise_mw=rise_mw,
        before_mw=before_mw,
        loss_b=losses.b.copy(),
        loss_b0=losses.b0.copy(),
        penalty=max(penalty, 10 * (case.lost_load or 0.0)),
        prices_unserved=case.prices_unserved or not served.all(),
    )


def _steepest(curves: Curves) -> float:
    ranges = curves.ranges
    size_mw = np.maximum(np.abs(ranges["lo"]), np.abs(ranges["hi"]))
    slopes = np.abs(ranges["b"]) + 2 * np.abs(ranges["a"]) * size_mw
    return max(float((slopes + np.abs(ranges["e"] * ranges["f"])).max()), 1e-6)


def start_near(wanted_mw: Floats, problem: Problem, periods: list[Case]) -> Floats:
    """As near as the ramps allow, with the rest unserved. NaN is to stay."""
    lo = problem.ranges["lo"][problem.first[:, :-1]]
    hi = problem.ranges["hi"][problem.first[:, 1:] - 1]
    for t in range(len(periods) - 1, 0, -1):
        lo[t - 1] = np.clip(lo[t] - problem.rise_mw[t], lo[t - 1], hi[t - 1])
        hi[t - 1] = np.clip(hi[t] + problem.fall_mw[t], lo[t - 1], hi[t - 1])
    p_mw = np.zeros(lo.shape)
    earlier_mw = problem.before_mw
    for t, case in enumerate(periods):
        now_mw = np.nan_to_num(np.where(np.isnan(wanted_mw[t]), earlier_mw, wanted_mw[t]))
        now_mw = np.fmin(
            np.fmax(now_mw, earlier_mw - problem.fall_mw[t]), earlier_mw + problem.rise_mw[t]
        )
        earlier_mw = p_mw[t] = np.clip(now_mw, lo[t], hi[t])
        p_mw[t, -1] = (case.demand_mw or 0.0) - losses_of(case).delivered_mw(p_mw[t, :-1])
    return p_mw
