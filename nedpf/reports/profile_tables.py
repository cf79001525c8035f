"""A profile's results as named columns."""

from collections.abc import Sequence

import numpy as np

from nedpf.model.profile_result import ProfileResult
from nedpf.reports.other_costs import with_other_costs
from nedpf.reports.shortfalls import TITLES
from nedpf.reports.tables import Table, name_columns
from nedpf.studies.comparison import ProfileOutcome
from nedpf.verify.tolerance import tolerance_mw


def period_column(run: ProfileResult) -> Table:
    return {"period": run.profile.times or np.arange(1, len(run.profile) + 1)}


def period_table(run: ProfileResult, *, outputs: bool = False) -> Table:
    """With `outputs`, also each unit's MW and state and each store's level."""
    table: Table = {
        **period_column(run),
        "demand_mw": run.demand_mw,
        "status": run.status,
        "period_cost": run.cost,
        "price": run.price,
    }
    if run.causes:
        table["shortfall_mw"] = run.shortfall_mw
        table["cause"] = [run.causes.get(t, "") for t in range(len(run.profile))]
        table["short_of"] = [run.short_of.get(t, "") for t in range(len(run.profile))]
    table |= {key: getattr(run, key) for key in TITLES if getattr(run, key).any()}
    if run.profile.market_price is not None and run.unserved_mw is not None:
        table["sold_mw"] = 0.0 - run.unserved_mw.sum(axis=1)
    losses_mw = run.losses_mw.round(6) + 0.0
    if (np.abs(losses_mw) > 10 * tolerance_mw(run.demand_mw)).any():
        table["losses_mw"] = losses_mw
    if outputs:
        table |= output_columns(run) | on_columns(run) | level_columns(run)
    return table


def output_columns(run: ProfileResult) -> Table:
    return {f"{label} (MW)": run.p_mw[:, i] for i, label in enumerate(run.case.fleet.labels)}


def on_columns(run: ProfileResult) -> Table:
    """1 for on and 0 for off, where units may switch. Blank in a period with no dispatch."""
    if not run.case.allow_off:
        return {}
    states = run.on.astype(np.int8).astype(object)
    states[~run.met] = np.nan
    return {f"{label} (on)": states[:, i] for i, label in enumerate(run.case.fleet.labels)}


def level_columns(run: ProfileResult) -> Table:
    """Each store's level at the end of the period."""
    if not run.commitment:
        return {}
    fleet = run.case.fleet
    stores = np.flatnonzero(fleet.is_store & fleet.in_service)
    return {f"{fleet.labels[i]} (MWh stored)": run.stored_mwh[:, i] for i in stores}


def sweep_table(run: ProfileResult, *, outputs: bool = False) -> Table:
    table = period_table(run, outputs=outputs)
    del table["period"]
    # Each point lasts an hour, so its cost is in $/h.
    renamed = {"period_cost": "cost"}
    return {renamed.get(key, key): column for key, column in table.items()}


def energy_table(run: ProfileResult) -> Table:
    """The units, and then any load shed and the like."""
    fleet = run.case.fleet
    table = {
        **name_columns(fleet),
        "energy_mwh": run.energy_mwh,
        "total_cost": run.unit_cost,
        # A store's net energy is its losses, which say nothing of how hard it works.
        "capacity_factor_percent": np.where(fleet.charges, np.nan, 100 * run.capacity_factor),
    }
    if fleet.has_co2.any():
        table["emissions_t"] = run.emissions_t
    if run.case.allow_off:
        table["starts"] = run.starts
        table["start_cost"] = run.unit_start_cost
    table["revenue"] = run.revenue
    table["profit"] = run.revenue - run.unit_cost
    if run.stop_cost:
        table["stop_cost"] = run.unit_stop_cost
    table["run_hours"] = run.run_hours
    if run.curtailed_mwh.any():
        table["curtailed_mwh"] = run.curtailed_mwh
    if fleet.burns.any():
        table["fuel_use"] = run.fuel_use
        table["fuel_unit"] = fleet.fuel_unit
    return with_other_costs(table, run)


def fuel_table(run: ProfileResult) -> Table:
    """Empty if no unit has a fuel."""
    if not any(run.by_fuel):
        return {}
    totals = run.by_fuel.values()
    table: Table = {"fuel": list(run.by_fuel)}
    for field in ("energy_mwh", "cost", "curtailed_mwh", "emissions_t", "fuel_use"):
        values = np.array([getattr(each, field) for each in totals])
        if field in ("energy_mwh", "cost") or np.nan_to_num(values).any():
            table["total_cost" if field == "cost" else field] = values
    if "fuel_use" in table:
        table["fuel_unit"] = [each.fuel_unit for each in totals]
    return with_other_costs(table, run)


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
    if any(outcome.reason for outcome in outcomes):
        table["cause"] = [outcome.reason for outcome in outcomes]
    return table


def _figures(run: ProfileResult, base: ProfileResult | None) -> dict[str, float | None]:
    if not run.met.all():
        return {}
    added = run.total_cost - base.total_cost if base and base.met.all() else None
    figures = {
        "total_cost": run.total_cost,
        "added_total_cost": added,
        "gap_percent": None if run.gap is None else 100 * run.gap,
    }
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
