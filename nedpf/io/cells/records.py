"""The lists of records in a JSON file, as tables."""

import json
from typing import Any

from nedpf.base.errors import InputError
from nedpf.io.cells.escaping import escaped
from nedpf.io.cells.numbers import Cell
from nedpf.io.cells.rows import Sheet, filled
from nedpf.io.cells.source import Source

_MOST_KEYS = 500


def document_in(source: Source) -> Any:
    text, _ = source.text()
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source.name} is not valid JSON: {error}.") from None


def record_sheets(document: Any) -> tuple[list[Sheet], list[str]]:
    """A sheet for each list, and the other keys at the top that hold amounts or more."""
    if rows := _records(document):
        return [_sheet("", rows)], []
    if not isinstance(document, dict):
        return [], []
    found = {key: _records(value) for key, value in document.items()}
    others = [key for key, rows in found.items() if not (rows or isinstance(document[key], str))]
    return [_sheet(key, rows) for key, rows in found.items() if rows], others


def _records(value: Any) -> list[dict[str, Any]]:
    """Also records that stand under their names. Those that nest values are some tool's own."""
    if isinstance(value, dict) and all(isinstance(each, dict) for each in value.values()):
        value = [{"name": name} | each for name, each in value.items()]
    if not (isinstance(value, list) and all(isinstance(each, dict) for each in value)):
        return []
    nests = any(isinstance(cell, dict | list) for each in value for cell in each.values())
    return [] if nests else value


def _sheet(name: str, records: list[dict[str, Any]]) -> Sheet:
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) > _MOST_KEYS:
        raise InputError(f"The records have more than {_MOST_KEYS} different keys.")
    rows: list[list[Cell]] = [
        list(keys),
        *([_cell(each.get(key)) for key in keys] for each in records),
    ]
    note = "A line in these notes is a record's place in its list."
    return Sheet(filled(enumerate(rows)), name=name, notes=(note,))


def _cell(value: Any) -> Cell:
    return "" if value is None else escaped(value) if isinstance(value, str) else repr(value)
