"""Results as named columns, which pages show and downloads write. NaN is a blank."""

import math
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import LINE_CAPACITY, LOAD, RESERVE
from nedpf.grid.violations import (
    apparent_mva,
    loading_percent,
    reactive_excess_mvar,
    voltage_excess_pu,
)
from nedpf.model.case import NETWORK, Case
from nedpf.model.curves import COEFFICIENTS
from nedpf.model.fleet import Fleet
from nedpf.model.network import Network
from nedpf.model.result import Congestion, PowerFlow, Result
from nedpf.reports.nodal_prices import price_columns
from nedpf.reports.other_costs import with_other_costs
from nedpf.reports.shortfalls import TITLES
from nedpf.reports.wording import unit_states
from nedpf.studies.carbon import CarbonCurve
from nedpf.studies.comparison import Outcome
from nedpf.studies.sweeps import Outages

Table = dict[str, Any]


def values_of(column: Any) -> list[Any]:
    """A column as Python's own values, with None for a blank."""
    values = column.tolist() if isinstance(column, np.ndarray) else column
    return [None if isinstance(value, float) and math.isnan(value) else value for value in values]


def name_columns(fleet: Fleet) -> Table:
    if any(fleet.alias):
        return {"name": fleet.names, "alias": fleet.alias}
    return {"name": fleet.names}


def dispatch_table(result: Result) -> Table:
    """The units, and then any load shed and the like."""
    return with_other_costs(unit_table(result), result)


def unit_table(result: Result) -> Table:
    case = result.case
    fleet = case.fleet
    down, up = case.curves.slopes(result.p_mw)
    slope = np.select([np.isfinite(up), np.isfinite(down)], [up, down], np.nan)
    table = {
        **name_columns(fleet),
        "p_mw": result.p_mw,
        "state": unit_states(result),
        "p_min": fleet.curves.p_min,
        "p_max": fleet.curves.p_max,
        "cost": result.unit_cost,
        "incremental_cost": slope,
    }
    if case.fixed_losses_mw is None:
        table["penalty_factor"] = result.penalty_factor
    if result.reserve_mw is not None:
        table["reserve_mw"] = result.reserve_mw
    if result.ac:
        table["q_mvar"] = result.ac.q_mvar
    if nodal := result.ac or result.congestion:
        prices = nodal.bus_price[case.grid().rows_of(fleet)]
        table["bus_price"] = np.where(fleet.in_service, prices, np.nan)
    if result.emissions_t is not None:
        table["emissions_t_per_h"] = fleet.emissions_t(result.p_mw, case.is_on(result.p_mw))
    return table


def loss_model(case: Case) -> str:
    if case.losses == NETWORK:
        return NETWORK
    return "fixed" if case.losses.is_fixed else "Kron"


def formula_table(case: Case) -> Table:
    """Each range's cost as it was read."""
    curves = case.fleet.curves
    coefficients = curves.ranges[[*COEFFICIENTS, "origin"]].tolist()
    return {
        "name": [case.fleet.names[i] for i in curves.unit.tolist()],
        "p_min": curves.ranges["lo"],
        "p_max": curves.ranges["hi"],
        "formula": [_formula(*row) for row in coefficients],
    }


def _formula(cubic: float, a: float, b: float, c: float, e: float, f: float, origin: float) -> str:
    terms = []
    for coefficient, power in ((cubic, " P³"), (a, " P²"), (b, " P"), (c, "")):
        if coefficient:
            sign = "−" if coefficient < 0 else "+"
            terms.append(f"{sign} {abs(coefficient):.7g}{power}")
    text = " ".join(terms).removeprefix("+ ") or "0"
    if e:
        text += f" + |{e:.7g} sin({f:.7g} ({origin:.7g} − P))|"
    return text


def bus_table(network: Network, flow: PowerFlow | None, result: Result | None) -> Table:
    table: Table = {"bus": network.bus_labels}
    if result:
        table |= price_columns(result)
    if flow:
        table |= {
            "vm_pu": flow.vm_pu,
            "va_deg": flow.va_deg,
            # Adding 0 turns −0 into 0.
            "generation_mw": flow.generation.real.round(9) + 0.0,
            "generation_mvar": flow.generation.imag.round(9) + 0.0,
            "load_mw": flow.load.real,
            "load_mvar": flow.load.imag,
            "voltage_excess_pu": voltage_excess_pu(flow),
            "reactive_excess_mvar": reactive_excess_mvar(flow),
        }
    return table


