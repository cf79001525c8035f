"""A dispatch of too many units to draw one by one: the supply curve, and generation by layer."""

from typing import Any

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.charts import scarcity, style
from nedpf.charts.dispatch import HEIGHT_PX, MOVED_MW, move_marks
from nedpf.charts.stacks import COST, Layer, grouping, layers_of
from nedpf.charts.staircase import Blocks, merged_steps
from nedpf.charts.style import Figure, Trace, safe
from nedpf.model.currency import in_currency
from nedpf.model.curves import NEAR_MW
from nedpf.model.result import Result

# The rim has about so many dots, whatever the size of the fleet.
_DOTS = 250
# A sloping incremental cost is cut into steps: the fewest and most for a range, and in all.
_STEPS = (6, 24)
_MOST_BLOCKS = 12_000


def has_merit_order(result: Result) -> bool:
    """Whether each MW can be taken in order of its incremental cost."""
    case = result.case
    return not (result.proof or case.allow_off or any(case.fleet.zones))


def supply_chart(result: Result) -> Figure:
    """The merit order above the minimum outputs; without one, the outputs by average cost."""
    has_losses = abs(result.losses_mw) > MOVED_MW
    generation_mw = float(result.p_mw.sum())
    y_axis: dict[str, Any] = {"rangemode": "tozero", "automargin": False}
    if has_merit_order(result):
        blocks = _merit_order(result)
        title = f"Incremental cost ({result.case.currency}/MWh)"
        if result.case.fixed_losses_mw is None:
            title = f"Incremental cost after losses ({result.case.currency}/MWh)"
    else:
        blocks = _outputs_at_average_cost(result)
        title = f"Average cost ({result.case.currency}/MWh)"
        # The dearest block ends at the demand, whose label needs room above it.
        dearest = float(style.drawn_prices(blocks.price).max(initial=0.0))
        y_axis["autorangeoptions"] = {"include": 1.15 * dearest}
    demand = style.rule("x", generation_mw, "Demand and losses " if has_losses else "Demand ")
    demand["label"]["xanchor"] = "right"
    shapes = [demand]
    if result.price is not None:
        text = "Incremental cost" if result.proof else "Price"
        rule = scarcity.price_rule(result, blocks.price, text)
        rule["label"] |= {"textposition": "start", "xanchor": "left"}
        shapes.append(rule)
    if blocks.start_mw > 0:
        shapes.append(style.band(0.0, blocks.start_mw, "Minimums", "middle center"))
    return style.figure(
        _curve(result, blocks),
        "Fleet output (MW)",
        title,
        height=HEIGHT_PX,
        shapes=shapes,
        xaxis={"rangemode": "tozero", "automargin": False},
        yaxis=y_axis,
    )


