"""Any table as CSV."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.io.cells.escaping import escaped

Columns = Mapping[str, Sequence[Any] | Floats]
_CELLS_PER_PIECE = 200_000
_SURROGATE = re.compile("[\ud800-\udfff]")


def csv_text(columns: Columns) -> str:
    """Any table as CSV. Numbers keep every digit, and text cannot become a formula."""
    return "".join(csv_pieces(columns))


def csv_pieces(columns: Columns) -> Iterator[str]:
    """`csv_text` some rows at a time. As Python's objects, a cell takes over 60 bytes."""
    yield csv_rows([list(columns)])
    rows = max(map(len, columns.values()), default=0)
    size = max(_CELLS_PER_PIECE // max(len(columns), 1), 1)
    for first in range(0, rows, size):
        parts = (column[first : first + size] for column in columns.values())
        values = [part.tolist() if isinstance(part, np.ndarray) else part for part in parts]
        yield csv_rows(zip(*values, strict=True))


def csv_file_pieces(columns: Columns) -> Iterator[bytes]:
    """`csv_bytes` of `csv_text`, some rows at a time."""
    texts = (column for column in columns.values() if not isinstance(column, np.ndarray))
    if not all(str(cell).isascii() for cell in chain(columns, *texts)):
        yield codecs.BOM_UTF8
    for piece in csv_pieces(columns):
        yield piece.encode()


def csv_bytes(text: str) -> bytes:
    """Excel needs a byte-order mark to see that a file is UTF-8."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def encodable(text: str) -> str:
    """A file's name may hold bytes that are no UTF-8. Each becomes the replacement character."""
    return text if text.isascii() else _SURROGATE.sub("\ufffd", text)


def csv_rows(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(cell_text, row) for row in rows)
    return encodable(text.getvalue())


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return escaped(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or value != value:  # NaN is the one value that differs from itself.
        return ""
    return str(value).removesuffix(".0")
