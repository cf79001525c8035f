"""Which demand over time a study dispatches, and how."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Final, NamedTuple

from nedpf.base.words import listing
from nedpf.io.cells.source import Source
from nedpf.io.profile.demand import DemandUnknownError
from nedpf.io.profile.reader import read_files
from nedpf.model.fleet import Fleet
from nedpf.model.profile import Profile

OWN: Final = "own"
DAY: Final = "day"
UPLOADED: Final = "uploaded"


class Question(NamedTuple):
    """Which of `choices` are the demand. With no `reason` it is only an offer to choose others."""

    choices: tuple[str, ...]
    chosen: tuple[str, ...]
    reason: str = ""


@dataclass(frozen=True, eq=False)
class Upload:
    """`profile` is None while a question is open. The files themselves are never saved."""

    name: str
    profile: Profile | None
    sources: tuple[Source, ...] = ()
    questions: tuple[Question, ...] = ()

    @classmethod
    def of(cls, sources: Sequence[Source], fleet: Fleet) -> "Upload":
        """Of two files with one name, the later is a correction of the earlier."""
        by_name = {source.name: source for source in sources}
        return cls(listing(by_name, 3), None, tuple(by_name.values()))._read(fleet)

    def answering(self, number: int, chosen: Sequence[str], fleet: Fleet) -> "Upload":
        """A long table may ask twice: for the column of values, and then for the zones."""
        answered = self.questions[number]._replace(chosen=tuple(chosen))
        upload = replace(self, profile=None, questions=(*self.questions[:number], answered))
        return upload._read(fleet) if chosen else upload

    def _read(self, fleet: Fleet) -> "Upload":
        headers = [header for question in self.questions for header in question.chosen]
        try:
            reading = read_files(self.sources, fleet, headers)
        except DemandUnknownError as doubt:
            question = Question(tuple(doubt.choices), (), doubt.reason)
            return replace(self, questions=(*self.questions, question))
        questions = self.questions
        if not questions and len(reading.choices) > 1:
            questions = (Question(tuple(reading.choices), tuple(reading.demand_columns)),)
        return replace(self, profile=reading.profile, questions=questions)


@dataclass(frozen=True)
class ProfileChoice:
    """`kind` is OWN, an illustrative DAY, or UPLOADED; the upload is kept while another is in use.

    `periods` are the first and last, counted from 1. `linked` keeps what ties periods together.
    """

    kind: str = OWN
    upload: Upload | None = None
    periods: tuple[int, int] | None = None
    linked: bool = True

    @property
    def uploaded(self) -> Profile | None:
        return self.upload.profile if self.upload else None

    def with_uploaded(self, change: Callable[[Profile], Profile]) -> "ProfileChoice":
        """For an edited fleet."""
        if self.upload is None or self.upload.profile is None:
            return self
        profile = change(self.upload.profile)
        return replace(self, upload=Upload(self.upload.name, profile))
