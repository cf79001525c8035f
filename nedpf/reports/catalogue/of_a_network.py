"""The columns that say what a line, a DC line or an interface is, for either kind of result."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats, Ints, Records
from nedpf.model.network import Network
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import INTERFACE_PRICE, PowerFlow, Result
from nedpf.reports.catalogue.declaration import Quantity, Subject

AnyResult = Result | ProfileResult
Rows = Callable[[Any], Ints]


def _grid(result: AnyResult | PowerFlow) -> Network:
    return result.network if isinstance(result, PowerFlow) else result.case.grid()


def _finite(values: Any) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)


def _ends(records: Callable[[Any], Records], key: str = "", label: str = "") -> list[Quantity[Any]]:
    def end(field: str) -> Callable[[AnyResult], Any]:
        return lambda result: _grid(result).called(records(result)[field])

    return [
        Quantity(f"{key}from_bus", f"{label} from" if label else "From bus", None, end("from_bus")),
        Quantity(f"{key}to_bus", f"{label} to" if label else "To bus", None, end("to_bus")),
    ]


def _called(rows: Rows, key: str, label: str, json_key: str = "") -> list[Quantity[Any]]:
    """Files have both a line's number and its name. People see only what it is called."""
    return [
        Quantity(
            key,
            label,
            value=lambda result: rows(result) + 1,
            matters=lambda result: not _has_line_names(result),
            stays_in_files=True,
        ),
        Quantity(
            f"{key}_name",
            label,
            value=lambda result: [_grid(result).line_labels[row] for row in rows(result)],
            matters=_has_line_names,
            json_key=json_key,
        ),
    ]


def lines_at(rows: Rows) -> list[Quantity[Any]]:
    return [
        *_called(rows, "line", "Line", json_key="name"),
        *_ends(lambda result: _grid(result).branches[rows(result)]),
    ]


def outages_at(rows: Rows) -> list[Quantity[Any]]:
    return [
        *_called(rows, "outage", "Line out"),
        *_ends(lambda result: _grid(result).branches[rows(result)], "outage_", "Out"),
    ]


def _ratings_mw(result: AnyResult) -> Floats:
    rating_mw = _grid(result).branches["rating_mw"]
    return np.where(rating_mw > 0, rating_mw, np.nan)


def _has_line_names(result: AnyResult) -> bool:
    return bool(_grid(result).line_names)


def interface_names(result: AnyResult) -> list[str]:
    return [each.name for each in _grid(result).interfaces]


def interface_prices(result: AnyResult) -> Floats | None:
    return result.limit_prices.get(INTERFACE_PRICE)


def _interface_limits(field: str) -> Callable[[AnyResult], Floats]:
    return lambda result: _finite([getattr(each, field) for each in _grid(result).interfaces])


def has_dc_lines(result: Result | PowerFlow) -> bool:
    return len(_grid(result).live_links) > 0


def _of_each_binding(field: str, dtype: type = float) -> Callable[[AnyResult], Any]:
    return lambda result: np.array([getattr(each, field) for each in result.binding_outages], dtype)


def _binding_rows(field: str) -> Rows:
    return lambda result: _of_each_binding(field, np.int64)(result) - 1


LINE: list[Quantity[Any]] = [
    *lines_at(lambda result: np.arange(len(_grid(result).branches))),
    Quantity("rating_mw", "Rating (MW)", 1, _ratings_mw),
]
DC_LINE_ENDS = _ends(lambda result: _grid(result).live_links)
DC_LINE_LIMITS: list[Quantity[Any]] = [
    Quantity("p_min", "Minimum (MW)", 2, lambda r: _finite(_grid(r).live_links["p_min_mw"])),
    Quantity("p_max", "Maximum (MW)", 2, lambda r: _finite(_grid(r).live_links["p_max_mw"])),
]
INTERFACE: list[Quantity[Any]] = [
    Quantity("interface", "Interface", None, interface_names),
    Quantity("min_mw", "Minimum (MW)", 2, _interface_limits("min_mw")),
    Quantity("max_mw", "Maximum (MW)", 2, _interface_limits("max_mw")),
]
OUTAGE_PERIOD: Quantity[Any] = Quantity("period", "Period", None, _of_each_binding("period", int))
BINDING_OUTAGE: list[Quantity[Any]] = [
    *outages_at(_binding_rows("outage")),
    *lines_at(_binding_rows("line")),
    Quantity("flow_mw", "Flow (MW)", 2, _of_each_binding("flow_mw")),
    Quantity(
        "emergency_rating_mw",
        "Emergency rating (MW)",
        1,
        lambda result: _grid(result).emergency_rating_mw[_binding_rows("line")(result)],
    ),
    Quantity("shadow_price", "Shadow price ($/MWh)", 2, _of_each_binding("shadow_price")),
]
SKIPPED_OUTAGES: Subject[Any] = Subject(
    "skipped_outages",
    "Contingencies that would split the network",
    lines_at(lambda result: np.flatnonzero(_grid(result).splits)),
    needs="case.secure",
    sheet="Skipped outages",
)
