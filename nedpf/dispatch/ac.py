"""AC optimal power flow: a local optimum by an interior-point method, and a bound beneath it."""

from dataclasses import replace

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Complexes, Floats
from nedpf.base.errors import InputError, Problem
from nedpf.base.words import number
from nedpf.dispatch.ac_causes import no_ac_dispatch, none_found
from nedpf.dispatch.ac_sources import AcSources
from nedpf.dispatch.candidate import Candidate
from nedpf.dispatch.demand_range import require_in_range
from nedpf.grid.ac_model import ac_model
from nedpf.grid.opf.cone_bound import Relaxed, cone_bound
from nedpf.grid.opf.interior_point import Optimum, local_optimum
from nedpf.grid.opf.prices import line_prices, loss_factors
from nedpf.grid.opf.problem import opf_problem
from nedpf.grid.power_flow import branch_flows
from nedpf.model.case import Case
from nedpf.model.links import link_injection_mw, with_link_flows
from nedpf.model.reactive import unit_mvar, unit_range
from nedpf.model.result import INTERIOR_POINT, PROVED_GAP, AcDispatch, PowerFlow, relative_gap
from nedpf.verify.tolerance import tolerance_mw

# So small a gap may be no more than the rounding in the bound.
_NEARLY_PROVED = 1e-4


def solve_ac(case: Case, demand_mw: float) -> Candidate:
    if demand_mw > case.curves.p_max.sum() and case.grid().is_passive:
        require_in_range(case, demand_mw)
    study = AcStudy(case, demand_mw)
    optimum = study.optimum(careful=False)
    progress.report("A lower bound on the AC optimal power flow.", 0.8)
    relaxed = cone_bound(study.problem)
    if optimum is None and relaxed.blame:
        raise no_ac_dispatch(case, demand_mw, study.problem, study.sources, relaxed.blame)
    optimum = optimum or study.optimum(careful=True)
    if optimum is None:
        raise none_found(case, demand_mw)
    candidate = study.candidate(optimum)
    bound = _bound(study, relaxed)
    gap = relative_gap(case.curves.total_cost(candidate.p_mw), bound, case.curves)
    if PROVED_GAP < gap < _NEARLY_PROVED:
        bound = max(bound, _bound(study, cone_bound(study.problem, tolerance=1e-11)))
    return replace(candidate, bound=bound)


def _bound(study: "AcStudy", relaxed: Relaxed) -> float:
    # A network that is feasible only within the tolerance can have an infeasible relaxation.
    return -np.inf if relaxed.blame else relaxed.bound + study.sources.fixed_cost


