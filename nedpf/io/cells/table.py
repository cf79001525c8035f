"""A header and its data rows, with the remarks around them set aside and faults collected."""

from collections import Counter
from collections.abc import Iterable
from copy import copy
from functools import cache, cached_property

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError, Problem
from nedpf.base.words import count, listing
from nedpf.io.cells.escaping import unescaped
from nedpf.io.cells.measures import Measure, measure_of, splits, time_measure
from nedpf.io.cells.numbers import (
    LARGEST,
    UNCALCULATED,
    Cell,
    Percentage,
    as_text,
    is_ambiguous,
    is_number,
    marks_shown,
    plain,
    quoted,
    readings,
)
from nedpf.io.cells.remarks import has_numbers, is_comment, is_prose, is_rule, is_units_row
from nedpf.io.cells.rows import Row, Sheet

_MOST_PROBLEMS = 1_000
_SUFFIXES = {("share", 0.01): "%", ("power", 1e-3): "kw", ("power", 1.0): "mw"}


class Table:
    """`rows` all have a cell for each of `labels`. With no header, columns are numbered."""

    def __init__(self, sheet: Sheet, header: int | None, *, remarks: bool = True) -> None:
        self.sheet = sheet
        self.notes = list(sheet.notes)
        self.problems: list[Problem] = []
        self.name_column: int | None = None
        # By column, the units that were typed in its cells and have been taken off.
        self.typed_units: dict[int, list[str]] = {}
        # The columns that were joined to it from elsewhere.
        self.joined: set[int] = set()
        self.has_header = header is not None
        if header is None:
            heading = None
            self.labels, body = _numbered_columns(sheet.rows)
        else:
            heading = sheet.rows[header].cells
            self.labels = _labels(heading)
            body = sheet.rows[header + 1 :]
            self._note_rows_above(sheet.rows[:header])
        above = sheet.rows[header - 1] if header else None
        if body and remarks and is_units_row(body[0]):
            self._add_units(body[0])
            body = body[1:]
        elif above and len(above.cells) > 1 and is_units_row(above):
            self._add_units(above)
        if remarks:
            body = self._without_remarks(body, heading)
        self.rows = self._squared(body)
        if sheet.name:
            self._label_percentages()

    def _label_percentages(self) -> None:
        """A column that is formatted as percentages holds shares, though its header is silent."""
        for k, label in enumerate(self.labels):
            kinds = {type(cell) for cell in self.cells(k) if isinstance(cell, float) and cell != 0}
            if kinds == {Percentage} and not any(measure for _, measure in splits(label)):
                self.labels[k] += " (%)"

    def _add_units(self, row: Row) -> None:
        for k, unit in enumerate(map(as_text, row.cells[: len(self.labels)])):
            is_unit = measure_of(unit) or time_measure(unit)
            if is_unit and not self.labels[k].endswith((")", "]")):
                self.labels[k] += f" ({unit.strip('()[]# ')})"

    def _note_rows_above(self, rows: list[Row]) -> None:
        data = [row.line for row in rows if has_numbers(row) and not is_comment(row)]
        self.note_lines(data, "above the header, and not read")

    def _without_remarks(self, rows: list[Row], heading: list[Cell] | None) -> list[Row]:
        kept = []
        remarks = []
        for row in rows:
            if is_comment(row):
                if has_numbers(row):
                    remarks.append(row.line)
            elif row.cells == heading or (len(row.cells) == 1 and is_prose(row.cells[0])):
                remarks.append(row.line)
            elif not is_rule(row):
                kept.append(row)
        self.note_lines(remarks, "a remark or a repeated header, and not read as data")
        return kept

    def _squared(self, rows: list[Row]) -> list[Row]:
        width = len(self.labels)
        if width * len(rows) > 30_000_000:
            raise InputError("The table is past the limit of 30,000,000 cells.")
        kept = []
        beside = []
        for row in rows:
            extra = row.cells[width:]
            if extra and self.sheet.delimiter and (extra[0] != "" or is_number(extra[-1])):
                self._add(
                    Problem(
                        f"it has {len(row.cells)} fields, but the header has {width}. Is there a "
                        "delimiter inside a number or a name? Put such a value in double quotes.",
                        row.line,
                    )
                )
            elif len(row.cells) == width:
                kept.append(row)
            else:
                if extra:
                    beside.append(row.line)
                cells = row.cells[:width]
                if any(cell != "" for cell in cells):
                    padding = [""] * (width - len(cells))
                    kept.append(row._replace(cells=[*cells, *padding]))
        self.note_lines(beside, "cells under no header, which were not read", verb="has")
        return kept

    def replace_columns(self, labels: list[str], columns: list[list[Cell]]) -> None:
        """Each row keeps its line."""
        self.labels = labels
        rows = zip(self.rows, zip(*columns, strict=True), strict=True)
        self.rows = [Row(row.line, list(cells), len(labels)) for row, cells in rows]

    def trial(self, rows: list[Row]) -> "Table":
        """A copy with other rows, whose notes and faults are its own."""
        new = copy(self)
        new.rows = rows
        new.notes = []
        new.problems = []
        return new

    def pivoted(self, times: list[int], names: list[str], value: int) -> list[Row]:
        """A row for each time: its `times`, then the `value` of each of the rows' `names`."""
        places = {name: len(times) + k for k, name in enumerate(dict.fromkeys(names))}
        seen: Counter[tuple[object, str]] = Counter()
        rows: dict[tuple[object, int], Row] = {}
        for row, name in zip(self.rows, names, strict=True):
            moment = tuple(row.cells[k] for k in times)
            # An hour that the clocks repeat is a second row, not an addition to the first.
            key = (moment, seen[moment, name])
            seen[moment, name] += 1
            if key not in rows:
                rows[key] = row._replace(cells=[*moment, *[""] * len(places)])
            rows[key].cells[places[name]] = row.cells[value]
        return list(rows.values())

    def note_lines(self, lines: list[int], what: str, verb: str = "is") -> None:
        if len(lines) == 1:
            self.notes.append(f"Line {lines[0]} {verb} {what}.")
        elif lines:
            self.notes.append(f"Each of lines {listing(lines)} {verb} {what}.")

    def drop_lines(self, lines: list[int], what: str) -> None:
        dropped = set(lines)
        self.rows = [row for row in self.rows if row.line not in dropped]
        self.note_lines(lines, what)

    def require_fields(self, last_needed: int) -> None:
        """Refuse rows that stop before a column: a lost field would shift all that follow it."""
        short = [row for row in self.rows if row.width <= last_needed]
        for row in short:
            fields = count(row.width, "field")
            self._add(Problem(f"it has {fields}, but the header has {len(self.labels)}.", row.line))
        if short:
            self.rows = [row for row in self.rows if row.width > last_needed]

    def fault(self, row: int, column: int | None, message: str) -> None:
        cells = self.rows[row].cells
        label = None if column is None else self.labels[column]
        name = None if self.name_column is None else as_text(cells[self.name_column])[:60]
        self._add(Problem(message, self.rows[row].line, label, name))

    def _add(self, problem: Problem) -> None:
        self.problems.append(problem)
        if len(self.problems) >= _MOST_PROBLEMS:
            self.problems.append(Problem("Reading stopped here: there may be more problems."))
            self.check()

    def check(self) -> None:
        """Raise every problem found so far, in the order of the file."""
        if self.problems:
            distinct = dict.fromkeys(self.problems)
            raise InputError(sorted(distinct, key=lambda problem: problem.line or np.inf))

    def cells(self, column: int) -> list[Cell]:
        return [row.cells[column] for row in self.rows]

    def texts(self, column: int) -> list[str]:
        return [unescaped(as_text(cell)) for cell in self.cells(column)]

    def measured(
        self, column: int, measure: Measure | None, blank: Iterable[str] = ("",)
    ) -> Floats:
        """A column's values, converted from its unit of measure, which a cell may repeat."""
        kind, factor = measure or ("", 1.0)
        values = self.numbers(column, blank, _SUFFIXES.get((kind, factor), ""))
        # Dividing keeps 800 kW at exactly 0.8 MW.
        values = values / round(1 / factor) if factor in (1e-2, 1e-3, 1e-6) else values * factor
        if self.sheet.name:
            self._keep_shares(column, kind, values)
        return values

    def _keep_shares(self, column: int, kind: str, values: Floats) -> None:
        """A cell that is formatted as a percentage holds its share already."""
        in_header = [measure.kind for _, measure in splits(self.labels[column]) if measure]
        holds_shares = kind == "share" or (not kind and "share" in in_header)
        for row, cell in enumerate(self.cells(column)):
            if not (isinstance(cell, Percentage) and cell):
                continue
            if holds_shares and abs(cell) < LARGEST:
                values[row] = cell
            else:
                message = (
                    f"{100 * cell:g}% is a percentage, but the column does not hold shares. Change "
                    "the cell's format, or put (%) in the header."
                )
                self.fault(row, column, message)

    def numbers(self, column: int, blank: Iterable[str] = ("",), suffix: str = "") -> Floats:
        """A column's values. NaN is a blank cell; infinity is a fault, which has been recorded."""
        cells = self.cells(column)
        values = np.array([plain(cell) for cell in cells], float)
        decimal_mark = cache(lambda separator: self._decimal_mark(cells, separator))
        for k in np.flatnonzero(~(np.abs(values) < LARGEST)).tolist():
            text = as_text(cells[k])
            if is_ambiguous(text) and decimal_mark(text[-4]) == text[-4]:
                values[k] = float(text.replace(",", "."))
            elif text.lower() not in blank:
                fits = readings(text.lower().removesuffix(suffix))
                separator = "," if "," in text else "."
                if len(set(fits.values())) > 1 and (mark := decimal_mark(separator)):
                    fits = {mark: fits[mark]}
                values[k] = self._value(k, column, fits)
        return values

    def _decimal_mark(self, cells: list[Cell], separator: str) -> str:
        """For a number such as 1,200: by the column, then the file, then the delimiter, or none."""
        marks = marks_shown(cells)
        if len(marks) != 1:
            marks = self._marks
        if len(marks) == 1:
            (mark,) = marks
        elif self.sheet.delimiter == ",":
            mark = "."
        elif self.sheet.delimiter != ";" and separator == "." and not marks:
            mark = separator
        else:
            return ""
        note = f"The decimal mark is '{mark}', so the other mark separates thousands."
        if mark != separator and note not in self.notes:
            self.notes.append(note)
        return mark

    @cached_property
    def _marks(self) -> set[str]:
        return marks_shown(
            cell
            for row in self.rows[:5_000]
            for k, cell in enumerate(row.cells)
            if k != self.name_column
        )

    def _value(self, row: int, column: int, fits: dict[str, float]) -> float:
        values = sorted(set(fits.values()), key=abs)
        cell = self.rows[row].cells[column]
        if len(values) == 1 and abs(values[0]) < LARGEST:
            return values[0]
        if len(values) == 2:
            fault = (
                f"may be {values[0]:g} or {values[1]:g}, and no other number shows which mark is "
                "the decimal one. Drop the thousands separator, or add a fourth decimal."
            )
        elif values or as_text(cell).lower().lstrip("+-") in ("nan", "inf", "infinity"):
            fault = "is not a finite number below 1e15."
        elif cell == UNCALCULATED:
            fault = "has no value yet. Recalculate the workbook in a spreadsheet, and save it."
        else:
            fault = "is not a number."
        self.fault(row, column, "it is blank." if cell == "" else f"{quoted(cell)} {fault}")
        return np.inf


def _labels(heading: list[Cell]) -> list[str]:
    """The header may be written as a comment."""
    labels = [as_text(cell) for cell in heading]
    labels[0] = labels[0].lstrip("#% ") or labels[0]
    return labels


def _numbered_columns(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Labels for a table that has no header, and its rows from the first with numbers."""
    start = next((k for k, row in enumerate(rows) if has_numbers(row)), 0)
    width = max(len(row.cells) for row in rows[start : start + 100])
    return [f"Column {k + 1}" for k in range(width)], rows[start:]
