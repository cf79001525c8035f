"""A dispatch and the AC power flow, side by side."""

from dataclasses import dataclass, replace

from nedpf.dispatch.options import fixed_losses
from nedpf.dispatch.routes import dispatch
from nedpf.grid.ac_model import ac_model
from nedpf.grid.power_flow import power_flow, solve_flow
from nedpf.grid.shared_slack import shared_flow
from nedpf.model.case import NETWORK, Case
from nedpf.model.links import with_link_flows
from nedpf.model.loads import with_loads
from nedpf.model.result import PowerFlow, Result
from nedpf.model.settings import Settings


def from_load_flow(case: Case) -> Case:
    """The paper's procedure: fixed losses and starting outputs from a load flow."""
    method = "gauss-seidel" if len(case.grid().buses) <= 60 else "newton"
    flow = power_flow(replace(case, period=None), method)
    fleet = replace(case.fleet, p_start=flow.p_mw)
    # Under line limits the DC model counts the shunts and the DC lines itself.
    losses_mw = flow.losses_mw if case.line_limits else flow.total_losses_mw
    return replace(case, fleet=fleet, losses=fixed_losses(losses_mw), ac=False)


def flow_of(result: Result, method: str = "newton") -> PowerFlow:
    """The power flow on a dispatch. The units share any error in its losses."""
    if result.ac and result.flow:
        return result.flow
    network = with_link_flows(result.case.grid(), result.link_mw)
    served_mw = result.demand_mw
    if result.unserved_mw is not None and result.unserved_mw.any():
        served_mw -= float(result.unserved_mw.sum())
        if result.case.line_limits:
            load_mw = network.buses["p_mw"] * network.load_share(result.demand_mw)
            network = with_loads(network, load_mw - result.unserved_mw)
    model = ac_model(network, result.case.fleet, one_reference=True)
    return shared_flow(result.case, model, result.p_mw, served_mw, method)


def without_network(case: Case) -> Result:
    return dispatch(replace(case, network=None), Settings("exact"))


@dataclass(frozen=True, eq=False)
class LossSaving:
    """Two dispatches through the same power flow. `overrun_mw` is past the slack's own limits."""

    assumed_losses_mw: float
    fixed_cost: float
    fixed_losses_mw: float
    overrun_mw: float
    aware: Result

    @property
    def saving(self) -> float:
        return self.fixed_cost - self.aware.cost


def loss_saving(case: Case) -> LossSaving:
    """What a dispatch that knows the losses saves over one that holds them fixed."""
    case = replace(case.strict, ac=False, line_limits=False, secure=False, reserve_mw=0.0)
    exact = Settings("exact")
    aware = dispatch(replace(case, losses=NETWORK), exact)
    assumed_mw = case.fixed_losses_mw or max(aware.losses_mw, 0.0)
    fixed = dispatch(replace(case, losses=fixed_losses(assumed_mw)), exact)
    model = ac_model(case.grid(), case.fleet, one_reference=True)
    flow = solve_flow(model, fixed.p_mw, fixed.demand_mw)
    return LossSaving(
        assumed_losses_mw=assumed_mw,
        fixed_cost=float(case.curves.cost(flow.p_mw).sum()),
        fixed_losses_mw=flow.total_losses_mw,
        overrun_mw=float(case.curves.outside_mw(flow.p_mw).max()),
        aware=aware,
    )
