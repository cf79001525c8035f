"""The headers of the fields for switching, storage and building: in hours, $ and MWh."""

import re

from nedpf.io.cells.currencies import SYMBOLS, WORDLIKE
from nedpf.io.cells.measures import Measure, splits, time_measure, word_of
from nedpf.model.schema.fields import FIELDS

_PER_START = re.compile(rf"(?<=[{SYMBOLS}\w]) ?(/|\bper\b) ?(start(-?up)?|stop)(?=\W*$)")
# In `start cost (DA)` it can only be money.
_WORDLIKE_CURRENCY = re.compile(rf"(?<=[ _(\[])({'|'.join(sorted(WORDLIKE))})(?=[)\]]?$)")
_PER_YEAR = re.compile(r"(?<=[km]w)[-/·. ]*(per )?(yr|year|y|a)\b")
KEYS = tuple(key for key, field in FIELDS.items() if field.words)


def field_of(label: str) -> tuple[str, Measure | None] | None:
    """None too for a header whose unit or remark is not understood."""
    for word, measure in readings(label):
        kind = measure.kind if measure else "-"
        for key in KEYS:
            field = FIELDS[key]
            if kind not in field.kinds.split():
                continue
            is_measured = measure and field.measured and re.fullmatch(field.measured, word)
            if word == word_of(key) or is_measured or re.fullmatch(field.words, word):
                return key, measure
    return None


def readings(label: str) -> list[tuple[str, Measure | None]]:
    """As `splits`, with units of time, and without passing over a remark in brackets."""
    label = _PER_START.sub("", label[:200].lower())
    label = _WORDLIKE_CURRENCY.sub("$", label)
    found: list[tuple[str, Measure | None]] = []
    parts = re.fullmatch(r"(.*?)([\s_,/(\[{]+)(?:in )?([a-z]+)\.?[)\]}]?", label)
    if parts and (measure := time_measure(parts[3])):
        word = word_of(parts[1])
        # In `up_time_min` the last word is the minimum, not minutes.
        means_minimum = parts[3] == "min" and not parts[2].strip(" _") and not word.startswith("m")
        if not means_minimum:
            found.append((word, measure))
    label, years = _PER_YEAR.subn("", label)
    for word, measure in splits(label):
        if measure and measure.kind == "cost1" and (years or "wh" in label):
            found.append((word, measure._replace(kind="cost/year" if years else "cost/energy")))
        elif not years and (measure or word == word_of(label)):
            found.append((word, measure))
    return found
