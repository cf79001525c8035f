"""Messages and progress, to standard error."""

import re
import sys
import time
from collections.abc import Iterable

from nedpf.base.progress import COMPILING
from nedpf.model.notes import by_weight


def printable(text: str) -> str:
    """Without the control characters by which a name could command a terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def say_notes(notes: Iterable[str]) -> None:
    for note in by_weight(notes):
        say(f"Note: {note}")


class ProgressReporter:
    """Shows slow work on standard error: after a second, then at most once in two."""

    def __init__(self) -> None:
        self.due_s = time.monotonic() + 1.0
        self.last_message = ""

    def __call__(self, message: str, _done: float) -> None:
        is_due = message == COMPILING or time.monotonic() > self.due_s
        if is_due and message != self.last_message:
            self.due_s = time.monotonic() + 2.0
            self.last_message = message
            say(message)
