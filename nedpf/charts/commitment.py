"""Charts of which units run, what the stores hold, and what each unit earns."""

from collections import Counter

import numpy as np

from nedpf.base.arrays import Ints
from nedpf.charts import style
from nedpf.charts.profile import means, periods_per_point, time_axis
from nedpf.charts.style import Figure, safe
from nedpf.model.currency import in_currency
from nedpf.model.profile_result import ProfileResult

MOST_NAMED = 40
_MOST_BARS = 25
_ROW_PIXELS = 20


def units_charted(run: ProfileResult, rows: slice) -> Ints:
    """Those on for longest come first. Of a large fleet, only the units that switch."""
    units = np.flatnonzero(run.case.fleet.in_service)
    on = run.on[rows][run.met[rows]]
    periods_on = on.sum(axis=0)
    if len(units) > MOST_NAMED:
        units = np.flatnonzero((periods_on > 0) & (periods_on < len(on)))
    return units[np.argsort(-periods_on[units], kind="stable")]


def on_off_chart(run: ProfileResult, rows: slice, units: Ints) -> Figure:
    """Where a point stands for several periods, its shade is the share of them spent on."""
    every = periods_per_point(run, rows)
    x, title = time_axis(run, rows, every)
    met = run.met[rows]
    met_share = means(met.astype(float), every)
    on_share = means((run.on[rows][:, units] & met[:, None]).astype(float), every)
    percent = 100 * on_share.T / np.where(met_share > 0, met_share, np.nan)
    is_named = len(units) <= MOST_NAMED
    trace = {
        "type": "heatmap",
        "x": x,
        "y": _distinct([safe(run.case.fleet.labels[i]) for i in units]),
        "z": np.ascontiguousarray(percent, np.float32),
        "zmin": 0,
        "zmax": 100,
        "colorscale": [[0, style.PALE], [1, style.BLUE]],
        "showscale": every > 1,
        "colorbar": {"title": {"text": "Time on (%)", "side": "right"}, "thickness": 12},
        "xgap": 1 if len(x) <= 100 else 0,
        "ygap": 2 if is_named else 0,
        "hoverongaps": False,
        "hovertemplate": "%{y}, %{x}: on %{z:.0f}% of the time<extra></extra>",
    }
    names = {"type": "category", "autorange": "reversed", "showgrid": False}
    height = 110 + _ROW_PIXELS * min(max(len(units), 4), MOST_NAMED)
    return style.figure([trace], title, "Unit (blue is on)", yaxis=names, height=height)


def _distinct(names: list[str]) -> list[str]:
    """Names that were cut short may be alike, and Plotly would merge their rows."""
    uses = Counter(names)
    return [name if uses[name] == 1 else f"{name} [{k}]" for k, name in enumerate(names, 1)]


def level_chart(run: ProfileResult, rows: slice) -> Figure:
    """The largest stores each have a line, and the rest share one."""
    fleet = run.case.fleet
    every = periods_per_point(run, rows)
    x, title = time_axis(run, rows, every)
    stores = np.flatnonzero(fleet.is_store & fleet.in_service)
    stores = stores[np.argsort(-fleet.energy_mwh[stores], kind="stable")]
    levels_mwh = means(run.stored_mwh[rows][:, stores], every)
    named = stores[: len(style.PALETTE)]
    traces = [
        style.line(x, levels_mwh[:, k].copy(), safe(fleet.labels[named[k]]), colour)
        for k, colour in enumerate(_store_colours(run, named))
    ]
    if others := len(stores) - len(named):
        rest_mwh = levels_mwh[:, len(named) :].sum(axis=1)
        traces.append(style.line(x, rest_mwh, f"{others:,} more", style.GREY))
    axis = {"rangemode": "tozero"}
    return style.figure(traces, title, "Stored energy (MWh)", showlegend=True, yaxis=axis)


def _store_colours(run: ProfileResult, stores: Ints) -> list[str]:
    """A store keeps its own colour if it has one, and else takes one that no other store has."""
    own = style.colours(run.case.fleet, stores)
    spare = (colour for colour in style.PALETTE if colour not in own)
    return [next(spare) if colour == style.GREY else colour for colour in own]


def starts_chart(run: ProfileResult) -> Figure:
    """The units whose starts cost most, each bar labelled with its number of starts."""
    fleet = run.case.fleet
    ranked = np.lexsort((-run.starts, -run.unit_start_cost))
    units = ranked[run.starts[ranked] > 0][:_MOST_BARS]
    names = [fleet.labels[i] for i in units]
    has_costs = run.start_cost > 0
    heights = run.unit_start_cost if has_costs else run.starts
    trace = style.bars(
        heights[units],
        colour=style.colours(fleet, units),
        text=[f"{starts:,}×" for starts in run.starts[units].tolist()],
        customdata=[safe(name) for name in names],
        hovertemplate="%{customdata}, started %{text}<extra></extra>",
    )
    title = f"Start-up costs ({run.case.currency})" if has_costs else "Starts"
    return style.figure([trace], "Unit, with its starts", title, xaxis=style.categories(names))


def revenue_chart(run: ProfileResult) -> Figure:
    """Pairs of bars or, for a large fleet, a point for each unit."""
    fleet = run.case.fleet
    units = np.flatnonzero(fleet.in_service)
    names = [fleet.labels[i] for i in units]
    labels = [safe(name) for name in names]
    currency = run.case.currency
    revenue = run.revenue[units]
    cost = run.unit_cost[units]
    if len(units) <= _MOST_BARS:
        template = in_currency("%{customdata}: %{y:,.0f} $", currency)
        hover = {"customdata": labels, "hovertemplate": template}
        traces = [
            style.bars(revenue, "Revenue", **hover),
            style.bars(cost, "Cost", style.AMBER, **hover),
        ]
        return style.figure(
            traces, "Unit", f"Over the profile ({currency})", xaxis=style.categories(names)
        )
    template = "%{customdata}: %{y:,.0f} $ for a cost of %{x:,.0f} $<extra></extra>"
    ends = [min(cost.min(), 0.0), cost.max()]
    traces = [
        style.line(ends, ends, "Break-even", style.GREY, line={"dash": "dash", "width": 1}),
        style.dots(
            cost,
            revenue,
            "Units",
            marker={"size": 6},
            customdata=labels,
            hovertemplate=in_currency(template, currency),
        ),
    ]
    return style.figure(traces, f"Cost ({currency})", f"Revenue ({currency})")
