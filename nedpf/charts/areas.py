"""Charts of the areas under line limits."""

from itertools import cycle

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.charts import scarcity, style
from nedpf.charts.profile import STEPS, means, periods_per_point, time_axis
from nedpf.charts.style import Figure, Trace
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.areas import areas_of

MOST_OVER_TIME = len(style.PALETTE)


def balance_chart(result: Result | ProfileResult) -> Figure:
    areas = areas_of(result)
    step_h, title = 1.0, "Power (MW)"
    if isinstance(result, ProfileResult):
        step_h, title = result.profile.step_h, "Energy (MWh)"
    amounts = (
        ("Load", areas.load_mw, style.GREY),
        ("Generation", areas.generation_mw, style.BLUE),
        ("Net export", areas.net_export_mw, style.AMBER),
    )
    traces = [
        style.bars((np.nansum(mw, axis=0) * step_h).round(6), name, colour)
        for name, mw, colour in amounts
    ]
    axis = style.categories([str(number) for number in areas.numbers])
    return style.figure(traces, "Area", title, xaxis=axis)


def price_chart(run: ProfileResult, rows: slice) -> Figure:
    prices = style.drawn_prices(areas_of(run).price)
    traces, time = _over_time(run, rows, prices)
    scale = scarcity.price_scale(run, rows, prices[rows])
    return style.figure(traces, time, f"Price ({run.case.currency}/MWh)", **scale)


def export_chart(run: ProfileResult, rows: slice) -> Figure:
    traces, time = _over_time(run, rows, areas_of(run).net_export_mw.round(6))
    return style.figure(traces, time, "Net export (MW)")


def _over_time(run: ProfileResult, rows: slice, values: Floats) -> tuple[list[Trace], str]:
    """For the areas that have most load or generation, with the time axis's title."""
    areas = areas_of(run)
    size = np.nansum(np.maximum(areas.load_mw, areas.generation_mw), axis=0)
    largest = np.sort(np.argsort(-size, kind="stable")[:MOST_OVER_TIME])
    every = periods_per_point(run, rows)
    x, title = time_axis(run, rows, every)
    # Prices often coincide, and one solid line would hide the others.
    dashes = cycle(("solid", "dash", "dot"))
    traces = [
        style.line(
            x,
            means(values[rows, k], every),
            f"Area {areas.numbers[k]}",
            colour,
            line={"shape": STEPS, "dash": next(dashes)},
        )
        for k, colour in zip(largest, style.PALETTE, strict=False)
    ]
    return traces, title
