"""The reserves, and who holds them, for either kind of result."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.model.curves import NEAR_MW
from nedpf.model.profile_result import ProfileResult as Run
from nedpf.model.reserve_market import ReserveMarket
from nedpf.model.reserve_table import Requirement
from nedpf.model.result import Result
from nedpf.reports.catalogue.declaration import Quantity, Series, Subject, if_any

AnyResult = Result | Run
Figure = Callable[[AnyResult], Any]


def _market(result: AnyResult) -> ReserveMarket:
    assert result.reserve_market
    return result.reserve_market


def _of_each_row(value: Callable[[Requirement], Any]) -> Figure:
    return lambda result: [value(row) for row in _market(result).reserves.table]


def _minutes(result: AnyResult) -> Floats:
    minutes = np.array([row.minutes for row in _market(result).reserves.table])
    return np.where(np.isfinite(minutes), minutes, np.nan)


def _mean(by_period: str) -> Figure:
    """Over the periods that are met. For one period it is that period's."""

    def mean(result: AnyResult) -> Floats:
        market = _market(result)
        is_met = np.isfinite(market.price[:, 0])
        total = getattr(market, by_period)[is_met].sum(axis=0)
        return np.asarray(total / (is_met.sum() or np.nan))

    return mean


def _hours_short(result: AnyResult) -> Floats:
    market = _market(result)
    return np.asarray((market.short_mw > NEAR_MW).sum(axis=0) * market.step_h)


def _holdings(result: AnyResult) -> tuple[Ints, Ints]:
    """The product and the unit of each that is ever above 0."""
    product, unit = np.nonzero((_market(result).held_mw > NEAR_MW).any(axis=0))
    return product, unit


def _held_mw(result: AnyResult) -> Floats:
    product, unit = _holdings(result)
    return np.asarray(_market(result).held_mw[:, product, unit])


def _holders(result: AnyResult) -> list[str]:
    return [result.case.fleet.labels[unit] for unit in _holdings(result)[1]]


def _products_held(result: AnyResult) -> list[str]:
    products = _market(result).reserves.products
    return [products[product].product_name for product in _holdings(result)[0]]


def _holding_names(result: AnyResult) -> list[str]:
    pairs = zip(_holders(result), _products_held(result), strict=True)
    return [f"{unit}, {product}" for unit, product in pairs]


def _revenue(result: AnyResult) -> Floats:
    return np.asarray(_market(result).revenue[_holdings(result)])


_PAYMENT = "reserve_market.payment"
_HAS_RESERVE = "held_mw"
_HAS_PRODUCTS = "case.holds_products"
_NAMES = _of_each_row(lambda row: row.name)
_REQUIREMENT: list[Quantity[Any]] = [
    Quantity("reserve", "Reserve", None, _NAMES),
    Quantity(
        "product",
        "Product",
        None,
        _of_each_row(lambda row: row.product_name),
        matters=lambda result: any(row.product for row in result.case.reserves),
    ),
    Quantity("direction", "Direction", None, _of_each_row(lambda r: "up" if r.is_up else "down")),
    Quantity("minutes", "Time to deliver (min)", 1, _minutes, matters=if_any(_minutes)),
]
_HOLDING: list[Quantity[Any]] = [
    Quantity("product", "Product", None, _products_held),
    Quantity("name", "Unit", None, _holders),
]


def unit_revenue(key: str, label: str) -> Quantity[Any]:
    revenue = "reserve_market.unit_revenue"
    return Quantity(
        key,
        label,
        2,
        revenue,
        needs=_HAS_RESERVE,
        matters=if_any(revenue),
        json_key="reserve_revenue",
    )


OF_A_DISPATCH: list[Subject[Any]] = [
    Subject(
        "reserves",
        "Reserves",
        [
            *_REQUIREMENT,
            Quantity("required_mw", "Required (MW)", 2, _mean("required_mw")),
            Quantity("held_mw", "Held (MW)", 2, _mean("counted_mw")),
            Quantity(
                "short_mw", "Short (MW)", 2, _mean("short_mw"), matters=if_any(_mean("short_mw"))
            ),
            Quantity("price", "Price ($/MWh)", 4, _mean("price")),
            Quantity("payment_per_h", "Paid to units ($/h)", 2, _PAYMENT, json_key="payment"),
        ],
        needs=_HAS_RESERVE,
        index="reserve",
    ),
    Subject(
        "reserve_holdings",
        "Reserve by unit",
        [
            *_HOLDING,
            Quantity("held_mw", "Held (MW)", 2, lambda result: _held_mw(result)[0]),
            Quantity("revenue_per_h", "Revenue ($/h)", 2, _revenue, json_key="revenue"),
        ],
        needs=_HAS_PRODUCTS,
    ),
]


def _by_period(key: str, title: str, heading: str, field: str, json_key: str) -> Series[Any]:
    """Of one spinning reserve, the table of periods tells people enough."""
    return Series(
        key,
        title,
        heading,
        f"reserve_market.{field}",
        json_key,
        matters=_HAS_PRODUCTS,
        is_in_the_terminal=field == "price",
    )


_BY_PERIOD = [
    _by_period(
        "reserves_required", "Reserves required", "{} (required, MW)", "required_mw", "required_mw"
    ),
    _by_period("reserves_held", "Reserves held", "{} (held, MW)", "counted_mw", "held_mw"),
    _by_period("reserve_prices", "Reserve prices", "{} (price, $/MWh)", "price", "price"),
]
OF_A_PROFILE: list[Subject[Any]] = [
    Subject(
        "reserves",
        "Reserves",
        [
            *_REQUIREMENT,
            Quantity("mean_required_mw", "Mean required (MW)", 2, _mean("required_mw")),
            Quantity("mean_held_mw", "Mean held (MW)", 2, _mean("counted_mw")),
            Quantity("short_hours", "Hours short", 1, _hours_short, matters=if_any(_hours_short)),
            Quantity("mean_reserve_price", "Mean price ($/MWh)", 4, _mean("price")),
            Quantity(
                "highest_reserve_price",
                "Highest price ($/MWh)",
                2,
                lambda run: np.fmax.reduce(_market(run).price, axis=0),
            ),
            Quantity("payment", "Paid to units ($)", 2, _PAYMENT),
        ],
        needs=_HAS_RESERVE,
        index="reserve",
        series=_BY_PERIOD,
        names=_NAMES,
    ),
    Subject(
        "reserve_holdings",
        "Reserve by unit",
        [
            *_HOLDING,
            Quantity(
                "held_mwh",
                "Held (MWh)",
                1,
                lambda run: np.nansum(_held_mw(run), axis=0) * run.profile.step_h,
            ),
            Quantity("revenue", "Revenue ($)", 2, _revenue),
        ],
        needs=_HAS_PRODUCTS,
        series=[
            Series(
                "holdings",
                "Reserve held by unit",
                "{} (MW)",
                _held_mw,
                "held_mw",
                is_in_the_terminal=False,
            )
        ],
        names=_holding_names,
    ),
]
RESERVE_TABLES = tuple(subject.key for subject in OF_A_DISPATCH)
