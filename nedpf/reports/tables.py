"""A case's costs and its studies of one period, as named columns. NaN is a blank."""

import math
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import LINE_CAPACITY, LOAD, RESERVE
from nedpf.model.case import NETWORK, Case
from nedpf.model.curves import COEFFICIENTS
from nedpf.model.result import Result
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.savings import capital_columns
from nedpf.reports.shortfalls import TITLES
from nedpf.studies.carbon import CarbonCurve
from nedpf.studies.comparison import Outcome
from nedpf.studies.sweeps import Outages

# For the cubic, a, b, c, e, f and the ripple's origin.
_FOR_KW = (1e-9, 1e-6, 1e-3, 1.0, 1.0, 1e-3, 1e3)


def values_of(column: Any) -> list[Any]:
    """A column as Python's own values, with None for a blank."""
    values = column.tolist() if isinstance(column, np.ndarray) else column
    return [None if isinstance(value, float) and math.isnan(value) else value for value in values]


def loss_model(case: Case) -> str:
    if case.losses == NETWORK:
        return NETWORK
    return "fixed" if case.losses.is_fixed else "Kron"


def formula_table(case: Case) -> Table:
    """Each range's cost as it was read."""
    curves = case.fleet.curves
    coefficients = curves.ranges[[*COEFFICIENTS, "origin"]].tolist()
    key = "formula"
    if case.shown_in_kw:
        key = f"Cost in {case.currency}/h, with P in kW"
        coefficients = (np.array(coefficients) * _FOR_KW).tolist()
    return {
        "name": [case.fleet.names[i] for i in curves.unit.tolist()],
        "p_min": curves.ranges["lo"],
        "p_max": curves.ranges["hi"],
        key: [_formula(*row) for row in coefficients],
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
    table |= capital_columns(outcomes)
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