def _merit_order(result: Result) -> Blocks:
    """Each unit is also cut at its output, so that the curve passes the price at the demand."""
    curves = result.case.curves
    r = curves.ranges[:, None]
    steps = int(np.clip(_MOST_BLOCKS // len(r), *_STEPS))
    even_mw = r["lo"] + (r["hi"] - r["lo"]) * np.linspace(0, 1, steps + 1)
    output_mw = np.clip(result.p_mw[curves.unit, None], r["lo"], r["hi"])
    edges_mw = np.sort(np.hstack([even_mw, output_mw]), axis=1)
    width_mw = np.diff(edges_mw, axis=1)
    p_mw = edges_mw[:, :-1] + width_mw / 2
    slope = (3 * r["cubic"] * p_mw + 2 * r["a"]) * p_mw + r["b"]
    price = slope * result.penalty_factor[curves.unit, None]
    kept = width_mw > NEAR_MW
    unit = curves.unit[np.nonzero(kept)[0]]
    return Blocks(float(curves.p_min.sum()), width_mw[kept], price[kept], unit)


def _outputs_at_average_cost(result: Result) -> Blocks:
    running = np.flatnonzero(result.p_mw > NEAR_MW)
    p_mw = result.p_mw[running]
    charging_mw = float(np.minimum(result.p_mw, 0.0).sum())
    return Blocks(charging_mw, p_mw, result.unit_cost[running] / p_mw, running)


def _curve(result: Result, blocks: Blocks) -> list[Trace]:
    """An area for each layer, under a rim that also shows output which costs nothing."""
    if not blocks.width_mw.size:
        return []
    fleet = result.case.fleet
    blocks = blocks.by_price()
    layers = [Layer("All units", style.BLUE, np.arange(len(fleet)))]
    if grouping(fleet):
        layers = layers_of(result.case)
    layer_of_unit = np.zeros(len(fleet), np.int64)
    for k, layer in enumerate(layers):
        layer_of_unit[layer.units] = k
    block_layer = layer_of_unit[blocks.unit]
    steps = merged_steps(blocks, block_layer, float(result.p_mw.sum()))
    dotted, dot_mw = _dotted(blocks, block_layer)
    hover = "%{customdata}<br>%{y:,.2f} $/MWh at %{x:,.3~f} MW<extra></extra>"
    areas = []
    rims = []
    for k in np.unique(steps.layer).tolist():
        layer = layers[k]
        area = style.line(
            *steps.outline(k),
            layer.name,
            layer.colour,
            line={"width": 0, "simplify": False},
            fill="tozeroy",
            # Labels cannot be read on one solid block.
            fillcolor=layer.colour if len(layers) > 1 else style.PALE_BLUE,
            hoverinfo="skip",
            legendgroup=layer.name,
        )
        own = block_layer[dotted] == k
        rim = style.dots(
            dot_mw[own].astype(np.float32),
            style.drawn_prices(blocks.price[dotted[own]]).astype(np.float32),
            layer.name,
            layer.colour,
            marker={"size": 4, "symbol": "square"},
            showlegend=False,
            legendgroup=layer.name,
            customdata=[safe(fleet.labels[i]) for i in blocks.unit[dotted[own]]],
            hovertemplate=in_currency(hover, result.case.currency),
        )
        areas.append(area)
        rims.append(rim)
    return areas + rims


def _dotted(blocks: Blocks, layer: Ints) -> tuple[Ints, Floats]:
    """The blocks with a dot, and where: evenly along, then the dearest and each layer's first."""
    ends_mw = blocks.ends_mw
    even_mw = np.linspace(blocks.start_mw, ends_mw[-1], 2 * _DOTS + 1)[1::2]
    firsts = [np.argmax(layer == k) for k in np.flatnonzero(np.bincount(layer))]
    more = np.array([len(layer) - 1, *firsts])
    more_mw = ends_mw[more] - blocks.width_mw[more] / 2
    return np.append(np.searchsorted(ends_mw, even_mw), more), np.append(even_mw, more_mw)


def generation_chart(result: Result, before: Result | None = None) -> Figure:
    """Each layer's output in front of its capacity, and its move since `before`."""
    fleet = result.case.fleet
    layers = layers_of(result.case)

    def totals(p_mw: Floats) -> Floats:
        return np.array([round(p_mw[layer.units].sum(), 6) + 0.0 for layer in layers])

    output_mw = totals(result.p_mw)
    hover = "%{y:,.3~f} MW<extra></extra>"
    shades = [layer.colour for layer in layers]
    # Without an outline, coal is lost against its capacity on a dark page.
    marker = {"color": shades, "line": {"color": style.GREY, "width": 0.5}}
    traces = [
        style.bars(totals(fleet.curves.p_max), "Capacity", style.PALE, hovertemplate=hover),
        style.bars(
            output_mw, "Output", marker=marker, width=0.4, hovertemplate=hover, showlegend=False
        ),
    ]
    if before:
        traces += move_marks(output_mw, totals(before.p_mw), before.demand_mw)
    names = [layer.name for layer in layers]  # They are already safe.
    title = ""
    if grouping(fleet) == COST:
        title = f"Average cost at full output ({result.case.currency}/MWh)"
        names = [name.rpartition(" ")[0].replace(" to ", " to<br>") for name in names]
    axis = style.categories([""] * len(layers)) | {"ticktext": names}
    return style.figure(
        traces, title, "Output (MW)", HEIGHT_PX, barmode="overlay", xaxis=axis, showlegend=True
    )
