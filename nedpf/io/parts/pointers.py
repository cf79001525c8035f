"""RTS-GMLC's pointers, which say where its series lie and which units must follow theirs."""

import re
from dataclasses import replace
from pathlib import Path

from nedpf.base.spelling import word_of
from nedpf.io.cells.numbers import Cell, as_text
from nedpf.io.cells.rows import Sheet, filled
from nedpf.io.fleet.formats.rts_gmlc import MUST_TAKE

POINTERS = "timeseries_pointers.csv"
_COLUMNS = ("simulation", "object", "parameter", "datafile")
_SERIES = "timeseries_data_files"
_DAY_AHEAD = re.compile(r"(?m)^\W*DAY_AHEAD\W+(?:Generator|Area|Reserve).*")


def pointed_files(root: Path, pointers: bytes) -> dict[str, Path]:
    """Those for the day ahead, and only in the data set's own folder of series. Case is ignored."""
    rows = _DAY_AHEAD.findall(pointers.decode("latin-1"))
    text = "\n".join(rows).lower().replace("\\", "/")
    top = root.resolve().parent
    files = {f"../{f.relative_to(top).as_posix()}": f for f in (top / _SERIES).glob("*/*.csv")}
    return {name: files[name] for name in sorted(files) if name.lower() in text}


def as_columns(sheet: Sheet) -> Sheet:
    """Pointers as a row for each unit: 1 if its minimum has its maximum's series, 2 if another."""
    headers = [[word_of(as_text(cell)) for cell in row.cells[:20]] for row in sheet.rows[:9]]
    header = next((words for words in headers if set(_COLUMNS) <= set(words)), None)
    if header is None:
        return sheet
    places = [header.index(word) for word in _COLUMNS]
    lines = ([row.cells[k] for k in places] for row in sheet.rows if len(row.cells) > max(places))
    files = {(unit, what): file for run, unit, what, file in lines if run == "DAY_AHEAD"}
    rows: list[list[Cell]] = [["GEN UID", MUST_TAKE]]
    for (unit, what), file in files.items():
        if what == "PMin MW":
            rows.append([unit, 1.0 if files.get((unit, "PMax MW")) == file else 2.0])
    return replace(sheet, rows=filled(enumerate(rows, 1)))
