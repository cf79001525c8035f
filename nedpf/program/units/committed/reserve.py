"""Spinning reserve, which only units that are on can hold."""

import numpy as np

from nedpf.base.arrays import Bools
from nedpf.commitment.groups import Groups
from nedpf.commitment.output import CommittedOutput
from nedpf.commitment.states import States
from nedpf.model.timeline import Timeline
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear


def reserve_held(
    builder: Builder,
    timeline: Timeline,
    groups: Groups,
    states: States,
    output: CommittedOutput,
    p_mw: Linear,
) -> Linear:
    """Each group's reserve. Where that is simply its headroom, it needs no variable."""
    case = timeline.case
    switching = timeline.switching
    leader = groups.leader
    top_mw = timeline.profile.reserve(case)[0][:, leader]
    reserve_max = case.fleet.reserve_max[leader]
    start_mw = np.full(len(groups), np.inf)
    stop_mw = switching.stop_with_reserve_mw[leader]
    is_limited = (reserve_max > 0) | case.fleet.is_store[leader]
    if case.ramps_count_reserve:
        start_mw = switching.start_mw[leader]
        is_limited |= np.isfinite(groups.rise_mw[:, leader]).any(axis=0)
        is_limited |= (np.minimum(start_mw, stop_mw) < top_mw).any(axis=0)
    is_limited &= reserve_max != 0
    headroom_mw = (states.on.scaled(top_mw) - p_mw).scaled(~is_limited & (reserve_max != 0))

    limited = np.flatnonzero(is_limited)
    room_mw = np.fmin(top_mw - timeline.limits.lo[:, leader], reserve_max)[:, limited]
    held_mw = builder.variables(len(limited), lo=0.0, hi=room_mw * groups.size[limited])
    builder.rows(
        "reserve max",
        held_mw - states.on.take(limited).scaled(room_mw),
        ceiling=np.where(reserve_max[limited] > 0, 0.0, np.inf),
    )
    output.keep_under(
        "headroom",
        p_mw.take(limited) + held_mw,
        limited,
        top_mw[:, limited],
        at_start_mw=start_mw[limited],
        at_stop_mw=stop_mw[limited],
    )
    return headroom_mw + held_mw.summed_into(limited, len(groups))


def add_capacity(
    builder: Builder, timeline: Timeline, groups: Groups, states: States, served: Bools
) -> None:
    """The units that are on can cover demand and reserve. HiGHS draws strong cuts from this row."""
    case = timeline.case
    if case.line_limits:
        return
    top_mw, required_mw = timeline.profile.reserve(case)
    needed_mw = timeline.profile.demand_mw + (case.fixed_losses_mw or 0.0) + required_mw
    capacity_mw = states.on.scaled(top_mw[:, groups.leader]).total()
    builder.rows("capacity", capacity_mw, floor=np.where(served, needed_mw, -np.inf)[:, None])
