"""Whether a unit at 0 MW is off, or idles to hold reserve or to save a start."""

import time
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.dispatch.combinations import fits_a_program
from nedpf.dispatch.options import fixed_losses
from nedpf.model.case import Case
from nedpf.model.curves import NEAR_MW
from nedpf.model.instance import Instance
from nedpf.model.profile import Profile
from nedpf.model.schema.fields import SWITCHING_NUMBERS
from nedpf.program.assemble import assemble, each_alone
from nedpf.program.highs_run import HighsRun
from nedpf.program.limits.ramps import Ramping
from nedpf.program.units.committed.units import Committed

# For outputs that no states suit: what a MW away from them costs, in the fleet's typical price.
_MOVE_WEIGHT = 1e4


def best_states(
    case: Case,
    profile: Profile,
    p_mw: Floats,
    rounding_mw: float,
    *,
    is_linked: bool,
    time_limit_s: float,
    stated: Floats | None = None,
) -> Bools:
    """Indexed [period, unit]. `stated` is 1 or 0 where the schedule itself says, and else NaN."""
    running = Instance(case.running, profile)
    if not case.allow_off:
        return running.available
    on = running.available & ((np.abs(p_mw) > NEAR_MW) | ~case.fleet.may_stop)
    is_open = running.available & ~on
    if stated is not None:
        on |= is_open & (stated == 1)
        is_open &= np.isnan(stated)
    idle_mw = np.zeros(len(case.fleet))
    is_open &= (running.case.curves.outside_mw(idle_mw) == 0) & (running.limits.lo <= 0)
    if not is_open.any():
        return on
    idles = _idle_cost(running) <= 0
    is_tied = is_linked and (case.fleet.has_switching_rules or case.fleet.has_ramps)
    if (is_tied or case.has_reserve) and fits_a_program(case):
        instance = _without_a_balance(case if is_linked else _untied(case), profile)
        instance = instance if is_linked else Ramping.without(instance)
        found = _cheapest(instance, p_mw, rounding_mw, is_open, time.monotonic() + time_limit_s)
        idles = idles if found is None else found
    return np.asarray(on | (is_open & idles))


def _idle_cost(instance: Instance) -> Floats:
    """In $/h, indexed [period, unit]."""
    units = len(instance.case.fleet)
    cost = np.tile(instance.case.curves.cost(np.zeros(units)), (len(instance), 1))
    changes = instance.cost_changes
    cost[:, changes.units] += changes.added_cost(np.zeros((1, len(changes.units))))
    return cost


def _untied(case: Case) -> Case:
    """With nothing that reaches into the next period but its ramps, which reserve needs too."""
    fleet = case.fleet
    fields = (*SWITCHING_NUMBERS, "p_prev", "energy_mwh")
    blanks: dict[str, Any] = dict.fromkeys(fields, np.full(len(fleet), np.nan))
    return replace(case, fleet=replace(fleet, must_run=fleet.must_run | fleet.charges, **blanks))


def _without_a_balance(case: Case, profile: Profile) -> Instance:
    """The states bear on neither the balance nor the lines, so a free market stands for both."""
    case = replace(case, line_limits=False, secure=False, losses=fixed_losses(0.0))
    return Instance.scheduled(case, replace(profile, market_price=np.zeros(len(profile))))


def _cheapest(
    instance: Instance, p_mw: Floats, rounding_mw: float, is_open: Bools, deadline: float
) -> Bools | None:
    """Of the states that suit these outputs or, failing that, those nearest to them."""
    groups = each_alone(instance)
    if not (is_open & groups.decides).any():
        return None
    move_price = _MOVE_WEIGHT * max(instance.case.curves.typical_price, 1.0)
    margin_mw = rounding_mw + NEAR_MW
    for most_move_mw in (0.0, np.inf):
        assembly = assemble(instance, partial(Committed, groups=groups))
        builder = assembly.builder
        move_mw = builder.variables(p_mw.shape[1], 0.0, most_move_mw, slope=move_price)
        builder.rows("not above", assembly.p_mw - move_mw, ceiling=p_mw + margin_mw)
        builder.rows("not below", assembly.p_mw + move_mw, floor=p_mw - margin_mw)
        run = HighsRun(assembly.program, deadline, mip_rel_gap=0.0)
        run.wait_saying("Finding which units at 0 MW are on.")
        if run.x is not None:
            assert isinstance(assembly.units, Committed)
            return assembly.units.states.on.value(run.x)[:, groups.of_unit] > 0.5
    return None
