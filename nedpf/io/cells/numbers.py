"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Iterable

from nedpf.io.cells.currencies import SYMBOLS

# A workbook's numbers arrive as numbers; everything else is text.
Cell = str | float
UNCALCULATED = "=uncalculated formula"
LARGEST = 1e15
_MOST_CHARACTERS = 400

_EXPONENT = r"(?:[eE][+-]?\d+)?"
_PLAIN = re.compile(rf"[+-]?(?:\d+(?:\.\d*|,\d+)?|\.\d+){_EXPONENT}", re.ASCII)
# 1,200 and 1.200 are a thousand and two hundred to some, and one and a fifth to others.
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_WITH_MARK = {
    mark: re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}(?:[{group} ']\d\d\d)+|\d+|(?=[{mark}]\d))"
        rf"(?:[{mark}]\d+|\.(?<=[{mark}]))?{_EXPONENT}",
        re.ASCII,
    )
    for mark, group in ((".", ","), (",", "."))
}
_TYPOGRAPHY = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2019": "'", "\xa0": " ", "\u202f": " ", "\u2009": " "}
    | dict.fromkeys(SYMBOLS)
    | {chr(0xFEE0 + ord(sign)): sign for sign in "0123456789.,+-"}
)


class Percentage(float):
    """A workbook's number that is formatted as a percentage. Its value is the share: 80% is 0.8."""


def _tidy(text: str) -> str:
    text = text.translate(_TYPOGRAPHY).strip()
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    text = text.removeprefix("'")
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1].strip()
    return "-" + text[:-1] if text.endswith("-") else text


def readings(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark that it fits. Empty if it is no number."""
    if not isinstance(cell, str):
        return {".": cell, ",": cell}
    text = _tidy(cell)
    values = {}
    for mark, pattern in _WITH_MARK.items():
        if len(text) < _MOST_CHARACTERS and pattern.fullmatch(text):
            ungrouped = re.sub(f"[^{mark}0-9eE+-]", "", text)
            values[mark] = float(ungrouped.replace(",", "."))
    return values


def plain(cell: Cell) -> float | None:
    """The fast path: the value of a cell that can be read in only the obvious way."""
    if not isinstance(cell, str):
        return cell
    if len(cell) < _MOST_CHARACTERS and _PLAIN.fullmatch(cell) and not _AMBIGUOUS.fullmatch(cell):
        return float(cell.replace(",", "."))
    return None


def is_ambiguous(text: str) -> bool:
    return _AMBIGUOUS.fullmatch(text) is not None


def is_number(cell: Cell) -> bool:
    return cell != "" and (plain(cell) is not None or bool(readings(cell)))


def marks_shown(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that some cell fits alone."""
    marks: set[str] = set()
    for cell in cells:
        if not isinstance(cell, str):
            continue
        has_new_mark = any(mark in cell and mark not in marks for mark in ".,")
        if has_new_mark and not is_ambiguous(cell):
            fits = readings(cell)
            if len(fits) == 1:
                marks.update(fits)
    return marks


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def quoted(cell: Cell) -> str:
    """A cell as a message shows it."""
    text = as_text(cell)
    return f'"{text[:40]}…"' if len(text) > 40 else f'"{text}"'