def branch_table(network: Network, flow: PowerFlow | None, congestion: Congestion | None) -> Table:
    """Under line limits, `flow_mw` and the loading are the DC model's."""
    branches = network.branches
    table: Table = {
        "line": np.arange(1, len(branches) + 1),
        "from_bus": network.called(branches["from_bus"]),
        "to_bus": network.called(branches["to_bus"]),
        "rating_mw": np.where(branches["rating_mw"] > 0, branches["rating_mw"], np.nan),
    }
    if congestion:
        table["flow_mw"] = congestion.flow_mw
        table["loading_percent"] = loading_percent(network, congestion.flow_mw)
        table["shadow_price"] = congestion.shadow_price
    if flow:
        prefix = "ac_" if congestion else ""
        table[f"{prefix}flow_mw"] = flow.into_from.real
        table[f"{prefix}loading_percent"] = loading_percent(network, apparent_mva(flow))
        table["flow_mvar"] = flow.into_from.imag
        table["losses_mw"] = (flow.into_from + flow.into_to).real
    table["in_service"] = network.live
    return table


def binding_line_table(network: Network, congestion: Congestion) -> Table:
    binds = congestion.shadow_price > 0
    lines = branch_table(network, None, congestion)
    return {key: column[binds] for key, column in lines.items()}


def binding_ac_line_table(result: Result) -> Table:
    assert result.ac
    lines = branch_table(result.case.grid(), result.flow, None)
    lines["shadow_price"] = result.ac.shadow_price
    kept = ("line", "from_bus", "to_bus", "flow_mw", "flow_mvar", "rating_mw", "shadow_price")
    return {key: lines[key][result.ac.shadow_price > 0] for key in kept}


SHORTFALL_KEYS = {LOAD: "load_short_mw", LINE_CAPACITY: "overload_mw", RESERVE: "reserve_short_mw"}


def outage_table(case: Case, outages: Outages) -> Table:
    table = {
        "name": [case.fleet.labels[i] for i in outages.units.tolist()],
        "lost_mw": outages.lost_mw,
        "added_cost": outages.added_cost,
        "price": outages.price,
    }
    for kind, key in SHORTFALL_KEYS.items():
        if kind in outages.short_of:
            table[key] = outages.short_mw(kind)
    table["status"] = outages.status
    if any(outages.causes):
        table["cause"] = outages.causes
    return table


def carbon_table(curve: CarbonCurve) -> Table:
    return {
        "carbon_price": curve.carbon_price,
        "cost_before_carbon": curve.cost,
        "emissions_t_per_h": curve.emissions_t,
        "price": curve.price,
        "status": curve.status,
    }


def outcome_table(outcomes: list[Outcome]) -> Table:
    """The first outcome is the base."""

    def column(name: str) -> Floats:
        return np.array([getattr(outcome.result, name, None) for outcome in outcomes], float)

    cost = column("cost")
    emissions = column("emissions_t")
    table = {
        "scenario": [outcome.name for outcome in outcomes],
        "status": [
            outcome.result.status if outcome.result else outcome.failure for outcome in outcomes
        ],
        "demand_mw": column("demand_mw"),
        "cost": cost,
        "added_cost": cost - cost[0],
        "price": column("price"),
    }
    for key in TITLES:
        if (column(key) > 0).any():
            table[key] = column(key)
    if not np.isnan(emissions).all():
        table["emissions_t_per_h"] = emissions
        table["added_emissions"] = emissions - emissions[0]
    reasons = [outcome.reason for outcome in outcomes]
    if any(reasons):
        table["cause"] = reasons
    return table


def movement_table(base: Result, outcomes: list[Outcome]) -> Table:
    """The MW that each unit moves from the base in each scenario that has an answer."""
    results = {outcome.name: outcome.result for outcome in outcomes if outcome.result}
    fleets = [result.case.fleet for result in (base, *results.values())]
    names = list(dict.fromkeys(label for fleet in fleets for label in fleet.labels))

    def outputs_mw(result: Result) -> Floats:
        """A unit that a scenario adds is at 0 MW in the others."""
        own = dict(zip(result.case.fleet.labels, result.p_mw, strict=True))
        return np.array([own.get(name, 0.0) for name in names])

    table: Table = {"name": names, "p_mw": outputs_mw(base)}
    for name, result in results.items():
        table[f"{name} (MW moved)"] = outputs_mw(result) - table["p_mw"]
    return table
