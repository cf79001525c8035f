"""Dispatching many periods: all at once where the fleet is convex, by windows, or one by one."""

from dataclasses import replace

import numpy as np

from nedpf.dispatch.coupled import NO_SOLUTION
from nedpf.dispatch.coupling import Coupling
from nedpf.dispatch.feasible import demand_range
from nedpf.dispatch.ramps import Ramps
from nedpf.dispatch.routes import dispatch
from nedpf.dispatch.support import require_supported
from nedpf.dispatch.verify import audit, relative_gap, tolerance_mw
from nedpf.exact.envelope import Envelopes, envelopes
from nedpf.exact.many_demands import clear_many
from nedpf.model import progress
from nedpf.model.arrays import Floats, Ints
from nedpf.model.case import NETWORK, Case
from nedpf.model.errors import InfeasibleError, InputError
from nedpf.model.profile import Profile, ProfileResult, require_small_enough
from nedpf.model.result import BEST_FOUND, INFEASIBLE, OPTIMAL, PROVED_GAP, QUADRATIC_PROGRAM
from nedpf.model.settings import Settings
from nedpf.model.words import count, number

# Outputs checked at a time, which keeps the check in the processor's cache.
_BLOCK = 100_000
# Variables in a program that covers the whole horizon, and in one window of a longer horizon.
_WHOLE, _WINDOW = 40_000, 8_000
_LOOK_AHEAD_H = 8


class _Ledger:
    """The periods' results as they come in. A period is infeasible until it is verified."""

    def __init__(self, case: Case, profile: Profile) -> None:
        self.case, self.profile, size = case, profile, len(profile)
        self.p_mw = np.empty((size, len(case.fleet)))
        self.cost, self.price, self.shortfall_mw = np.full((3, size), np.nan)
        self.status = np.full(size, INFEASIBLE, object)
        self.causes: dict[int, str] = {}
        self.notes: list[str] = []

    def fail(self, period: int, cause: str, shortfall_mw: float | None) -> None:
        self.causes[period] = cause
        self.shortfall_mw[period] = np.nan if shortfall_mw is None else shortfall_mw

    def result(self, method: str) -> ProfileResult:
        failed = self.status == INFEASIBLE
        self.p_mw[failed], self.cost[failed], self.price[failed] = np.nan, np.nan, np.nan
        self.shortfall_mw[~failed] = 0.0
        if failed.any():
            left_mwh = self.profile.demand_mw[failed].sum() * self.profile.step_h
            self.notes.append(
                f"The totals leave out {count(int(failed.sum()), 'period')} that cannot be met, "
                f"with {number(left_mwh)} MWh of demand."
            )
        return ProfileResult(
            case=self.case,
            profile=self.profile,
            method=method,
            status=tuple(self.status),
            p_mw=self.p_mw,
            cost=self.cost * self.profile.step_h,
            price=self.price,
            shortfall_mw=self.shortfall_mw,
            causes=self.causes,
            notes=tuple(self.notes),
        )


def dispatch_periods(
    case: Case, profile: Profile, settings: Settings, ramps: Ramps | None = None
) -> ProfileResult:
    """Every period by the exact method. Without `ramps` the periods are independent."""
    require_small_enough(len(profile), len(case.fleet))
    hulls, ledger = envelopes(case.curves), _Ledger(case, profile)
    require_supported(case, hulls, "exact", ramps=ramps is not None)
    if ramps or case.is_coupled:
        _by_windows(ledger, hulls, ramps)
        return ledger.result(QUADRATIC_PROGRAM)
    left = np.arange(len(profile))
    if hulls.is_convex and case.fixed_losses_mw is not None:
        left = _all_at_once(ledger, hulls, case.fixed_losses_mw)
        ledger.notes.append("Solved by the exact method, for all periods at once.")
    else:
        if case.losses != NETWORK:
            demand_range(case)  # Bad loss coefficients are bad input, not a bad period.
        ledger.notes.append("Solved by the exact method, one period after another.")
    _one_by_one(ledger, left, replace(settings, method="exact"))
    return ledger.result("exact")


