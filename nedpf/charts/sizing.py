"""A sizing's search, the cost around its best size, and the energy before and after."""

import numpy as np

from nedpf.charts import style
from nedpf.charts.mix import mix_chart
from nedpf.charts.months import monthly_energy_chart
from nedpf.charts.of_results import Chart
from nedpf.charts.style import Figure
from nedpf.studies.sizing.result import Sizing

# Trials dearer than this share of all would flatten the bottom, which is what is of interest.
_NEAR_THE_BEST = 75
_MARGIN = 1.05


def sizing_charts(sizing: Sizing) -> dict[str, Chart]:
    about = "Each dot is a run of the whole profile, and the line is the best so far."
    charts = {"convergence": Chart("The search", _convergence(sizing), about)}
    for k, size in enumerate(sizing.sizes):
        what = "storage" if size.is_energy else "power"
        title = f"Around the best size: {size.name}, {what}"
        about = "The other sizes differ from dot to dot. The dearest quarter is left out."
        charts[f"size_{k + 1}"] = Chart(title, _around_the_best(sizing, k), about)
    return charts | _months(sizing)


def mix_before_and_after(sizing: Sizing) -> Chart:
    """For a profile that has no dates, and so no months."""
    before = {"As it stands": sizing.base} if sizing.base else {}
    return Chart("Energy mix", mix_chart({**before, "Best size": sizing.result}))


def _months(sizing: Sizing) -> dict[str, Chart]:
    """On one scale, so that they can be compared."""
    runs = {"before": sizing.base, "after": sizing.result}
    figures = {when: monthly_energy_chart(run) for when, run in runs.items() if run and run.months}
    ends = []
    for figure in figures.values():
        mwh = np.array([trace.y for trace in figure.data])
        ends += [mwh.clip(max=0).sum(axis=0).min(), mwh.clip(min=0).sum(axis=0).max()]
    for figure in figures.values():
        figure.update_yaxes(range=[_MARGIN * min(ends), _MARGIN * max(ends)])
    return {
        f"months_{when}": Chart(f"Energy by month, {when}", figure)
        for when, figure in figures.items()
    }


def _sign_and_title(sizing: Sizing) -> tuple[float, str]:
    currency = sizing.result.case.currency
    if sizing.result.profile.market_price is not None:
        return -1.0, f"Annual profit ({currency})"
    return 1.0, f"Annual cost ({currency})"


def _convergence(sizing: Sizing) -> Figure:
    sign, title = _sign_and_title(sizing)
    costs = sizing.history.annual_cost
    trials = np.arange(1, len(costs) + 1)
    traces = [
        style.dots(trials, sign * costs, "Trial", style.GREY, marker={"size": 6}),
        style.line(trials, sign * np.fmin.accumulate(costs), "Best so far", line={"shape": "hv"}),
    ]
    return style.figure(traces, "Sizes tried", title)


def _around_the_best(sizing: Sizing, k: int) -> Figure:
    sign, title = _sign_and_title(sizing)
    costs = sizing.history.annual_cost
    amounts = sizing.history.sizes[:, k]
    is_near = costs <= np.nanpercentile(costs, _NEAR_THE_BEST)
    best = [int(np.nanargmin(costs))]
    traces = [
        style.dots(
            amounts[is_near], sign * costs[is_near], "Trial", style.GREY, marker={"size": 6}
        ),
        style.dots(amounts[best], sign * costs[best], "Best", marker={"size": 13}),
    ]
    return style.figure(traces, "Added (MWh)" if sizing.sizes[k].is_energy else "Added (MW)", title)
