"""The cells of an .xlsx, .xls or .ods workbook, as its user sees them."""

import datetime
import io
from collections.abc import Iterator
from typing import NamedTuple

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.numbers import Cell, Percentage, is_number
from nedpf.io.cells.workbook import merged, ods, xlsx
from nedpf.io.cells.workbook.survey import Block, Survey, packed, require_few_enough, unpacked

_NOT_A_WORKBOOK = (
    "The file is not an .xlsx, .xls or .ods workbook, or it is damaged or password-protected. If "
    "it is text, give it the extension .csv."
)
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_DAY_S = 86_400
# A time of 24:00 or later comes as a date just after one of Excel's two epochs.
_EPOCHS = {1900: datetime.datetime(1899, 12, 31), 1904: datetime.datetime(1904, 1, 1)}


class Worksheet(NamedTuple):
    name: str
    rows: list[list[Cell]]
    is_visible: bool
    notes: tuple[str, ...]


def worksheets(data: bytes) -> list[Worksheet]:
    """Hidden sheets count only if no visible one holds a table."""
    try:
        sheets = list(_read(data))
    except InputError:
        raise
    except BaseException as error:
        # Calamine is in Rust, and reports some damage by a panic, which is no Exception.
        if isinstance(error, Exception) or type(error).__name__ == "PanicException":
            raise InputError(_NOT_A_WORKBOOK) from None
        raise
    visible = [sheet for sheet in sheets if sheet.is_visible]
    hidden = [sheet.name for sheet in sheets if not sheet.is_visible]
    if not (hidden and any(map(_holds_table, visible))):
        return sheets
    note = f"Hidden sheets were not read: {listing(hidden)}."
    return [sheet._replace(notes=(*sheet.notes, note)) for sheet in visible]


def _holds_table(sheet: Worksheet) -> bool:
    return sum(is_number(cell) for row in sheet.rows[:1_000] for cell in row[:100]) > 1


def _read(data: bytes) -> Iterator[Worksheet]:
    data, surveys = _vetted(data)
    require_few_enough(sum(survey.height * survey.width for survey in surveys))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    listed = [meta for meta in book.sheets_metadata if meta.typ == SheetTypeEnum.WorkSheet]
    for meta, survey in zip(listed, surveys, strict=True):
        sheet = book.get_sheet_by_name(meta.name, load_merged_cells=not survey.lists_merged)
        rows = _rows(sheet, survey)
        blocks = survey.merged if survey.lists_merged else _merged(sheet)
        notes = []
        if lines := merged.spread(rows, blocks):
            notes.append(f"Merged cells hold for all that they span (line {listing(lines)}).")
        is_visible = meta.visible == SheetVisibleEnum.Visible
        if not is_visible:
            notes.append(f"The sheet {meta.name} is hidden, but no visible one holds a table.")
        yield Worksheet(meta.name, rows, is_visible, tuple(notes))


def _vetted(data: bytes) -> tuple[bytes, list[Survey]]:
    """What Calamine is to read, and a survey of each worksheet.

    The format is told by the content, since exports are often misnamed.
    """
    if data.startswith(_XLS_SIGNATURE):
        from nedpf.io.cells.workbook import xls  # xlrd is slow to import, and seldom needed.

        return data, xls.surveyed(data)
    parts = unpacked(data)
    if "content.xml" not in parts:
        return packed(parts), xlsx.surveyed(parts)
    content = ods.with_usual_prefixes(parts["content.xml"])
    needed = {name: parts[name.lower()] for name in ("mimetype", "META-INF/manifest.xml")}
    return packed(needed | {"content.xml": content}), ods.surveyed(content)


def _merged(sheet: CalamineSheet) -> list[Block]:
    return [
        Block(top, left, bottom - top + 1, right - left + 1)
        for (top, left), (bottom, right) in sheet.merged_cell_ranges
    ]


def _rows(sheet: CalamineSheet, survey: Survey) -> list[list[Cell]]:
    rows = [
        [cell if type(cell) is float else _cell(cell) for cell in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    rows += [[] for _ in range(survey.height - len(rows))]
    for row in rows:
        row += [""] * (survey.width - len(row))
    for block in survey.percentages:
        for row, column in _places(rows, block):
            if isinstance(row[column], float):
                row[column] = Percentage(row[column])
    for block, text in survey.texts.items():
        for row, column in _places(rows, block):
            row[column] = text
    return rows


def _places(rows: list[list[Cell]], block: Block) -> Iterator[tuple[list[Cell], int]]:
    for row in rows[block.row : block.row + block.height]:
        for column in range(block.column, block.column + block.width):
            yield row, column


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(_EPOCHS[1904], value)
    if isinstance(value, datetime.date) and value.year in _EPOCHS and value.month == 1:
        since_epoch = datetime.datetime.fromisoformat(value.isoformat()) - _EPOCHS[value.year]
        return _clock(round(since_epoch.total_seconds()))
    if isinstance(value, datetime.datetime):
        # Times are stored as fractions of a day, and come back a hair early.
        return str((value + datetime.timedelta(seconds=0.5)).replace(microsecond=0))
    if isinstance(value, datetime.timedelta):
        hours, minutes = divmod(round(value.total_seconds() / 60), 60)
        return f"{hours}:{minutes:02}"
    return float(value) if type(value) is int else str(value)


def _clock(seconds: int) -> str:
    """The time of day, with the end of a day as 24:00."""
    if seconds > _DAY_S:
        seconds = (seconds - 1) % _DAY_S + 1
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
