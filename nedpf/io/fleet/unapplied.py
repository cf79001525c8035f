"""Columns of a fleet table that would change the answer, or might, but that no solver applies."""

import re
from collections.abc import Collection

from nedpf.io.cells.measures import word_of
from nedpf.io.cells.no_bearing import (
    bears_on_a_fleet,
    holds_amounts,
    says_something,
    unused_numbers,
)
from nedpf.io.fleet.field_values import FieldValues

_LIMITS = re.compile(
    r"ramp|start|stop|shut|^ci?s[ud]$|(up|down)time|mustrun|committable|stor(age|ed)|roundtrip|"
    r"charg(e|ing)(eff|rate|cap|power)|pump|^maxhours|^soc|soc$|stateofcharge|^esum|reservoir|^rte$|"
    r"energy(mwh|cap|lim|max|end)|maxenergy|capacitymwh"
)
# Beside a price, these are how it was worked out.
_WORKINGS = ("efficiency", "heat_rate", "fuel_price")


def left_over(fields: FieldValues, answered: Collection[int]) -> list[int]:
    """The unused columns of numbers that are not known to be harmless."""
    table = fields.table
    harmless = set(answered)
    if "b" in fields:
        harmless |= {fields.columns[key].index for key in _WORKINGS if key in fields}
    return [
        k
        for k in fields.unused()
        if k not in harmless
        and bears_on_a_fleet(table.labels[k])
        and holds_amounts(table, k)
        and not any(table.cells(k) == table.cells(used) for used in fields.used)
    ]


def unapplied(fields: FieldValues, answered: Collection[int]) -> tuple[list[str], list[int]]:
    """A sentence on the unused columns that may matter, and the columns that do not."""
    table = fields.table
    unused = fields.unused()
    named = set(left_over(fields, answered))
    named |= {k for k in unused if is_a_limit(table.labels[k]) and says_something(table, k)}
    labels = [table.labels[k] or f"column {k + 1}" for k in sorted(named)]
    return unused_numbers(labels), [k for k in unused if k not in named]


def is_a_limit(label: str) -> bool:
    """On ramping, switching or stored energy, and so no part of a running cost."""
    return bool(_LIMITS.search(word_of(label)))
