"""Which charts a result gets. Pages, reports and notebooks all take them from here.

The keys are those of `nedpf.figures`, so programs depend on them.
"""

from typing import NamedTuple

import numpy as np

from nedpf.base.words import count
from nedpf.charts import areas, commitment, convergence, dispatch, places, profile, supply, what_if
from nedpf.charts.months import monthly_energy_chart
from nedpf.charts.network import mismatch_chart
from nedpf.charts.reserves import reserve_price_chart
from nedpf.charts.stacks import grouping
from nedpf.charts.style import Figure, largest
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.areas import areas_of, has_areas
from nedpf.reports.catalogue import series_of
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.congestion import is_congested, rents_of
from nedpf.studies.comparison import Outcome

# Past this many units, a curve for each is a tangle.
MOST_CURVES = 12


class Chart(NamedTuple):
    title: str
    figure: Figure
    caption: str = ""


def charts_of(result: Result | ProfileResult) -> dict[str, Chart]:
    if isinstance(result, Result):
        return dispatch_charts(result) | network_charts(result)
    return profile_charts(result)


def network_charts(result: Result | ProfileResult) -> dict[str, Chart]:
    """Of the totals under line limits."""
    charts = {}
    if is_congested(result):
        limits = len(rents_of(result).ranked)
        caption = _largest(places.MOST_RENTS, limits)
        charts["congestion"] = Chart("Congestion rent", places.rent_chart(result), caption)
    if has_areas(result):
        charts["areas"] = Chart("Load and generation by area", areas.balance_chart(result))
    return charts


def _largest(drawn: int, of: int) -> str:
    return f"The {drawn} largest of {of:,}." if of > drawn else ""


def dispatch_charts(result: Result, before: Result | None = None) -> dict[str, Chart]:
    """The outputs show their moves since `before`."""
    charts = {"outputs": _outputs(result, before), "costs": _costs(result)}
    if search := _convergence(result):
        charts["convergence"] = search
    return charts


def _outputs(result: Result, before: Result | None) -> Chart:
    fleet = result.case.fleet
    if fleet.in_service.sum() > MOST_CURVES and (by := grouping(fleet)):
        return Chart(f"Generation by {by}", supply.generation_chart(result, before))
    return Chart("Outputs against their limits", dispatch.outputs_chart(result, before))


def _costs(result: Result) -> Chart:
    fleet = result.case.fleet
    if fleet.in_service.sum() > MOST_CURVES:
        has_order = supply.has_merit_order(result)
        title = "Supply curve" if has_order else "Outputs in order of average cost"
        return Chart(title, supply.supply_chart(result))
    if result.proof:
        curves = dispatch.cost_curve_chart(result.case, largest(fleet), result.p_mw)
        return Chart("Cost curves and operating points", curves)
    return Chart("Incremental cost and the price", dispatch.incremental_chart(result))


def _convergence(result: Result) -> Chart | None:
    currency = result.case.currency
    if history := result.plain_search:
        best = result.cost if result.proof else None
        return Chart("Cost by stage", convergence.descent(history, best, currency))
    if result.proof:
        return Chart("Best cost and lower bound", convergence.closing_chart(result.proof, currency))
    if result.ac and result.flow:
        return Chart("Mismatch by iteration", mismatch_chart(result.flow))
    return None


def profile_charts(run: ProfileResult, rows: slice | None = None) -> dict[str, Chart]:
    """Those over time show the periods in `rows`."""
    rows = rows or slice(0, len(run.profile))
    generation = profile.generation_chart(run, rows)
    charts = {"outputs": Chart("Generation", generation, _span(run, rows))}
    if not run.met.any():
        return charts
    if len(run.months) > 1:
        charts["months"] = Chart("Energy by month", monthly_energy_chart(run))
    if run.cost_by_round is not None:
        rounds = convergence.cost_by_round(run.cost_by_round, run.lower_bound, run.case.currency)
        charts["convergence"] = Chart("The search's cost by round", rounds)
    if run.case.allow_off and (states := _on_and_off(run, rows)):
        charts["on"] = states
    if "stored" in series_of(run):
        charts["stored"] = Chart("Stored energy", commitment.level_chart(run, rows))
    charts["price"] = Chart("Price", profile.price_chart(run, rows))
    charts["price_duration"] = Chart("Price duration", profile.duration_chart(run))
    charts |= network_charts(run) | _network_over_time(run, rows)
    if run.case.holds_products:
        charts["reserve_prices"] = Chart("Reserve prices", reserve_price_chart(run, rows))
    charts["revenue"] = _revenue(run)
    if run.case.allow_off and run.starts.any():
        charts["starts"] = Chart("Starts", commitment.starts_chart(run))
    return charts


