"""A small system over a long horizon: dynamic programming says which units run.

One continuous program then gives their exact dispatch, and the prices.
"""

import numpy as np

from nedpf.base import progress
from nedpf.bellman.plan import covered_groups, plan
from nedpf.bellman.states import Group
from nedpf.commitment.answers import answer_of
from nedpf.commitment.schedule import Schedule, for_prices, schedule_of
from nedpf.horizon.programs import variables_per_period
from nedpf.horizon.results import Results
from nedpf.horizon.whole_schedule import HELD_PRICES, conclude
from nedpf.horizon.window_sizes import is_long, sizes_for
from nedpf.model.instance import Instance
from nedpf.model.result import PROVED_GAP, relative_gap
from nedpf.model.settings import Settings

# Of the one continuous program.
_MOST_VARIABLES = 600_000
# Windows seldom prove less than this of a whole horizon.
_GAP_OF_WINDOWS = 0.01


def has_choices(instance: Instance) -> bool:
    """Of on or off, or of a store's direction where a market pays for wasting energy."""
    price = instance.profile.market_price
    if instance.stores and price is not None and (price < 0).any():
        return True
    return sizes_for(instance).choices > 0


def groups_if_small(instance: Instance) -> list[Group] | None:
    """The units that switch, or None if the instance is not for this route."""
    if len(instance) * variables_per_period(instance.case) > _MOST_VARIABLES:
        return None
    if not is_long(instance) or not has_choices(instance):
        return None
    return covered_groups(instance)


def commit_small_system(results: Results, instance: Instance, settings: Settings) -> bool:
    """False, with nothing entered, where an integer program is needed or would prove more."""
    groups = groups_if_small(instance)
    found = None if groups is None else plan(instance, groups)
    if found is None:
        return False
    progress.report("Dispatching the units that run.", 1.0)
    schedule = schedule_of(instance, found.on, {}, found.charging, found.is_past)
    if schedule is None:
        return False
    gap = relative_gap(schedule.cost, found.bound, instance.case.curves)
    if gap > _widest_gap(instance, settings):
        return False
    _enter(results, schedule, found.bound)
    if groups:
        results.note(HELD_PRICES)
    return True


def _widest_gap(instance: Instance, settings: Settings) -> float:
    sizes = sizes_for(instance)
    wanted = sizes.gap if settings.gap is None else max(settings.gap, PROVED_GAP)
    return wanted if sizes.kept == len(instance) else max(wanted, _GAP_OF_WINDOWS)


@progress.watching(None)  # A stop here would lose it all.
def _enter(results: Results, schedule: Schedule, bound: float) -> None:
    dispatched = schedule.dispatched
    periods = np.arange(len(schedule.on))
    results.enter(periods, answer_of(dispatched, schedule.on), for_prices(dispatched))
    conclude(results, dispatched.instance, schedule.on, bound)
    results.note("Solved by dynamic programming over the whole horizon, with no time limit.")
