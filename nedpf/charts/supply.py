"""A dispatch of too many units to draw one by one: the supply curve, and generation by fuel."""

from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.charts import style
from nedpf.charts.dispatch import MOVED_MW, move_marks
from nedpf.charts.stacks import Layer, is_by_fuel, layers_of
from nedpf.charts.style import Figure, Trace, safe
from nedpf.model.currency import in_currency
from nedpf.model.curves import NEAR_MW
from nedpf.model.result import Result

# A curve is drawn at so many points, whatever the size of the fleet.
_POINTS = 400
# A sloping incremental cost is cut into so many steps.
_STEPS = 24


class _Blocks(NamedTuple):
    """Blocks of output at one price each, to be stacked from `start_mw` upwards."""

    start_mw: float
    width_mw: Floats
    price: Floats
    unit: Ints


def has_merit_order(result: Result) -> bool:
    """Whether each MW can be taken in order of its incremental cost."""
    case = result.case
    return not (result.proof or case.allow_off or any(case.fleet.zones))


def supply_chart(result: Result) -> Figure:
    """The merit order above the minimum outputs; without one, the outputs by average cost."""
    has_losses = abs(result.losses_mw) > MOVED_MW
    generation_mw = float(result.p_mw.sum())
    if has_merit_order(result):
        blocks = _merit_order(result)
        title = f"Incremental cost ({result.case.currency}/MWh)"
        if result.case.fixed_losses_mw is None:
            title = f"Incremental cost after losses ({result.case.currency}/MWh)"
    else:
        blocks = _outputs_at_average_cost(result)
        title = f"Average cost ({result.case.currency}/MWh)"
    demand = style.rule("x", generation_mw, "Demand and losses " if has_losses else "Demand ")
    demand["label"]["xanchor"] = "right"
    shapes = [demand]
    if result.price is not None:
        price = float(style.drawn_prices(np.array(result.price)))
        rule = style.rule("y", price, "Local price" if result.proof else "Price")
        rule["label"] |= {"textposition": "start", "xanchor": "left"}
        shapes.append(rule)
    if blocks.start_mw > 0:
        shapes.append(style.band(0.0, blocks.start_mw, "Minimums", "middle center"))
    return style.figure(
        _curve(result, blocks),
        "Fleet output (MW)",
        title,
        shapes=shapes,
        xaxis={"rangemode": "tozero", "automargin": False},
        yaxis={"rangemode": "tozero", "automargin": False},
    )


def _merit_order(result: Result) -> _Blocks:
    curves = result.case.curves
    r = curves.ranges[:, None]
    step_mw = (r["hi"] - r["lo"]) / _STEPS
    p_mw = r["lo"] + step_mw * (np.arange(_STEPS) + 0.5)
    slope = (3 * r["cubic"] * p_mw + 2 * r["a"]) * p_mw + r["b"]
    price = slope * result.penalty_factor[curves.unit, None]
    return _Blocks(
        start_mw=float(curves.p_min.sum()),
        width_mw=np.repeat(step_mw, _STEPS),
        price=price.ravel(),
        unit=np.repeat(curves.unit, _STEPS),
    )


def _outputs_at_average_cost(result: Result) -> _Blocks:
    running = np.flatnonzero(result.p_mw > NEAR_MW)
    p_mw = result.p_mw[running]
    charging_mw = float(np.minimum(result.p_mw, 0.0).sum())
    return _Blocks(charging_mw, p_mw, result.unit_cost[running] / p_mw, running)


def _curve(result: Result, blocks: _Blocks) -> list[Trace]:
    """An area for each fuel, under a rim that also shows output which costs nothing."""
    if not blocks.width_mw.any():
        return []
    fleet = result.case.fleet
    order = np.argsort(blocks.price, kind="stable")
    ends_mw = np.cumsum(blocks.width_mw[order])
    along_mw = ends_mw[-1] * (np.arange(_POINTS) + 0.5) / _POINTS
    drawn = order[np.searchsorted(ends_mw, along_mw)]
    x_mw = blocks.start_mw + along_mw
    price = style.drawn_prices(blocks.price[drawn])
    units = blocks.unit[drawn]
    layers = layers_of(fleet) if is_by_fuel(fleet) else [Layer("All units", style.BLUE, units)]
    hover = "%{customdata}<br>%{y:,.2f} $/MWh at %{x:,.0f} MW<extra></extra>"
    areas = []
    rims = []
    for layer in layers:
        own = np.isin(units, layer.units)
        if not own.any():
            continue
        area = style.line(
            x_mw,
            np.where(own, price, 0.0),
            layer.name,
            layer.colour,
            line={"width": 0, "shape": "hvh"},
            fill="tozeroy",
            fillcolor=layer.colour,
            hoverinfo="skip",
            legendgroup=layer.name,
        )
        rim = style.dots(
            x_mw[own],
            price[own],
            layer.name,
            layer.colour,
            marker={"size": 4, "symbol": "square"},
            showlegend=False,
            legendgroup=layer.name,
            customdata=[safe(fleet.labels[i]) for i in units[own]],
            hovertemplate=in_currency(hover, result.case.currency),
        )
        areas.append(area)
        rims.append(rim)
    return areas + rims


def generation_chart(result: Result, before: Result | None = None) -> Figure:
    """Each layer's output in front of its capacity, and its move since `before`."""
    fleet = result.case.fleet
    layers = layers_of(fleet)

    def totals(p_mw: Floats) -> Floats:
        return np.array([round(p_mw[layer.units].sum(), 6) + 0.0 for layer in layers])

    output_mw = totals(result.p_mw)
    hover = "%{y:,.1f} MW<extra></extra>"
    shades = [layer.colour for layer in layers]
    traces = [
        style.bars(totals(fleet.curves.p_max), "Capacity", style.PALE, hovertemplate=hover),
        style.bars(output_mw, "Output", shades, width=0.4, hovertemplate=hover, showlegend=False),
    ]
    if before:
        traces += move_marks(output_mw, totals(before.p_mw), before.demand_mw)
    # A layer's name is already safe.
    axis = style.categories([""] * len(layers)) | {"ticktext": [layer.name for layer in layers]}
    return style.figure(traces, "", "Output (MW)", barmode="overlay", xaxis=axis, showlegend=True)
