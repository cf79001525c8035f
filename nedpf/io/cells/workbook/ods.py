"""A survey of an OpenDocument spreadsheet, in which one element may stand for many cells."""

import re
from xml.etree import ElementTree
from xml.parsers import expat

from nedpf.io.cells.numbers import UNCALCULATED
from nedpf.io.cells.workbook.survey import ERROR, Block, Survey

_NAMESPACES = {
    "office": "urn:oasis:names:tc:opendocument:xmlns:office:1.0",
    "style": "urn:oasis:names:tc:opendocument:xmlns:style:1.0",
    "table": "urn:oasis:names:tc:opendocument:xmlns:table:1.0",
    "text": "urn:oasis:names:tc:opendocument:xmlns:text:1.0",
    "calcext": "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0",
}


def with_usual_prefixes(content: bytes) -> bytes:
    """Any prefix is legal, but Calamine knows only these."""
    if all(
        f"xmlns:{prefix}=".encode() in content or uri.encode() not in content
        for prefix, uri in _NAMESPACES.items()
    ):
        return content
    for prefix, uri in _NAMESPACES.items():
        ElementTree.register_namespace(prefix, uri)
    return bytes(ElementTree.tostring(ElementTree.fromstring(content), "utf-8"))


def surveyed(content: bytes) -> list[Survey]:
    return _Walk().through(content)


class _Walk:
    def __init__(self) -> None:
        self._sheets: list[Survey] = []
        self._sheet = Survey(lists_merged=True)
        self._block = Block(0, 0, 0, 0)
        self._parser = expat.ParserCreate()

    def through(self, content: bytes) -> list[Survey]:
        self._parser.StartElementHandler = self._enter
        self._parser.Parse(content, True)
        return self._sheets

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        row, column, height, width = self._block
        if tag == "table:table":
            self._sheet = Survey(lists_merged=True)
            if "table:name" in attributes:  # One with no name is the copy of a linked range.
                self._sheets.append(self._sheet)
            self._block = Block(0, 0, 0, 0)
        elif tag == "table:table-row":
            self._block = Block(row + height, 0, _count(attributes, "rows-repeated"), 0)
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._block = Block(row, column + width, height, _count(attributes, "columns-repeated"))
            _record(self._sheet, self._block, attributes)
            self._parser.CharacterDataHandler = None
        elif tag == "text:p" and self._sheet.texts.get(self._block) == UNCALCULATED:
            # An empty result has no type either, but it has a paragraph with nothing in it.
            del self._sheet.texts[self._block]
            self._parser.CharacterDataHandler = self._hear

    def _hear(self, text: str) -> None:
        if text.strip():
            self._sheet.texts[self._block] = UNCALCULATED


def _count(attributes: dict[str, str], what: str) -> int:
    return max(int(attributes.get(f"table:number-{what}", 1)), 1)


def _record(sheet: Survey, block: Block, attributes: dict[str, str]) -> None:
    has_value = any(name.startswith("office:") for name in attributes)
    if not has_value and "table:formula" not in attributes:
        return
    sheet.reach(block)
    if attributes.get("calcext:value-type") == "error":
        sheet.texts[block] = ERROR
    elif not has_value:
        sheet.texts[block] = UNCALCULATED
    elif attributes.get("office:value-type") == "percentage":
        sheet.percentages.append(block)
    elif time := re.match(r"PT(\d+)H(\d+)M0+S", attributes.get("office:time-value", "")):
        sheet.texts[block] = f"{int(time[1]):02}:{int(time[2]):02}"
    height = _count(attributes, "rows-spanned")
    width = _count(attributes, "columns-spanned")
    if height * width > 1:
        sheet.merged.append(Block(block.row, block.column, height, width))
