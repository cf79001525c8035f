"""Charts of sweeps, outages and scenarios."""

from typing import Any

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.charts import scarcity, style
from nedpf.charts.stacks import layer_outputs_mw, layers_of, stacked
from nedpf.charts.style import Figure, safe
from nedpf.exact.envelope import envelopes
from nedpf.model.case import Case
from nedpf.model.currency import DOLLAR, in_currency
from nedpf.model.fleet import Fleet
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.tables import movement_table
from nedpf.studies.carbon import CarbonCurve
from nedpf.studies.comparison import Outcome
from nedpf.studies.sweeps import Outages

_MOST_RANKED = 25
_MOST_MOVED = 15
_MOST_MERIT_BARS = 200


def _now(demand_mw: float) -> list[dict[str, Any]]:
    return [style.rule("x", demand_mw, " Now")]


def sweep_line(run: ProfileResult, values: Floats, title: str, demand_mw: float) -> Figure:
    return style.figure(
        [style.line(run.demand_mw, values)], "Demand (MW)", title, shapes=_now(demand_mw)
    )


def sweep_price(run: ProfileResult, demand_mw: float) -> Figure:
    price = style.drawn_prices(run.price)
    scale = scarcity.price_scale(run, slice(None), price)
    scale["shapes"] = [*scale.get("shapes", ()), *_now(demand_mw)]
    title = f"Price ({run.case.currency}/MWh)"
    return style.figure([style.line(run.demand_mw, price)], "Demand (MW)", title, **scale)


def sweep_stack(run: ProfileResult, demand_mw: float) -> Figure:
    layers = layers_of(run.case)
    outputs_mw = layer_outputs_mw(layers, run.p_mw)
    traces = stacked(layers, run.demand_mw[run.met], outputs_mw[run.met])
    return style.figure(traces, "Demand (MW)", "Output (MW)", shapes=_now(demand_mw))


def merit_order_chart(case: Case, demand_mw: float) -> Figure:
    """Each unit's room above its minimum, in rising order of its mean incremental cost."""
    fleet = case.fleet
    spans = envelopes(case.curves).spans
    room_mw = spans["hi"] - spans["lo"]
    cost_rise = case.curves.cost(spans["hi"]) - case.curves.cost(spans["lo"])
    movable = np.flatnonzero(room_mw > 0)
    mean_price = cost_rise[movable] / room_mw[movable]
    order = np.argsort(mean_price, kind="stable")
    units = movable[order]
    price = style.drawn_prices(mean_price[order])
    ends_mw = spans["lo"].sum() + np.cumsum(room_mw[units])
    if len(units) > _MOST_MERIT_BARS:
        trace = style.line(ends_mw, price, line={"shape": "vh"}, fill="tozeroy")
    else:
        shades = np.full(len(fleet), style.GREY, object)
        for layer in layers_of(case):
            shades[layer.units] = layer.colour
        trace = style.bars(
            price,
            colour=shades[units].tolist(),
            x=ends_mw - room_mw[units] / 2,
            width=room_mw[units],
            customdata=[safe(fleet.labels[i]) for i in units],
            hovertemplate=in_currency(
                "%{customdata}<br>%{y:,.2f} $/MWh<extra></extra>", case.currency
            ),
        )
    return style.figure(
        [trace],
        "Total output, from the minimums up (MW)",
        f"Mean incremental cost ({case.currency}/MWh)",
        shapes=_now(demand_mw),
    )


def _ranked(names: list[str], values: Floats, x: str, y: str, colour: Any = style.BLUE) -> Figure:
    trace = style.bars(values, colour=colour, customdata=[safe(name) for name in names])
    trace["hovertemplate"] = "%{customdata}: %{y:,.2f}<extra></extra>"
    return style.figure([trace], x, y, xaxis=style.categories(names))


def shortfall_chart(fleet: Fleet, outages: Outages, of: str, title: str) -> Figure:
    """The outages that leave most of one thing short."""
    short_mw = outages.short_mw(of)
    rows = np.flatnonzero(~np.isnan(short_mw))[:_MOST_RANKED]
    names = [fleet.labels[i] for i in outages.units[rows]]
    return _ranked(names, short_mw[rows], "Unit lost", title, style.ALERT)


def outage_chart(fleet: Fleet, outages: Outages, currency: str = DOLLAR) -> Figure:
    """The dearest of the outages that can be covered."""
    rows = np.flatnonzero(~np.isnan(outages.added_cost))[:_MOST_RANKED]
    names = [fleet.labels[i] for i in outages.units[rows]]
    return _ranked(names, outages.added_cost[rows], "Unit lost", f"Added cost ({currency}/h)")


def scenario_cost_chart(base: Result, outcomes: list[Outcome]) -> Figure:
    added = np.array([o.result.cost - base.cost if o.result else np.nan for o in outcomes])
    added = style.drawn_prices(added)
    names = [outcome.name for outcome in outcomes]
    figure = _ranked(
        names, added, "Scenario", f"Added cost ({base.case.currency}/h)", _shades(outcomes)
    )
    for place in np.flatnonzero(np.isnan(added)).tolist():
        figure.add_annotation(x=place, y=0, text="no dispatch", showarrow=False, yshift=12)
    return figure


def _shades(outcomes: list[Outcome]) -> list[str]:
    # Green would call a rise in cost good.
    shades = [colour for colour in style.PALETTE if colour not in style.GREENS]
    return [shades[k % len(shades)] for k in range(len(outcomes))]


def movement_chart(base: Result, outcomes: list[Outcome]) -> Figure:
    table = movement_table(base, outcomes)
    unmoved_mw = np.zeros(len(table["name"]))
    moves_mw = np.array([table.get(f"{each.name} (MW moved)", unmoved_mw) for each in outcomes])
    furthest_mw = np.abs(moves_mw).max(axis=0)
    shown = min((furthest_mw > 1e-3).sum(), _MOST_MOVED)
    units = np.sort(np.argsort(-furthest_mw, kind="stable")[:shown])
    traces = [
        style.bars(row[units], safe(outcome.name), colour)
        for row, outcome, colour in zip(moves_mw, outcomes, _shades(outcomes), strict=True)
        if outcome.result
    ]
    names = style.categories([table["name"][i] for i in units])
    return style.figure(traces, "The units that move most", "Change in output (MW)", xaxis=names)


def carbon_chart(curve: CarbonCurve, currency: str = DOLLAR) -> Figure:
    title = {"text": f"Carbon price ({currency}/t)", "side": "right"}
    scale: dict[str, object] = {
        "colorscale": "Cividis",
        "colorbar": {"title": title, "thickness": 12},
    }
    # The last prices are far above the rest, and would use up the colours.
    scale |= {"cmin": 0.0, "cmax": float(np.quantile(curve.carbon_price, 0.9))}
    hover = "%{marker.color:,.0f} $/t: %{x:,.1f} t/h for %{y:,.0f} $/h<extra></extra>"
    traces = [
        style.line(curve.emissions_t, curve.cost, colour=style.GREY, hoverinfo="skip"),
        style.dots(
            curve.emissions_t,
            curve.cost,
            colour=curve.carbon_price,
            marker=scale,
            hovertemplate=in_currency(hover, currency),
        ),
    ]
    return style.figure(traces, "CO2 (t/h)", f"Cost before carbon ({currency}/h)", height=400)


def added_chart(names: list[str], added: Floats, title: str) -> Figure:
    """For scenarios over a profile."""
    return _ranked(names, added, "Scenario", title)
