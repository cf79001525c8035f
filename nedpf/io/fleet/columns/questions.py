"""Asking which column is which, with our best guesses."""

import re
import shlex
from collections.abc import Mapping

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.io.cells.measures import word_of
from nedpf.io.cells.numbers import as_text, readings
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.headers import Column

_HARMLESS = re.compile(
    r"^(lat|lon|lng|[xyhr]$|x[dq]|id$|no$|nr$|pf$|e?ford?$|q(g|c\d)?m(in|ax)|qg|v[gmn]|vset|kv)|"
    r"m(in|ax)[qv]|index|year|built|^age|life|zone|area|region|bus|node|mva|volt|react|inertia|"
    r"damp|droop|outage|mtt[fr]|maint(?!enancecost)|emis|nox|so[2x]|sul[fp]|co2(?!cost)|loss|"
    r"capital|cap(ex|cost)|inv|fom|fixedo|annu|yr|discount|interest|wacc|lcoe|total|"
    r"^av(era)?ge?cost|^pnom|"
    r"reserve|rsv|reg|start|shut|time|duration|eff"
)


class UnknownColumnsError(InputError):
    """The user must say what some columns hold. `guesses` has a field, or "" for none, by label."""

    def __init__(
        self, doubt: str, table: Table, known: Mapping[str, Column], guesses: Mapping[int, str]
    ) -> None:
        self.doubt = doubt
        self.labels = unique_labels(table)
        self.preview = [[as_text(cell) for cell in row.cells] for row in table.rows[:8]]
        self.guesses = {self.labels[k]: key for k, key in sorted(guesses.items())}
        self.known = {
            self.labels[c.index]: key for key, c in known.items() if c.index not in guesses
        }
        pairs = (shlex.quote(f"{label}={key}") for label, key in self.guesses.items())
        flags = " ".join(f"--column {pair}" for pair in pairs)
        remedy = "Map the columns in the dashboard, or with --column HEADER=FIELD."
        if flags:
            remedy += f" An empty FIELD ignores one. The best guess, to be checked, is: {flags}"
        super().__init__(f"{doubt} {remedy}")


def unique_labels(table: Table) -> list[str]:
    """The headers by which a mapping names the columns."""
    return [
        label if label and table.labels.count(label) == 1 else f"{label} [{k + 1}]".strip()
        for k, label in enumerate(table.labels[:500])
    ]


def is_harmless(label: str) -> bool:
    """Whether the header names something that no limit or running cost depends on."""
    return bool(_HARMLESS.search(word_of(label).replace("coeff", "coef")))


def glance(table: Table, column: int) -> Floats:
    """A column's numbers, for judging it: other cells are passed over, and none is a fault."""
    values = []
    for cell in table.cells(column):
        if fits := readings(cell):
            values.append(min(fits.values(), key=abs))
    return np.array(values, float)


def guess_fields(table: Table, spare: list[int], wanted: set[str]) -> dict[int, str]:
    """Which of the spare columns may be the wanted limits and cost terms, by their sizes."""
    sizes = {}
    guesses = {}
    for k in spare:
        values = glance(table, k)
        is_count = len(values) > 1 and values[0] <= 1 and (np.diff(values) == 1).all()
        if is_count or not values.size:
            if k == 0 and "name" in wanted:
                guesses[k] = "name"
        elif not is_harmless(table.labels[k]):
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
