"""A line is shown by its own name, and a text that a user gives never reaches another line."""

import io
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import nedpf
from nedpf.charts.network import ranked_lines
from nedpf.io.cells.source import Source
from nedpf.model.line_names import labels_of, rows_by_text
from nedpf.reports import terminal
from nedpf.reports.json_documents import result_document
from nedpf.reports.workbooks import result_workbook
from nedpf.studies.line_edits import edited_lines, line_changes, line_rows
from nedpf.studies.study import Study
from nedpf.studies.study_file import read_study, study_json
from tests import outage_oracle as oracle
from tests.io.parts.test_pypsa import changed
from tests.reports.test_catalogue import triangle
from tests.studies.test_edits import with_line
from tests.support import matpower_text, read

# Each has the name of another's row, or of none.
NUMBERED = "name,from,to,x,rating\n3,1,2,0.1,120\n70,2,3,0.1,120\n1,3,1,0.1,120\n"


@pytest.mark.parametrize(
    ("names", "labels"),
    [
        (["", ""], ("1", "2")),
        (["A", "", "B", "B"], ("A", "2", "B #3", "B #4")),
        (["2", ""], ("2", "#2")),
    ],
)
def test_a_line_with_no_name_of_its_own_has_a_number_that_is_no_name(names, labels):
    assert labels_of(names) == labels


@given(st.lists(st.sampled_from(["", "A", "B", "1", "2", "3", "#2"]), max_size=5))
def test_what_is_shown_never_leads_to_another_line(names):
    rows = rows_by_text(names)
    for row, label in enumerate(labels_of(names)):
        assert rows[label] == row or (rows[label] is None and "#2" in names)
        assert rows.get(names[row]) in (row, None)


@pytest.mark.parametrize("lines", ["3;-1", "#1;-#3"])
def test_an_interface_takes_a_number_as_a_name_where_names_are_numbers(lines):
    case = triangle(lines=NUMBERED, limits=f"interface,lines,max_mw\nExport,{lines},90")
    assert case.network.interface_signs.toarray().tolist() == [[1, 0, -1]]


def test_a_row_then_needs_its_mark():
    with pytest.raises(nedpf.InputError, match="has 2, which does not name one line"):
        triangle(lines=NUMBERED, limits="interface,lines,max_mw\nExport,2,90")


def test_matpowers_branches_have_names_and_its_interfaces_still_count_rows():
    lines = [(1, 2, 0.1, 0, 0, 0)] * 2
    text = matpower_text(oracle.tables_of([0, 50], [(1, 0, 99, 10, 0)], lines))
    text += "\nmpc.branch_name = {'2'; 'B'};\nmpc.if.map = [1 -2];\nmpc.if.lims = [1 -9 9];"
    network = read(text, "grid.m").network
    assert network.line_labels == ("2", "B")
    assert network.interface_signs.toarray().tolist() == [[0, -1]]


def test_pypsas_lines_and_transformers_keep_their_names_and_are_told_apart(tmp_path):
    network = changed(
        tmp_path,
        lines="name,bus0,bus1,x,s_nom\n7,North,East,1,100\n1,East,City,1,100\n",
        transformers="name,bus0,bus1,x,s_nom\n7,North,City,0.1,100\n",
    ).network
    assert network.line_labels == ("7", "1", "transformer 7")
    assert network.branch_name(2) == "transformer 7 (bus North to City)"


def test_people_see_names_alone_and_files_keep_the_numbers_too():
    result = nedpf.solve(triangle(lines=NUMBERED))
    (binding,) = result_document(result)["binding_lines"]
    assert (binding["line"], binding["name"]) == (3, "1")
    sheet = pd.read_excel(io.BytesIO(result_workbook(result)), "Branches", engine="calamine")
    assert sheet[["line", "line_name"]].to_numpy().tolist() == [[1, 3], [2, 70], [3, 1]]
    printed = terminal.result_text(result).partition("Lines that bind\n")[2].splitlines()
    assert printed[1].split()[:4] == ["1", "3", "1", "120.0"]
    assert "line 1 (bus 3 to 1)" in nedpf.report(result)
    flow_mw = result.congestion.flow_mw
    chart = ranked_lines(result.case.network, flow_mw, abs(flow_mw))
    assert list(chart.to_dict()["layout"]["xaxis"]["ticktext"]) == ["1", "70", "3"]


def test_series_and_contingencies_go_by_name():
    run = nedpf.solve_profile(triangle({"secure": True}), [200])
    frames = nedpf.tables(run)
    assert frames["flows"]["West"].tolist() == approx(run.flow_mw[:, 2])
    names = dict(enumerate(["North", "East", "West"], 1))
    pairs = frames["binding_outages"]
    assert pairs["outage_name"].tolist() == pairs["outage"].map(names).tolist()
    assert pairs["name"].tolist() == pairs["line"].map(names).tolist()


def test_the_editor_and_its_messages_go_by_name_and_a_study_keeps_it():
    study = Study.of(replace(triangle(lines=NUMBERED), demand_mw=100))
    assert line_rows(study)[0]["line"] == ["3", "70", "1"]
    with pytest.raises(nedpf.InputError, match="Line 70, column rating_mw"):
        with_line(study, 2, rating_mw=-1)
    saved = study_json(with_line(study, 2, rating_mw=50))
    study = read_study(Source("study.json", saved.encode()))
    assert edited_lines(study) == ["70"]
    assert line_changes(study) == ["Line 70 (bus 2 to 3): rating from 120 to 50 MW."]
