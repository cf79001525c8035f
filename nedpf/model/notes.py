"""A sentence for the user that knows what it is about."""

from collections.abc import Iterable


class Note(str):
    """`subject` is the role of the table that it speaks of. It goes when that is replaced."""

    subject: str

    def __new__(cls, text: str, subject: str = "") -> "Note":
        note = super().__new__(cls, text)
        note.subject = subject
        return note


def subject_of(sentence: str) -> str:
    return sentence.subject if isinstance(sentence, Note) else ""


def about(subject: str, sentences: Iterable[str]) -> tuple[str, ...]:
    """Those that have a subject keep it."""
    return tuple(Note(each, subject_of(each) or subject) for each in sentences)
