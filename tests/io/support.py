"""The tables and shorthands that the readers' tests share."""

import io

import numpy as np
import xlsxwriter

import nedpf
from nedpf.io.cells.rows import sheets_of
from nedpf.io.cells.source import Source
from nedpf.io.profile.reader import read_files
from tests.support import CLEAN, read

HEADER, *ROWS = CLEAN.splitlines()
BODY = "\n".join(ROWS)
SAADAT = nedpf.load_case("saadat-3")


def sheets(text):
    return sheets_of(Source("pasted", text.encode()))


def profile_in(text):
    return read_files([Source("pasted", text.encode())], SAADAT).profile


def cost_of(text, demand=300, **options):
    return nedpf.solve(read(text, **options), demand, "exact").cost


def notes_of(text, **options):
    return " ".join(read(text, **options).notes)


def workbook(*extra):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        book.add_worksheet("Read me").write_column(0, 0, ["About this book", "name", 2024])
        sheet = book.add_worksheet("Units")
        sheet.write_row(2, 1, HEADER.split(","))
        for k, row in enumerate(ROWS):
            sheet.write_row(3 + k, 1, [row.split(",")[0], *np.array(row.split(",")[1:], float)])
        for write in extra:
            write(sheet)
    return file.getvalue()
