"""The costs that are no unit's, as further rows, so that a table's costs sum to the total."""

from typing import Any

import numpy as np

from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.shortfalls import TITLES

Row = dict[str, float]
_TRADE = "Bought less sold"
_RESERVE_SALES = "Reserve sold"


def with_other_costs(
    table: dict[str, Any], result: Result | ProfileResult, *, with_trade: bool = True
) -> dict[str, Any]:
    """For a table by unit or by fuel, whose first column names its rows."""
    rows = _of_a_dispatch(result) if isinstance(result, Result) else _of_a_profile(result)
    if not with_trade:
        rows.pop(_TRADE, None)
        if isinstance(result, ProfileResult) and result.profile.market_price is not None:
            rows.pop(_RESERVE_SALES, None)
    return with_rows(table, rows)


def with_rows(table: dict[str, Any], rows: dict[str, Row]) -> dict[str, Any]:
    if not (rows and table):
        return table
    first = next(iter(table))
    longer: dict[str, Any] = {first: [*table[first], *rows]}
    for key, column in list(table.items())[1:]:
        if not isinstance(column, np.ndarray) or column.dtype.kind not in "fi":
            longer[key] = [*column, *[""] * len(rows)]
        else:
            blank = np.nan if column.dtype.kind == "f" else 0
            longer[key] = np.append(column, [row.get(key, blank) for row in rows.values()])
    return longer


def _priced(result: Result | ProfileResult, hours: float) -> dict[str, tuple[float, float]]:
    """By title: the power or energy that it adds to the units', and its cost."""
    shed, surplus, short = (float(np.sum(getattr(result, key))) * hours for key in TITLES)
    price = result.case.lost_load or 0.0
    figures = (
        (shed, shed * price),
        (-surplus, surplus * price),
        (np.nan, short * (result.case.short_reserve_price or 0.0)),
    )
    found = dict(zip(TITLES.values(), figures, strict=True))
    if result.reserve_market:
        found[_RESERVE_SALES] = (np.nan, -result.reserve_market.sales)
    return {title: each for title, each in found.items() if each[1]}


def _of_a_dispatch(result: Result) -> dict[str, Row]:
    found = _priced(result, 1.0)
    if result.case.market_price is not None and result.unserved_mw is not None:
        bought_mw = float(result.unserved_mw.sum())
        found[_TRADE] = (bought_mw, bought_mw * result.case.market_price)
    return {title: {"p_mw": mw, "cost": cost} for title, (mw, cost) in found.items()}


def _of_a_profile(run: ProfileResult) -> dict[str, Row]:
    step_h = run.profile.step_h
    found = _priced(run, step_h)
    if run.profile.market_price is not None and run.unserved_mw is not None:
        bought_mwh = np.nansum(run.unserved_mw, axis=1) * step_h
        found[_TRADE] = (float(bought_mwh.sum()), float(run.profile.market_price @ bought_mwh))
    return {title: {"energy_mwh": mwh, "total_cost": cost} for title, (mwh, cost) in found.items()}
