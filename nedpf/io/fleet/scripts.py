"""The fleet in a MATLAB script that is no MATPOWER case: one matrix, or vectors of one length."""

import re
from dataclasses import replace
from typing import NamedTuple

from nedpf.base.errors import InputError
from nedpf.io.cells.rows import Row, Sheet
from nedpf.io.cells.script import Matrix, code_of, matrices_in
from nedpf.io.fleet.columns.headers import HAS_CAPACITY, header_score, recognise
from nedpf.io.fleet.layouts import best_score, with_comment_as_header

# Such as MATPOWER's change tables are made of, and a fleet is not.
_NAMED_CONSTANT = re.compile(r"\b[A-Z]+_[A-Z]+\b")
_CELL_ARRAY = re.compile(r"^ *([\w.]+)(?:\{\d+\})? *= *\{ *[\[\d]", re.MULTILINE)
_FEWEST_FIELDS = 2
_MOST_HEADER_LINES = 6


class Script(NamedTuple):
    """`unread` names its other arrays of numbers."""

    sheet: Sheet
    unread: list[str]


def script_sheet(text: str) -> Script | None:
    if re.search(r"(?<![\w.])bus\s*=|\bmpc\.", text):
        return None
    matrices = matrices_in(text)
    if not matrices:
        return None
    lines = text.splitlines()
    sheets = [_headed(matrix, lines) for matrix in matrices]
    best = max(range(len(sheets)), key=lambda k: (best_score(sheets[k]), not matrices[k].is_vector))
    read = [matrices[best]]
    sheet = sheets[best]
    vectors = _likeliest_vectors(matrices)
    is_only_choice = len(vectors) >= _FEWEST_FIELDS and not best_score(sheet)
    if _score(vectors) >= HAS_CAPACITY or (
        is_only_choice and (_score(vectors) or read[0].is_vector)
    ):
        read = vectors
        sheet = _of_vectors(vectors, matrices)
    elif not best_score(sheet) and any(_NAMED_CONSTANT.search(str(c)) for c in read[0].cells):
        return None
    for matrix in read:
        matrix.require_unchanged()
    names = ", ".join(matrix.name for matrix in read)
    note = f"The script is not run: only {names} is read."
    unread = [each.name for each in matrices if each not in read and len(each.cells) > 1]
    unread += _CELL_ARRAY.findall(code_of(text))
    return Script(replace(sheet, notes=(note, *sheet.notes)), list(dict.fromkeys(unread)))


def _header(vector: Matrix) -> str:
    """A struct's field is called by its own name."""
    return vector.name.rpartition(".")[2]


def _score(vectors: list[Matrix]) -> int:
    return header_score([_header(vector) for vector in vectors])


def _likeliest_vectors(matrices: list[Matrix]) -> list[Matrix]:
    by_length: dict[int, list[Matrix]] = {}
    for matrix in matrices:
        if matrix.is_vector:
            by_length.setdefault(len(matrix.cells), []).append(matrix)
    return max(by_length.values(), key=lambda each: (_score(each), len(each)), default=[])


def _of_vectors(vectors: list[Matrix], matrices: list[Matrix]) -> Sheet:
    headers = [_header(vector) for vector in vectors]
    known = {column.key for column in map(recognise, headers) if column}
    for other in matrices:
        column = recognise(_header(other))
        if other.is_vector and column and column.key not in known:
            raise InputError(
                f"The vectors differ in length: {other.name} has {len(other.cells)} values, and "
                f"{vectors[0].name} has {len(vectors[0].cells)}. Give each a value for every unit."
            )
    units = zip(*(vector.cells for vector in vectors), strict=True)
    rows = [Row(k, list(cells), len(headers)) for k, cells in enumerate([headers, *units])]
    return Sheet(rows, ",", notes=("A line in these notes is a place in the vectors.",))


def _headed(matrix: Matrix, lines: list[str]) -> Sheet:
    """With the header that the comments above it give, if any."""
    comments = _comments_above(lines, matrix.rows[0].line)
    rows = [Row(line, [lines[line - 1][lines[line - 1].index("%") :]], 1) for line in comments]
    sheets = [with_comment_as_header(Sheet([*rows, *matrix.rows], ","))]
    starts = _column_starts(lines[matrix.rows[0].line - 1])
    if len(starts) == len(matrix.rows[0].cells):
        for first in reversed(range(len(comments))):
            labels = _labels_by_place([lines[line - 1] for line in comments[first:]], starts)
            if all(labels) and header_score(labels) >= HAS_CAPACITY:
                header = Row(comments[first], list(labels), len(labels))
                sheets.append(Sheet([header, *matrix.rows], ","))
    return max(sheets, key=best_score)


def _comments_above(lines: list[str], line: int) -> list[int]:
    """The lines of those just above a matrix's first row, and after any other matrix."""
    found: list[int] = []
    for k in range(max(line - 1 - _MOST_HEADER_LINES, 0), line - 1):
        code, mark, _ = lines[k].partition("%")
        if "]" in code:
            found.clear()
        elif mark:
            found.append(k + 1)
    return found


def _column_starts(line: str) -> list[int]:
    code = line.expandtabs(4).partition("%")[0]
    values = re.compile(r"[^\s,;\]]+").finditer(code, code.find("[") + 1)
    return [value.start() for value in values]


def _labels_by_place(comments: list[str], starts: list[int]) -> list[str]:
    """A header on several lines: each phrase belongs to the column that it stands over."""
    words: list[list[str]] = [[] for _ in starts]
    for comment in comments:
        for phrase in re.finditer(r"\S+(?: \S+)*", comment.expandtabs(4).replace("%", " ", 1)):
            distances = [abs(start - phrase.start()) for start in starts]
            words[distances.index(min(distances))].append(phrase[0])
    return [" ".join(own) for own in words]
