"""Prices that lost load sets. Drawn to scale, they would flatten all the others."""

from typing import Any

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.charts import style
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result

# A price is off the scale if it would leave the others less than about this share of the axis.
_LEAST_SHARE = 1 / 3
_MARGIN = 0.15


def price_rule(result: Result, costs: Floats, text: str = "Price") -> dict[str, Any]:
    """For a chart of these costs in $/MWh. A price far from them all is given in words."""
    assert result.price is not None
    price = float(style.drawn_prices(np.array(result.price)))
    if result.lost_load_cost and _is_far(np.array([price]), costs).any():
        return _remark(f"{text}: {price:,.2f} {result.case.currency}/MWh, off the scale")
    return style.rule("y", price, text)


def price_scale(run: ProfileResult, rows: slice, prices: Floats) -> dict[str, Any]:
    """The layout for the prices of those periods, by period first."""
    if not run.lost_load_cost:
        return {}
    is_whole = run.lost.cost[rows] == 0
    # A store or a ramp carries the price of lost load into other periods.
    usual = prices[is_whole][np.abs(prices[is_whole]) < (run.case.lost_load or np.inf) / 2]
    is_far = _is_far(prices, usual)
    if not is_far.any():
        return {}
    near = prices[np.isfinite(prices) & ~is_far]
    lowest, highest = _span(near)
    margin = _MARGIN * (highest - lowest)
    furthest = prices[is_far][np.argmax(np.abs(prices[is_far]))]
    return {
        "yaxis": {"range": [lowest - margin / 3, highest + margin]},
        "shapes": [_remark(f"Off the scale: as far as {furthest:,.2f} {run.case.currency}/MWh")],
    }


def _span(prices: Floats) -> tuple[float, float]:
    """With 0."""
    known = prices[np.isfinite(prices)]
    return float(known.min(initial=0.0)), float(known.max(initial=0.0))


def _is_far(prices: Floats, usual: Floats) -> Any:
    lowest, highest = _span(usual)
    reach = (highest - lowest) / _LEAST_SHARE or np.inf
    return (prices > lowest + reach) | (prices < highest - reach)


def _remark(text: str) -> dict[str, Any]:
    """Just above the plot, where it hides nothing."""
    return {
        "type": "line",
        **{"xref": "paper", "x0": 0, "x1": 1, "yref": "paper", "y0": 1, "y1": 1},
        "line": {"width": 0},
        "label": {"text": text, "textposition": "end", "xanchor": "right", "yanchor": "bottom"},
    }
