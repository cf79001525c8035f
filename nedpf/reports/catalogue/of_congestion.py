"""Congestion rent: its totals, each line's, and the ranking of all that collects any."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import capital
from nedpf.reports.catalogue.declaration import Quantity, Subject
from nedpf.reports.congestion import is_congested, rents_of
from nedpf.reports.dc_solution import is_under_line_limits


class Declared(NamedTuple):
    figures: list[Quantity[Any]]
    of_lines: Quantity[Any]
    ranking: Subject[Any]


def _of_each(field: str) -> Callable[[Any], Floats]:
    return lambda result: np.array([getattr(each, field) for each in rents_of(result).ranked])


def _declared(key: str, unit: str, *more: Quantity[Any]) -> Declared:
    def column(value: Callable[[Any], Floats]) -> Quantity[Any]:
        label = f"Congestion rent ({unit})"
        return Quantity(
            key, label, 2, value, needs=is_under_line_limits, json_key="congestion_rent"
        )

    figures: list[Quantity[Any]] = [
        Quantity(
            "congestion_rent",
            f"Congestion rent of the lines ({unit})",
            2,
            lambda result: float(rents_of(result).of_lines.sum()),
            needs=is_under_line_limits,
        ),
        Quantity(
            "total_congestion_rent",
            f"Congestion rent in all ({unit})",
            2,
            lambda result: rents_of(result).total,
            needs=is_under_line_limits,
            matters=lambda result: not rents_of(result).is_all_on_lines,
        ),
    ]
    limit: Quantity[Any] = Quantity(
        "limit", "Limit", None, lambda r: [capital(each.limit) for each in rents_of(r).ranked]
    )
    ranking = Subject(
        "congestion",
        "Congestion",
        [limit, column(_of_each("amount")), *more],
        needs=is_under_line_limits,
        matters=is_congested,
        index="limit",
    )
    return Declared(figures, column(lambda result: rents_of(result).of_lines), ranking)


OF_A_DISPATCH = _declared("congestion_rent_per_h", "$/h")
OF_A_PROFILE = _declared(
    "congestion_rent", "$", Quantity("binding_hours", "Hours binding", 1, _of_each("hours"))
)
