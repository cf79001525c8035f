"""Which demand over time a study dispatches, and how."""

from dataclasses import dataclass, replace
from typing import Final

from nedpf.base.arrays import Ints
from nedpf.io.cells.source import Source
from nedpf.model.profile import Profile

OWN: Final = "own"
DAY: Final = "day"
UPLOADED: Final = "uploaded"


@dataclass(frozen=True, eq=False)
class Upload:
    """`profile` is None until the files have been read. The files themselves are never saved."""

    name: str
    profile: Profile | None
    sources: tuple[Source, ...] = ()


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

    def following(self, old_units: Ints) -> "ProfileChoice":
        """For an edited fleet: see `Profile.following`."""
        if self.upload is None or self.upload.profile is None:
            return self
        profile = self.upload.profile.following(old_units)
        return replace(self, upload=Upload(self.upload.name, profile))
