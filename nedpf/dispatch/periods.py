"""Dispatching many periods: all at once where the fleet is convex, by windows, or one by one."""

from dataclasses import replace

import numpy as np

from nedpf.dispatch.feasible import demand_range
from nedpf.dispatch.ledger import Ledger
from nedpf.dispatch.ramps import Ramps
from nedpf.dispatch.routes import dispatch
from nedpf.dispatch.support import require_supported
from nedpf.dispatch.verify import audit, relative_gap, tolerance_mw
from nedpf.dispatch.windows import solve_by_windows
from nedpf.exact.envelope import Envelopes, envelopes
from nedpf.exact.many_demands import clear_many
from nedpf.model import progress
from nedpf.model.arrays import Ints
from nedpf.model.case import NETWORK, Case
from nedpf.model.errors import InfeasibleError, InputError
from nedpf.model.profile import Profile, ProfileResult, require_small_enough
from nedpf.model.result import OPTIMAL, PROVED_GAP, QUADRATIC_PROGRAM
from nedpf.model.settings import Settings
from nedpf.model.words import number

# Outputs checked at a time, which keeps the check in the processor's cache.
_BLOCK = 100_000


def dispatch_periods(
    case: Case, profile: Profile, settings: Settings, ramps: Ramps | None = None
) -> ProfileResult:
    """Every period by the exact method. Without `ramps` the periods are independent."""
    require_small_enough(len(profile), len(case.fleet))
    hulls, ledger = envelopes(case.curves), Ledger(case, profile)
    require_supported(case, hulls, "exact", ramps=ramps is not None)
    if ramps or case.is_coupled:
        solve_by_windows(ledger, hulls, ramps)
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


def _all_at_once(ledger: Ledger, hulls: Envelopes, losses_mw: float) -> Ints:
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


def _one_by_one(ledger: Ledger, periods: Ints, settings: Settings) -> None:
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
