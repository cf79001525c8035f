"""The AC power flow at given outputs. Reactive limits are reported, not enforced."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Complexes, Floats
from nedpf.base.errors import InputError, NotConvergedError
from nedpf.base.words import count, listing, number
from nedpf.grid.ac_model import AcModel, ac_model
from nedpf.grid.converters import converters_of
from nedpf.grid.first_voltages import first_voltages
from nedpf.grid.gauss_seidel import gauss_seidel
from nedpf.grid.newton import Equations, newton
from nedpf.model.case import Case
from nedpf.model.links import link_injection_mw
from nedpf.model.result import PowerFlow

FLOW_METHODS = ("newton", "gauss-seidel")


def power_flow(case: Case, method: str = "newton") -> PowerFlow:
    """The power flow at the case's starting outputs, scaled with its demand.

    Raises InputError for a faulty network, and InfeasibleError if the flow does not converge.
    """
    network = case.grid()
    fleet = case.fleet
    demand_mw = network.load_mw if case.demand_mw is None else case.demand_mw
    if case.period is not None:
        demand_mw = network.load_mw  # The starting outputs are not those of a period.
    blank = np.isnan(fleet.p_start) & fleet.in_service
    p_mw = np.where(blank, fleet.curves.p_min, np.nan_to_num(fleet.p_start))
    model = ac_model(network, fleet)
    if blank.any():
        names = listing(fleet.names[i] for i in np.flatnonzero(blank))
        model = replace(model, notes=(*model.notes, f"With no p_start, {names} start at minimum."))
    scale = network.load_share(demand_mw).max()
    return solve_flow(model, p_mw * scale, demand_mw, method)


def solve_flow(
    model: AcModel,
    p_mw: Floats,
    demand_mw: float,
    method: str = "newton",
    start: Complexes | None = None,
) -> PowerFlow:
    if method not in FLOW_METHODS:
        raise InputError(f"The power-flow method is {method!r}; use {' or '.join(FLOW_METHODS)}.")
    network = model.network
    buses = network.buses
    base_mva = network.base_mva
    running = np.flatnonzero(model.fleet.in_service)
    p_mw = np.where(model.fleet.in_service, p_mw, 0.0)
    load = _load(model, demand_mw)
    scheduled = scheduled_pu(model, p_mw, demand_mw)
    equations = Equations(model)
    starts = first_voltages(model, equations, scheduled) if start is None else [start]
    tolerance = tolerance_pu(model)
    if method == "newton":
        for first in starts:
            voltage, worst = newton(equations, first, scheduled, tolerance)
            if worst[-1] <= tolerance:
                break
    else:
        voltage, worst = gauss_seidel(model, starts[0], scheduled, tolerance)
    if not worst[-1] <= tolerance:
        mismatch = equations.mismatch(voltage, scheduled)
        raise _failure(model, equations, mismatch, method, len(worst) - 1)

    generation = equations.injection(voltage) * base_mva + load - _from_links_mw(model)
    imbalance_mw = (equations.injection(voltage) - scheduled).real[model.references] * base_mva
    # The first running unit at each reference bus takes up its imbalance.
    rows, first_at_bus = np.unique(model.unit_rows[running], return_index=True)
    slack_units = running[first_at_bus[np.searchsorted(rows, model.references)]]
    p_mw[slack_units] += imbalance_mw
    into_from, into_to = branch_flows(model, voltage)
    holds_voltage = np.zeros(len(buses), bool)
    holds_voltage[model.references] = True
    holds_voltage[model.pv] = True
    return PowerFlow(
        network=network,
        method=method,
        voltage=voltage,
        generation=generation,
        load=load,
        into_from=into_from,
        into_to=into_to,
        p_mw=p_mw,
        imbalance_mw=float(imbalance_mw.sum()),
        mismatch_mw=np.array(worst) * base_mva,
        holds_voltage=holds_voltage,
        notes=model.notes,
        fleet=model.fleet,
    )


def branch_flows(model: AcModel, voltage: Complexes) -> tuple[Complexes, Complexes]:
    """The MVA into each branch at its from end, and at its to end."""
    network = model.network
    from_rows, to_rows = network.ends
    at_from = voltage[from_rows]
    at_to = voltage[to_rows]
    y = model.two_ports
    into_from = at_from * (y.from_from * at_from + y.from_to * at_to).conj()
    into_to = at_to * (y.to_from * at_from + y.to_to * at_to).conj()
    return into_from * network.base_mva, into_to * network.base_mva


def scheduled_pu(model: AcModel, p_mw: Floats, demand_mw: float) -> Complexes:
    """The power that each bus is to inject."""
    buses = model.network.buses
    running = model.fleet.in_service
    has_unit = np.bincount(model.unit_rows[running], minlength=len(buses)) > 0
    planned_mw = np.bincount(model.unit_rows[running], p_mw[running], len(buses))
    planned = planned_mw + 1j * np.where(has_unit, buses["q_gen_mvar"], 0.0)
    planned += _from_links_mw(model) + 1j * converters_of(model.network).fixed_mvar
    return np.asarray((planned - _load(model, demand_mw)) / model.network.base_mva)


def tolerance_pu(model: AcModel) -> float:
    # Rounding alone leaves a mismatch in proportion to the largest admittance.
    return max(1e-10, 1e-14 * float(np.abs(model.y_bus.data).max()))


def _from_links_mw(model: AcModel) -> Floats:
    return link_injection_mw(model.network, model.network.live_links["p_mw"])


def _load(model: AcModel, demand_mw: float) -> Complexes:
    buses = model.network.buses
    return np.asarray((buses["p_mw"] + 1j * buses["q_mvar"]) * model.network.load_share(demand_mw))


def _failure(
    model: AcModel, equations: Equations, mismatch: Floats, method: str, iterations: int
) -> NotConvergedError:
    worst = int(np.abs(mismatch).argmax())
    row = np.concatenate([equations.p_buses, equations.q_buses])[worst]
    bus = int(model.network.buses["bus"][row])
    size = abs(float(mismatch[worst])) * model.network.base_mva
    unit = "MW" if worst < len(equations.p_buses) else "MVAr"
    if method == "newton":
        advice = "The load may be more than the network can carry at these voltage set-points."
    else:
        advice = "Newton-Raphson converges on more networks."
    return NotConvergedError(
        f"The power flow did not converge in {count(iterations, 'iteration')}. The worst mismatch "
        f"is {number(size)} {unit}, at bus {bus}. {advice}",
        iterations,
        bus,
        size,
    )
