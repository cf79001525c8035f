"""The files of an export: a table for each kind of component, and one for each series."""

from dataclasses import replace
from pathlib import PurePath

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.rows import Row, Sheet
from nedpf.io.cells.source import faults_in
from nedpf.io.cells.table import Table
from nedpf.io.fleet.formats.translation import Translation
from nedpf.io.parts.part import Part


def stem_of(part: Part) -> str:
    """A workbook has a sheet where a folder has a file."""
    if part.is_extra and part.sheet and part.sheet.name:
        return part.sheet.name
    return PurePath(part.source.name).stem


class Export:
    """Remembers which files and attributes were asked for, so that the rest can be named."""

    def __init__(self, parts: list[Part]) -> None:
        stems = [stem_of(part) for part in parts if part.sheet]
        if stems.count("buses") > 1 or stems.count("generators") > 1:
            raise InputError("The files hold more than one of PyPSA's networks. Give one.")
        self._parts = {stem_of(part): part for part in parts if part.sheet}
        for stem in list(self._parts):
            # A series saved by hand is often called as in Python: loads_t.p_set.
            if (usual := stem.replace("_t.", "-")) not in self._parts:
                self._parts[usual] = self._parts.pop(stem)
        self.tables: dict[str, Translation] = {}
        self.notes: list[str] = []
        self.not_kept: list[str] = []
        # Without a table of snapshots, the series say how many there are.
        rows = [self._rows_in(stem) for stem in self._parts if "-" in stem]
        self.snapshots = self._rows_in("snapshots") or max(rows, default=1) or 1
        if self._rows_in("scenarios"):
            raise InputError("The network has scenarios. Export one of them.")

    def table(self, stem: str) -> Translation:
        """With no rows, if there is no such file."""
        if stem not in self.tables:
            part = self._parts.get(stem)
            sheet = part.fresh_sheet() if part else Sheet([Row(1, ["name"], 1)])
            table = Table(replace(sheet, delimiter=sheet.delimiter or ","), 0, remarks=False)
            table.labels[0] = "name"
            table.name_column = None if "-" in stem else 0
            with faults_in(f"{stem}.csv"):
                table.check()
            self.tables[stem] = Translation(table, set(), "pypsa")
        return self.tables[stem]

    def series(self, stem: str, owners: Translation, static: Floats) -> dict[int, Floats]:
        """By the rows of `owners` that have one. In a blank the static value holds."""
        if stem not in self._parts:
            return {}
        rows = {name: row for row, name in enumerate(owners.texts("name"))}
        table = self.table(stem).table
        with faults_in(f"{stem}.csv"):
            if len(table.rows) != self.snapshots:
                message = f"It has {len(table.rows):,} rows for {self.snapshots:,} snapshots."
                raise InputError(message)
            columns = {rows[name]: k for k, name in enumerate(table.labels) if k and name in rows}
            values = {row: table.numbers(k) for row, k in columns.items()}
            table.check()
        if others := [label for label in table.labels[1:] if label not in rows]:
            self.not_kept.append(f"{stem}.csv is not used for {listing(others, 4)}.")
        return {row: np.where(np.isnan(own), static[row], own) for row, own in values.items()}

    def steady(self, static: Floats, is_given: Bools) -> dict[int, Floats]:
        rows = np.flatnonzero(is_given).tolist()
        return {row: np.full(self.snapshots, static[row]) for row in rows}

    def set_points(self, table: Translation) -> Floats:
        """Before PyPSA 1.0 a static p_set was 0 by default, and was for a power flow alone."""
        p_set = table.numbers("p_set")
        version = "".join(self.table("network").texts("pypsa_version"))
        is_old = version.startswith("0.") if version else not p_set.any()
        return np.where(is_old, np.nan, p_set)

    def _rows_in(self, stem: str) -> int:
        part = self._parts.get(stem)
        return part.length - 1 if part and part.sheet else 0

    @property
    def unread(self) -> list[str]:
        return [stem for stem in self._parts if stem not in self.tables and self._rows_in(stem)]
