"""Charts of a network: a one-line diagram, or rankings where it is too large to draw."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

from nedpf.base.arrays import Bools, Floats
from nedpf.base.words import capital, number
from nedpf.charts import style
from nedpf.charts.style import Figure, Trace
from nedpf.model.network import Network
from nedpf.model.result import PowerFlow

MOST_DRAWN_BUSES = 150
_RANKED = 20
_SMALL_MW = 5
_OVERLOADED_PERCENT = 100.001
# Lines by their loading in percent: the band's lower end, its name and its colour.
_BANDS = (
    (-np.inf, "Line", style.GREY),
    (90.0, "Above 90% of rating", style.AMBER),
    (_OVERLOADED_PERCENT, "Overloaded", style.ALERT),
)


@lru_cache(maxsize=4)
def layout(network: Network) -> Floats:
    """Places at which distances match hops along branches, by stress majorisation."""
    size = len(network.buses)
    start, end = network.ends
    links = coo_array((np.ones(len(start)), (start, end)), shape=(size, size)).tocsr()
    hops = shortest_path(links, directed=False, unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1

    # Classical scaling gives the start, and a little noise parts buses that would coincide.
    squared = hops**2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    axes = (vectors * np.sqrt(np.abs(values)))[:, ::-1]
    places = np.random.default_rng(0).normal(0, 0.05, (size, 2))
    places[:, :size] += axes[:, :2]

    weights = 1 / np.where(hops > 0, hops, np.inf) ** 2
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(150):
        apart = np.maximum(np.linalg.norm(places[:, None] - places, axis=2), 1e-9)
        pull = weights * hops / apart
        places = inverse @ (pull.sum(axis=1)[:, None] * places - pull @ places)
    return places


def one_line_diagram(
    network: Network,
    flow_mw: Floats,
    loading: Floats,
    bus_values: Floats,
    title: str,
    has_unit: Bools,
) -> Figure:
    """Lines by flow and loading, and buses coloured by `bus_values`."""
    places = layout(network)
    traces = [
        *_lines(network, places, flow_mw, loading),
        _arrows(network, places, flow_mw, loading),
        _buses(network, places, bus_values, title, has_unit),
    ]
    hidden = {"visible": False}
    edges = {"l": 0, "r": 0, "t": 40, "b": 60}
    height = 480 if len(network.buses) < 25 else 640
    return style.figure(traces, "", "", height=height, margin=edges, xaxis=hidden, yaxis=hidden)


def _lines(network: Network, places: Floats, flow_mw: Floats, loading: Floats) -> list[Trace]:
    """One trace for each band of loading and each of four widths."""
    ends = np.column_stack(network.ends)

    def segments(chosen: Bools) -> tuple[Floats, Floats]:
        return style.joined_lines(places[ends[chosen], 0], places[ends[chosen], 1])

    band_starts = [start for start, _, _ in _BANDS]
    band = np.searchsorted(band_starts, np.nan_to_num(loading), "right") - 1
    most_mw = max(np.abs(flow_mw).max(initial=0.0), 1e-9)
    widths = np.ceil(4 * np.abs(flow_mw) / most_mw).clip(1, 4)
    traces = []
    for k, (_, name, colour) in enumerate(_BANDS):
        in_band = (band == k) & network.live
        for place, width in enumerate(np.unique(widths[in_band])):
            x, y = segments(in_band & (widths == width))
            look = {"width": 1.3 * width}
            traces.append(
                style.line(x, y, name, colour, line=look, showlegend=place == 0, hoverinfo="skip")
            )
    if not network.live.all():
        x, y = segments(~network.live)
        dotted = {"dash": "dot", "width": 1}
        traces.append(style.line(x, y, "Out of service", style.GREY, line=dotted))
    return traces


def _arrows(network: Network, places: Floats, flow_mw: Floats, loading: Floats) -> Trace:
    """An arrow in the middle of each line, after an unseen point that gives its heading."""
    live = np.flatnonzero(network.live)
    from_rows, to_rows = network.ends
    start = places[from_rows[live]]
    end = places[to_rows[live]]
    direction = np.where(flow_mw[live] < 0, -1, 1)
    heading = (end - start) * direction[:, None]
    middle = (start + end) / 2
    behind = (start + end - heading) / 2
    points = np.stack([behind, middle], axis=1).reshape(-1, 2)

    def paired(values: list[Any], unseen: Any) -> list[Any]:
        pairs = []
        for value in values:
            pairs += [unseen, value]
        return pairs

    about = []
    for k in live:
        name = style.safe(capital(network.branch_name(k)), 80)
        text = f"{name}<br>{number(round(abs(flow_mw[k]), 3))} MW"
        if np.isfinite(loading[k]):
            text += f", {loading[k]:,.0f}% of its rating"
        about.append(text)
    decimals = 3 if np.abs(flow_mw).max(initial=0.0) < _SMALL_MW else 0
    sides = np.where(heading[:, 0] * heading[:, 1] > 0, "top left", "top right").tolist()
    return style.dots(
        points[:, 0],
        points[:, 1],
        "Flow (MW)",
        style.GREY,
        marker={
            "symbol": "triangle-up",
            "size": paired([11] * len(live), 0),
            "angleref": "previous",
            "opacity": 1,
            "line": {"width": 0},
        },
        mode="markers+text" if len(live) <= 50 else "markers",
        text=paired([f"{abs(mw):,.{decimals}f}" for mw in flow_mw[live]], ""),
        textposition=paired(sides, "top left"),
        textfont={"size": 11},
        hovertext=paired(about, ""),
        hoverinfo=paired(["text"] * len(live), "skip"),
        showlegend=False,
    )


def _buses(network: Network, places: Floats, values: Floats, title: str, has_unit: Bools) -> Trace:
    numbers = [style.safe(str(label)) for label in network.bus_labels]
    marker = {
        "symbol": np.where(has_unit, "square", "circle").tolist(),
        "size": 15,
        "opacity": 1,
        "line": {"width": 1, "color": style.GREY},
        "colorscale": "Cividis",
        "colorbar": {
            "title": {"text": title, "side": "bottom"},
            "thickness": 10,
            "orientation": "h",
            "y": 0,
            "yanchor": "top",
            "len": 0.7,
        },
    }
    return style.dots(
        places[:, 0],
        places[:, 1],
        colour=values.round(4),
        marker=marker,
        mode="markers+text",
        text=[f"<b>{number}</b>" for number in numbers],
        textposition="bottom left",
        hovertext=[
            f"Bus {number}<br>{title}: {v:,.4f}" for number, v in zip(numbers, values, strict=True)
        ],
        hoverinfo="text",
        showlegend=False,
    )


def ranked_lines(network: Network, flow_mw: Floats, loading: Floats) -> Figure:
    """The most loaded lines or, where none has a rating, those that carry most."""
    if np.isfinite(loading).any():
        values = np.nan_to_num(loading)
        is_overloaded = values > _OVERLOADED_PERCENT
        title = "Loading (% of rating)"
        shapes = [style.rule("y", 100, "Rating")]
        # With room for the rule's label.
        yaxis = {"range": [0, 1.1 * max(values.max(), 100)]}
    else:
        values = np.abs(flow_mw)
        is_overloaded = np.zeros(len(values), bool)
        title = "Flow (MW)"
        shapes = []
        yaxis = {}
    rows = np.argsort(-values)[:_RANKED]
    ends = network.branches[rows][["from_bus", "to_bus"]].tolist()
    names = ["–".join(map(network.name_of, pair)) for pair in ends]
    if network.line_names:
        names = [network.line_labels[row] for row in rows]
    axis = "Line" if network.line_names else "Line, by its buses"
    colour = np.where(is_overloaded[rows], style.ALERT, style.BLUE).tolist()
    trace = style.bars(values[rows], colour=colour)
    return style.figure(
        [trace], axis, title, xaxis=style.categories(names), yaxis=yaxis, shapes=shapes
    )


def ranked_buses(network: Network, values: Floats, title: str) -> Figure:
    rows = np.argsort(values)[: np.isfinite(values).sum()]
    trace = style.line(
        np.arange(1, len(rows) + 1),
        values[rows].round(4),
        customdata=[style.safe(str(label)) for label in network.bus_labels[rows]],
        hovertemplate="Bus %{customdata}: %{y:,.4f}<extra></extra>",
    )
    return style.figure([trace], "Buses, from lowest to highest", title)


def mismatch_chart(flow: PowerFlow) -> Figure:
    at = np.unique(np.linspace(0, flow.iterations, 500).round().astype(int))
    trace = style.line(
        at,
        np.maximum(flow.mismatch_mw[at], 1e-15),
        mode="lines+markers" if len(at) < 30 else "lines",
    )
    title = "Worst mismatch (MW or MVAr)"
    return style.figure([trace], "Iteration", title, yaxis=style.LOG_AXIS, height=280)
