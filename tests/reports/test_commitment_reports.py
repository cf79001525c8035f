import csv
import io
import re
from dataclasses import replace

from pytest import approx

import nedpf
from nedpf.base import progress
from nedpf.io.cells.writer import csv_text
from nedpf.reports.catalogue import csv_table
from nedpf.reports.json_documents import result_document
from nedpf.reports.terminal import profile_text
from nedpf.reports.wording import profile_verdict, unit_states, why_unsolved
from nedpf.reports.workbooks import result_workbook
from tests.commitment.by_hand import CASE, COST, DEMANDS_MW
from tests.support import case_of, sheets_in


def test_every_format_has_the_starts_states_and_levels():
    run = nedpf.solve_profile(CASE, DEMANDS_MW)
    document = result_document(run)
    assert (document["total_cost"], document["start_cost"]) == approx((COST, 100))
    assert [unit["starts"] for unit in document["units"]] == [0, 1, 0]
    assert document["units"][1]["revenue"] == approx(30 * 40)
    assert re.search(r"Start costs, included +100.00 \$", profile_text(run))
    rows = list(csv.DictReader(io.StringIO(csv_text(csv_table(run)))))
    assert [row["Peak (on)"] for row in rows] == ["0", "1", "0"]
    book = sheets_in(result_workbook(run))
    assert [row[2] for row in book["On"][1:]] == [0, 1, 0]
    levels = [row[1] for row in book["Stored"][1:]]
    assert (levels[0] - levels[1], levels[2]) == approx((10, 0), abs=1e-5)


def test_the_verdict_names_what_was_assumed():
    linked = profile_verdict(nedpf.solve_profile(CASE, DEMANDS_MW))
    apart = profile_verdict(nedpf.solve_profile(CASE, DEMANDS_MW, ramps=False))
    assert "(start-up costs, minimum up and down times) and stored energy" in linked
    assert "by itself" not in linked
    assert "each period by itself" in apart
    assert "start costs" not in apart


def test_an_unsolved_period_is_never_called_infeasible():
    def stop(_text, _done):
        raise progress.StopRequestedError

    with progress.watching(stop):
        run = nedpf.solve_profile(CASE, DEMANDS_MW)
    text = " ".join([profile_text(run), why_unsolved(run), *run.notes])
    assert "No period was solved" in text
    assert not any(words in text for words in ("infeasible", "be met"))
    rows = csv.DictReader(io.StringIO(csv_text(csv_table(run))))
    assert {row["Peak (on)"] for row in rows} == {""}


def test_states_tell_off_from_idle_and_from_holding_reserve():
    case = case_of(p_max=[100, 50, 50], b=[10, 30, 40], c=[0, 0, 7])
    result = nedpf.solve(case, 100, allow_off=True, reserve_mw=20)
    assert result.method == "mixed-integer"
    assert unit_states(result) == ["at maximum", "held at minimum", "off"]
    assert unit_states(nedpf.solve(replace(CASE, allow_off=False), 20))[2] == "charging"
