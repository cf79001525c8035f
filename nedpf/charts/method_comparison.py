"""How each method closes on the optimum."""

from itertools import cycle

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.charts import style
from nedpf.charts.of_results import Chart
from nedpf.charts.style import Trace, safe
from nedpf.reports.method_comparison import reference_name
from nedpf.studies.methods.comparison import Comparison, Method
from nedpf.studies.methods.entrants import NAMES

# A log axis has no 0, and below this a gap is rounding.
_LEAST_GAP = 1e-10
_POINTS = 300


def gap_chart(comparison: Comparison) -> Chart:
    bands = []
    lines = []
    left_out = []
    colours = _colours(comparison)
    for method in comparison:
        colour = colours[method.name]
        evaluations, gaps = _gaps(comparison, method)
        if not gaps.size:
            left_out.append(method.name)
            continue
        name = safe(method.name)
        if method.is_random:
            bands.append(_band(evaluations, gaps, name, colour))
        # The two searches often take the same path, and the dashes let both be seen.
        dash = "dash" if method.name == "paper" else "solid"
        sizes = np.where(evaluations == evaluations[-1], 8, 0)
        lines.append(
            style.line(
                evaluations,
                np.median(gaps, axis=0),
                name,
                colour,
                line={"shape": "hv", "dash": dash},
                mode="lines+markers",
                marker={"size": sizes, "opacity": 1, "line": {"width": 0}},
                cliponaxis=False,
                legendgroup=name,
                hovertemplate="%{x:,} evaluations: %{y:.2e}",
            )
        )
    figure = style.figure(
        bands + lines,
        "Cost evaluations",
        f"Gap to the {reference_name(comparison)} (share of cost)",
        height=460,
        showlegend=True,
        xaxis={"type": "log", "dtick": 1},
        yaxis={"type": "log", "tickformat": ".0e"},
    )
    caption = (
        "A line is the median of a method's feasible runs, a band their range, and a dot the end "
        "of the longest. A gap under 1e-10 is drawn as that."
    )
    if left_out:
        caption += f" With no feasible run, and so not drawn: {', '.join(left_out)}."
    return Chart("Optimality gap by evaluations", figure, caption)


def _colours(comparison: Comparison) -> dict[str, str]:
    """A built-in method has the same one on every chart."""
    names = dict.fromkeys([*NAMES, *(method.name for method in comparison)])
    return dict(zip(names, cycle(style.PALETTE)))


def _gaps(comparison: Comparison, method: Method) -> tuple[Floats, Floats]:
    """By run and evaluations, from when every run has a feasible point. One that ends stays put."""
    runs = [steps for steps in method.history if len(steps)]
    if not runs:
        return np.zeros(0), np.zeros(0)
    first = max(steps[0, 0] for steps in runs)
    last = method.evaluations[np.isfinite(method.costs)].max()
    evaluations = np.unique(np.geomspace(first, last, _POINTS).round())
    costs = [steps[np.searchsorted(steps[:, 0], evaluations, "right") - 1, 1] for steps in runs]
    return evaluations, np.maximum(comparison.gap(np.array(costs)), _LEAST_GAP)


def _band(evaluations: Floats, gaps: Floats, name: str, colour: str) -> Trace:
    x = np.repeat(evaluations, 2)[1:]
    lowest = np.repeat(gaps.min(axis=0), 2)[:-1]
    highest = np.repeat(gaps.max(axis=0), 2)[:-1]
    return style.line(
        np.concatenate([x, x[::-1]]),
        np.concatenate([lowest, highest[::-1]]),
        name,
        line={"width": 0},
        fill="toself",
        fillcolor=colour,
        opacity=0.18,
        legendgroup=name,
        showlegend=False,
        hoverinfo="skip",
    )
