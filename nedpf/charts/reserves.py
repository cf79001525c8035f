"""The price of each reserve over time."""

import numpy as np

from nedpf.charts import scarcity, style
from nedpf.charts.profile import STEPS, means, periods_per_point, time_axis
from nedpf.charts.style import Figure
from nedpf.model.profile_result import ProfileResult


def reserve_price_chart(run: ProfileResult, rows: slice) -> Figure:
    """Of as many as there are colours, the dearest."""
    market = run.reserve_market
    assert market
    every = periods_per_point(run, rows)
    x, title = time_axis(run, rows, every)
    prices = means(style.drawn_prices(market.price[rows]), every)
    dearest = np.argsort(-np.nansum(market.price, axis=0), kind="stable")[: len(style.PALETTE)]
    table = market.reserves.table
    traces = [
        style.line(
            x, prices[:, k].copy(), style.safe(table[k].name, 60), colour, line={"shape": STEPS}
        )
        for k, colour in zip(np.sort(dearest), style.PALETTE, strict=False)
    ]
    scale = scarcity.price_scale(run, rows, prices)
    return style.figure(traces, title, f"Price ({run.case.currency}/MWh)", showlegend=True, **scale)
