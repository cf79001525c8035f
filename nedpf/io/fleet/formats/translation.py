"""A table of a known format, while its own columns are turned into native ones."""

import tomllib
from copy import copy
from typing import Any, Self

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.base.words import listing
from nedpf.io.cells.measures import word_of
from nedpf.io.cells.numbers import quoted
from nedpf.io.cells.remarks import MISSING
from nedpf.io.cells.table import Table
from nedpf.paths import DATA

_ATTRIBUTES = tomllib.loads((DATA / "attributes.toml").read_text(encoding="utf-8"))
_FLAGS = dict.fromkeys(("true", "1", "1.0", "yes", "wahr", "vrai"), True)
_FLAGS |= dict.fromkeys(("false", "0", "0.0", "no", "falsch", "faux"), False)


class Translation:
    """Columns are asked for by their documented names, whatever their case and spacing.

    `native` gets a value for each row under a native field, and `blocks` under the header of an
    offer block. The general reader takes the columns that are not `claimed`.
    Those that the user has mapped are hidden from the format, which `name` finds in `_ATTRIBUTES`.
    """

    def __init__(self, table: Table, mapped: set[int], name: str) -> None:
        self.table = table
        self._defaults = _ATTRIBUTES[name]["defaults"]
        self.native: dict[str, Any] = {}
        self.blocks: dict[str, Floats] = {}
        self.claimed: set[int] = set()
        self.not_kept: list[str] = []
        self.allow_off = False
        self._columns: dict[str, int] = {}
        for column, label in enumerate(table.labels):
            if column not in mapped:
                self._columns.setdefault(word_of(label), column)
        harmless = (self._columns.get(word_of(each)) for each in _ATTRIBUTES[name]["no_bearing"])
        self.ignored = {column for column in harmless if column is not None}

    def __contains__(self, name: str) -> bool:
        return word_of(name) in self._columns

    def numbers(self, name: str, default: float | None = None) -> Floats:
        """The default stands for a blank, an absent column, or the format's word for no limit."""
        default = float(self._defaults.get(name, np.nan) if default is None else default)
        if name not in self:
            return np.full(len(self.table.rows), default)
        blank = MISSING if np.isfinite(default) else MISSING | {"inf", "-inf"}
        values = self.table.numbers(self._claim(name), blank)
        self.table.check()
        return np.where(np.isnan(values), default, values)

    def shared_numbers(self, name: str) -> Floats:
        """Of a column that the general reader takes as well. A blank is 0."""
        values = self.numbers(name, 0.0)
        self.claimed.discard(self._columns[word_of(name)])
        return values

    def texts(self, name: str, *, claims: bool = True) -> list[str]:
        if name not in self:
            return [""] * len(self.table.rows)
        return self.table.texts(self._claim(name) if claims else self._columns[word_of(name)])

    def flags(self, name: str, default: bool = False) -> Bools:
        default = self._defaults.get(name, default)
        texts = self.texts(name)
        for row, text in enumerate(texts):
            if text and text.lower() not in _FLAGS:
                self.table.fault(row, self._claim(name), f"{quoted(text)} is not True or False.")
        self.table.check()
        return np.array([_FLAGS.get(text.lower(), default) for text in texts], bool)

    def require(self, holds: Bools, name: str, message: str) -> None:
        for row in np.flatnonzero(~holds).tolist():
            self.table.fault(row, self._columns.get(word_of(name)), message)
        self.table.check()

    def only(self, rows: Bools) -> Self:
        """What is claimed or said of these rows counts for the whole."""
        part = copy(self)
        part.table = copy(self.table)
        part.table.rows = [self.table.rows[k] for k in np.flatnonzero(rows)]
        return part

    def note(self, rows: Bools, sentence: str) -> None:
        """If there are any such rows. Their names stand for {}."""
        self.table.notes += self._about(rows, sentence)

    def leave_out(self, rows: Bools, sentence: str) -> None:
        self.not_kept += self._about(rows, sentence)

    def name_the_rest(self) -> None:
        """Each of the format's attributes that has not been read, where it is not the default."""
        for name, default in self._defaults.items():
            if name not in self or self._columns[word_of(name)] in self.claimed:
                continue
            if isinstance(default, str):
                differs = np.array(self.texts(name), bool)
            else:
                values = self.flags(name) if isinstance(default, bool) else self.numbers(name)
                differs = ~np.isclose(values, default, atol=0.0, equal_nan=True)
            self.leave_out(differs, f"{name} is not applied to {{}}.")

    def _about(self, rows: Bools, sentence: str) -> list[str]:
        if not rows.any():
            return []
        names = self.table.texts(self._columns.get("name", self._columns.get("resource", 0)))
        return [sentence.format(listing((names[row] for row in np.flatnonzero(rows)), 4))]

    def _claim(self, name: str) -> int:
        column = self._columns[word_of(name)]
        self.claimed.add(column)
        return column
