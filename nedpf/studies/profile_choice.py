"""Which demand over time a study dispatches, and how."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Final, NamedTuple

from nedpf.base.words import listing
from nedpf.io.profile.demand import DemandUnknownError
from nedpf.io.profile.reader import read_for
from nedpf.model.case import Case
from nedpf.model.currency import DOLLAR
from nedpf.model.profile import Profile
from nedpf.studies.kept_tables import KeptTable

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
    """`profile` is None while a question is open. The `tables` themselves are never saved."""

    name: str
    profile: Profile | None
    tables: tuple[KeptTable, ...] = ()
    questions: tuple[Question, ...] = ()
    currency: str = DOLLAR

    @classmethod
    def of(cls, tables: Sequence[KeptTable], case: Case) -> "Upload":
        return cls(listing((table.name for table in tables), 3), None, tuple(tables))._read(case)

    def answering(self, number: int, chosen: Sequence[str], case: Case) -> "Upload":
        """A long table may ask twice: for the column of values, and then for the zones."""
        answered = self.questions[number]._replace(chosen=tuple(chosen))
        upload = replace(self, profile=None, questions=(*self.questions[:number], answered))
        return upload._read(case) if chosen else upload

    def _read(self, case: Case) -> "Upload":
        headers = [header for question in self.questions for header in question.chosen]
        files = [(table.name, table.sheets()) for table in self.tables]
        try:
            reading = read_for(case, files, headers)
        except DemandUnknownError as doubt:
            question = Question(tuple(doubt.choices), (), doubt.reason)
            return replace(self, questions=(*self.questions, question))
        questions = self.questions
        if not questions and len(reading.choices) > 1:
            questions = (Question(tuple(reading.choices), tuple(reading.demand_columns)),)
        return replace(
            self, profile=reading.profile, questions=questions, currency=reading.currency
        )


@dataclass(frozen=True)
class ProfileChoice:
    """`kind` is OWN, an illustrative DAY, or UPLOADED; the upload is kept while another is in use.

    `periods` are the first and last, counted from 1. `linked` keeps what ties periods together.
    One that `commits` has unit commitment for a fleet with start costs or minimum times, whatever
    the case's own option.
    """

    kind: str = OWN
    upload: Upload | None = None
    periods: tuple[int, int] | None = None
    linked: bool = True
    commits: bool = False

    @property
    def uploaded(self) -> Profile | None:
        return self.upload.profile if self.upload else None

    def with_uploaded(
        self, change: Callable[[Profile], Profile], *, is_renamed: bool
    ) -> "ProfileChoice":
        """For an edited fleet. Files that call a unit by its old name cannot be read again."""
        if self.upload is None or self.upload.profile is None:
            return self
        upload = Upload(self.upload.name, None) if is_renamed else self.upload
        return replace(self, upload=replace(upload, profile=change(self.upload.profile)))
