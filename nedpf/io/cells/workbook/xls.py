"""A survey of an Excel 97-2003 workbook, by xlrd."""

import io
import struct
from collections.abc import Iterator

import xlrd
from xlrd import biffh, compdoc

from nedpf.io.cells.numbers import UNCALCULATED
from nedpf.io.cells.workbook.survey import (
    ERROR,
    Block,
    Survey,
    is_percent_format,
    require_few_enough,
)

# The survey needs no texts, and xlrd refuses flaws in them that Excel and Calamine let pass.
# So it is shown a text cell as a number, and other texts as records of no known kind.
_DISGUISES = {biffh.XL_LABELSST: biffh.XL_RK} | dict.fromkeys(
    (biffh.XL_SST, biffh.XL_NAME, biffh.XL_HLINK, biffh.XL_QUICKTIP, biffh.XL_NOTE, biffh.XL_TXO), 0
)
# A formula's result is a number unless it ends in FFFF. Then a first byte of 3 is empty text.
_EMPTY_RESULT = (3, 0xFFFF)


def surveyed(data: bytes) -> list[Survey]:
    stream = _workbook_stream(data)
    # A program that cannot calculate leaves every result empty. xlrd does not tell formulas apart.
    empty_results = set()
    for position, kind, body in _records(stream):
        if kind in _DISGUISES:
            struct.pack_into("<H", stream, position, _DISGUISES[kind])
        elif kind == biffh.XL_FORMULA:
            empty_results.add(struct.unpack_from("<6xB5xH", body) == _EMPTY_RESULT)
        elif kind == biffh.XL_DIMENSION and len(body) == 14:
            # Calamine reserves the room that a sheet claims, used or not.
            top, bottom, left, right = struct.unpack_from("<IIHH", body)
            require_few_enough((bottom - top) % 2**32 * ((right - left) % 2**16))
    book = xlrd.open_workbook(
        file_contents=bytes(stream),
        formatting_info=True,
        ragged_rows=True,
        encoding_override="latin-1",
        logfile=io.StringIO(),
    )
    percent_styles = {
        style.xf_index
        for style in book.xf_list
        if is_percent_format(book.format_map[style.format_key].format_str or "")
    }
    is_uncalculated = empty_results == {True}
    return [_sheet(sheet, percent_styles, is_uncalculated) for sheet in book.sheets()]


def _sheet(sheet: xlrd.sheet.Sheet, percent_styles: set[int], is_uncalculated: bool) -> Survey:
    survey = Survey()
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            cell = Block(row, column)
            survey.reach(cell)
            if kind == xlrd.XL_CELL_ERROR:
                survey.texts[cell] = ERROR
            elif is_uncalculated and sheet.cell_value(row, column) == "":
                survey.texts[cell] = UNCALCULATED
            elif percent_styles and sheet.cell_xf_index(row, column) in percent_styles:
                survey.percentages.append(cell)
    return survey


def _workbook_stream(data: bytes) -> bytearray:
    file = compdoc.CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    memory, start, length = file.locate_named_stream("Workbook")
    if not memory:
        memory, start, length = file.locate_named_stream("Book")
    return bytearray(memory[start : start + length])


def _records(stream: bytearray) -> Iterator[tuple[int, int, bytearray]]:
    position = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<2H", stream, position)
        yield position, kind, stream[position + 4 : position + 4 + size]
        position += 4 + size
