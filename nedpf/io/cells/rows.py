"""Rows of cells, from delimited text or from a workbook."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from nedpf.base.errors import InputError, Problem
from nedpf.io.cells.numbers import Cell, is_number
from nedpf.io.cells.source import TABLE_SUFFIXES, WORKBOOK_SUFFIXES, Source
from nedpf.io.cells.workbook.reader import worksheets

_MOST_ROWS = 600_000
_MOST_COLUMNS = 20_000
# Where two split a file equally well, the earlier wins.
_DELIMITERS = ("\t", ";", ",", "|")
_NO_DELIMITER = "\0"


class Row(NamedTuple):
    """`cells` are trimmed and end with the last that is filled. `width` counts them all."""

    line: int
    cells: list[Cell]
    width: int


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. A workbook's sheet has a `name` and no `delimiter`."""

    rows: list[Row]
    delimiter: str = ""
    name: str = ""
    notes: tuple[str, ...] = ()


def sheets_of(source: Source) -> list[Sheet]:
    source.require_suffix(*TABLE_SUFFIXES)
    if source.suffix in WORKBOOK_SUFFIXES:
        sheets = [
            Sheet(filled(enumerate(sheet.rows, 1)), name=sheet.name, notes=sheet.notes)
            for sheet in worksheets(source.data)
        ]
    else:
        text, notes = source.text()
        if re.search(r"^[ \t]*mpc\.bus\s*=", text[:1_000_000], re.MULTILINE):
            raise InputError("This is a MATPOWER case, not a table. Give it the extension .m.")
        sheets = [text_sheet(text, tuple(notes))]
    if not any(sheet.rows for sheet in sheets):
        raise InputError("The file is empty: none of its cells is filled.")
    return [sheet for sheet in sheets if sheet.rows]


def text_sheet(text: str, notes: tuple[str, ...] = ()) -> Sheet:
    declared = re.match(r'"?sep=([;,|\t])"?[;,]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
        delimiter = declared[1]
    else:
        delimiter = _delimiter(_sample(text))
    return Sheet(filled(_records(text, delimiter)), delimiter, notes=notes)


def filled(records: Iterator[tuple[int, list[Cell]]]) -> list[Row]:
    rows = []
    for line, record in records:
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in record]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(Row(line, cells, len(record)))
        if len(rows) > _MOST_ROWS or len(cells) > _MOST_COLUMNS:
            raise InputError(
                f"The table is past the limit of {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} "
                "columns. A fleet may have 100,000 units."
            )
    return rows


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[Cell]]]:
    if delimiter == " ":
        text = re.sub(r"(?m)^ +", "", text.replace("\t", " "))
    elif delimiter != "\t":
        text = text.replace(f'{delimiter}\t"', f'{delimiter}"')
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for record in reader:
            if reader.line_num > line and _has_swallowed_rows(record, delimiter):
                raise csv.Error
            yield line, list(record)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            Problem("a quotation mark is never closed, or a field is far too long.", line)
        ) from None


def _has_swallowed_rows(record: list[str], delimiter: str) -> bool:
    """An open quote swallows the rows after it without a word."""
    row_with_number = rf"[\r\n].*[{delimiter}] *[-\d.,]+ *(?:[{delimiter}\r\n]|$)"
    return any(re.search(row_with_number, cell[:2000]) for cell in record)


class _Score(NamedTuple):
    """How many numbers a delimiter sets apart, and how many cuts it makes."""

    numbers: int
    cuts: int
    is_even: bool


def _sample(text: str) -> str:
    """The first lines that hold something, however many empty ones lie among them."""
    lines = (line for line in io.StringIO(text, newline="") if re.search(r'[^\s,;|"]', line))
    return "".join(islice(lines, 2_000))[:200_000]


def _delimiter(sample: str) -> str:
    """The delimiter that cuts a header and all its rows alike, or else sets most numbers apart."""
    if _is_one_column(sample):
        return _NO_DELIMITER
    scores = {delimiter: _score(sample, delimiter) for delimiter in _DELIMITERS}
    even = [each for each in _DELIMITERS if scores[each].is_even] or _DELIMITERS
    best = max(even, key=lambda each: (scores[each].numbers, scores[each].cuts > 0))
    if scores[best].numbers == 0:
        best = max(_DELIMITERS, key=lambda each: scores[each].cuts)
    if scores[best].cuts == 0 and _score(sample, " ").numbers > scores[best].numbers:
        return " "
    return best


def _is_one_column(sample: str) -> bool:
    """A number on each line, perhaps with a decimal comma."""
    first, *rest = sample.strip().splitlines()[:300] or [""]
    if re.search(r"[,;\t|]", first) or not all(is_number(line) for line in rest[:-1] if line):
        return False
    return len(rest) > 1 or not re.search(r"[,;\t| ]", "".join(rest))


def _score(sample: str, delimiter: str) -> _Score:
    numbers = []
    cuts = []
    with suppress(InputError):
        for _, record in islice(_records(sample, delimiter), 300):
            if record:
                cuts.append(len(record) - 1)
                numbers.append(sum(is_number(str(cell).strip()) for cell in record[:100]))
    is_even = len(set(cuts)) == 1 and cuts[0] > 1 and not numbers[0] and any(numbers)
    return _Score(sum(numbers), sum(cuts), is_even)
