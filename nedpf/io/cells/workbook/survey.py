"""What a look through a workbook finds before its values are read, and the limits on its size."""

import io
import re
import zipfile
from dataclasses import dataclass, field
from typing import NamedTuple

from nedpf.base.errors import InputError

ERROR = "#ERROR!"
_MOST_UNPACKED_BYTES = 250 * 1024 * 1024
_MOST_CELLS = 30_000_000


class Block(NamedTuple):
    """A rectangle of cells, counted from 0."""

    row: int
    column: int
    height: int = 1
    width: int = 1


@dataclass
class Survey:
    """Of one sheet. `texts` stand in for cells that Calamine would give as empty or garbled."""

    percentages: list[Block] = field(default_factory=list)
    texts: dict[Block, str] = field(default_factory=dict)
    # Calamine finds the merged cells of every format but .ods.
    lists_merged: bool = False
    merged: list[Block] = field(default_factory=list)
    height: int = 0
    width: int = 0

    def reach(self, block: Block) -> None:
        self.height = max(self.height, block.row + block.height)
        self.width = max(self.width, block.column + block.width)


def require_few_enough(cells: int) -> None:
    if cells > _MOST_CELLS:
        raise InputError(
            f"The workbook's sheets span more than the limit of {_MOST_CELLS:,} cells. Delete "
            "stray cells far from the table, or save the table alone."
        )


def is_percent_format(code: str) -> bool:
    """A % that is quoted or escaped is only a label, and does not scale the number."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code)


def unpacked(data: bytes) -> dict[str, bytes]:
    """By their names in lower case, since a name's case and its kind of slash do not count."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED_BYTES:
        raise InputError("The workbook unpacks to more than the limit of 250 MB.")
    return {
        entry.filename.lower().replace("\\", "/"): archive.open(entry).read(entry.file_size)
        for entry in archive.infolist()
    }


def packed(parts: dict[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name or "unnamed", part)
    return file.getvalue()
