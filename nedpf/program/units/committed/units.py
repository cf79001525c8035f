"""The integer program of a timeline."""

from collections.abc import Sequence

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Bools, Floats, Records
from nedpf.commitment.groups import Groups
from nedpf.commitment.output import CommittedOutput, add_ramps
from nedpf.commitment.reserve import add_capacity, reserve_held
from nedpf.commitment.start_costs import add_start_savings
from nedpf.commitment.states import States
from nedpf.exact.envelope import envelopes
from nedpf.grid.line_outages import NO_PAIRS
from nedpf.model.timeline import Timeline
from nedpf.program.blocks.balance import Balance
from nedpf.program.blocks.block import Block
from nedpf.program.blocks.lines import Lines
from nedpf.program.blocks.outages import Outages
from nedpf.program.blocks.reserve import Requirement
from nedpf.program.blocks.storage import Storage
from nedpf.program.builder import Builder
from nedpf.program.scope import Scope

_SETTING_UP = "Setting up the program."


class CommitmentProblem:
    """Its cost is the sum of the periods' in $/h. `known_mw` is as in `CommittedOutput`.

    An `elastic` one has no rows that merely follow from others, since they could not be eased.
    """

    def __init__(
        self,
        timeline: Timeline,
        groups: Groups,
        served: Bools,
        known_mw: Sequence[Floats] = (),
        *,
        elastic: bool = False,
        outage_pairs: Records = NO_PAIRS,
    ) -> None:
        case = timeline.case
        scope = Scope(case, timeline.profile, served, outage_pairs=outage_pairs)
        builder = Builder(len(timeline))
        least_cost = envelopes(case.discharge_curves).spans["cost"][groups.leader]
        self.states = States(builder, timeline, groups, np.where(served[:, None], least_cost, 0.0))
        add_start_savings(builder, timeline, groups, self.states)
        progress.report(_SETTING_UP, 0.0)
        output = CommittedOutput(builder, timeline, groups, self.states, served, known_mw)
        progress.report(_SETTING_UP, 0.0)
        # A group's whole output stands in its leader's place.
        p_mw = output.p_mw.summed_into(groups.leader, len(case.fleet))

        self.blocks: list[Block] = []
        self.charging = None
        storage = None
        if timeline.stores:
            storage = Storage(builder, scope, timeline.stores, p_mw)
            self.charging = storage.choose_directions(builder)
            self.blocks.append(storage)
            p_mw = storage.p_mw
        balance = Balance(builder, scope, p_mw)
        self.blocks.insert(0, balance)
        if balance.flow_mw:
            self.blocks.append(Lines(builder, scope, balance.flow_mw))
        self._outages = None
        if balance.flow_mw and case.secure:
            self._outages = Outages(builder, scope, balance.flow_mw, elastic)
            self.blocks.append(self._outages)

        by_group_mw = p_mw.take(groups.leader)
        reserve_mw = None
        if case.has_reserve:
            reserve_mw = reserve_held(builder, timeline, groups, self.states, output, by_group_mw)
            self.blocks.append(Requirement(builder, scope, reserve_mw))
            if storage:
                stores = groups.of_unit[timeline.stores.units]
                storage.limit_reserve(builder, reserve_mw.take(stores))
        if not elastic:
            add_capacity(builder, timeline, groups, self.states, served)
        counted_mw = reserve_mw if case.ramps_count_reserve else None
        add_ramps(builder, timeline, groups, self.states, by_group_mw, counted_mw)
        self.program = builder.build(np.zeros(len(timeline)))

    def overloaded(self, x: Floats | None) -> Records:
        """The outage pairs that the program lacks, and that its solution `x` breaks."""
        return self._outages.overloaded(x) if self._outages and x is not None else NO_PAIRS
