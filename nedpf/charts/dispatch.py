"""Charts of one dispatch."""

from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.base.words import number
from nedpf.charts import scarcity, style
from nedpf.charts.style import Figure, Trace, colours, largest, safe
from nedpf.model.case import Case
from nedpf.model.currency import in_currency
from nedpf.model.curves import Curves, formula
from nedpf.model.result import Result

MOST_BARS = 40
# A smaller change in output does not count as a move.
MOVED_MW = 0.005
# Most of a chart this high is on the first screen of a laptop, under the answer.
HEIGHT_PX = 320
_MOST_LABELS = 12
# These labels fit the usual margins, and measuring them would slow every move of the slider.
_FITS = {"automargin": False}


def outputs_chart(result: Result, before: Result | None = None) -> Figure:
    """Each unit's output in front of its limits, and its move since `before`."""
    fleet = result.case.fleet
    units = largest(fleet, MOST_BARS)
    names = [fleet.labels[i] for i in units]
    lo, hi = fleet.curves.p_min[units], fleet.curves.p_max[units]
    span_mw = np.where(fleet.in_service[units], hi - lo, 0.0)
    about = [
        f"{safe(name)}: {number(a)} to {number(b)} MW"
        for name, a, b in zip(names, lo, hi, strict=True)
    ]
    colour = colours(fleet, units) if len(fleet) <= len(style.PALETTE) else style.BLUE
    traces = [
        style.bars(span_mw, "Minimum to maximum", style.PALE, base=lo, hoverinfo="skip"),
        style.bars(
            result.p_mw[units],
            "Output",
            colour,
            width=0.4,
            customdata=about,
            hovertemplate="%{y:,.3~f} MW<br>%{customdata}<extra></extra>",
        ),
    ]
    if before:
        traces += move_marks(result.p_mw[units], before.p_mw[units], before.demand_mw)
    return style.figure(
        traces,
        "",
        "Output (MW)",
        height=HEIGHT_PX,
        barmode="overlay",
        xaxis=style.categories(names) | {"automargin": max(map(len, names)) > 5},
        yaxis=_FITS,
    )


def move_marks(now_mw: Floats, before_mw: Floats, demand_before_mw: float) -> list[Trace]:
    """For bars that moved: a mark where each stood, and the largest changes in figures."""
    change_mw = now_mw - before_mw
    moved = np.flatnonzero(np.abs(change_mw) >= MOVED_MW)
    if not moved.size:
        return []
    marks = style.dots(
        moved,
        before_mw[moved],
        f"At {number(demand_before_mw)} MW",
        "white",
        marker={"symbol": "diamond", "size": 8, "line": {"width": 1.5, "color": "#333333"}},
        customdata=change_mw[moved],
        hovertemplate="%{customdata:+,.3~f} MW from %{y:,.3~f} MW<extra></extra>",
    )
    # Narrow bars leave room for few labels.
    most = _MOST_LABELS if len(now_mw) <= _MOST_LABELS else 3
    labelled = moved[np.argsort(-np.abs(change_mw[moved]), kind="stable")[:most]]
    labels = style.dots(
        labelled,
        np.maximum(now_mw, before_mw)[labelled],
        colour="rgba(0, 0, 0, 0)",
        mode="markers+text",
        text=[_signed(change) for change in change_mw[labelled]],
        textposition="top center",
        cliponaxis=False,
        showlegend=False,
        hoverinfo="skip",
    )
    return [marks, labels]


def _signed(change_mw: float) -> str:
    return f"{change_mw:+,.0f}" if abs(change_mw) >= 100 else f"{change_mw:+.3g}"


class _Samples(NamedTuple):
    """Points along cost curves, indexed [range, point]."""

    p_mw: Floats
    cost: Floats
    incremental_cost: Floats


def _sampled(curves: Curves, most: int, least: int) -> _Samples:
    """About `most` points in all, but at least `least` on each range."""
    r = curves.ranges[:, None]
    share = np.linspace(1e-9, 1 - 1e-9, _points_per_range(curves, most, least))
    p_mw = r["lo"] + (r["hi"] - r["lo"]) * share
    phase = r["f"] * (p_mw - r["origin"])
    ripple_slope = np.abs(r["e"]) * r["f"] * np.cos(phase) * np.sign(np.sin(phase))
    smooth_slope = (3 * r["cubic"] * p_mw + 2 * r["a"]) * p_mw + r["b"]
    return _Samples(p_mw, formula(r, p_mw), smooth_slope + ripple_slope)


