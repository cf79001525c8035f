"""A sweep of the demand, and scenarios over a profile, as named columns."""

from collections.abc import Sequence

import numpy as np

from nedpf.model.profile_result import ProfileResult
from nedpf.reports.catalogue import csv_table, table_of
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.savings import capital_columns
from nedpf.studies.comparison import ProfileOutcome


def sweep_table(run: ProfileResult, *, outputs: bool = False) -> Table:
    table = csv_table(run) if outputs else table_of(run, "periods")
    del table["period"]
    # Each point lasts an hour, so its cost is in $/h.
    renamed = {"period_cost": "cost"}
    return {renamed.get(key, key): column for key, column in table.items()}


def fuel_burned(run: ProfileResult) -> dict[str, float]:
    """By what it is counted in."""
    fleet = run.case.fleet
    totals: dict[str, float] = {}
    for i in np.flatnonzero(fleet.burns).tolist():
        totals[fleet.fuel_unit[i]] = totals.get(fleet.fuel_unit[i], 0.0) + run.fuel_use[i]
    return totals


def scenario_table(outcomes: Sequence[ProfileOutcome]) -> Table:
    """The first outcome is the base. A run that leaves periods out has no totals."""
    base = outcomes[0].result
    rows = [_figures(outcome.result, base) if outcome.result else {} for outcome in outcomes]
    table: Table = {
        "scenario": [outcome.name for outcome in outcomes],
        "status": [o.result.overall_status if o.result else o.failure for o in outcomes],
        "periods_met": np.array([o.result.met.sum() if o.result else 0 for o in outcomes]),
    }
    for key in dict.fromkeys(key for row in rows for key in row):
        table[key] = np.array([row.get(key) for row in rows], float)
    table |= capital_columns(outcomes)
    if any(outcome.reason for outcome in outcomes):
        table["cause"] = [outcome.reason for outcome in outcomes]
    return table


def scenarios_for_people(outcomes: Sequence[ProfileOutcome]) -> Table:
    """A price taker's has its profit in place of its cost."""
    table = scenario_table(outcomes)
    hidden = ("total_cost", "added_total_cost") if "total_profit" in table else ()
    return {key: column for key, column in table.items() if key not in hidden}


def _figures(run: ProfileResult, base: ProfileResult | None) -> dict[str, float | None]:
    if not run.met.all():
        return {}
    added = run.total_cost - base.total_cost if base and base.met.all() else None
    figures = {
        "total_cost": run.total_cost,
        "added_total_cost": added,
    }
    if run.profile.market_price is not None:
        figures["total_profit"] = 0.0 - run.total_cost
        figures["added_profit"] = None if added is None else 0.0 - added
    figures["gap_percent"] = None if run.gap is None else 100 * run.gap
    if run.renewable_share or (base and base.renewable_share):
        figures["renewable_percent"] = 100 * (run.renewable_share or 0.0)
    if run.case.short_reserve_price:
        figures["lost_load_cost"] = run.lost_load_cost
        figures["shed_mwh"] = run.shed_mw.sum() * run.profile.step_h
    for key in ("surplus_mw", "reserve_short_mw"):
        if getattr(run, key).any() or (base and getattr(base, key).any()):
            figures[f"{key}h"] = getattr(run, key).sum() * run.profile.step_h
    if run.profile.capped.size:
        figures["curtailed_mwh"] = run.curtailed_mwh.sum()
    for unit, amount in fuel_burned(run).items():
        figures[f"Fuel burned ({unit})" if unit else "fuel_use"] = amount
    if run.case.allow_off:
        figures["start_cost"] = run.start_cost
    if not np.isnan(run.emissions_t).all():
        figures["emissions_t"] = float(np.nansum(run.emissions_t))
    return figures
