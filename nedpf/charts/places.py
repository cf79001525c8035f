"""Charts by bus and by line, under line limits."""

import re

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import capital
from nedpf.charts import scarcity, style
from nedpf.charts.profile import STEPS, means, periods_per_point, time_axis
from nedpf.charts.style import Figure
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.congestion import rents_of

_MOST_LINES = 5
MOST_RENTS = 10


def nodal_price_chart(run: ProfileResult, rows: slice) -> Figure:
    """The band between the cheapest and the dearest bus."""
    assert run.bus_price is not None
    every = periods_per_point(run, rows)
    x, title = time_axis(run, rows, every)
    prices = style.drawn_prices(run.bus_price[rows])
    starts = np.arange(0, len(prices), every)
    lowest = np.fmin.reduceat(np.fmin.reduce(prices, axis=1), starts)
    highest = np.fmax.reduceat(np.fmax.reduce(prices, axis=1), starts)
    steps = {"shape": STEPS, "width": 1.5}
    traces = [
        style.line(x, lowest, "Cheapest bus", style.AMBER, line=steps),
        style.line(x, highest, "Dearest bus", line=steps, fill="tonexty", fillcolor=style.PALE),
    ]
    scale = scarcity.price_scale(run, rows, prices)
    return style.figure(traces, title, f"Price ({run.case.currency}/MWh)", **scale)


def flow_chart(run: ProfileResult, rows: slice) -> Figure:
    return _of_binding_lines(run, rows, run.flow_mw, "Flow (MW)")


def shadow_price_chart(run: ProfileResult, rows: slice) -> Figure:
    return _of_binding_lines(run, rows, run.shadow_price, f"Shadow price ({run.case.currency}/MWh)")


def _of_binding_lines(run: ProfileResult, rows: slice, values: Floats | None, label: str) -> Figure:
    """Those with the largest rents."""
    assert values is not None
    assert run.binding_hours is not None
    every = periods_per_point(run, rows)
    x, title = time_axis(run, rows, every)
    binding = min(np.count_nonzero(run.binding_hours), _MOST_LINES)
    lines = np.lexsort((-run.binding_hours, -rents_of(run).of_lines))[:binding]
    drawn = means(values[rows][:, lines], every)
    name = run.case.grid().branch_name
    traces = [
        style.line(
            x,
            drawn[:, k].copy(),
            style.safe(capital(name(line)), 60),
            colour,
            line={"shape": STEPS},
        )
        for k, (line, colour) in enumerate(zip(lines, style.PALETTE, strict=False))
    ]
    return style.figure(traces, title, label, showlegend=True)


def rent_chart(result: Result | ProfileResult) -> Figure:
    """Lying bars, the largest on top."""
    rents = rents_of(result).ranked[:MOST_RENTS]
    names = [capital(rent.limit) for rent in rents]
    # The buses would crowd out the bars, and are there on hover.
    ticks = [style.safe(re.sub(r" \(bus .*?\)", "", name), 44) for name in names]
    places = list(range(len(rents)))
    trace = style.bars(
        places,
        x=np.array([rent.amount for rent in rents]),
        orientation="h",
        customdata=[style.safe(name, 120) for name in names],
        hovertemplate="%{customdata}: %{x:,.2f}<extra></extra>",
    )
    axis = {"tickvals": places, "ticktext": ticks, "range": [max(len(rents), 4) - 0.4, -0.6]}
    unit = result.case.currency + ("/h" if isinstance(result, Result) else "")
    return style.figure(
        [trace], f"Congestion rent ({unit})", "Limit", yaxis=axis | {"showgrid": False}
    )
