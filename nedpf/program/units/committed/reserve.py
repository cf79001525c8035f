"""Spinning reserve, which only units that are on can hold."""

import numpy as np

from nedpf.model.instance import Instance
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear
from nedpf.program.units.committed.groups import Groups
from nedpf.program.units.committed.output import CommittedOutput
from nedpf.program.units.committed.states import States


def reserve_held(
    builder: Builder,
    instance: Instance,
    groups: Groups,
    states: States,
    output: CommittedOutput,
    p_mw: Linear,
) -> Linear:
    """By group: r ≤ reserve_max·u, and p + r ≤ capacity·u. Plain headroom needs no variable."""
    case = instance.case
    switching = instance.switching
    leader = groups.leader
    top_mw = instance.capacity_mw[:, leader]
    reserve_max = case.fleet.reserve_max[leader]
    start_mw = np.full(len(groups), np.inf)
    stop_mw = switching.stop_with_reserve_mw[leader]
    is_limited = (reserve_max > 0) | case.fleet.is_store[leader]
    if case.ramps_count_reserve:
        start_mw = switching.start_mw[leader]
        ramps = instance.binding_ramps
        is_limited |= np.isin(leader, ramps.units[np.isfinite(ramps.rise_mw).any(axis=0)])
        is_limited |= (np.minimum(start_mw, stop_mw) < top_mw).any(axis=0)
    is_limited &= reserve_max != 0
    headroom_mw = (states.on.scaled(top_mw) - p_mw).scaled(~is_limited & (reserve_max != 0))

    limited = np.flatnonzero(is_limited)
    room_mw = np.fmin(top_mw - instance.limits.lo[:, leader], reserve_max)[:, limited]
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
