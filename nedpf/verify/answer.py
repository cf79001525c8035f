"""An answer as the checks see it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nedpf.base.arrays import Bools, Complexes, Floats
from nedpf.base.errors import NotConvergedError
from nedpf.grid.ac_model import ac_model
from nedpf.grid.dc_model import dc_model
from nedpf.grid.power_flow import solve_flow
from nedpf.grid.shared_slack import shared_flow
from nedpf.model.case import Case
from nedpf.model.instance import Instance
from nedpf.model.links import link_injection_mw
from nedpf.model.profile import OutputLimits, Profile
from nedpf.model.result import PowerFlow
from nedpf.model.stores import Levels


@dataclass(frozen=True, eq=False)
class Answer:
    """Outputs indexed [period, unit]. `voltage` is where a power flow starts from.

    In an AC optimal power flow it is part of the answer, with each unit's `q_mvar`. Where units
    switch, `on` says which run. `link_mw` is by period and DC line, where those were dispatched.
    `unserved_mw` is by period and bus: load that is shed or bought (+), or a surplus (−).
    `held_mw` is by period, reserve product and unit, where the outputs do not tell it.
    """

    instance: Instance
    p_mw: Floats
    on: Bools | None = None
    link_mw: Floats | None = None
    voltage: Complexes | None = None
    q_mvar: Floats | None = None
    unserved_mw: Floats | None = None
    held_mw: Floats | None = None

    @classmethod
    def of_one_period(
        cls,
        case: Case,
        demand_mw: float,
        p_mw: Floats,
        voltage: Complexes | None = None,
        link_mw: Floats | None = None,
    ) -> "Answer":
        by_period = None if link_mw is None else link_mw[None]
        return cls(Instance.of_one_period(case, demand_mw), p_mw[None], None, by_period, voltage)

    @property
    def case(self) -> Case:
        return self.instance.case

    @property
    def profile(self) -> Profile:
        return self.instance.profile

    @cached_property
    def limits(self) -> OutputLimits:
        return self.instance.limits_when(self.on)

    @property
    def may_be_off(self) -> bool:
        """Whether a unit can be off without its curve having an output for that."""
        return self.on is not None or self.profile.capped.size > 0

    @cached_property
    def earlier_mw(self) -> Floats:
        """The outputs one period earlier, NaN where they are not known."""
        return np.vstack([self.instance.before.p_mw, self.p_mw[:-1]])

    @cached_property
    def levels(self) -> Levels:
        return self.instance.stores.levels(self.p_mw, self.profile)

    @cached_property
    def link_flow_mw(self) -> Floats:
        """The flows on DC lines as dispatched, or else as scheduled."""
        if self.link_mw is not None:
            return self.link_mw
        return np.tile(self.case.grid().live_links["p_mw"], (len(self.p_mw), 1))

    @cached_property
    def injection_mw(self) -> Floats:
        """Output and DC lines less load, by bus. Fixed losses are spread like the load."""
        network = self.case.grid()
        buses = network.rows_of(self.case.fleet)
        output_mw = np.array([np.bincount(buses, p, len(network.buses)) for p in self.p_mw])
        injection_mw = output_mw - self.instance.load_on_the_network_mw
        if self.unserved_mw is not None:
            injection_mw += self.unserved_mw
        if len(network.live_links):
            injection_mw += np.array([link_injection_mw(network, mw) for mw in self.link_flow_mw])
        return np.asarray(injection_mw)

    @cached_property
    def power_flows(self) -> list[PowerFlow]:
        """One for each period. Units share an imbalance too large for the reference bus."""
        model = ac_model(self.case.grid(), self.case.fleet, one_reference=True)
        flows = []
        for p_mw, demand_mw in zip(self.p_mw, self.profile.demand_mw, strict=True):
            try:
                flows.append(solve_flow(model, p_mw, demand_mw, start=self.voltage))
            except NotConvergedError:
                flows.append(shared_flow(self.case, model, p_mw, demand_mw))
        return flows

    @cached_property
    def flow_mw(self) -> Floats:
        return dc_model(self.case.grid()).flows_mw(self.injection_mw)
