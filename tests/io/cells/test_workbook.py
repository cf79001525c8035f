import io
import zipfile

import pytest
import xlsxwriter
from pytest import approx

import nedpf
from nedpf.io.cells.source import Source
from nedpf.io.profile.reader import read_files
from tests.io.support import SAADAT, cost_of, notes_of, workbook
from tests.support import CLEAN_COST, ROOT, case_of, read

BOOKS = ROOT / "tests" / "io" / "cells" / "books"


def test_a_workbook_whose_table_is_not_on_the_first_sheet():
    assert cost_of(workbook(), name="fleet.xlsx") == approx(CLEAN_COST)
    assert "Read as units: fleet.xlsx, Units" in notes_of(workbook(), name="fleet.xlsx")


def test_an_error_cell_is_not_taken_for_a_blank():
    with pytest.raises(nedpf.InputError, match=r"Line 4 \(North\), column c: \"#REF!\""):
        read(workbook(lambda sheet: sheet.write_formula(3, 6, "=X1", None, "#REF!")), "fleet.xlsx")


def test_a_workbook_that_would_fill_the_memory_is_refused():
    with pytest.raises(nedpf.InputError, match="stray cells"):
        read(workbook(lambda sheet: sheet.write(1_000_000, 16_000, 1)), "fleet.xlsx")
    file = io.BytesIO(workbook())
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(251 * 2**20))
    with pytest.raises(nedpf.InputError, match="250 MB"):
        read(file.getvalue(), "fleet.xlsx")


