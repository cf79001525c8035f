"""Spinning reserve: each unit holds some of its headroom, and together they hold enough."""

import numpy as np

from nedpf.base import errors
from nedpf.base.arrays import Floats
from nedpf.base.words import number
from nedpf.program.blocks.block import Block, Cause, Penalty
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear
from nedpf.program.scope import Scope

RESERVE = "reserve"
HEADROOM = "headroom"


def reserve_held(builder: Builder, scope: Scope, p_mw: Linear) -> Linear:
    """Each unit's reserve, within its headroom and its own cap."""
    reserve_max = scope.case.fleet.reserve_max
    top_mw, required_mw = scope.profile.reserve(scope.case)
    top_mw = np.where(scope.limits.off, 0.0, np.minimum(top_mw, scope.with_reserve_mw))
    room_mw = np.maximum(top_mw - scope.limits.lo, 0.0)
    holders = np.flatnonzero((room_mw > 0).any(axis=0) & (reserve_max != 0))
    applies = (scope.served & (required_mw > 0))[:, None]
    most_mw = np.where(applies, np.fmin(room_mw, reserve_max)[:, holders], 0.0)
    held_mw = builder.variables(len(holders), lo=0.0, hi=most_mw)
    builder.rows(
        HEADROOM,
        p_mw.take(holders) + held_mw,
        ceiling=np.where(applies, top_mw[:, holders], np.inf),
    )
    return held_mw.summed_into(holders, len(reserve_max))


class Requirement(Block):
    def __init__(self, builder: Builder, scope: Scope, held_mw: Linear) -> None:
        self._required_mw = scope.profile.reserve(scope.case)[1]
        applies = scope.served & (self._required_mw > 0)
        floor = np.where(applies, self._required_mw, -np.inf)
        builder.rows(RESERVE, held_mw.total(), floor=floor[:, None])

    def penalties(self) -> dict[str, Penalty]:
        # The reserve gives way before the lines and the load.
        return {RESERVE: Penalty(0.0, 0.1)}

    def cause(self, period: int, excess_mw: dict[str, Floats]) -> Cause | None:
        short_mw = -float(excess_mw[RESERVE][0])
        if not short_mw:
            return None
        required_mw = self._required_mw[period]
        most_mw = round(max(required_mw - short_mw, 0), 6)
        return Cause(
            f"The reserve is short by {number(short_mw)} MW: the fleet can hold at most "
            f"{number(most_mw)} of the {number(required_mw)} MW required. "
            "Lower the requirement or the demand, or raise reserve_max.",
            short_mw,
            errors.RESERVE,
        )
