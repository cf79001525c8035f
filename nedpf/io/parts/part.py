"""Opening files into their tables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from nedpf.base.errors import InputError
from nedpf.io.cells.header_row import find_table
from nedpf.io.cells.records import document_in, record_sheets
from nedpf.io.cells.rows import Sheet, sheets_of, text_sheet
from nedpf.io.cells.source import TABLE_SUFFIXES, TEXT_SUFFIXES, Source, faults_in
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.headers import HAS_CAPACITY, header_score
from nedpf.io.fleet.layouts import best_score, upright
from nedpf.io.fleet.scripts import script_sheet
from nedpf.io.interfaces import is_a_table_of_interfaces
from nedpf.io.matpower.reader import require_a_case
from nedpf.io.own_network import BUSES, LINES, fields_in
from nedpf.io.parts.blocks import blocks
from nedpf.io.parts.packs import Pack, unzipped
from nedpf.io.parts.pointers import as_columns
from nedpf.io.pglib_uc import is_pglib_uc
from nedpf.io.profile.reader import header_score as profile_score
from nedpf.io.reserves import is_a_table_of_reserves

_HEAD_ROWS = 200
_HEAD_CHARACTERS = 50_000
_EMPTY_LINE = re.compile(r"\n[ \t\r,;]*\n")
_FILLED_LINE = re.compile(r"[^\s,;][^\r\n]*")


@dataclass(frozen=True, eq=False)
class Part:
    """A table, or with no `sheet` a whole case in a known format.

    It `is_extra` if its file holds other tables too, and `is_packed` in a folder or a zip. Of a
    long file there, `sheet` lacks `rows_left`, which are parsed only if the table is used.
    """

    name: str
    source: Source
    sheet: Sheet | None
    is_extra: bool = False
    is_packed: bool = False
    rows_left: int = 0

    @property
    def title(self) -> str:
        return (self.sheet and self.sheet.name) or self.source.stem

    @property
    def length(self) -> int:
        """In rows, with the header."""
        return len(self.sheet.rows) + self.rows_left if self.sheet else 0

    @cached_property
    def head(self) -> Table:
        """Its header and its first rows, to tell its role by."""
        assert self.sheet is not None
        return find_table([replace(self.sheet, rows=self.sheet.rows[:_HEAD_ROWS])], _score)

    def table(self) -> Table:
        """Each has cells of its own, since reading changes them."""
        return find_table([self.fresh_sheet()], _score)

    def fresh_sheet(self) -> Sheet:
        assert self.sheet is not None
        if self.rows_left:
            return sheets_of(self.source)[0]
        rows = [row._replace(cells=list(row.cells)) for row in self.sheet.rows]
        return replace(self.sheet, rows=rows)


@dataclass
class Opened:
    """`title` is that of a folder or a zip. `unread` names what holds no table.

    `strays` are those of `unread` that were given by themselves, and so were meant to be read.
    `faults` says why each packed file that could not be opened could not.
    """

    parts: list[Part] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    title: str = ""
    strays: list[str] = field(default_factory=list)
    faults: dict[str, InputError] = field(default_factory=dict)


def opened(given: Sequence[Source | Pack]) -> Opened:
    found = Opened()
    for each in given:
        if isinstance(each, Source) and each.suffix != ".zip":
            with faults_in(each.name if len(given) > 1 else ""):
                _add(found, each, is_packed=False)
            continue
        pack = unzipped(each) if isinstance(each, Source) else each
        found.title = found.title or pack.name
        found.unread += pack.unread
        for source in pack.sources:
            try:
                _add(found, source, is_packed=True)
            except InputError as error:
                found.faults[source.name] = error
                found.unread.append(source.name)
    return found


def _glimpse(source: Source) -> Part | None:
    """Of long text that is one upright table."""
    if source.suffix not in TEXT_SUFFIXES or len(source.data) < _HEAD_CHARACTERS:
        return None
    text, _ = source.text()
    ends = (line.end() for k, line in enumerate(_FILLED_LINE.finditer(text)) if k > 1)
    cut = next((end for end in ends if end > _HEAD_CHARACTERS), len(text))
    rows_left = sum(1 for _ in _FILLED_LINE.finditer(text, cut))
    if rows_left < _HEAD_ROWS or text.count('"', 0, cut) % 2:
        return None
    sheet = text_sheet(text[:cut])
    may_go_on = best_score(sheet) > HAS_CAPACITY and _EMPTY_LINE.search(text, cut)
    if not sheet.rows or may_go_on or upright(sheet) is not sheet or len(blocks(sheet)) > 1:
        return None
    return Part(source.name, source, sheet, is_packed=True, rows_left=rows_left)


def _add(found: Opened, source: Source, *, is_packed: bool) -> None:
    source.require_suffix(*TABLE_SUFFIXES, ".m", ".json", ".zip")
    if is_packed and (part := _glimpse(source)):
        found.parts.append(part)
        return
    sheets = _sheets(source, found.unread)
    if sheets is None and is_packed and source.suffix == ".m":
        require_a_case(source.text()[0])
    if sheets is None:
        found.parts.append(Part(source.name, source, None, is_packed=is_packed))
        return
    if not sheets and not is_packed:
        found.strays.append(source.name)
    tables = []
    for sheet in map(as_columns, sheets):
        turned = upright(sheet)
        own = blocks(sheet) if turned is sheet else [turned]
        name = f"{source.name}, {sheet.name}" if len(sheets) > 1 else source.name
        for k, block in enumerate(own, 1):
            place = f", table {k} (line {block.rows[0].line})" if len(own) > 1 else ""
            tables.append((name + place, block))
    found.parts += [Part(name, source, each, len(tables) > 1, is_packed) for name, each in tables]


def _sheets(source: Source, unread: list[str]) -> list[Sheet] | None:
    """None for a whole case."""
    if source.suffix == ".m":
        script = script_sheet(source.text()[0])
        unread += [f"{name} in {source.name}" for name in script.unread] if script else []
        return [script.sheet] if script else None
    if source.suffix != ".json":
        return sheets_of(source)
    document = document_in(source)
    if is_pglib_uc(document):
        return None
    sheets, others = record_sheets(document)
    if others and not any(map(_may_be_a_case, sheets)):
        sheets = []  # What matters is nested, in some tool's own way.
    unread += [f"{key} in {source.name}" for key in others] if sheets else [source.name]
    return sheets


def _may_be_a_case(sheet: Sheet) -> bool:
    return header_score([str(label) for label in sheet.rows[0].cells]) > HAS_CAPACITY


def _score(labels: list[str]) -> int:
    of_network = max(len(fields_in(labels, kind)) for kind in (LINES, BUSES))
    of_network = max(of_network, 2 * is_a_table_of_interfaces(labels))
    of_network = max(of_network, 2 * is_a_table_of_reserves(labels))
    of_profile = min(profile_score(labels), 1)
    return max(header_score(labels), of_network if of_network > 1 else 0, of_profile)
