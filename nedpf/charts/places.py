"""Charts of a profile by bus and by line."""

import numpy as np

from nedpf.base.words import capital
from nedpf.charts import scarcity, style
from nedpf.charts.profile import STEPS, means, periods_per_point, time_axis
from nedpf.charts.style import Figure
from nedpf.model.profile_result import ProfileResult

_MOST_LINES = 5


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
    assert run.flow_mw is not None
    assert run.binding_hours is not None
    every = periods_per_point(run, rows)
    x, title = time_axis(run, rows, every)
    binding = min(np.count_nonzero(run.binding_hours), _MOST_LINES)
    lines = np.argsort(-run.binding_hours, kind="stable")[:binding]
    flow_mw = means(run.flow_mw[rows][:, lines], every)
    name = run.case.grid().branch_name
    traces = [
        style.line(
            x,
            flow_mw[:, k].copy(),
            style.safe(capital(name(line)), 60),
            colour,
            line={"shape": STEPS},
        )
        for k, (line, colour) in enumerate(zip(lines, style.PALETTE, strict=False))
    ]
    return style.figure(traces, title, "Flow (MW)", showlegend=True)
