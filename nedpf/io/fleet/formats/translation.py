"""A table of a known format, while its own columns are turned into native ones."""

from typing import Any

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.base.words import listing
from nedpf.io.cells.measures import word_of
from nedpf.io.cells.numbers import quoted
from nedpf.io.cells.remarks import MISSING
from nedpf.io.cells.table import Table

_FLAGS = dict.fromkeys(("true", "1", "1.0", "yes", "wahr", "vrai"), True)
_FLAGS |= dict.fromkeys(("false", "0", "0.0", "no", "falsch", "faux"), False)


class Translation:
    """Columns are asked for by their documented names, whatever their case and spacing.

    `native` gets a value for each row under a native field, and `blocks` under the header of an
    offer block. The general reader takes the columns that are not `claimed`.
    Those that the user has mapped are hidden from the format.
    """

    def __init__(self, table: Table, mapped: set[int]) -> None:
        self.table = table
        self.native: dict[str, Any] = {}
        self.blocks: dict[str, Floats] = {}
        self.claimed: set[int] = set()
        self.ignored: set[int] = set()
        self.not_kept: list[str] = []
        self.allow_off = False
        self._columns: dict[str, int] = {}
        for column, label in enumerate(table.labels):
            if column not in mapped:
                self._columns.setdefault(word_of(label), column)

    def __contains__(self, name: str) -> bool:
        return word_of(name) in self._columns

    def numbers(self, name: str, default: float = np.nan) -> Floats:
        """`default` stands for a blank, an absent column, or the format's word for no limit."""
        if name not in self:
            return np.full(len(self.table.rows), default)
        values = self.table.numbers(self._claim(name), MISSING | {"inf", "-inf"})
        self.table.check()
        return np.where(np.isnan(values), default, values)

    def shared_numbers(self, name: str) -> Floats:
        """Of a column that the general reader takes as well. A blank is 0."""
        values = self.numbers(name, 0.0)
        self.claimed.discard(self._columns[word_of(name)])
        return values

    def shared_texts(self, name: str) -> list[str]:
        texts = self.texts(name)
        self.claimed.discard(self._columns.get(word_of(name), -1))
        return texts

    def texts(self, name: str) -> list[str]:
        if name not in self:
            return [""] * len(self.table.rows)
        return self.table.texts(self._claim(name))

    def flags(self, name: str, default: bool = False) -> Bools:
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

    def ignore(self, names: str) -> None:
        """Columns that the documentation shows to have no bearing on a dispatch."""
        self.ignored |= {self._columns[word_of(name)] for name in names.split(",") if name in self}

    def who(self, rows: Bools) -> str:
        """The units in some rows, for a note."""
        names = self.table.texts(self._columns.get("name", self._columns.get("resource", 0)))
        return listing((names[row] for row in np.flatnonzero(rows)), 4)

    def _claim(self, name: str) -> int:
        column = self._columns[word_of(name)]
        self.claimed.add(column)
        return column
