"""The code, weight and subject of each note, which are saved beside its words."""

from typing import Any

from nedpf.model import notes
from nedpf.model.notes import Note, as_note
from nedpf.studies.study_file.values import sentences, typed

# Up to version 3 a note was its words alone. These are the words of those versions.
_OLD_WORDS = (
    ("No cost data for ", notes.FREE_UNITS, notes.GRAVE),
    ("The loss coefficients are 0 for ", notes.NO_LOSSES, notes.GRAVE),
    (" could not be read as series.", notes.UNREAD_SERIES, notes.GRAVE),
    ("Columns not used: ", notes.UNUSED_COLUMNS, notes.SLIGHT),
)


def marks_out(*lines: str) -> list[tuple[str, int, str]]:
    return [(note.code, note.weight, note.subject) for note in map(as_note, lines)]


def notes_in(saved: dict[str, Any]) -> dict[str, Any]:
    """The `notes` and `not_kept` of a case or a profile."""
    first = sentences(saved["notes"])
    texts = (*first, *sentences(saved.get("not_kept", [])))
    marks = saved["note_marks"] if "note_marks" in saved else map(_old_marks, texts)
    marked = tuple(
        Note(text, typed(code, str), typed(weight, int), typed(subject, str))
        for text, (code, weight, subject) in zip(texts, marks, strict=True)
    )
    return {"notes": marked[: len(first)], "not_kept": marked[len(first) :]}


def _old_marks(text: str) -> tuple[str, int, str]:
    found = ((code, weight, "") for words, code, weight in _OLD_WORDS if words in text)
    return next(found, ("", notes.USUAL, ""))
