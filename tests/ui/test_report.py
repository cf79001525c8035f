"""The Report button's file, opened from the disk with no network, and printed."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import nedpf
from nedpf.studies import Scenario
from nedpf.studies.study import Study
from nedpf.ui import report
from tests import browser as drive
from tests.support import SMALL, case_of
from tests.ui.in_browser import download, visit

# A4 less the margins, at 96 pixels to the inch.
PRINTED_WIDTH_PX = 680
PRINTED_HEIGHT_PX = 1009


def opened(browser, path):
    """The page, and all that it asked for or complained of."""
    context = browser.of_another_user()
    context.set_offline(True)
    page = context.new_page()
    events = []
    page.on("request", lambda request: events.append(request.url))
    page.on("pageerror", events.append)
    page.on("console", lambda message: message.type == "error" and events.append(message.text))
    page.goto(path.as_uri())
    return page, events


def test_the_button_gives_the_answer_on_the_page_in_a_file_that_needs_no_network(
    browser, address, tmp_path
):
    dashboard = visit(browser, address)
    drive.type_demand(dashboard, 420)
    expect(drive.total_cost(dashboard)).to_have_text("1,119.57 $/h")
    file = download(dashboard, "Report")
    path = tmp_path / file.suggested_filename
    file.save_as(path)
    page, events = opened(browser, path)
    expect(page.locator(".metrics")).to_contain_text("1,119.57 $/h")
    expect(page.locator("figure .cartesianlayer .subplot")).to_have_count(4)
    assert (path.name, events) == ("ieee-30-dispatch.html", [path.as_uri()])


def test_every_chart_and_table_fits_a_sheet_of_a4(browser, tmp_path):
    names = [f"<b>Combined cycle</b> at the harbour, block {k}" for k in range(14)]
    case = case_of(name=names, p_min=10, p_max=[12_000] * 14, b=range(10, 24), c=5)
    path = tmp_path / "report.html"
    run = nedpf.solve_profile(case, [50_000, 150_000], allow_off=True)
    path.write_text(nedpf.report(run), encoding="utf-8")
    page, events = opened(browser, path)
    page.emulate_media(media="print")
    boxes = [each.bounding_box() for each in page.locator("figure, table").all()]
    assert max(box["width"] for box in boxes) <= PRINTED_WIDTH_PX + 1
    assert max(box["height"] for box in boxes) < PRINTED_HEIGHT_PX
    expect(page.locator("figure").first).to_have_css("break-inside", "avoid")
    expect(page.locator(".legendtext").first).to_contain_text("<b>")
    sheets = re.findall(rb"/MediaBox \[0 0 (\S+) (\S+)\]", page.pdf(prefer_css_page_size=True))
    assert {(round(float(x)), round(float(y))) for x, y in sheets} == {(595, 842)}
    assert events == [path.as_uri()]


@pytest.fixture
def study():
    return replace(Study.of(SMALL), scenarios=(Scenario("Cold snap", demand_mw=10),))


def test_a_dispatchs_report_solves_the_studys_scenarios(study):
    assert "1,900.00" in report.of_a_dispatch(study, nedpf.solve(SMALL))


def test_a_profiles_report_names_the_scenarios_that_were_not_run(study):
    html = report.of_a_profile(study, nedpf.solve_profile(SMALL, [100, 120]), [], False)
    assert "<dt>Scenarios that were not run</dt><dd>Cold snap</dd>" in html


def test_a_stopped_run_says_so_above_its_figures(study):
    html = report.of_a_profile(study, nedpf.solve_profile(SMALL, [100, 120]), [], True)
    assert html.index("The run was stopped") < html.index("Total cost")


@pytest.mark.parametrize("page", ["Dispatch", "Time series"])
def test_a_title_that_is_typed_just_before_the_click_heads_the_report(browser, address, page):
    dashboard = visit(browser, address)
    drive.go_to(dashboard, page)
    dashboard.get_by_placeholder("Report title").fill("Winter peak")
    text = download(dashboard, "Report").path().read_text(encoding="utf-8")
    assert "<h1>Winter peak</h1>" in text
