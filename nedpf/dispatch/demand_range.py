"""The demands that a case can meet, and the explanation when it cannot."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InfeasibleError, InputError, NotConvergedError
from nedpf.base.words import listing, number
from nedpf.grid.ac_model import AcModel, ac_model
from nedpf.grid.power_flow import solve_flow
from nedpf.model.case import NETWORK, Case
from nedpf.model.curves import balance_margin_mw
from nedpf.model.links import link_loss_range_mw
from nedpf.model.losses import LossFormula
from nedpf.model.memory import same_at_any_demand
from nedpf.model.minimums import under_every_minimum
from nedpf.verify.tolerance import tolerance_mw


@same_at_any_demand
def demand_range(case: Case) -> tuple[float, float]:
    """The lowest and highest demand that the units can meet after losses.

    Where a network's power flow has no solution at one end, that end leaves the losses out.
    """
    p_min, p_max = case.curves.p_min, case.curves.p_max
    if case.losses == NETWORK:
        model = ac_model(case.grid(), case.fleet, one_reference=True)
        return _delivered_mw(model, p_min), _delivered_mw(model, p_max)
    _require_useful_output(case, case.losses)
    lowest = case.losses.delivered_mw(p_min)
    highest = case.losses.delivered_mw(p_max)
    if not case.line_limits:
        return lowest, highest
    shunts_mw = float(case.grid().shunt_mw.sum())
    least_mw, most_mw = link_loss_range_mw(case.grid(), float(np.maximum(p_max, -p_min).sum()))
    return lowest - shunts_mw - most_mw, highest - shunts_mw - least_mw


def stated_range(case: Case) -> tuple[float, float]:
    """`demand_range` as people are told it."""
    return _from_zero(case, *demand_range(case))


def _from_zero(case: Case, lowest: float, highest: float) -> tuple[float, float]:
    """Losses and charging stores take a range below 0, but only a load makes that a demand."""
    has_loads = ((case.curves.p_min < 0) & ~case.fleet.is_store).any()
    if has_loads or highest < 0:
        return lowest, highest
    return max(lowest, 0.0), highest


def require_in_range(case: Case, demand_mw: float) -> None:
    lowest, highest = demand_range(case)
    margin = balance_margin_mw(demand_mw)
    if not lowest - margin <= demand_mw <= highest + margin:
        raise out_of_range(case, demand_mw, lowest, highest)


def out_of_range(case: Case, demand_mw: float, lowest: float, highest: float) -> InfeasibleError:
    if demand_mw > highest:
        shortfall = demand_mw - highest
        fault = f"is {number(shortfall)} MW short with every unit at its maximum"
        remedy = "Lower the demand, or add capacity."
    else:
        shortfall = demand_mw - lowest
        fault = f"has a surplus of {number(-shortfall)} MW with every unit at its minimum"
        remedy = "Raise the demand, take a unit out of service, or turn on unit commitment."
        if too_small := under_every_minimum(case.fleet, case.curves.p_max, demand_mw):
            remedy = f"The demand is {too_small}. Raise it, or lower a minimum."
    lowest, highest = _from_zero(case, lowest, highest)
    return InfeasibleError(
        f"A demand of {number(demand_mw)} MW cannot be met: the fleet {fault}. "
        f"{'It' if case.fixed_losses_mw == 0 else 'After losses, it'} can meet "
        f"{number(lowest)} to {number(highest)} MW. {remedy}",
        shortfall,
        (lowest, highest),
    )


def in_a_hole(case: Case, demand_mw: float, below: float, above: float) -> InfeasibleError:
    fault = (
        "falls in a hole: every way to meet it puts a unit in a prohibited zone, or between off "
        "and its minimum"
    )
    if too_small := under_every_minimum(case.fleet, case.curves.p_max, demand_mw):
        fault = f"is {too_small}"
    lowest, highest = stated_range(case)
    nearest = f"demands that can be met are {number(below)} MW and {number(above)} MW"
    if below < lowest - balance_margin_mw(lowest):
        nearest = f"demand that can be met is {number(above)} MW"
    return InfeasibleError(
        f"A demand of {number(demand_mw)} MW {fault}. The nearest {nearest}.",
        demand_mw - (below if demand_mw - below <= above - demand_mw else above),
        (lowest, highest),
    )


def _require_useful_output(case: Case, losses: LossFormula) -> None:
    """Every solver relies on more output delivering more."""
    if losses.is_fixed:
        return
    curves = case.curves
    steepest = losses.b0 + 2 * np.maximum(losses.b * curves.p_min, losses.b * curves.p_max).sum(
        axis=1
    )
    useless = np.flatnonzero((steepest >= 1 - 1e-6) & case.fleet.in_service)
    if useless.size:
        raise InputError(
            "By these loss coefficients, a further MW from "
            f"{listing(case.fleet.names[i] for i in useless)} would all be lost. B must be in "
            "1/MW. If it is per unit, state the base in a first line such as 'base 100 MVA'."
        )


def _delivered_mw(model: AcModel, p_mw: Floats) -> float:
    """The demand at which a power flow on these outputs balances, by the secant method."""
    demand_mw = 0.97 * float(p_mw.sum())
    last = None
    voltage = None
    try:
        for _ in range(20):
            flow = solve_flow(model, p_mw, demand_mw, start=voltage)
            if abs(flow.imbalance_mw) <= tolerance_mw(demand_mw) / 100:
                return demand_mw
            slope = (flow.imbalance_mw - last[1]) / (demand_mw - last[0]) if last else 1.0
            last = (demand_mw, flow.imbalance_mw)
            voltage = flow.voltage
            demand_mw -= flow.imbalance_mw / max(slope, 0.1)
    except NotConvergedError:
        pass
    return float(p_mw.sum())
