"""Taking values of the right kind from a study file. A wrong one raises TypeError."""

from typing import Any

from nedpf.model.settings import is_number


def typed(value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        raise TypeError
    return value


def number(value: Any) -> float:
    if not is_number(value):
        raise TypeError
    return float(value)


def sentences(value: Any) -> tuple[str, ...]:
    return tuple(typed(sentence, str) for sentence in typed(value, list))
