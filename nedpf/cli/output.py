"""Answers to standard output or a file."""

import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

import nedpf
from nedpf.base.errors import InputError
from nedpf.cli.messages import printable
from nedpf.io.cells.writer import csv_file_pieces
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.json_documents import Document, profile_document, result_document
from nedpf.reports.profile_tables import period_table
from nedpf.reports.tables import unit_table
from nedpf.reports.workbooks import profile_workbook, result_workbook

OUT_SUFFIXES = (".csv", ".xlsx", ".json", ".html")


def print_text(text: str) -> None:
    print(printable(text))


def print_json(document: Document) -> None:
    print_text(_json(document))


def write_result(result: Result, path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix == ".csv":
        _write(path, csv_file_pieces(unit_table(result)))
    elif suffix == ".xlsx":
        _write(path, [result_workbook(result)])
    elif suffix == ".html":
        _write(path, [nedpf.report(result).encode()])
    else:
        _write(path, [_json(result_document(result)).encode()])


def write_profile(run: ProfileResult, path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix == ".csv":
        _write(path, csv_file_pieces(period_table(run, outputs=True)))
    elif suffix == ".xlsx":
        _write(path, [profile_workbook(run)])
    elif suffix == ".html":
        _write(path, [nedpf.report(run).encode()])
    else:
        _write(path, [_json(profile_document(run)).encode()])


def require_writable(path: Path) -> None:
    """Before the solve, which may be long."""
    with _draft_of(path) as draft:
        if path.is_dir():
            raise InputError(f"{path} cannot be written: it is a folder.")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path} cannot be written: it is read-only.")
        draft.touch()


def _json(document: Document) -> str:
    return json.dumps(document, indent=2, allow_nan=False)


def _write(path: Path, pieces: Iterable[bytes]) -> None:
    """The old file stays until the new one is whole."""
    with _draft_of(path) as draft:
        with draft.open("wb") as file:
            file.writelines(pieces)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path.resolve())


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    """A name in the same folder, since only there is a rename sure to be whole."""
    draft = path.resolve().with_name(f".nedpf-{uuid4().hex}")
    try:
        yield draft
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()
