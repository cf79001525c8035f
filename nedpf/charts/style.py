"""What all charts share: colours, safe labels and layout."""

import html
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
import plotly.graph_objects as go

from nedpf.base.arrays import Floats, Ints
from nedpf.model.fleet import Fleet
from nedpf.model.fuels import STORAGE, kind_of

Trace = dict[str, Any]
Figure: TypeAlias = go.Figure
# Okabe and Ito's colours and three of Paul Tol's, which stay apart for colour-blind readers.
PALETTE = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#999933",
    "#AA4499",
    "#44AA99",
    "#7A6FD0",
)
BLUE = PALETTE[0]
AMBER = PALETTE[1]
ALERT = PALETTE[5]
GREENS = (PALETTE[2], PALETTE[8])
# A red that no unit or fuel has.
SHED = "#E3120B"
GREY = "#8C939D"
PALE = "rgba(140, 147, 157, 0.25)"
PALE_BLUE = "rgba(0, 114, 178, 0.3)"
# For each kind of source, with shades for a second and a third of the kind.
_CUSTOMARY = {
    "bio": ("#117733", "#5FAF7A"),
    "coal": ("#55504B", "#B5A99B", "#827468"),
    "lignite": ("#8C6D46", "#BFA173"),
    "gas": ("#D55E00", "#F29B5C", "#8F3F00"),
    "oil": ("#882255", "#C2678F", "#E8B4CC"),
    "nuclear": ("#CC79A7", "#E6B3D0"),
    "hydro": ("#0072B2", "#31688E"),
    "wind": ("#56B4E9", "#A5D8F5"),
    "solar": ("#F0C828", "#F7E38B", "#C29B00"),
    "geothermal": ("#999933",),
    STORAGE: ("#7A6FD0", "#B3ACE8"),
}
_TOOLBAR_PX = 26
_ENTRIES_THAT_FIT = 6
_PX_FOR_AN_ENTRY = 10
LOG_AXIS = {"type": "log", "exponentformat": "power"}


def safe(text: str, most: int = 28) -> str:
    """A user's text as a label. Plotly would render its tags."""
    text = " ".join(text.split())
    if len(text) > most:
        text = text[: most - 1] + "…"
    return html.escape(text, quote=False)


@lru_cache(maxsize=8)
def largest(fleet: Fleet, most: int = len(PALETTE)) -> Ints:
    """The largest units in service, in file order."""
    size = np.where(fleet.in_service, fleet.curves.p_max - np.minimum(fleet.curves.p_min, 0), -1)
    return np.sort(np.argsort(-size, kind="stable")[:most])


def colours(fleet: Fleet, units: Ints) -> list[str]:
    """The largest units keep a colour each on every chart. The rest are grey."""
    named = largest(fleet).tolist()
    kinds = [kind_of(fleet.fuel[i] or fleet.names[i]) for i in named]
    own = dict(zip(named, by_kind(kinds), strict=True))
    return [own.get(i, GREY) for i in units.tolist()]


def shades_of(kind: str) -> tuple[str, ...]:
    return _CUSTOMARY.get(kind, ())


def by_kind(kinds: list[str]) -> list[str]:
    """For up to ten sources. No two are the same: one with no customary shade left gets a spare."""
    shades = {kind: iter(shades_of(kind)) for kind in kinds}
    chosen = [next(shades[kind], None) for kind in kinds]
    spare = (colour for colour in PALETTE if colour not in chosen)
    return [colour or next(spare) for colour in chosen]


def drawn_prices(price: Floats) -> Floats:
    """Without the solver's last digits, which an axis would stretch to fill a flat chart."""
    return price.round(5) + 0.0  # Adding 0 turns −0 into 0.


def drawn_costs(cost: Floats) -> Floats:
    """As `drawn_prices`, for figures of any size."""
    return np.array([float(f"{each:.10g}") for each in cost])


def line(x: Any, y: Any, name: str = "", colour: str = BLUE, **more: Any) -> Trace:
    style = {"color": colour, "width": 2, **more.pop("line", {})}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": style} | more


