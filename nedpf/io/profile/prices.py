"""Which column is the market's price, and the currency that prices are in."""

import re
from collections.abc import Iterable

from nedpf.io.cells.currencies import Currency, currencies_in
from nedpf.io.cells.no_bearing import bears_on_a_profile, words_of
from nedpf.io.profile.columns import ProfileColumn, mentions_load
from nedpf.model.case import Case
from nedpf.model.currency import DOLLAR

_OTHER_GOODS = {"fuel", "gas", "coal", "oil", "carbon", "co", "reserve", "regulation"}
_CONGESTION = re.compile(r"\b(cong|congestion|mcc)\b")
_PART = re.compile(r"\b(cong|congestion|loss|losses|ene|energy|ghg|mghg|mc[cel])\b")


def market_prices(
    columns: list[ProfileColumn], in_mw: list[ProfileColumn], case: Case
) -> list[ProfileColumn]:
    """Those that fit the fleet best. There are none if one of `in_mw` may be a demand."""
    has_parts = any(_CONGESTION.search(words_of(column.label)) for column in columns)
    parts = {column for column in columns if has_parts and _PART.search(words_of(column.label))}
    if any(_may_be_demand(column) for column in in_mw if column not in parts):
        return []
    goods = _OTHER_GOODS | set(map(words_of, case.fleet.fuel))
    prices = [
        column
        for column in columns
        if column.price_header
        and column.has_numbers
        and goods.isdisjoint(words_of(column.price_header).split())
    ]
    prices = [column for column in prices if column not in parts] or prices
    buses = {_spaced(bus) for bus in case.fleet.bus if bus}
    at_the_fleet = [each for each in prices if all(bus in _spaced(each.label) for bus in buses)]
    prices = at_the_fleet or prices
    in_its_currency = [each for each in prices if _is_in(case.currency, each.price_header)]
    return in_its_currency or prices


def _may_be_demand(column: ProfileColumn) -> bool:
    is_traded = "volume" in words_of(column.label)
    return mentions_load(column.label) or (bears_on_a_profile(column.label) and not is_traded)


def _spaced(text: str) -> str:
    return re.sub(r"[\W_]+", " ", f" {text.lower()} ")


def _currencies(header: str) -> list[Currency]:
    return currencies_in(header) or currencies_in(words_of(header))


def _is_in(currency: str, header: str) -> bool:
    codes = {code for own in currencies_in(f"{currency}/") for code in own.codes}
    return any(codes & each.codes for each in _currencies(header))


def currency_of(headers: Iterable[str], case: Case) -> tuple[str, list[str]]:
    """That of the run, and sentences for `not_kept`. A fleet with no costs takes the prices'."""
    stated = {header: own[0].label for header in headers if (own := _currencies(header))}
    currency = case.currency
    if not any(case.fleet.curves.ranges[term].any() for term in ("a", "b", "c")):
        currency = next(iter(stated.values()), currency) if currency == DOLLAR else currency
    return currency, [
        f"Exchange rates are not applied: {header} is in {label}, and is taken as {currency}."
        for header, label in stated.items()
        if not _is_in(currency, header)
    ]
