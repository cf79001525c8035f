"""The blocks that a case needs, put together as one program."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.program.blocks.balance import Balance
from nedpf.program.blocks.block import Block
from nedpf.program.blocks.lines import Lines
from nedpf.program.blocks.outages import Outages
from nedpf.program.blocks.output import Output
from nedpf.program.blocks.ramps import Ramping
from nedpf.program.blocks.reserve import Requirement, reserve_held
from nedpf.program.blocks.storage import Storage
from nedpf.program.builder import Builder
from nedpf.program.scope import Scope


class Problem:
    """An `elastic` one is for a diagnosis."""

    def __init__(self, scope: Scope, *, elastic: bool = False) -> None:
        self.scope = scope
        builder = Builder(len(scope.profile))
        output = Output(builder, scope)
        p_mw = output.p_mw
        self.storage = None
        if scope.stores:
            self.storage = Storage(builder, scope, scope.stores, p_mw)
            p_mw = self.storage.p_mw
        self.balance = Balance(builder, scope, p_mw)
        self.blocks: list[Block] = [self.balance]
        self.lines = None
        if self.balance.flow_mw:
            self.lines = Lines(builder, scope, self.balance.flow_mw)
            self.blocks.append(self.lines)
        self.outages = None
        if self.balance.flow_mw and scope.case.secure:
            self.outages = Outages(builder, scope, self.balance.flow_mw, elastic)
            self.blocks.append(self.outages)
        reserve_mw = None
        if scope.case.has_reserve:
            reserve_mw = reserve_held(builder, scope, p_mw)
            self.blocks.append(Requirement(builder, scope, reserve_mw))
            if self.storage and scope.stores:
                self.storage.limit_reserve(builder, reserve_mw.take(scope.stores.units))
        if scope.ramps:
            is_counted = scope.on is not None and scope.case.ramps_count_reserve
            self.blocks.append(
                Ramping(builder, scope.ramps, p_mw, reserve_mw if is_counted else None)
            )
        self.program = builder.build(output.fixed_cost)
        self._p_mw = p_mw

    def p_mw(self, x: Floats) -> Floats:
        limits = self.scope.limits
        return np.asarray(np.clip(self._p_mw.value(x), limits.lo, limits.hi))
