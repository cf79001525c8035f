"""Charts of how a search or a proof went."""

import numpy as np

from nedpf.charts import style
from nedpf.charts.style import Figure, colours, largest, safe
from nedpf.model.fleet import Fleet
from nedpf.model.history import History
from nedpf.model.result import Proof
from nedpf.studies.landscape import Landscape

_LOG = {"type": "log", "exponentformat": "power"}


def outputs_by_stage(fleet: Fleet, history: History) -> Figure:
    units = largest(fleet)
    traces = [
        style.line(history.stage, history.p_mw[:, i], safe(fleet.labels[i], 16), colour)
        for i, colour in zip(units.tolist(), colours(fleet, units), strict=True)
    ]
    return style.figure(traces, "Stage", "Output (MW)")


def cost_by_stage(history: History) -> Figure:
    hover = "Stage %{x}: %{customdata}<br>%{y:,.4f} $/h<extra></extra>"
    trace = style.line(history.stage, history.cost, customdata=history.move, hovertemplate=hover)
    return style.figure([trace], "Stage", "Cost ($/h)")


def gap_by_stage(history: History, bound: float) -> Figure:
    gap = np.maximum(np.abs(history.cost - bound) / max(abs(bound), 1e-12), 1e-16)
    proved = style.line(
        history.stage[[0, -1]], [1e-6] * 2, "Proved below this", style.GREY, line={"dash": "dash"}
    )
    return style.figure(
        [style.line(history.stage, gap, "Gap"), proved], "Stage", "Gap (share of cost)", yaxis=_LOG
    )


def step_by_stage(history: History) -> Figure:
    trace = style.line(history.stage, history.step, line={"shape": "hv"})
    return style.figure([trace], "Stage", "Step (rad)", yaxis=_LOG)


def closing_chart(proof: Proof) -> Figure:
    """The best cost and the lower bound, closing on each other."""
    traces = [
        style.line(
            proof.nodes,
            np.where(np.isfinite(y), y, np.nan),
            name,
            colour,
            mode="lines+markers",
            line={"shape": "hv"},
        )
        for y, name, colour in (
            (proof.best, "Best cost", style.BLUE),
            (proof.bound, "Lower bound", style.AMBER),
        )
    ]
    return style.figure(traces, "Nodes of the tree", "Cost ($/h)", xaxis={"type": "log"})


def starts_chart(proof: Proof) -> Figure:
    """Where each search ended."""
    costs, own = proof.start_costs, int(proof.plain is not None)
    number = np.arange(1, len(costs) + 1)
    traces = [
        style.dots(number[:own], costs[:own], "The case's own start", style.AMBER),
        style.dots(number[own:], costs[own:], "Seeded starts"),
    ]
    return style.figure(
        traces, "Start", "Cost reached ($/h)", shapes=[style.rule("y", proof.best[-1], "Best cost")]
    )


def path_chart(fleet: Fleet, land: Landscape) -> Figure:
    """The search path over the cost curve of one angle, or the contours of two."""
    titles = [f"Angle of {safe(fleet.labels[i])} (rad)" for i in land.units]
    x, y = land.path[:, 0], land.path_cost if len(titles) == 1 else land.path[:, 1]
    if len(titles) == 1:
        ground = [
            style.line(
                land.theta, land.cost, "Slack outside its limits", style.GREY, line={"dash": "dot"}
            ),
            style.line(land.theta, np.where(land.allowed, land.cost, np.nan), "Cost"),
        ]
    else:
        grid = {"type": "contour", "x": land.theta, "y": land.theta}
        levels = {
            "z": land.cost,
            # The far corners would use up every contour.
            "zmin": float(land.cost.min()),
            "zmax": float(np.quantile(land.cost, 0.85)),
            "ncontours": 25,
            "colorscale": [[0, "#F1F8FC"], [1, style.BLUE]],
            "line": {"width": 0.3},
            "colorbar": {"title": {"text": "$/h"}, "thickness": 12, "exponentformat": "none"},
        }
        shade = {
            "z": np.where(land.allowed, 0.0, 1.0),
            "contours": {"type": "constraint", "operation": "<", "value": 0.5},
            "fillcolor": "rgba(110, 110, 110, 0.5)",
            "line": {"width": 0},
            "name": "Slack outside its limits",
            "hoverinfo": "skip",
        }
        ground = [grid | levels, *[grid | shade] * (not land.allowed.all())]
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
    return style.figure([*ground, *path], titles[0], [*titles, "Cost ($/h)"][1], height=420)
