"""What lines are called, and which line a user means. Rows count from 0, and numbers from 1."""

import re
from collections import Counter
from collections.abc import Sequence

_SAYS_WHAT_IT_IS = re.compile(r"(line|branch|transformer)(?![a-z])", re.IGNORECASE)


def own_names(names: Sequence[str]) -> tuple[str, ...]:
    """Empty if they only number the rows."""
    is_named = any(name not in ("", str(number)) for number, name in enumerate(names, 1))
    return tuple(names) if is_named else ()


def labels_of(names: Sequence[str]) -> tuple[str, ...]:
    """A line's name, or else its number. `#` marks a number that could pass for a name."""
    uses = Counter(names)
    mark = "#" if _has_numbers(names) else ""
    labels = []
    for number, name in enumerate(names, 1):
        if not name:
            labels.append(f"{mark}{number}")
        elif uses[name] > 1:
            labels.append(f"{name} #{number}")
        else:
            labels.append(name)
    return tuple(labels)


def rows_by_text(names: Sequence[str]) -> dict[str, int | None]:
    """By label, name or `#number`, and None for a text that fits two lines.

    Where any name is a number, a bare number is only ever a name.
    """
    mark = "#" if _has_numbers(names) else ""
    rows: dict[str, int | None] = {}
    for row, (name, label) in enumerate(zip(names, labels_of(names), strict=True)):
        for text in {name or label, label, f"#{row + 1}", f"{mark}{row + 1}"}:
            rows[text] = None if text in rows else row
    return rows


def with_noun(label: str) -> str:
    return label if _SAYS_WHAT_IT_IS.match(label) else f"line {label}"


def _has_numbers(names: Sequence[str]) -> bool:
    return any(name.isdecimal() for name in names)
