"""A DataFrame as the CSV file that it would be saved as, so that one reader serves both."""

import csv
import io
import re
import sys
from typing import TYPE_CHECKING, Any, TypeGuard

from nedpf.base.errors import InputError
from nedpf.io.cells.escaping import escaped
from nedpf.io.cells.numbers import is_ambiguous
from nedpf.io.cells.source import Source
from nedpf.io.cells.writer import cell_text

if TYPE_CHECKING:
    import pandas as pd

_CLOCK = re.compile(r"\d:\d\d")
_REMARK_SIGNS = ("#", "%", "//")


def is_frame(value: object) -> TypeGuard["pd.DataFrame"]:
    # Importing pandas is slow, and a caller who holds a DataFrame has done it already.
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def is_series(value: object) -> TypeGuard["pd.Series[Any]"]:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].Series)


def frame_source(frame: "pd.DataFrame") -> Source:
    """As in a file, the header is line 1."""
    if frame.empty:
        raise InputError("The DataFrame is empty.")
    frame = _with_index_as_columns(frame)
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_header, frame.columns))
    writer.writerows(map(_cell, row) for row in cells)
    return Source("DataFrame", text.getvalue().encode())


def with_timestamps(frame: "pd.DataFrame") -> "pd.DataFrame":
    """A period in the index becomes the time at which it starts, and Arrow's times NumPy's."""
    if frame.index.dtype.kind in "Mm" and "pyarrow" in str(frame.index.dtype):
        frame = frame.set_axis(frame.index.astype(object).infer_objects())
    return frame.to_timestamp() if frame.index.inferred_type == "period" else frame


def _with_index_as_columns(frame: "pd.DataFrame") -> "pd.DataFrame":
    """An index that only numbers the rows, or repeats a column, is left out."""
    frame = with_timestamps(frame)
    index: Any = frame.index
    if index.inferred_type in ("datetime64", "datetime", "date"):
        frame = frame.rename_axis("time")
    elif index.inferred_type == "timedelta64":
        frame = frame.set_axis(index.total_seconds() / 60).rename_axis("minute")
    elif index.names == [None] and index.inferred_type == "integer":
        return frame
    elif index.names == [None]:
        frame = frame.rename_axis("time" if _CLOCK.search(str(index[0])) else "name")
    if all(name in frame.columns for name in frame.index.names):
        return frame
    return frame.reset_index(allow_duplicates=True)


def _header(label: object) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(map(str, parts)).strip()


def _cell(value: object) -> str:
    if isinstance(value, str):
        return escaped(value) if value.startswith(_REMARK_SIGNS) else value
    text = cell_text(value)
    # A fourth decimal keeps 1.234 from being taken for thousands.
    return f"{text}0" if is_ambiguous(text) else text
