"""The periods whose merit order breaks or touches a limit that ties the units together."""

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Bools, Ints
from nedpf.grid.dc_model import dc_model
from nedpf.horizon.merit_order import blocks_of
from nedpf.horizon.programs import mark_proved, solve_periods, variables_per_period
from nedpf.horizon.results import Results
from nedpf.model.instance import Instance
from nedpf.model.loads import places_its_load
from nedpf.model.result import BEST_FOUND, UNSOLVED
from nedpf.program.continuous import NO_SOLUTION
from nedpf.program.limits.limit import Cause
from nedpf.verify.answer import Answer
from nedpf.verify.audit import audit
from nedpf.verify.reserve import needed_part_mw

# A limit with less room than this can set a price, even where it changes no output.
TOUCHING_MW = 1e-4
# Small programs are solved many at a time, up to this many variables.
_BATCH = 4_000


def keep_limits(results: Results) -> None:
    if results.case.dispatches_links:
        # The merit order knows nothing of the DC lines' losses, so its failures do not stand.
        results.causes.clear()
    # Nothing is an answer until it is known to keep the limits.
    status = results.status.copy()
    results.status[results.served] = UNSOLVED
    is_limited = _is_limited(results) | (status == UNSOLVED)
    results.status[~is_limited] = status[~is_limited]
    for prices in results.limit_prices.values():
        prices[~is_limited] = 0.0
    if results.bus_price is not None:
        connected = results.case.grid().connected
        results.bus_price[:, connected] = results.price[:, None]
    periods = np.flatnonzero(is_limited)
    size = max(_BATCH // variables_per_period(results.case), 1)
    for first in range(0, len(periods), size):
        progress.report(f"Period {first + 1:,} of {len(periods):,}.", first / len(periods))
        _solve(results, periods[first : first + size])


def _is_limited(results: Results) -> Bools:
    case = results.case
    profile = results.profile
    limited = results.served
    values_per_period = len(case.fleet)
    if case.line_limits:
        network = case.grid()
        values_per_period += len(network.branches)
        island_count = len(dc_model(network).anchors) - np.count_nonzero(~network.connected)
        has_load = network.load_mw or places_its_load(network, profile)
        if island_count > 1 or not has_load or case.dispatches_links:
            return limited
    plain = Instance(case.strict, profile)
    if (case.line_limits and profile.market_price is not None) or not plain.reserves.is_headroom:
        return limited
    for block in blocks_of(len(profile), values_per_period):
        answer = Answer(plain.part(block), results.p_mw[block])
        if results.held_mw is not None:
            results.held_mw[block] = needed_part_mw(answer)
        excess_mw = audit(answer).excess_mw
        others = [mw for rule, mw in excess_mw.items() if rule not in ("limits", "balance")]
        is_near = np.max(others, axis=0) > -TOUCHING_MW
        if results.unserved_mw is not None and case.line_limits:
            # The merit order has not said at which bus load is lost.
            is_near |= results.unserved_mw[block].any(axis=1)
        limited[block] &= is_near
    return limited


def _solve(results: Results, periods: Ints) -> None:
    is_solved = solve_periods(results, periods)
    if is_solved:
        mark_proved(results, periods, np.arange(len(periods)))
    if len(periods) > 1:
        # The solver's tolerance is on the sum, which can leave a cheap period unproved.
        again = results.status[periods] == BEST_FOUND if is_solved else results.served[periods]
        for t in periods[again]:
            _solve(results, np.array([t]))
    elif not is_solved:
        results.fail(int(periods[0]), Cause(NO_SOLUTION, None), status=UNSOLVED)
