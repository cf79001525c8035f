"""A sentence for the user that code can ask about, without reading its words."""

from collections.abc import Iterable
from typing import Final

# Weights. What is grave says that the answer is not to the problem that the user's data pose.
GRAVE: Final = 1
USUAL: Final = 0
SLIGHT: Final = -1

# Codes. Studies save them.
BROKEN_LIMIT: Final = "broken-limit"
FREE_UNITS: Final = "free-units"
NO_LOSSES: Final = "no-losses"
NO_TIMES: Final = "no-times"
UNREAD_SERIES: Final = "unread-series"
UNUSED_COLUMNS: Final = "unused-columns"
UNUSED_NUMBERS: Final = "unused-numbers"


class Note(str):
    """`code` is its kind. A note whose `subject` is a table's role goes when that is replaced."""

    code: str
    weight: int
    subject: str

    def __new__(cls, text: str, code: str = "", weight: int = USUAL, subject: str = "") -> "Note":
        note = super().__new__(cls, text)
        note.code = code
        note.weight = weight
        note.subject = subject
        return note


def as_note(sentence: str) -> Note:
    return sentence if isinstance(sentence, Note) else Note(sentence)


def subject_of(sentence: str) -> str:
    return as_note(sentence).subject


def about(subject: str, sentences: Iterable[str]) -> tuple[str, ...]:
    """Those that have a subject keep it."""
    notes = map(as_note, sentences)
    return tuple(Note(each, each.code, each.weight, each.subject or subject) for each in notes)


def with_code(code: str, sentences: Iterable[str]) -> list[str]:
    return [each for each in sentences if as_note(each).code == code]


def without_code(code: str, sentences: Iterable[str]) -> list[str]:
    return [each for each in sentences if as_note(each).code != code]


def by_weight(sentences: Iterable[str]) -> tuple[str, ...]:
    """The gravest first, and otherwise as they came."""
    return tuple(sorted(sentences, key=lambda each: -as_note(each).weight))
