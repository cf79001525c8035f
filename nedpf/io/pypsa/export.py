"""The files of an export: a table for each kind of component, and one for each series."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from nedpf.base.arrays import Floats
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
    """Remembers which files were asked for, so that the rest can be named."""

    def __init__(self, parts: list[Part]) -> None:
        stems = [stem_of(part) for part in parts if part.sheet]
        if stems.count("buses") > 1 or stems.count("generators") > 1:
            raise InputError("The files hold more than one of PyPSA's networks. Give one.")
        self._parts = {stem_of(part): part for part in parts if part.sheet}
        for stem in list(self._parts):
            # A series saved by hand is often called as in Python: loads_t.p_set.
            if (usual := stem.replace("_t.", "-")) not in self._parts:
                self._parts[usual] = self._parts.pop(stem)
        self._read: set[str] = set()
        self.notes: list[str] = []
        self.not_kept: list[str] = []

    def table(self, stem: str) -> Table:
        """With no rows, if there is no such file."""
        self._read.add(stem)
        part = self._parts.get(stem)
        sheet = part.fresh_sheet() if part else Sheet([Row(1, ["name"], 1)])
        table = Table(replace(sheet, delimiter=sheet.delimiter or ","), 0, remarks=False)
        table.labels[0] = "name"
        table.name_column = 0
        with faults_in(f"{stem}.csv"):
            table.check()
        return table

    def components(self, stem: str) -> Translation:
        return Translation(self.table(stem), set())

    def series(self, stem: str, snapshots: int, names: Collection[str]) -> dict[str, Floats]:
        """For those of `names` that it has. NaN is where the static value holds."""
        if stem not in self._parts:
            return {}
        table = self.table(stem)
        table.name_column = None
        with faults_in(f"{stem}.csv"):
            if len(table.rows) != snapshots:
                raise InputError(f"It has {len(table.rows):,} rows for {snapshots:,} snapshots.")
            columns = {label: k for k, label in enumerate(table.labels) if k and label in names}
            values = {label: table.numbers(k) for label, k in columns.items()}
            table.check()
        if others := [label for label in table.labels[1:] if label not in names]:
            self.not_kept.append(f"{stem}.csv is not used for {listing(others, 4)}.")
        return values

    def rows_in(self, stem: str) -> int:
        part = self._parts.get(stem)
        return part.length - 1 if part and part.sheet else 0

    @property
    def stems(self) -> list[str]:
        return list(self._parts)

    @property
    def unread(self) -> list[str]:
        return [stem for stem in self._parts if stem not in self._read and self.rows_in(stem)]


def or_static(series: Floats, static: float) -> Floats:
    return np.where(np.isnan(series), static, series)
