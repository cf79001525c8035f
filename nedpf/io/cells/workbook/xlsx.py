"""A survey of an .xlsx workbook. Tags are matched by their local names, under any prefix."""

import posixpath
from functools import lru_cache
from xml.etree import ElementTree
from xml.parsers import expat

from nedpf.io.cells.numbers import UNCALCULATED
from nedpf.io.cells.workbook.survey import ERROR, Block, Survey, is_percent_format

_DIGITS = "0123456789"


def surveyed(parts: dict[str, bytes]) -> list[Survey]:
    path = next(iter(_linked(parts, "", "officeDocument").values()), "xl/workbook.xml")
    workbook = ElementTree.fromstring(parts[path])
    styles = next(iter(_linked(parts, path, "styles").values()), "xl/styles.xml")
    percent_styles = _percent_styles(parts.get(styles, b"<none/>"))
    zero_is_result = "xl/calcchain.xml" in parts or not _puts_off_calculating(workbook)
    worksheets = _linked(parts, path, "worksheet")
    return [
        _Walk(percent_styles, zero_is_result).through(parts[worksheets[value]])
        for sheet in workbook.iterfind("{*}sheets/{*}sheet")
        for name, value in sheet.items()
        if name.endswith("}id") and value in worksheets
    ]


def _linked(parts: dict[str, bytes], path: str, kind: str) -> dict[str, str]:
    """The paths of the parts of one kind that a part refers to, by the id that it gives them."""
    folder, name = posixpath.split(path)
    links = parts.get(posixpath.join(folder, "_rels", f"{name}.rels"), b"<none/>")
    paths = {}
    for link in ElementTree.fromstring(links):
        if link.get("Type", "").endswith(f"/{kind}"):
            target = link.attrib["Target"].lower()
            resolved = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
            paths[link.attrib["Id"]] = resolved if resolved in parts else target
    return paths


def _puts_off_calculating(workbook: ElementTree.Element) -> bool:
    """A program that cannot calculate stores 0, and asks the next one to do the work."""
    return any(
        each.get("fullCalcOnLoad") in ("1", "true") or each.get("calcOnSave") in ("0", "false")
        for each in workbook.iterfind("{*}calcPr")
    )


def _percent_styles(styles: bytes) -> set[str]:
    root = ElementTree.fromstring(styles)
    codes = {"9": "0%", "10": "0.00%"}
    for entry in root.iterfind("{*}numFmts/{*}numFmt"):
        codes[entry.get("numFmtId", "")] = entry.get("formatCode", "")
    return {
        str(k)
        for k, style in enumerate(root.iterfind("{*}cellXfs/{*}xf"))
        if is_percent_format(codes.get(style.get("numFmtId", "0"), ""))
    }


class _Walk:
    """Through one sheet. Most cells are plain, and only their place is looked at, for speed."""

    def __init__(self, percent_styles: set[str], zero_is_result: bool) -> None:
        self._percent_styles = percent_styles
        self._zero_is_result = zero_is_result
        self._survey = Survey()
        self._parser = expat.ParserCreate()
        self._row = -1
        self._column = -1
        self._cell: dict[str, str] = {}
        self._value = ""

    def through(self, sheet: bytes) -> Survey:
        self._parser.StartElementHandler = self._enter
        self._parser.Parse(sheet, True)
        return self._survey

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag == "c":
            self._cell = attributes
            if reference := attributes.get("r"):
                letters = reference.rstrip(_DIGITS)
                self._row = int(reference[len(letters) :]) - 1
                self._column = _column_of(letters)
            else:
                self._column += 1
        elif tag in ("v", "is", "f") and self._column >= 0:
            self._enter_content(tag)
        elif tag == "row":
            self._row = int(attributes["r"]) - 1 if "r" in attributes else self._row + 1
            self._column = -1
        elif tag == "extLst":
            self._column = -1  # Extensions have formulas too, which are in no cell.

    def _enter_content(self, tag: str) -> None:
        survey = self._survey
        if self._row >= survey.height or self._column >= survey.width:
            survey.reach(Block(self._row, self._column))
        if tag == "f" or self._cell.get("t") == "e":
            self._value = ""
            self._parser.CharacterDataHandler = self._hear
            self._parser.EndElementHandler = self._leave
        if tag == "v" and self._cell.get("s", "0") in self._percent_styles:
            survey.percentages.append(Block(self._row, self._column))

    def _hear(self, text: str) -> None:
        self._value += text

    def _leave(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "f":
            self._value = ""
        elif tag == "c":
            if text := self._stand_in(self._value.strip()):
                self._survey.texts[Block(self._row, self._column)] = text
            self._parser.CharacterDataHandler = None
            self._parser.EndElementHandler = None

    def _stand_in(self, value: str) -> str | None:
        """For an error, which Calamine gives as an empty cell, or a formula with no result."""
        kind = self._cell.get("t")
        if kind == "e":
            return value or ERROR
        if value in ("0", "0.0") and not self._zero_is_result:
            return UNCALCULATED
        if not value and kind not in ("str", "inlineStr"):
            return UNCALCULATED
        return None


@lru_cache(maxsize=2**14)
def _column_of(letters: str) -> int:
    """A is 0, and AA is 26."""
    number = 0
    for letter in letters.upper().replace("$", "")[:9]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