def _all_at_once(ledger: _Ledger, hulls: Envelopes, losses_mw: float) -> Ints:
    """Returns the periods that rounding in the curves leaves unproved."""
    case, profile = ledger.case, ledger.profile
    targets = profile.demand_mw + losses_mw
    ledger.price, bounds = clear_many(
        hulls, targets, profile.capped, profile.available_mw, ledger.p_mw
    )
    shortfall, size = np.empty(len(profile)), max(_BLOCK // len(case.fleet), 1)
    for first in range(0, len(profile), size):
        block = slice(first, first + size)
        checked = audit(case, profile.part(block), ledger.p_mw[block])
        checked.require_sound(but="balance")
        ledger.cost[block], shortfall[block] = checked.cost, -checked.surplus_mw
    met = np.abs(shortfall) <= tolerance_mw(profile.demand_mw)
    for t in np.flatnonzero(~met).tolist():
        fault = "is short by" if shortfall[t] > 0 else "has a surplus of"
        ledger.fail(t, f"The fleet {fault} {number(abs(shortfall[t]))} MW.", shortfall[t])
    proved = np.abs(relative_gap(ledger.cost, bounds, case.curves)) <= PROVED_GAP
    ledger.status[met & proved] = OPTIMAL
    return np.flatnonzero(met & ~proved)


def _one_by_one(ledger: _Ledger, periods: Ints, settings: Settings) -> None:
    case, profile = ledger.case, ledger.profile
    solved: dict[tuple[float, bytes], int] = {}
    start_mw = None
    for done, t in enumerate(periods.tolist()):
        demand_mw, caps = float(profile.demand_mw[t]), profile.available_mw[t]
        twin = solved.setdefault((demand_mw, caps.tobytes()), t)
        if twin != t and twin not in ledger.causes:
            for values in (ledger.p_mw, ledger.cost, ledger.price, ledger.status):
                values[t] = values[twin]
            continue
        most_mw = np.full(len(case.fleet), np.inf)
        most_mw[profile.capped] = caps
        fleet = case.fleet.capped(most_mw) if caps.size else case.fleet
        try:
            with progress.step(f"Dispatch {done + 1:,} of {len(periods):,}.", done / len(periods)):
                result = dispatch(
                    replace(case, fleet=fleet, demand_mw=demand_mw), settings, start_mw
                )
        except InfeasibleError as error:
            ledger.fail(t, str(error), error.shortfall_mw)
        except InputError as error:
            if not caps.size:
                raise
            ledger.fail(t, str(error), None)  # The caps have left an island or a unit with nothing.
        else:
            ledger.p_mw[t], ledger.cost[t], ledger.status[t] = (
                result.p_mw,
                result.cost,
                result.status,
            )
            ledger.price[t], start_mw = (
                np.nan if result.price is None else result.price,
                result.p_mw,
            )


def _by_windows(ledger: _Ledger, hulls: Envelopes, ramps: Ramps | None) -> None:
    case, profile = ledger.case, ledger.profile
    width = 1 + len(hulls.used_segments) + (len(case.grid().buses) if case.line_limits else 0)
    ahead, kept = 0, max(_WINDOW // (8 * width), 1)
    if ramps:
        ahead = max(min(round(_LOOK_AHEAD_H / profile.step_h), _WHOLE // width), 2)
        kept = (
            len(profile)
            if len(profile) * width <= _WHOLE or len(profile) <= 24
            else max(_WINDOW // width, 2 * ahead)
        )
    rolling = ramps is not None and kept < len(profile)
    for first in range(0, len(profile), kept):
        progress.report(f"Period {first + 1:,} of {len(profile):,}.", first / len(profile))
        ramps = _window(ledger, hulls, ramps, first, min(kept, len(profile) - first), ahead)
    if rolling:
        ledger.status[ledger.status == OPTIMAL] = BEST_FOUND
        ledger.notes.append(
            f"Solved by a rolling window of {kept:,} periods that looks {ahead:,} further ahead. "
            "Every limit is kept, but this is no proof of the least cost over the whole horizon."
        )
    else:
        ledger.notes.append(
            f"Solved as a quadratic program{' over the whole horizon' * bool(ramps)}."
        )


def _window(
    ledger: _Ledger, hulls: Envelopes, ramps: Ramps | None, first: int, kept: int, ahead: int
) -> Ramps | None:
    """Solve one window and keep its first periods. Returns the ramps into the next window."""
    case, part = ledger.case, ledger.profile.part(slice(first, first + kept + ahead))
    coupling = Coupling(case, hulls, part, ramps)
    schedule, causes = coupling.solve(), {}
    if schedule is None and (give_mw := coupling.least_give()) is not None:
        schedule, causes = coupling.solve(give_mw), coupling.causes(give_mw)
    if schedule is None:
        raise InfeasibleError(f"From period {first + 1:,}: {NO_SOLUTION}")
    checked = audit(case, part, schedule.p_mw, ramps)
    checked.require_sound(~np.isin(np.arange(len(part)), list(causes)))
    gap = relative_gap(checked.cost.sum(), schedule.bound, case.curves)
    own = slice(first, first + kept)
    ledger.p_mw[own], ledger.cost[own] = schedule.p_mw[:kept], checked.cost[:kept]
    ledger.price[own] = schedule.price[:kept]
    ledger.status[own] = OPTIMAL if abs(gap) <= PROVED_GAP else BEST_FOUND
    for t, cause in causes.items():
        if t < kept:
            ledger.status[first + t] = INFEASIBLE
            ledger.fail(first + t, cause.text, cause.shortfall_mw)
    last: tuple[Floats, ...] = (
        schedule.p_mw[kept - 1],
        coupling.lo[kept - 1],
        coupling.hi[kept - 1],
    )
    return ramps.after(*last) if ramps else None
