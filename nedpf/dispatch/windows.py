"""Periods under ramps, line limits or reserve, solved a window at a time."""

import math
from dataclasses import replace

import numpy as np

from nedpf.dispatch.coupling import Coupling
from nedpf.dispatch.ledger import Ledger
from nedpf.dispatch.ramps import Ramps
from nedpf.dispatch.schedule import NO_SOLUTION, Cause, Schedule, best_schedule, diagnose
from nedpf.dispatch.verify import audit, relative_gap
from nedpf.exact.envelope import Envelopes
from nedpf.model import progress
from nedpf.model.errors import InfeasibleError
from nedpf.model.result import BEST_FOUND, OPTIMAL, PROVED_GAP

# Variables in a program that covers the whole horizon, in a window of a longer one, and in a
# batch of independent periods.
_WHOLE, _WINDOW, _BATCH = 40_000, 8_000, 1_000
_LEAST_LOOK_AHEAD_H = 8


def solve_by_windows(ledger: Ledger, hulls: Envelopes, ramps: Ramps | None) -> None:
    case, periods = ledger.case, len(ledger.profile)
    width = 1 + len(hulls.used_segments) + (len(case.grid().buses) if case.line_limits else 0)
    ahead, kept = 0, max(_BATCH // width, 1)
    if ramps:
        slowest = np.maximum(np.minimum(ramps.down_mw, ramps.up_mw), 1e-9)
        crossing = ((case.curves.p_max - case.curves.p_min) / slowest).max()
        wanted = math.ceil(max(_LEAST_LOOK_AHEAD_H / ledger.profile.step_h, crossing))
        ahead = max(min(wanted, _WINDOW // width), 4)
        is_small = periods * width <= _WHOLE or periods <= 24
        kept = periods if is_small else max(_WINDOW // width, 2 * ahead)
    for first in range(0, periods, kept):
        progress.report(f"Period {first + 1:,} of {periods:,}.", first / periods)
        own = range(first, min(first + kept, periods))
        if ramps:
            ramps = _linked(ledger, hulls, ramps, own, ahead)
        else:
            _independent(ledger, hulls, own)
    if not ramps or kept >= periods:
        ledger.notes.append(
            f"Solved as a quadratic program{' over the whole horizon' * bool(ramps)}."
        )
        return
    ledger.status[ledger.status == OPTIMAL] = BEST_FOUND
    ledger.notes.append(
        f"Solved by a rolling window of {kept:,} periods that looks {ahead:,} further ahead. Every "
        "limit is kept, but this is no proof of the least cost over the whole horizon"
        f"{', and a longer view might meet more periods' * bool(ledger.causes)}."
    )


def _independent(ledger: Ledger, hulls: Envelopes, own: range) -> None:
    coupling = Coupling(ledger.case, hulls, ledger.profile.part(slice(own.start, own.stop)), None)
    if schedule := best_schedule(coupling):
        _enter(ledger, coupling, schedule, own, [])
    elif len(own) > 1:
        for t in own:
            _independent(ledger, hulls, range(t, t + 1))
    elif cause := diagnose(coupling)[1].get(0):
        ledger.fail(own.start, cause.text, cause.shortfall_mw)
    else:
        ledger.fail(own.start, NO_SOLUTION, None)


def _linked(ledger: Ledger, hulls: Envelopes, ramps: Ramps, own: range, ahead: int) -> Ramps:
    """Returns the ramps into the next window."""
    part = ledger.profile.part(slice(own.start, own.stop + ahead))
    coupling = Coupling(ledger.case, hulls, part, ramps)
    schedule, causes = best_schedule(coupling), dict[int, Cause]()
    if schedule is None:
        give_mw, causes = diagnose(coupling)
        schedule = best_schedule(coupling, give_mw)
    if schedule is None:
        reasons = (f"Period {own.start + t + 1:,}: {cause.text}" for t, cause in causes.items())
        raise InfeasibleError(next(reasons, NO_SOLUTION))
    _enter(ledger, coupling, schedule, own, list(causes))
    for t, cause in causes.items():
        if t < len(own):
            ledger.fail(own.start + t, cause.text, cause.shortfall_mw)
    return replace(ramps, before_mw=schedule.p_mw[len(own) - 1])


def _enter(
    ledger: Ledger, coupling: Coupling, schedule: Schedule, own: range, failed: list[int]
) -> None:
    case, kept, rows = ledger.case, len(own), slice(own.start, own.stop)
    checked = audit(case, coupling.profile, schedule.p_mw, coupling.ramps)
    checked.require_sound(~np.isin(np.arange(coupling.periods), failed))
    gap = relative_gap(checked.cost.sum(), schedule.bound, case.curves)
    ledger.p_mw[rows], ledger.cost[rows] = schedule.p_mw[:kept], checked.cost[:kept]
    ledger.price[rows] = schedule.price[:kept]
    ledger.status[rows] = OPTIMAL if abs(gap) <= PROVED_GAP else BEST_FOUND
