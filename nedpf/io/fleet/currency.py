"""The currency of a fleet table: by its cost headers, a currency column, or signs in its cells."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from nedpf.base.words import listing
from nedpf.io.cells.currencies import SPELLINGS, Currency, currencies_in
from nedpf.io.cells.measures import word_of
from nedpf.io.cells.numbers import quoted
from nedpf.io.cells.remarks import MISSING
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.questions import unique_labels
from nedpf.io.fleet.field_values import FieldValues
from nedpf.model.currency import CURRENCY_RULE, DOLLAR, is_currency
from nedpf.model.schema.fields import BUILDING_NUMBERS, FIELDS

_CURRENCY_HEADERS = ("currency", "währung", "devise", "moneda", "moeda")
_MORE_THAN_DIGITS = re.compile(r"[^\d\s.,eE+-]")


class Mention(NamedTuple):
    """A currency that a column names, in its header or else in its cells."""

    currency: Currency
    column: str
    in_header: bool


def mentions_in(table: Table, columns: Iterable[int]) -> list[Mention]:
    found = []
    for k in columns:
        label = table.labels[k]
        found += [Mention(currency, label, True) for currency in currencies_in(label)]
        cells = (cell for cell in dict.fromkeys(table.cells(k)) if isinstance(cell, str))
        texts = [*table.typed_units.get(k, ()), *filter(_MORE_THAN_DIGITS.search, cells)]
        in_cells = dict.fromkeys(currency for text in texts for currency in currencies_in(text))
        found += [Mention(currency, label, False) for currency in in_cells]
    return found


def table_currency(
    fields: FieldValues, translated: Sequence[Mention], mapped: Collection[str]
) -> tuple[str, tuple[str, ...]]:
    """The currency to show, and for `not_kept` a sentence if the table has several.

    `translated` is from the columns that a known format has replaced.
    """
    # What it costs to build has a bearing only where something may be built.
    may_build = "build_max_mw" in fields or "build_max_mwh" in fields
    keys = [key for key in fields.columns if may_build or key not in BUILDING_NUMBERS]
    costs = sorted(fields.columns[key].index for key in keys if _is_money(key))
    mentions = [
        *_in_currency_column(fields, mapped),
        *translated,
        *mentions_in(fields.table, costs),
    ]
    mentions.sort(key=lambda mention: not mention.in_header)
    if not mentions:
        return DOLLAR, ()
    if not frozenset.intersection(*(mention.currency.codes for mention in mentions)):
        return mentions[0].currency.label, (_mixed(mentions),)
    # Beside AUD, a bare $ is Australian too.
    plainest = min(mentions, key=lambda mention: len(mention.currency.codes))
    currency = plainest.currency.label
    if currency != DOLLAR:
        place = "header" if plainest.in_header else "cells"
        fields.note(f"The file's currency is {currency}, by the {place} of {plainest.column}.")
    return currency, ()


def _is_money(key: str) -> bool:
    if key in FIELDS:
        return DOLLAR in FIELDS[key].unit
    return key.startswith(("letter:", "block_price:"))


def _in_currency_column(fields: FieldValues, mapped: Collection[str]) -> list[Mention]:
    table = fields.table
    found = []
    for k, label in enumerate(unique_labels(table)):
        if word_of(label) not in _CURRENCY_HEADERS or label in mapped:
            continue
        fields.used.add(k)
        texts = table.texts(k)
        for text in dict.fromkeys(texts):
            if text.lower() in MISSING:
                continue
            currencies = _named_by(text)
            found += [Mention(currency, label, False) for currency in currencies]
            if not currencies:
                table.fault(
                    texts.index(text), k, f"{quoted(text)} is no currency; {CURRENCY_RULE}."
                )
    return found


def _named_by(text: str) -> list[Currency]:
    """In a currency column any label counts, known or not."""
    if not is_currency(text):
        return currencies_in(text)
    known = SPELLINGS.get(text.lower())
    if known is None:
        return [Currency(text, frozenset([text.upper()]))]
    return [known if known.label == DOLLAR else known._replace(label=text)]


def _mixed(mentions: list[Mention]) -> str:
    places: dict[str, list[str]] = {}
    for currency, column, in_header in mentions:
        place = column if in_header else f"the cells of {column}"
        places.setdefault(currency.label, []).append(place)
    parts = (f"{label} in {listing(dict.fromkeys(own), 4)}" for label, own in places.items())
    return (
        f"Exchange rates are not applied, though the table mixes currencies: "
        f"{'; '.join(list(parts)[:8])}. Every number is taken as {mentions[0].currency.label}, so "
        "convert the others in the file."
    )
