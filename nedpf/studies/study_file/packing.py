"""A study in compressed parts, so that a small change need not rewrite the large ones."""

import base64
import hashlib
import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from nedpf.base.errors import InputError
from nedpf.studies.study import Study
from nedpf.studies.study_file.reader import study_from
from nedpf.studies.study_file.writer import Bulk, bulk_of, setup_of

MOST_UNPACKED_BYTES = 250 * 1024 * 1024
_DAMAGED = "What this browser kept of the study is damaged."


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class Part:
    """One key's JSON, compressed and in base 64. `unpacked_bytes` is 0 where it is not known."""

    text: str
    unpacked_bytes: int = 0

    @classmethod
    def of(cls, bulk: Bulk) -> "Part":
        data = bulk.json().encode()
        return cls(base64.b64encode(zlib.compress(data, 1)).decode(), len(data))

    @cached_property
    def digest(self) -> str:
        return _digest(self.text)


@dataclass(frozen=True, eq=False)
class Packed:
    """A study file's keys: the small ones as one JSON text, and each large one as a part."""

    setup: str
    parts: Mapping[str, Part]

    @cached_property
    def id(self) -> str:
        digests = sorted(f"{key} {part.digest}" for key, part in self.parts.items())
        return _digest("\n".join([self.setup, *digests]))

    @property
    def packed_bytes(self) -> int:
        return len(self.setup) + sum(len(part.text) for part in self.parts.values())

    @property
    def unpacked_bytes(self) -> int:
        return len(self.setup) + sum(part.unpacked_bytes for part in self.parts.values())

    @property
    def name(self) -> str:
        try:
            return str(json.loads(self.setup)["name"])
        except (ValueError, KeyError, TypeError, RecursionError):
            return "damaged"

    def unpack(self) -> Study:
        try:
            document = json.loads(self.setup) | self._values()
        except (ValueError, TypeError, RecursionError, zlib.error):
            raise InputError(_DAMAGED) from None
        return study_from(document)

    def _values(self) -> dict[str, Any]:
        values = {}
        room = MOST_UNPACKED_BYTES
        for key, part in self.parts.items():
            data = zlib.decompressobj().decompress(base64.b64decode(part.text), room + 1)
            room -= len(data)
            if room < 0:
                raise ValueError
            values[key] = json.loads(data)
        return values


class Packer:
    """Packs one study after another, and compresses again only what has changed."""

    def __init__(self) -> None:
        self._last: dict[str, tuple[object, Part]] = {}

    def pack(self, study: Study) -> Packed:
        for key, bulk in bulk_of(study).items():
            if key not in self._last or self._last[key][0] is not bulk.value:
                self._last[key] = (bulk.value, Part.of(bulk))
        parts = {key: part for key, (_, part) in self._last.items()}
        return Packed(json.dumps(setup_of(study), allow_nan=False), parts)
