"""The matrices that a MATLAB script writes out. It is never run."""

import re
from itertools import islice
from typing import NamedTuple

from nedpf.base.errors import InputError, Problem
from nedpf.io.cells.numbers import Cell, plain
from nedpf.io.cells.rows import Row, filled

_MOST_MATRICES = 200
_FACTOR = r"\(?\d*\.?\d+(?:[eE][-+]?\d+| ?\^ ?\(?[-+]?\d+\)?)?\)?"
_MATRIX = re.compile(
    rf"(?:^|(?<=;))[ \t]*(?P<name>\w[\w.]{{0,62}})[ \t]*=[ \t]*(?:(?P<factor>{_FACTOR}) ?\.?\* ?)?"
    r"\[(?P<body>[^\[\]]*)\](?P<after>[^;\n]*)",
    re.MULTILINE,
)
_AFTER = re.compile(rf"(?P<turned>\.?')? ?(?:\.?(?P<sign>[*/]) ?(?P<factor>{_FACTOR}))?")


class Matrix(NamedTuple):
    """`rows` have any factor multiplied out. The script goes on to change it in `changed_at`."""

    name: str
    rows: list[Row]
    changed_at: int | None

    @property
    def cells(self) -> list[Cell]:
        return [cell for row in self.rows for cell in row.cells]

    @property
    def is_vector(self) -> bool:
        return len(self.rows) in (1, len(self.cells))

    def require_unchanged(self) -> None:
        if self.changed_at is not None:
            message = (
                f"it changes {self.name}, and scripts are not run. Write out the final values."
            )
            raise InputError(Problem(message, self.changed_at))


def code_of(text: str) -> str:
    return "\n".join(line.partition("%")[0] for line in text.splitlines())


def matrices_in(text: str) -> list[Matrix]:
    matrices = map(_matrix, islice(_MATRIX.finditer(code_of(text)), _MOST_MATRICES))
    return [matrix for matrix in matrices if matrix.rows]


def factor_of(text: str) -> float:
    """Of `1e-4` or `10^(-4)`."""
    base, _, power = re.sub("[() ]", "", text).partition("^")
    return float(f"1e{power}") if base == "10" and power else float(base) ** float(power or 1)


def scaled(rows: list[Row], factor: float) -> list[Row]:
    """A cell that is no number stays, to be refused by name."""

    def times(cell: Cell) -> Cell:
        value = plain(cell)
        return cell if value is None else float(f"{value * factor:.15g}")

    return rows if factor == 1 else [row._replace(cells=[*map(times, row.cells)]) for row in rows]


def _matrix(found: re.Match[str]) -> Matrix:
    code = found.string
    rows = _rows(found["body"], line_of(code, found.start("body")))
    assignment = re.compile(rf"\b{re.escape(found['name'])} *(\([^=\n]{{0,200}}\))? *[-+*/]?=(?!=)")
    if again := assignment.search(code, found.end()):
        return Matrix(found["name"], rows, line_of(code, again.start()))
    changed = Matrix(found["name"], rows, line_of(code, found.end()))
    after = _AFTER.fullmatch(found["after"].strip())
    if after is None or (after["turned"] and not changed.is_vector):
        return changed
    try:
        factor = factor_of(found["factor"] or "1")
        factor *= factor_of(after["factor"] or "1") ** (-1 if after["sign"] == "/" else 1)
    except ArithmeticError:
        return changed
    return Matrix(found["name"], scaled(rows, factor), None)


def line_of(code: str, place: int) -> int:
    return code.count("\n", 0, place) + 1


def _rows(body: str, first_line: int) -> list[Row]:
    records: list[tuple[int, list[Cell]]] = []
    body = re.sub(r"\.\.\..*\n", " ", body)
    for line, text in enumerate(body.split("\n"), first_line):
        for row in text.split(";"):
            records.append((line, list(row.replace(",", " ").split())))
    return filled(iter(records))