def book_of(rows, formats=(), merged=(), hidden=None, **options):
    """`formats` has a number format for each of the first columns."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, options) as book:
        old = book.add_worksheet("Old")
        for k, row in enumerate(hidden or []):
            old.write_row(k, 0, row)
        sheet = book.add_worksheet("New")
        sheet.activate()
        old.hide()
        for k, code in enumerate(formats):
            sheet.set_column(k, k, None, book.add_format({"num_format": code}))
        for cells in merged:
            sheet.merge_range(cells, "")
        for k, row in enumerate(rows):
            sheet.write_row(k, 0, row)
    return file.getvalue()


def curves_of(data, name="fleet.xlsx"):
    return read(data, name).fleet.curves


def profile_of(data):
    return read_files([Source("day.xlsx", data)], SAADAT).profile


@pytest.mark.parametrize("header", ["Min load (%)", "p_min", "p_min_pu"])
@pytest.mark.parametrize("code", ["0%", "0.0%"])
def test_a_percentage_is_a_share_under_any_header(header, code):
    data = book_of([[header, "p_max", "b"], [0.5, 220, 9], [0.01, 100, 9]], [code])
    assert curves_of(data).p_min.tolist() == [110, 1]


@pytest.mark.parametrize("code", ["General", '0.0"%"'])
def test_a_small_plain_number_is_not_taken_for_a_share(code):
    data = book_of([["Min load (%)", "p_max", "b"], [0.5, 200, 9]], [code])
    assert curves_of(data).p_min.tolist() == [1]


@pytest.mark.parametrize("header", ["G1", "G1 (%)", "G1 (pu)"])
def test_a_percentage_may_pass_100(header):
    data = book_of([[header, "demand"], [0.8, 90], [1.02, 90]], ["0%"])
    shares = profile_of(data).available_mw.ravel() / SAADAT.fleet.curves.p_max[0]
    assert shares == approx([0.8, 1.02])


def test_a_percentage_in_a_column_of_mw_is_refused():
    with pytest.raises(nedpf.InputError, match="50% is a percentage"):
        curves_of(book_of([["p_min (MW)", "p_max", "b"], [0.5, 200, 9]], ["0%"]))


def test_a_percentage_among_plain_numbers_is_not_taken_for_mw():
    tenth = 'office:value-type="percentage" office:value="0.1"'
    with pytest.raises(nedpf.InputError, match="10% is a percentage"):
        curves_of(ods_of(["p_max", "b", "ramp_up"], [100, 10, tenth], [60, 20, 30]), "fleet.ods")


def test_a_stored_zero_counts_only_if_it_was_calculated():
    data = book_of([["p_max", "b"], [100, "=5-5"]])
    with pytest.raises(nedpf.InputError, match=r"Line 2.*formula.*Recalculate"):
        curves_of(data)
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(saved, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b' fullCalcOnLoad="1"', b""))
    assert curves_of(saved.getvalue()).ranges["b"].tolist() == [0]


def test_merged_cells_hold_for_their_rows_but_titles_and_headers_do_not():
    rows = [["Fleet"], [], ["name", "p_max", "b"], ["", "MW"], ["A", 100, 10], ["B", 50]]
    curves = curves_of(book_of(rows, merged=["A1:C2", "A3:A4", "C3:C4", "C5:C6"]))
    assert curves.ranges[["hi", "b"]].tolist() == [(100, 10), (50, 10)]


def test_a_row_that_is_merged_throughout_is_one_unit():
    data = book_of([["p_max", "b"], [100, 10], [], [50, 20]], merged=["A2:A3", "B2:B3"])
    assert curves_of(data).p_max.tolist() == [100, 50]


def test_a_hidden_sheet_is_read_only_for_want_of_a_visible_table():
    old = [["name", "p_min", "p_max", "b"], ["Old", 0, 100, 10]]
    assert curves_of(book_of([["p_max", "b"], [70, 50]], hidden=old)).p_max.tolist() == [70]
    assert curves_of(book_of([["Cover"]], hidden=old)).p_max.tolist() == [100]


@pytest.mark.parametrize("date_1904", [False, True])
@pytest.mark.parametrize(("code", "hours"), [("h:mm", 24), ("[h]:mm", 24), ("h:mm", 48)])
def test_times_run_to_24(code, hours, date_1904):
    rows = [["time", "demand"], *([(k + 1) / 24, 90] for k in range(hours))]
    profile = profile_of(book_of(rows, [code], date_1904=date_1904))
    assert (len(profile.demand_mw), profile.step_h) == (hours, 1)


def ods_of(*rows):
    def cell(value):
        if isinstance(value, int):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        if "=" in value:
            return f"<table:table-cell {value}/>"
        return f'<table:table-cell office:value-type="string" office:string-value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<x><table:table table:name="A">{body}</table:table></x>')
    return file.getvalue()


def test_an_ods_workbook_with_a_merged_percentage():
    half = 'office:value-type="percentage" office:value="0.5" table:number-rows-spanned="2"'
    data = ods_of(["p_max", "b", "p_min"], [100, 10, half], [60, 20])
    assert curves_of(data, "fleet.ods").p_min.tolist() == [50, 30]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ('table:formula="of:=1+1"', "uncalculated formula"),
        ('office:value="1" table:number-columns-repeated="99000000"', "stray cells"),
    ],
)
def test_an_ods_workbook_is_guarded(cell, words):
    with pytest.raises(nedpf.InputError, match=words):
        curves_of(ods_of(["p_max", "b", "c"], [100, 10, cell]), "fleet.ods")


@pytest.mark.parametrize(("name", "words"), [("formula", "uncalculated"), ("stray", "stray cells")])
def test_an_xls_workbook_is_guarded(name, words):
    with pytest.raises(nedpf.InputError, match=words):
        nedpf.load_case(BOOKS / f"{name}.xls")


def test_an_xls_workbook_with_a_merged_percentage():
    assert nedpf.load_case(BOOKS / "merged.xls").fleet.curves.p_min.tolist() == [50, 30]


def test_percentages_are_found_under_any_prefix():
    case = case_of(name=["wind", "gas"], p_max=[100, 200], b=[0, 50])
    assert nedpf.solve_profile(case, BOOKS / "prefixed_percent.xlsx").total_cost == approx(7750)


def test_an_uncalculated_formula_is_found_under_any_prefix():
    with pytest.raises(nedpf.InputError, match="formula"):
        nedpf.load_case(BOOKS / "prefixed_formula.xlsx")


def test_a_formula_whose_result_is_empty_is_a_blank():
    assert nedpf.solve(nedpf.load_case(BOOKS / "empty_result.ods"), 150).cost == approx(3500)
