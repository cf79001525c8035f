"""Asking which column is which, with our best guesses."""

import shlex
from collections.abc import Mapping

import numpy as np

from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.no_bearing import bears_on_a_fleet, counts_rows, glance
from nedpf.io.cells.numbers import as_text
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.headers import Column
from nedpf.io.fleet.unapplied import is_a_limit


class UnknownColumnsError(InputError):
    """The user must say what some columns hold.

    `guesses` has a field by label, or "" to ignore the column, or None for no good guess.
    """

    def __init__(
        self,
        doubt: str,
        table: Table,
        known: Mapping[str, Column],
        guesses: Mapping[int, str | None],
    ) -> None:
        self.doubt = doubt
        self.labels = unique_labels(table)
        self.preview = [[as_text(cell) for cell in row.cells] for row in table.rows[:8]]
        self.guesses = {self.labels[k]: key for k, key in sorted(guesses.items())}
        self.known = {
            self.labels[c.index]: key for key, c in known.items() if c.index not in guesses
        }
        good = {label: key for label, key in self.guesses.items() if key is not None}
        flags = " ".join("--column " + shlex.quote(f"{label}={good[label]}") for label in good)
        remedy = (
            "Map the columns in the dashboard, or with --column HEADER=FIELD (in Python, columns=)."
        )
        if guesses:
            remedy += " An empty FIELD ignores one."
        if flags:
            remedy += (
                f" The best guess, to be checked, is columns={good}, which as flags is: {flags}"
            )
        super().__init__(f"{doubt} {remedy}")


class FuelPricesUnknownError(InputError):
    """The units burn `fuels` that have no price. `per` is the unit that prices are to be in."""

    def __init__(self, fuels: list[str], per: str) -> None:
        self.fuels = fuels
        self.per = per
        self.doubt = f"There is a heat rate but no fuel price for {listing(fuels, 20)}."
        super().__init__(
            f"{self.doubt} Add a column fuel_price, or give a table with the columns fuel and "
            f"price ({per}) with the units (--with, or in a list)."
        )


def unique_labels(table: Table) -> list[str]:
    """The headers by which a mapping names the columns."""
    return [
        label if label and table.labels.count(label) == 1 else f"{label} [{k + 1}]".strip()
        for k, label in enumerate(table.labels[:500])
    ]


def guess_fields(table: Table, spare: list[int], wanted: set[str]) -> dict[int, str]:
    """Which of the spare columns may be the wanted limits and cost terms, by their sizes."""
    sizes = {}
    guesses = {}
    for k in spare:
        values = glance(table, k)
        if counts_rows(values) or not values.size:
            if k == 0 and "name" in wanted:
                guesses[k] = "name"
        elif bears_on_a_fleet(table.labels[k]) and not is_a_limit(table.labels[k]):
            sizes[k] = float(np.mean(values))
    if "b" in wanted and 1 + ("p_max" in wanted) < len(sizes) <= len(wanted) + 4:
        guesses |= _polynomial(sizes, wanted)
    rest = [k for k in sizes if k not in guesses]
    needs_price = "b" in wanted and "b" not in guesses.values()
    if "p_max" in wanted and rest:
        largest = max(rest, key=lambda k: sizes[k])
        guesses[largest] = "p_max"
        rest.remove(largest)
        beside = [k for k in rest if abs(k - largest) == 1]
        if "p_min" in wanted and beside and len(rest) > needs_price:
            guesses[beside[0]] = "p_min"
            rest.remove(beside[0])
    if needs_price and rest:
        guesses[rest[0]] = "b"
    return guesses


def _polynomial(sizes: dict[int, float], wanted: set[str]) -> dict[int, str]:
    """The quadratic term is tiny, the linear one stands beside it, and the constant comes next."""
    tiny = [k for k, size in sizes.items() if 0 < size < 0.5]
    if not tiny or "a" not in wanted:
        return {}
    quadratic = min(tiny, key=lambda k: sizes[k])
    beside = [k for k in sizes if abs(k - quadratic) == 1]
    if not beside:
        return {}
    linear = min(beside, key=lambda k: sizes[k])
    terms = {quadratic: "a", linear: "b"}
    constant = 2 * linear - quadratic
    limits = len(wanted & {"p_min", "p_max"})
    if constant in sizes and "c" in wanted and len(sizes) >= 3 + limits:
        terms[constant] = "c"
    return terms
