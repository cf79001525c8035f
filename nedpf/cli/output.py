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
from nedpf.reports import method_comparison, sizing
from nedpf.reports.catalogue import AnyResult, csv_table
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.checks import AnyCheck, check_document, check_workbook, fault_table
from nedpf.reports.json_documents import Document, result_document
from nedpf.reports.noise import without_noise
from nedpf.reports.workbooks import result_workbook
from nedpf.studies.methods.comparison import Comparison
from nedpf.studies.sizing.result import Sizing

Written = AnyResult | AnyCheck | Comparison | Sizing
DATA_SUFFIXES = (".csv", ".xlsx", ".json")
OUT_SUFFIXES = (*DATA_SUFFIXES, ".html")


def print_text(text: str) -> None:
    print(printable(text))


def print_json(document: Document) -> None:
    print_text(_json(document))


def write(answer: Written, paths: Iterable[Path], title: str | None = None) -> None:
    for path in paths:
        _write(path, _contents(answer, path.suffix.lower(), title))


def _contents(answer: Written, suffix: str, title: str | None) -> Iterable[bytes]:
    if suffix == ".csv":
        return csv_file_pieces(without_noise(_table(answer)))
    if suffix == ".xlsx":
        return [_workbook(answer)]
    if suffix == ".html":
        assert isinstance(answer, AnyResult | Comparison | Sizing)
        return [nedpf.report(answer, title).encode()]
    return [_json(_document(answer)).encode()]


def _table(answer: Written) -> Table:
    if isinstance(answer, AnyResult):
        return csv_table(answer)
    if isinstance(answer, Comparison):
        return method_comparison.summary_table(answer)
    if isinstance(answer, Sizing):
        return sizing.unit_table(answer)
    return fault_table(answer)


def _workbook(answer: Written) -> bytes:
    if isinstance(answer, AnyResult):
        return result_workbook(answer)
    if isinstance(answer, Comparison):
        return method_comparison.as_workbook(answer)
    if isinstance(answer, Sizing):
        return sizing.as_workbook(answer)
    return check_workbook(answer)


def _document(answer: Written) -> Document:
    if isinstance(answer, AnyResult):
        return result_document(answer)
    if isinstance(answer, Comparison):
        return method_comparison.as_document(answer)
    if isinstance(answer, Sizing):
        return sizing.as_document(answer)
    return check_document(answer)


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