class AcStudy:
    """A case as an optimal power flow in per unit, and the way back to MW."""

    def __init__(self, case: Case, demand_mw: float) -> None:
        _require_ordered_limits(case)
        self._case = case
        self._demand_mw = demand_mw
        self._network = network = case.grid()
        self._model = ac_model(network, case.fleet, one_reference=True)
        self._own_load_mva = network.buses["p_mw"] + 1j * network.buses["q_mvar"]
        self._load_mva = self._own_load_mva * network.load_share(demand_mw)
        self.sources = AcSources(case, self._model)
        self.problem = opf_problem(self._model, self._load_mva, self.sources.sources)

    def optimum(self, *, careful: bool) -> Optimum | None:
        tolerance_pu = float(tolerance_mw(self._demand_mw)) / self._network.base_mva / 2
        return local_optimum(self.problem, tolerance_pu, careful=careful)

    def candidate(self, optimum: Optimum) -> Candidate:
        """Without a bound."""
        problem = self.problem
        network = self._network
        n = len(problem.buses)
        y = optimum.point.x[2 * n :]
        link_mw = self.sources.link_mw(y)
        flow = self._flow(optimum, self.sources.p_mw(y), link_mw)
        # The barrier leaves a trace on a price of 0. Adding 0 turns −0 into 0.
        prices = (optimum.g_duals / network.base_mva).round(8) + 0.0
        shadow_price = np.zeros(len(network.branches))
        shadow_price[problem.branches] = line_prices(problem, optimum) / network.base_mva
        loss_factor = self._by_bus(
            loss_factors(problem, optimum, flow.holds_voltage[problem.buses])
        )
        reference = np.zeros(network.island.max() + 1, int)
        reference[network.island[self._model.references]] = self._model.references
        details = AcDispatch(
            q_mvar=unit_mvar(network, self._case.fleet, flow.generation.imag),
            bus_price=self._by_bus(prices[:n]),
            loss_factor=loss_factor,
            reference=reference[network.island],
            shadow_price=shadow_price,
        )
        price = self._price_of_demand(prices)
        unit_price = details.bus_price[self._model.unit_rows]
        has_weight = np.abs(np.nan_to_num(unit_price) * price) > 1e-12
        return Candidate(
            flow.p_mw,
            -np.inf,
            price,
            weights=np.divide(unit_price, price, out=np.ones(len(unit_price)), where=has_weight),
            method=INTERIOR_POINT,
            notes=(
                "The price is that of one more MW of demand, spread over the buses like the load.",
            ),
            flow=flow,
            ac=details,
            link_mw=link_mw if link_mw.size else None,
        )

    def _by_bus(self, values: Floats) -> Floats:
        """NaN at a dead bus."""
        spread = np.full(len(self._network.buses), np.nan)
        spread[self.problem.buses] = values
        return spread

    def _price_of_demand(self, prices: Floats) -> float:
        """Reactive load grows with the demand, so its price counts too."""
        buses = self.problem.buses
        if not self._network.load_mw:
            return float(prices[: len(buses)].mean())
        load = self._own_load_mva[buses]
        return float(prices @ np.concatenate([load.real, load.imag]) / self._network.load_mw)

    def _flow(self, optimum: Optimum, p_mw: Floats, link_mw: Floats) -> PowerFlow:
        model = self._model
        network = with_link_flows(self._network, link_mw if link_mw.size else None)
        x = optimum.point.x
        n = len(self.problem.buses)
        voltage: Complexes = np.zeros(len(network.buses), complex)
        voltage[self.problem.buses] = x[n : 2 * n] * np.exp(1j * x[:n])
        holds_voltage = np.zeros(len(voltage), bool)
        holds_voltage[self.sources.reactive_buses] = True
        injected = voltage * (model.y_bus @ voltage).conj() * network.base_mva
        into_from, into_to = branch_flows(model, voltage)
        return PowerFlow(
            network=network,
            method=INTERIOR_POINT,
            voltage=voltage,
            generation=injected + self._load_mva - link_injection_mw(network, link_mw),
            load=self._load_mva,
            into_from=into_from,
            into_to=into_to,
            p_mw=p_mw,
            imbalance_mw=0.0,
            mismatch_mw=optimum.mismatch * network.base_mva,
            holds_voltage=holds_voltage,
            notes=(),
            fleet=self._case.fleet,
        )


def _require_ordered_limits(case: Case) -> None:
    network = case.grid()
    buses = network.buses
    lo_mvar, hi_mvar = unit_range(network, case.fleet)
    faults = [
        f"The least reactive output of {case.fleet.labels[i]}, {number(lo_mvar[i])} MVAr, is "
        f"above its most, {number(hi_mvar[i])} MVAr. Correct its q_min or q_max."
        for i in np.flatnonzero(lo_mvar > hi_mvar)
    ]
    faults += [
        f"The voltage limits of bus {network.name_of(bus['bus'])}, {number(bus['v_min_pu'])} to "
        f"{number(bus['v_max_pu'])} p.u., allow no voltage. Correct them in the file."
        for bus in buses[
            network.connected & (np.maximum(buses["v_min_pu"], 0.05) > buses["v_max_pu"])
        ]
    ]
    if faults:
        raise InputError(Problem(fault) for fault in faults[:50])
