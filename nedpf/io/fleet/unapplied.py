"""Columns of a fleet table that would change the answer, or might, but that no solver applies."""

import re
from collections.abc import Collection

from nedpf.base.words import listing
from nedpf.io.cells.measures import word_of
from nedpf.io.cells.no_bearing import (
    bears_on_a_fleet,
    holds_amounts,
    says_something,
    unused_numbers,
)
from nedpf.io.fleet.field_values import FieldValues

# What such columns hold, and the words in their headers. The first that matches counts.
_KINDS = {
    "Ramp limits": r"ramp",
    "Stop costs": r"(shut|stop).*(cost|heat|fuel|price)|cost.*(shut|stop)|^c?shutdown$|"
    r"^ci?sd$|^sdc$",
    "Start costs": r"start.*(cost|heat|fuel|price)|cost.*start|^(c|hot|warm|cold)?start(up)?$|"
    r"^ci?su$|^(su|hs|cs)c$",
    "Minimum up and down times": r"min(imum)?(up|down|on|off|run)(time|h|period|week|sec|s?$)|"
    r"^(up|down)time(h|$)|^m[ud]t$|(start.*time|time.*start)|^(warm|cold)after|^coldstarth",
    "Initial states": r"(up|down)timebefore|^ini(t|tial)?(status|state|hours)",
    "Rules on switching off": r"mustrun|committable",
    "Storage and energy limits": r"stor(age|ed)|roundtrip|charg(e|ing)(eff|rate|cap|power)|pump|"
    r"^maxhours|^soc|stateofcharge|energy(mwh|cap|lim|max|start|end)|maxenergy|^esum|reservoir|"
    r"capacitymwh|^rte$|^(ini|init|initial|final|end)soc",
}
# Beside a price, these are how it was worked out.
_WORKINGS = ("efficiency", "heat_rate", "fuel_price")


def left_over(fields: FieldValues, answered: Collection[int]) -> list[int]:
    """The unused columns of numbers that are not known to be harmless, nor of a known kind."""
    table = fields.table
    harmless = set(answered)
    if "b" in fields:
        harmless |= {fields.columns[key].index for key in _WORKINGS if key in fields}
    return [
        k
        for k in fields.unused()
        if k not in harmless
        and bears_on_a_fleet(table.labels[k])
        and kind_of(table.labels[k]) in (None, "Ramp limits")
        and holds_amounts(table, k)
        and not any(table.cells(k) == table.cells(used) for used in fields.used)
    ]


def unapplied(fields: FieldValues, answered: Collection[int]) -> tuple[list[str], list[int]]:
    """Sentences on the unused columns that may matter, and the columns that do not."""
    table = fields.table
    unknown = set(left_over(fields, answered))
    found: dict[str, list[str]] = {}
    numbers = []
    others = []
    for column in fields.unused():
        label = table.labels[column] or f"column {column + 1}"
        kind = kind_of(label)
        if kind and says_something(table, column):
            found.setdefault(kind, []).append(label)
        elif column in unknown:
            numbers.append(label)
        else:
            others.append(column)
    sentences = [f"{kind} are not applied ({listing(labels)})." for kind, labels in found.items()]
    return [*sentences, *unused_numbers(numbers)], others


def kind_of(label: str) -> str | None:
    word = word_of(label)
    return next((kind for kind, words in _KINDS.items() if re.search(words, word)), None)
