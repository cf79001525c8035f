import csv
import json
import statistics
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nedpf
from nedpf.charts.method_comparison import gap_chart
from nedpf.cli import main
from nedpf.reports.method_comparison import reference_name, verdict
from nedpf.studies import compare_methods
from tests.support import SMALL

BRIEF = ["--seeds", "2", "--evaluations", "400"]


def scripted(*gas_mw):
    """On SMALL, each MW of gas over 20 adds 20 $/h to the optimum of 1,600. None gives up."""
    remaining = iter(gas_mw)

    def script(cost, lower, upper, rng):
        if (mw := next(remaining)) is not None:
            cost([60, 0])
            cost([mw, 0])

    return script


def test_the_statistics_are_over_the_feasible_runs():
    found = compare_methods(SMALL, [scripted(21, None, 22, 30), "paper"], seeds=4)
    tables = nedpf.tables(found)
    own = tables["methods"].loc["script"]
    costs = [1620, 1640, 1800]
    expected = [1620, statistics.mean(costs), 1800, statistics.stdev(costs)]
    assert own[["best_cost", "mean_cost", "worst_cost", "cost_deviation"]].tolist() == approx(
        expected
    )
    assert (own["runs"], own["status"]) == (4, "1 infeasible")
    paper = tables["methods"].loc["paper"]
    assert (paper["runs"], paper["status"], np.isnan(paper["best_cost"])) == (1, "infeasible", True)
    assert tables["runs"]["run"].tolist() == [1, 2, 3, 4, 1]
    assert tables["history"]["gap"].tolist() == approx([0.5, 0.0125, 0.5, 0.025, 0.5, 0.125])
    assert verdict(found) == "No method keeps every limit in every run."


def test_the_chart_has_the_median_and_the_range_on_log_axes():
    found = compare_methods(SMALL, [scripted(21, 22, 30), "paper"], seeds=3)
    figure = nedpf.figures(found)["convergence"]
    band, median = figure.to_dict()["data"]
    assert (figure.layout.xaxis.type, figure.layout.yaxis.type) == ("log", "log")
    assert (band["fill"], median["name"]) == ("toself", "script")
    drawn = gap_chart(found)
    assert drawn.figure.data[1].y == approx([0.5, 0.025])
    assert np.unique(drawn.figure.data[0].y) == approx([0.0125, 0.125, 0.5])
    assert drawn.caption.endswith("not drawn: paper.")


def test_a_rival_that_wins_is_named():
    found = compare_methods(SMALL, ["hooke-jeeves", scripted(20)], seeds=1)
    assert verdict(found).endswith("The first to get there: script, after 2 evaluations.")
    found = compare_methods(SMALL, [scripted(21, 30), scripted(22, 22)], seeds=2)
    assert verdict(found).endswith(
        "mean cost: script (2), at a gap of 2.5000%. The best single run: script, at a gap of "
        "1.2500%."
    )


def test_an_optimum_that_is_not_proved_is_not_called_so():
    found = compare_methods(nedpf.load_case("valve-40"), "sumt", evaluations=5, time_limit_s=1e-9)
    assert (reference_name(found), found.reference) == ("lower bound", found.optimum.lower_bound)
    assert "proved optimum" not in nedpf.report(found).lower()


def test_a_functions_name_stays_text():
    method = scripted(20)
    method.__name__ = "<img src=x>"
    found = compare_methods(replace(SMALL, currency="€"), [method], seeds=1)
    page = nedpf.report(found)
    assert "<img src=x>" not in page
    assert "&lt;img src=x&gt;" in page
    assert "Best (€/h)" in page


def test_a_comparison_with_nothing_feasible_still_has_its_tables_and_report():
    found = compare_methods(SMALL, [scripted(None)], seeds=1)
    assert nedpf.tables(found)["history"].empty
    assert "evaluated nothing" in nedpf.report(found)


def test_the_command_prints_and_writes_the_same_figures(capsys, tmp_path):
    files = [tmp_path / f"out.{suffix}" for suffix in ("csv", "xlsx", "json", "html")]
    outs = [part for file in files for part in ("--out", str(file))]
    assert main(["methods", "ieee-30", "--demand", "420", *BRIEF, *outs]) == 0
    printed = capsys.readouterr().out
    assert "1,119.5736" in printed
    assert "paper broke a limit of G13" in printed
    default, paper, *_ = json.loads(files[2].read_text(encoding="utf-8"))["methods"]
    assert default["costs"] == approx([1119.5736] * 2, abs=1e-4)
    assert (paper["name"], paper["costs"], paper["best_cost"]) == ("paper", [None, None], None)
    rows = list(csv.DictReader(files[0].read_text(encoding="utf-8-sig").splitlines()))
    assert (float(rows[0]["best_cost"]), rows[1]["best_cost"]) == (approx(default["best_cost"]), "")
    assert pd.read_excel(files[1], "Methods", engine="calamine")["best_cost"][0] == approx(
        default["best_cost"]
    )
    assert "1,119.5736" in files[3].read_text(encoding="utf-8")


def test_the_commands_seeds_count_up_from_its_seed(capsys):
    def costs(*more):
        main(["methods", "valve-3", "--method", "particle-swarm", "--json", *BRIEF, *more])
        return json.loads(capsys.readouterr().out)["methods"][0]["costs"]

    first, second = costs()
    assert costs("--seed", "1")[0] == second != first


@pytest.mark.parametrize("flags", [["--line-limits"], ["--seeds", "0"], ["--method", "x"]])
def test_the_command_refuses_bad_input(flags):
    assert main(["methods", "ieee-9", *flags]) == 2


def test_a_searchs_history_is_among_its_tables():
    result = nedpf.solve(SMALL)
    history = nedpf.tables(result)["history"]
    assert history.index.tolist() == result.history.stage.tolist()
    assert history.iloc[-1][["cost", "Gas (MW)"]].tolist() == approx([1600, 20])
    assert history["evaluations"].iloc[-1] == result.evaluations
    assert "history" not in nedpf.tables(nedpf.solve(SMALL, method="exact"))
