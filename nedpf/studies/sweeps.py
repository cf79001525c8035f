"""One case at many demands, or with each unit lost in turn."""

from dataclasses import dataclass

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats, Ints
from nedpf.base.errors import GRAVEST_FIRST, LOAD, RESERVE, InputError
from nedpf.dispatch.demand_range import stated_range
from nedpf.dispatch.period import in_its_period
from nedpf.dispatch.routes import demand_of, dispatch
from nedpf.horizon.routes import dispatch_periods
from nedpf.model.case import Case
from nedpf.model.profile import Profile
from nedpf.model.profile_result import ProfileResult
from nedpf.model.settings import Settings


def _exact(time_limit_s: float) -> Settings:
    return Settings("exact", time_limit_s=time_limit_s)


def sweep_demand(
    case: Case, points: int = 101, *, time_limit_s: float = Settings.time_limit_s
) -> ProfileResult:
    """The dispatch at evenly spaced demands over the feasible range, one "period" for each."""
    if not 2 <= points <= 10_000:
        raise InputError(f"A sweep takes 2 to 10,000 points, not {points}.")
    case = in_its_period(case)
    lowest_mw, highest_mw = stated_range(case)
    demands = Profile(np.linspace(lowest_mw, highest_mw, points))
    return dispatch_periods(case, demands, _exact(time_limit_s))


@dataclass(frozen=True, eq=False)
class Outages:
    """The units in service: first those whose loss cannot be covered, then by added cost.

    `added_cost` and `price` are NaN where there is no dispatch. `short_of` says what
    `shortfall_mw` is of: the load, or only the reserve or the lines' capacity.
    """

    units: Ints
    lost_mw: Floats
    added_cost: Floats
    price: Floats
    shortfall_mw: Floats
    status: tuple[str, ...]
    causes: tuple[str, ...]
    short_of: tuple[str, ...]

    def short_mw(self, of: str) -> Floats:
        """NaN where something else, or nothing, is short."""
        return np.where(np.array(self.short_of) == of, self.shortfall_mw, np.nan)


def screen_outages(case: Case, *, time_limit_s: float = Settings.time_limit_s) -> Outages:
    """Lose each unit in turn."""
    settings = _exact(time_limit_s)
    case = in_its_period(case)
    base = dispatch(case, settings)
    units = np.flatnonzero(case.fleet.in_service)
    if not units.size:
        raise InputError("No unit is in service, so none can be lost.")
    added_costs = []
    prices = []
    shortfalls_mw = []
    status: list[str] = []
    causes: list[str] = []
    short_of: list[str] = []
    for group in np.array_split(units, 1 + len(units) // 64):
        # A period for each unit of the group, in which that unit alone is capped out of service.
        caps_mw = np.where(np.eye(len(group), dtype=bool), -np.inf, np.inf)
        lost = Profile(np.full(len(group), demand_of(case)), 1.0, group.copy(), caps_mw)
        done = len(status)
        with progress.step(f"Outage {done + 1:,} of {len(units):,}.", done / len(units)):
            run = dispatch_periods(case, lost, settings)
        added_costs.append(run.cost - base.cost)
        prices.append(run.price)
        # With a price, an outage that leaves something short has a cost too.
        priced_mw = np.where(run.shed_mw > 0, run.shed_mw, run.reserve_short_mw)
        priced_kind = np.select([run.shed_mw > 0, priced_mw > 0], [LOAD, RESERVE], "").tolist()
        shortfalls_mw.append(run.shortfall_mw + priced_mw)
        status += run.status
        causes += [run.causes.get(k, "") for k in range(len(group))]
        short_of += [run.short_of.get(k, priced_kind[k]) for k in range(len(group))]

    added_cost = np.concatenate(added_costs)
    shortfall_mw = np.concatenate(shortfalls_mw)
    dearest_first = -np.nan_to_num(added_cost, nan=np.inf)
    shortest_first = -np.abs(np.nan_to_num(shortfall_mw))
    gravest_first = np.array([(*GRAVEST_FIRST, "").index(kind) for kind in short_of])
    order = np.lexsort((dearest_first, shortest_first, gravest_first))
    return Outages(
        units=units[order],
        lost_mw=base.p_mw[units[order]],
        added_cost=added_cost[order],
        price=np.concatenate(prices)[order],
        shortfall_mw=shortfall_mw[order],
        status=tuple(status[k] for k in order),
        causes=tuple(causes[k] for k in order),
        short_of=tuple(short_of[k] for k in order),
    )
