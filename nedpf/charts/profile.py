"""Charts of a dispatch over time."""

import math
import re
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.charts import scarcity, style
from nedpf.charts.stacks import Layer, layer_outputs_mw, layers_of, stacked
from nedpf.charts.style import Figure
from nedpf.model.profile import Profile
from nedpf.model.profile_result import ProfileResult

MOST_POINTS = 1_500
# A value holds for its whole period, which is centred on its point.
STEPS = "hvh"


def periods_per_point(run: ProfileResult, rows: slice) -> int:
    """A long profile is drawn as means, so that the browser stays quick."""
    periods = int(rows.stop - rows.start)
    per_day = max(round(24 / run.profile.step_h), 1)
    # Over months the daily swing would blur into stripes, so whole days are averaged.
    block = per_day if periods > 62 * per_day else 1
    return block * math.ceil(periods / block / MOST_POINTS)


def means(values: Floats, every: int) -> Floats:
    """The mean of each stretch of `every` periods. The last may be shorter."""
    starts = np.arange(0, len(values), every)
    lengths = np.diff([*starts, len(values)])
    sums = np.add.reduceat(values, starts)
    return np.asarray((sums.T / lengths).T)


def time_axis(run: ProfileResult, rows: slice, every: int) -> tuple[Any, str]:
    """The points on the axis, and its title."""
    profile = run.profile
    if profile.is_dated:
        return profile.times[rows][::every], "Time"
    points, title = _undated_axis(profile)
    return points[rows][::every].copy(), title


def _undated_axis(profile: Profile) -> tuple[Floats, str]:
    """It starts where the periods' labels do."""
    elapsed_h = np.arange(len(profile), dtype=float) * profile.step_h
    first = profile.label(0)
    if clock := re.fullmatch(r"(\d+):(\d\d)", first):
        return int(clock[1]) + int(clock[2]) / 60 + elapsed_h, "Hour"
    number = float(first) if re.fullmatch(r"\d+(\.\d+)?", first) else 1.0
    points = number + np.arange(len(profile), dtype=float)
    return points, "Hour" if profile.step_h == 1 else "Period"


def generation_chart(run: ProfileResult, rows: slice) -> Figure:
    every = periods_per_point(run, rows)
    x, title = time_axis(run, rows, every)
    fleet = run.case.fleet
    layers = layers_of(run.case)
    p_mw = run.p_mw[rows]
    if fleet.charges.any():
        # Apart from the discharge, or a day's mean would show neither.
        p_mw = np.where(fleet.charges, np.maximum(p_mw, 0.0), p_mw)
    layers_mw = layer_outputs_mw(layers, p_mw)
    if run.shed_mw.any():
        # On top of the stack, it fills the gap up to the demand.
        layers_mw = np.column_stack([layers_mw, run.shed_mw[rows]])
        layers = [*layers, Layer("Load shed", style.SHED, np.zeros(0, np.int64))]
    traces = stacked(layers, x, means(layers_mw, every), STEPS)
    below_the_axis = (
        ("Charging", np.fmin(run.p_mw[rows][:, fleet.charges], 0.0).sum(axis=1), style.GREY),
        ("Surplus dumped", -run.surplus_mw[rows], style.SHED),
    )
    for name, mw, colour in below_the_axis:
        if mw.any():
            rim = {"width": 1.5, "shape": STEPS}
            area = {"fill": "tozeroy", "fillcolor": style.PALE, "line": rim}
            traces.append(style.line(x, means(mw, every), name, colour, **area))
    demand_mw = means(run.demand_mw[rows], every)
    if run.profile.market_price is None:
        dotted = {"dash": "dot", "width": 1.5, "shape": STEPS}
        traces.append(style.line(x, demand_mw, "Demand", style.GREY, line=dotted))
    marks = (
        (run.infeasible, "Not met", style.ALERT, {"symbol": "x"}),
        (run.unsolved, "Not solved", style.GREY, {"symbol": "circle-open", "size": 5}),
        (
            run.reserve_short_mw > 0,
            "Reserve short",
            style.SHED,
            {"symbol": "triangle-down", "size": 7},
        ),
    )
    for periods, name, colour, marker in marks:
        points = np.flatnonzero(means(periods[rows].astype(float), every))
        if points.size:
            times = [x[k] for k in points]
            traces.append(style.dots(times, demand_mw[points], name, colour, marker=marker))
    return style.figure(traces, title, "Output (MW)", height=380)


def price_chart(run: ProfileResult, rows: slice) -> Figure:
    """A long profile shows the lowest and highest price of each stretch, so no spike is lost."""
    every = periods_per_point(run, rows)
    x, title = time_axis(run, rows, every)
    price = style.drawn_prices(run.price[rows])
    if every == 1:
        traces = [style.line(x, price, line={"shape": STEPS})]
    else:
        starts = np.arange(0, len(price), every)
        lowest = np.fmin.reduceat(price, starts)
        highest = np.fmax.reduceat(price, starts)
        thin = {"width": 1}
        traces = [
            style.line(x, lowest, "Lowest", style.AMBER, line=thin),
            style.line(x, highest, "Highest", line=thin, fill="tonexty", fillcolor=style.PALE),
        ]
    scale = scarcity.price_scale(run, rows, price)
    return style.figure(traces, title, f"Price ({run.case.currency}/MWh)", **scale)


def duration_chart(run: ProfileResult) -> Figure:
    prices = np.sort(style.drawn_prices(run.price[np.isfinite(run.price)]))[::-1]
    points = min(len(prices), MOST_POINTS)
    ranks = np.unique(np.linspace(0, len(prices) - 1, points).round().astype(int))
    trace = style.line((ranks + 1) * run.profile.step_h, prices[ranks], line={"shape": "vh"})
    scale = scarcity.price_scale(run, slice(None), run.price)
    title = f"Price ({run.case.currency}/MWh)"
    return style.figure([trace], "Hours at or above the price", title, **scale)
