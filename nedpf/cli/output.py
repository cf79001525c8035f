"""Answers to standard output or a file."""

import json
from pathlib import Path

from nedpf.base.errors import InputError
from nedpf.cli.messages import printable
from nedpf.io.cells.writer import csv_bytes, csv_text
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.json_documents import Document, profile_document, result_document
from nedpf.reports.profile_tables import period_table
from nedpf.reports.tables import unit_table
from nedpf.reports.workbooks import profile_workbook, result_workbook

OUT_SUFFIXES = (".csv", ".xlsx", ".json")


def print_text(text: str) -> None:
    print(printable(text))


def print_json(document: Document) -> None:
    print_text(_json(document))


def write_result(result: Result, path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix == ".csv":
        content = csv_bytes(csv_text(unit_table(result)))
    elif suffix == ".xlsx":
        content = result_workbook(result)
    else:
        content = _json(result_document(result)).encode()
    _write(path, content)


def write_profile(run: ProfileResult, path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix == ".csv":
        content = csv_bytes(csv_text(period_table(run, outputs=True)))
    elif suffix == ".xlsx":
        content = profile_workbook(run)
    else:
        content = _json(profile_document(run)).encode()
    _write(path, content)


def _json(document: Document) -> str:
    return json.dumps(document, indent=2, allow_nan=False)


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
