"""Charts of how a search or a proof went."""

from typing import Any

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.charts import style
from nedpf.charts.dispatch import HEIGHT_PX
from nedpf.charts.style import LOG_AXIS, Figure, Trace, colours, largest, safe
from nedpf.model.currency import DOLLAR, in_currency
from nedpf.model.fleet import Fleet
from nedpf.model.history import History
from nedpf.model.result import PROVED_GAP, Proof
from nedpf.studies.landscape import Landscape

_MARKS = {
    "exploration": ("circle", style.BLUE),
    "pattern": ("triangle-right", style.AMBER),
    "pattern failed": ("x", style.GREY),
    "step reduced": ("square-open", style.GREY),
    "slack exchanged": ("diamond", style.ALERT),
}


def outputs_by_stage(fleet: Fleet, history: History) -> Figure:
    units = largest(fleet)
    traces = [
        style.line(history.stage, history.p_mw[:, i], safe(fleet.labels[i], 16), colour)
        for i, colour in zip(units.tolist(), colours(fleet, units), strict=True)
    ]
    return style.figure(traces, "Stage", "Output (MW)")


def cost_by_stage(history: History, currency: str = DOLLAR) -> Figure:
    hover = in_currency("Stage %{x}: %{customdata}<br>%{y:,.4f} $/h<extra></extra>", currency)
    trace = style.line(history.stage, history.cost, customdata=history.move, hovertemplate=hover)
    return _with_moves(history, history.cost, [trace], f"Cost ({currency}/h)")


def descent(history: History, best: float | None, currency: str) -> Figure:
    """`cost_by_stage` for a small space, over the `best` cost where other searches were run too."""
    hover = in_currency("Stage %{x}<br>%{y:,.2f} $/h<extra></extra>", currency)
    trace = style.line(history.stage, history.cost, hovertemplate=hover)
    rules = [] if best is None else [style.rule("y", best, "The answer")]
    return style.figure([trace], "Stage", f"Cost ({currency}/h)", shapes=rules, height=HEIGHT_PX)


def gap_by_stage(history: History, bound: float | None) -> Figure:
    """With no bound, the gap is to the final cost, and proves nothing."""
    goal = history.cost[-1] if bound is None else bound
    gap = np.abs(history.cost - goal) / max(abs(goal), 1e-12)
    gap = np.maximum(gap, 1e-16)  # A log axis has no 0.
    traces = [style.line(history.stage, gap)]
    if bound is not None:
        ends = history.stage[[0, -1]]
        dashed = {"dash": "dash"}
        traces.append(
            style.line(ends, [PROVED_GAP] * 2, "Optimality tolerance", style.GREY, line=dashed)
        )
    return _with_moves(history, gap, traces, "Gap (share of cost)", yaxis=LOG_AXIS)


def step_by_stage(history: History) -> Figure:
    trace = style.line(history.stage, history.step, line={"shape": "hv"})
    return _with_moves(history, history.step, [trace], "Step (rad)", yaxis=LOG_AXIS)


def _with_moves(
    history: History, y: Floats, traces: list[Trace], title: str, **layout: Any
) -> Figure:
    """A mark for each stage by its kind of move, and a rule where the paper's steps end."""
    traces[0]["showlegend"] = False
    moves = np.array(history.move)
    for move, (symbol, colour) in _MARKS.items():
        if (rows := np.flatnonzero(moves == move)).size:
            marker = {"symbol": symbol, "size": 7 if len(moves) < 150 else 4}
            name = move.capitalize()
            traces.append(style.dots(history.stage[rows], y[rows], name, colour, marker=marker))
    left_at = history.left_the_paper_at
    # Its name goes in the legend, since the marks may run through any place in the plot.
    named = {"name": "Leaves the paper's steps", "showlegend": True}
    rules = [] if left_at is None else [style.rule("x", left_at, "") | named]
    return style.figure(traces, "Stage", title, shapes=rules, showlegend=True, **layout)


