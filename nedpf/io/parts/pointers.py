"""RTS-GMLC's pointers, which say where its series lie and which units must follow theirs."""

import re
from dataclasses import replace
from pathlib import Path

from nedpf.io.cells.numbers import Cell
from nedpf.io.cells.rows import Sheet, filled
from nedpf.io.fleet.formats.rts_gmlc import MUST_TAKE

POINTERS = "timeseries_pointers.csv"
_HEADER = ["Simulation", "Category", "Object", "Parameter", "Scaling Factor", "Data File"]
_SERIES = "timeseries_data_files"


def pointed_files(root: Path, pointers: bytes) -> dict[str, Path]:
    """Of load and units, and only in the data set's own folder of series. Case is ignored."""
    rows = re.findall(r"(?m)^\W*DAY_AHEAD\W+(?:Generator|Area).*", pointers.decode("latin-1"))
    text = "\n".join(rows).lower().replace("\\", "/")
    top = root.resolve().parent
    files = {f"../{f.relative_to(top).as_posix()}": f for f in (top / _SERIES).glob("*/*.csv")}
    return {name: files[name] for name in sorted(files) if name.lower() in text}


def as_columns(sheet: Sheet) -> Sheet:
    """Pointers as a row for each unit: 1 if its minimum has its maximum's series, 2 if another."""
    if not sheet.rows or sheet.rows[0].cells != _HEADER:
        return sheet
    own = [row.cells for row in sheet.rows if row.cells[:2] == ["DAY_AHEAD", "Generator"]]
    least, most = (
        {cells[2]: cells[-1] for cells in own if name in cells} for name in ("PMin MW", "PMax MW")
    )
    rows: list[list[Cell]] = [["GEN UID", MUST_TAKE]]
    rows += [[unit, 1.0 if most.get(unit) == file else 2.0] for unit, file in least.items()]
    return replace(sheet, rows=filled(enumerate(rows, 1)))