def dots(x: Any, y: Any, name: str = "", colour: Any = BLUE, **more: Any) -> Trace:
    style = {"color": colour, "size": 9, **more.pop("marker", {})}
    return {
        "type": "scatter",
        "mode": "markers",
        "x": x,
        "y": y,
        "name": name,
        "marker": style,
    } | more


def bars(y: Any, name: str = "", colour: Any = BLUE, **more: Any) -> Trace:
    """At positions 0, 1, 2 and so on: see `categories`."""
    return {
        "type": "bar",
        "x": np.arange(len(y)),
        "y": y,
        "name": name,
        "marker": {"color": colour},
    } | more


def categories(names: list[str]) -> dict[str, Any]:
    """An axis of positions, so that names which repeat or look like numbers stay as they are."""
    longest = 16 if len(names) > 4 else 34
    axis = {
        "tickmode": "array",
        "tickvals": list(range(len(names))),
        "ticktext": [safe(name, longest) for name in names],
        "showgrid": False,
        # Slanting to the right, the last name would leave the chart, and be hidden.
        "autotickangles": [0, -45, -90],
        "range": [-0.6, len(names) - 0.4],
    }
    if len(names) > 30:
        axis["tickangle"] = -90
        axis["tickfont"] = {"size": 8}
    return axis


def rule(axis: str, value: float, text: str) -> dict[str, Any]:
    """A labelled dashed line across the chart, at a value on axis `x` or `y`."""
    if axis == "x":
        ends = {"x0": value, "x1": value, "yref": "paper", "y0": 0, "y1": 1}
        anchors = {"xanchor": "left", "yanchor": "top"}
    else:
        ends = {"y0": value, "y1": value, "xref": "paper", "x0": 0, "x1": 1}
        anchors = {"xanchor": "right", "yanchor": "bottom"}
    return {
        "type": "line",
        **ends,
        "line": {"color": GREY, "dash": "dash", "width": 1.5},
        "label": {"text": text, "textposition": "end", "textangle": 0, **anchors},
    }


def band(lo: float, hi: float, text: str, position: str = "top center") -> dict[str, Any]:
    """A labelled shaded stretch of the x axis."""
    return {
        "type": "rect",
        "x0": lo,
        "x1": hi,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "fillcolor": PALE,
        "line": {"width": 0},
        "label": {"text": text, "textposition": position},
    }


def figure(traces: list[Trace], x: str, y: str, height: int = 340, **layout: Any) -> Figure:
    """`x` and `y` are the axis titles."""
    in_legend = [trace for trace in traces if trace.get("name") and trace.get("showlegend", True)]
    # A long legend takes several rows, which should not come out of the plot.
    height += _PX_FOR_AN_ENTRY * max(len(in_legend) - _ENTRIES_THAT_FIT, 0)
    settings = {
        # The default template styles every kind of chart, and is copied and sent with each one.
        "template": {"layout": {"colorway": PALETTE}},
        "height": height,
        # A chart that is drawn again in place keeps the user's zoom.
        "uirevision": True,
        "margin": {"l": 75, "r": 15, "t": _TOOLBAR_PX + 10, "b": 55},
        "showlegend": len(in_legend) > 1,
        "legend": {
            "orientation": "h",
            # Under the toolbar, which a touch screen always shows. The plot makes room for it.
            "yref": "container",
            "yanchor": "top",
            "y": 1 - _TOOLBAR_PX / height,
            "traceorder": "normal",
            "font": {"size": 11},
            # The label over the tallest bar reaches into the legend's box.
            "bgcolor": "rgba(0, 0, 0, 0)",
        },
    } | layout
    for axis, title in (("xaxis", x), ("yaxis", y)):
        numbers = {"separatethousands": True, "exponentformat": "none", "automargin": True}
        settings[axis] = {"title": {"text": title}, **numbers, **layout.get(axis, {})}
    # Validating a figure takes longer than solving the case. The tests validate each one.
    return go.Figure({"data": traces, "layout": settings}, _validate=False)


def joined_lines(xs: Floats, ys: Floats) -> tuple[Floats, Floats]:
    """Rows of points as one trace, with a break after each row."""
    breaks = np.full((len(xs), 1), np.nan)
    return np.hstack([xs, breaks]).ravel(), np.hstack([ys, breaks]).ravel()