def cost_by_round(costs: Floats, bound: float | None, currency: str = DOLLAR) -> Figure:
    trace = style.line(np.arange(1, len(costs) + 1), costs, "Best cost", line={"shape": "hv"})
    rules = [] if bound is None else [style.rule("y", bound, "Lower bound")]
    return style.figure([trace], "Round", f"Total cost ({currency})", shapes=rules)


def closing_chart(proof: Proof, currency: str = DOLLAR) -> Figure:
    """The best cost and the lower bound, closing on each other."""

    def steps(cost: Floats, name: str, colour: str) -> Trace:
        known = np.where(np.isfinite(cost), style.drawn_costs(cost), np.nan)
        return style.line(
            proof.nodes, known, name, colour, mode="lines+markers", line={"shape": "hv"}
        )

    traces = [
        steps(proof.best, "Best cost", style.BLUE),
        steps(proof.bound, "Lower bound", style.AMBER),
    ]
    return style.figure(
        traces, "Branch-and-bound nodes", f"Cost ({currency}/h)", xaxis={"type": "log"}
    )


def starts_chart(proof: Proof, currency: str = DOLLAR) -> Figure:
    """Where each search ended."""
    costs = style.drawn_costs(proof.start_costs)
    own = 0 if proof.plain is None else 1
    number = np.arange(1, len(costs) + 1)
    traces = [
        style.dots(number[:own], costs[:own], "Default start", style.AMBER),
        style.dots(number[own:], costs[own:], "Random starts"),
    ]
    return style.figure(
        traces,
        "Start",
        f"Cost reached ({currency}/h)",
        shapes=[style.rule("y", proof.best[-1], "Best cost")],
    )


def path_chart(fleet: Fleet, land: Landscape, currency: str = DOLLAR) -> Figure:
    """The search path over the cost curve of one angle, or the contours of two."""
    titles = [f"θ of {safe(fleet.labels[i])}, a search variable (rad)" for i in land.units]
    x = land.path[:, 0]
    if len(land.units) == 1:
        ground = _cost_curve(land)
        y = land.path_cost
        y_title = f"Cost ({currency}/h)"
    else:
        ground = _cost_contours(land, currency)
        y = land.path[:, 1]
        y_title = titles[1]
    path = [
        style.line(x, y, "Search path", style.AMBER, mode="lines+markers", cliponaxis=False),
        style.dots(
            x[-1:],
            y[-1:],
            "End",
            style.ALERT,
            marker={"symbol": "star", "size": 15},
            cliponaxis=False,
        ),
    ]
    return style.figure([*ground, *path], titles[0], y_title, height=420)


def _cost_curve(land: Landscape) -> list[Trace]:
    return [
        style.line(
            land.theta, land.cost, "Slack outside its limits", style.GREY, line={"dash": "dot"}
        ),
        style.line(land.theta, np.where(land.allowed, land.cost, np.nan), "Cost"),
    ]


def _cost_contours(land: Landscape, currency: str) -> list[Trace]:
    grid = {"type": "contour", "x": land.theta, "y": land.theta}
    levels = {
        **grid,
        "z": land.cost,
        # The far corners would use up every contour.
        "zmin": float(land.cost.min()),
        "zmax": float(np.quantile(land.cost, 0.85)),
        "ncontours": 25,
        "colorscale": [[0, "#F1F8FC"], [1, style.BLUE]],
        "line": {"width": 0.3},
        "colorbar": {"title": {"text": f"{currency}/h"}, "thickness": 12, "exponentformat": "none"},
    }
    if land.allowed.all():
        return [levels]
    shade = {
        **grid,
        "z": np.where(land.allowed, 0.0, 1.0),
        "contours": {"type": "constraint", "operation": "<", "value": 0.5},
        # Nearly opaque, or the contours below would turn it blue.
        "fillcolor": "rgba(185, 185, 185, 0.94)",
        "line": {"width": 0},
        "name": "Slack outside its limits",
        "hoverinfo": "skip",
    }
    return [levels, shade]