def _points_per_range(curves: Curves, most: int, least: int) -> int:
    r = curves.ranges
    ripple_rad = np.where(r["e"] != 0, np.abs(r["f"]) * (r["hi"] - r["lo"]), 0.0)
    arches = ripple_rad.max() / np.pi
    wanted = 40 * arches
    if r["cubic"].any():
        wanted += 20
    allowed = max(most // len(r), least)
    return int(np.clip(wanted, least, allowed))


def incremental_chart(result: Result) -> Figure:
    """Incremental-cost curves, times their penalty factors, with the price line."""
    case = result.case
    units = largest(case.fleet, MOST_BARS)
    units = units[case.fleet.in_service[units]]
    traces = []
    if units.size:
        curves = case.curves.take(units)
        traces += _incremental_lines(result, units, curves)
        traces.append(_incremental_dots(result, units, curves))
    shapes = []
    if result.price is not None:
        costs = np.concatenate([[0.0], *(trace["y"] for trace in traces)])
        shapes.append(scarcity.price_rule(result, costs))
    if case.fixed_losses_mw is None:
        title = f"Incremental cost after losses ({case.currency}/MWh)"
    else:
        title = f"Incremental cost ({case.currency}/MWh)"
    return style.figure(
        traces, "Output (MW)", title, height=HEIGHT_PX, shapes=shapes, xaxis=_FITS, yaxis=_FITS
    )


def _incremental_lines(result: Result, units: Ints, curves: Curves) -> list[Trace]:
    """One trace for each colour, with the grey one underneath."""
    fleet = result.case.fleet
    unit_colours = np.array(colours(fleet, units))
    samples = _sampled(curves, most=6_000, least=2)
    slope = samples.incremental_cost * result.penalty_factor[units][curves.unit, None]
    traces = []
    for colour in dict.fromkeys([style.GREY, *unit_colours]):
        owners = units[unit_colours == colour]
        if not owners.size:
            continue
        if colour == style.GREY:
            name = "Others"
            width = 1
        else:
            name = safe(fleet.labels[owners[0]], 16)
            width = 2
        rows = unit_colours[curves.unit] == colour
        x, y = style.joined_lines(samples.p_mw[rows], style.drawn_prices(slope[rows]))
        traces.append(style.line(x, y, name, colour, line={"width": width}, hoverinfo="name"))
    return traces


def _incremental_dots(result: Result, units: Ints, curves: Curves) -> Trace:
    """Where each unit runs. At a kink, the dot is as near to the price as its two slopes allow."""
    fleet = result.case.fleet
    down, up = curves.slopes(result.p_mw[units])
    factor = result.penalty_factor[units]
    lowest = np.where(np.isinf(down), up, down) * factor
    highest = np.where(np.isinf(up), down, up) * factor
    slope = np.clip(result.price or 0.0, lowest, highest)
    hover = "%{customdata}<br>%{x:,.3~f} MW at %{y:,.3f} $/MWh<extra></extra>"
    return style.dots(
        result.p_mw[units],
        np.where(np.isfinite(slope), style.drawn_prices(slope), np.nan),
        colour=colours(fleet, units),
        showlegend=False,
        customdata=[safe(fleet.labels[i]) for i in units],
        hovertemplate=in_currency(hover, result.case.currency),
    )


def cost_curve_chart(case: Case, units: Ints, p_mw: Floats | None) -> Figure:
    """Cost curves with their ripples, zones shaded, and the operating points."""
    fleet = case.fleet
    whole = fleet.with_carbon(case.carbon_price).curves
    shades = colours(fleet, units) if len(units) > 1 else [style.BLUE]
    most_points = 20_000 // len(units)
    dotted = {"dash": "dot", "width": 1}
    traces = []
    for unit, colour in zip(units.tolist(), shades, strict=True):
        name = safe(fleet.labels[unit], 16)
        x, y = _cost_points(whole, unit, most_points)
        traces.append(style.line(x, y, name, colour, line=dotted, showlegend=False))
        x, y = _cost_points(case.curves, unit, most_points)
        traces.append(style.line(x, y, name, colour, showlegend=True))
    if p_mw is not None:
        outline = {"size": 11, "line": {"width": 1.5, "color": "white"}}
        cost = case.curves.cost(p_mw)[units]
        traces.append(style.dots(p_mw[units], cost, "Operating point", shades, marker=outline))
    shapes = []
    if len(units) == 1:
        shapes = [style.band(lo, hi, "Zone") for lo, hi in fleet.zones[units[0]]]
    title = f"Cost ({case.currency}/h)"
    return style.figure(traces, "Output (MW)", title, height=HEIGHT_PX, shapes=shapes)


def _cost_points(curves: Curves, unit: int, most: int) -> tuple[Floats, Floats]:
    samples = _sampled(curves.take(np.array([unit])), most, least=40)
    return style.joined_lines(samples.p_mw, samples.cost)
