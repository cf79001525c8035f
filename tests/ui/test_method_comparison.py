"""The comparison of methods on the Convergence page."""

import csv
from dataclasses import replace

from playwright.sync_api import expect
from pytest import approx

from nedpf.studies.study import Study
from tests.support import SMALL
from tests.ui.in_browser import download, visit
from tests.ui.test_pages import captions, go_to, sound, start, widget


def summaries(app):
    return [table.value for table in app.dataframe if "best_cost" in table.value]


def test_it_runs_on_request_and_is_not_shown_for_another_budget():
    app = go_to(start(Study.of(SMALL)), "convergence")
    assert summaries(app) == []
    widget(app.number_input, "Seeds").set_value(2)
    sound(widget(app.number_input, "Evaluations").set_value(300).run())
    sound(widget(app.button, "Run the methods").click().run())
    table = summaries(app)[0].set_index("method")
    assert table.loc["hooke-jeeves", "best_cost"] == approx(1600)
    assert table.loc["particle-swarm", ["runs", "evaluations"]].tolist() == [2, 300]
    assert "paper broke a limit of Oil" in app.warning[-1].value
    assert summaries(sound(widget(app.number_input, "Evaluations").set_value(400).run())) == []


def test_a_case_that_cannot_be_compared_says_why():
    app = go_to(start(Study.of(replace(SMALL, reserve_mw=10))), "convergence")
    assert "turn off reserve" in captions(app)
    assert "Run the methods" not in [button.label for button in app.button]


def test_stop_keeps_the_runs_that_are_done_and_they_download(browser, address):
    page = visit(browser, f"{address}/convergence?case=ieee-9")
    page.get_by_role("button", name="Run the methods").click()
    expect(page.get_by_text("differential-evolution.")).to_be_visible()
    page.get_by_role("button", name="Stop").last.click()
    expect(page.get_by_text("The comparison was stopped, so only")).to_be_visible()
    text = download(page, "Table of methods").path().read_text(encoding="utf-8-sig")
    first = next(csv.DictReader(text.splitlines()))
    assert float(first["mean_cost"]) == approx(5328.33, abs=0.005)
    report = download(page, "Report with the chart").path().read_text(encoding="utf-8")
    assert "Optimality gap by evaluations" in report
