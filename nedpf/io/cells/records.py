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
    """A sheet for each list, and the keys of all that is left out."""
    lists = {"": document} if _records(document) or not isinstance(document, dict) else document
    sheets = []
    others = []
    for name, value in lists.items():
        records = _records(value)
        keys = list(dict.fromkeys(key for record in records for key in record))
        if len(keys) > _MOST_KEYS:
            raise InputError(f"The records have more than {_MOST_KEYS} different keys.")
        nested = [key for key in keys if any(_nests(record.get(key)) for record in records)]
        if plain := [key for key in keys if key not in nested]:
            sheets.append(_sheet(name, records, plain))
            others += [f"{name} {key}".strip() for key in nested]
        elif not isinstance(value, str):
            others.append(name)
    return sheets, others


def _records(value: Any) -> list[dict[str, Any]]:
    """Also records that stand under their names, if each has a plain value."""
    if isinstance(value, dict) and all(map(_is_record, value.values())):
        return [{"name": name} | each for name, each in value.items()]
    return value if isinstance(value, list) and all(map(_is_record, value)) else []


def _is_record(value: Any) -> bool:
    return isinstance(value, dict) and not all(map(_nests, value.values()))


def _nests(value: Any) -> bool:
    return isinstance(value, dict | list)


def _sheet(name: str, records: list[dict[str, Any]], keys: list[str]) -> Sheet:
    rows: list[list[Cell]] = [
        list(keys),
        *([_cell(each.get(key)) for key in keys] for each in records),
    ]
    note = "A line in these notes is a record's place in its list."
    return Sheet(filled(enumerate(rows)), name=name, notes=(note,))


def _cell(value: Any) -> Cell:
    return "" if value is None else escaped(value) if isinstance(value, str) else repr(value)