def _network_over_time(run: ProfileResult, rows: slice) -> dict[str, Chart]:
    charts = {}
    if has_areas(run):
        caption = _largest(areas.MOST_OVER_TIME, len(areas_of(run).numbers))
        weighted = f"Each is the LMP of its buses, weighted by their load. {caption}".strip()
        charts["area_prices"] = Chart("Price by area", areas.price_chart(run, rows), weighted)
        charts["area_exports"] = Chart("Net export by area", areas.export_chart(run, rows), caption)
    lines_bind = run.binding_hours is not None and run.binding_hours.any()
    if lines_bind or is_congested(run):
        charts["nodal_prices"] = Chart("Nodal prices (LMP)", places.nodal_price_chart(run, rows))
    if lines_bind:
        charts["flows"] = Chart("The most congested lines", places.flow_chart(run, rows))
        charts["shadow_prices"] = Chart("Their shadow prices", places.shadow_price_chart(run, rows))
    return charts


def _span(run: ProfileResult, rows: slice) -> str:
    if len(run.profile) <= profile.MOST_POINTS:
        return ""
    text = f"From {run.profile.label(rows.start)} to {run.profile.label(rows.stop - 1)}."
    every = profile.periods_per_point(run, rows)
    if every > 1:
        text += f" Each step is the mean of {every * run.profile.step_h:g} hours."
    return text


def _on_and_off(run: ProfileResult, rows: slice) -> Chart | None:
    units = commitment.units_charted(run, rows)
    if not units.size:
        return None
    caption = ""
    others = int(run.case.fleet.in_service.sum()) - len(units)
    if others and run.met[rows].any():
        always_on = int(np.all(run.on[rows][run.met[rows]], axis=0).sum())
        caption = (
            f"Not drawn, since they never switch in these periods: {count(always_on, 'unit')} on "
            f"and {others - always_on:,} off."
        )
    return Chart("Units on and off", commitment.on_off_chart(run, rows, units), caption)


def _revenue(run: ProfileResult) -> Chart:
    price = "system price" if run.bus_price is None else "price at the unit's own bus"
    caption = f"Revenue is output at each period's {price}."
    if run.case.allow_off:
        caption += " That price need not cover a unit's start and no-load costs."
    if run.case.has_reserve:
        caption += " Reserve earns its own price."
    return Chart("Revenue against cost", commitment.revenue_chart(run), caption)


def scenario_charts(outcomes: list[Outcome]) -> list[Chart]:
    """The first outcome is the base."""
    base = outcomes[0].result
    if base is None:
        return []
    return [
        Chart("Cost against the base", what_if.scenario_cost_chart(base, outcomes[1:])),
        Chart("How the units move", what_if.movement_chart(base, outcomes[1:])),
    ]


def profile_scenario_charts(table: Table, currency: str) -> list[Chart]:
    """From a `scenario_table`."""
    what = "profit" if "added_profit" in table else "cost"
    added = table.get("added_profit", table.get("added_total_cost"))
    unit = currency
    if f"added_annual_{what}" in table:
        added = table[f"added_annual_{what}"]
        unit = f"{currency}/year, with capital"
    if added is None or not np.isfinite(added[1:]).any():
        return []
    figure = what_if.added_chart(table["scenario"][1:], added[1:], f"Added {what} ({unit})")
    return [Chart(f"{what.capitalize()} against the base", figure)]
