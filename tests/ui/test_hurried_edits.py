"""Edits as a hurried person makes them: no Enter, no pause, and double clicks."""

import json

import pytest
from playwright.sync_api import expect

from tests import browser as drive
from tests.support import SAMPLES
from tests.ui.in_browser import cell, download, edit, shown, type_in, visit

P_MAX = 3


def saved(page, **click):
    return json.loads(download(page, "Save", **click).path().read_text())


@pytest.fixture
def fleet_page(browser, address):
    return visit(browser, f"{address}/fleet?case=wood-3")


def test_edits_outlive_a_change_of_currency_and_are_undone_one_by_one(fleet_page):
    page = fleet_page
    edit(page, 0, P_MAX, "500")
    page.get_by_test_id("data-grid-canvas").first.click(position={"x": 15, "y": 87}, force=True)
    page.get_by_role("button", name="Delete row").click()
    expect(page.get_by_text("2 units in service, 700 MW")).to_be_visible()
    page.get_by_role("combobox", name="Currency").click()
    page.get_by_role("option", name="€").click()
    drive.settle(page)
    edit(page, 1, P_MAX, "150")
    study = saved(page)
    assert (study["fleet"]["p_max"], study["currency"]) == ([500, 150], "€")
    assert study["losses"]["b"] == [[3e-5, 0], [0, 1.2e-4]]
    for size in ("2 units in service, 700", "2 units in service, 700", "3 units in service, 1,100"):
        page.get_by_role("button", name="Undo").click()
        drive.settle(page)
        expect(page.get_by_text(size)).to_be_visible()


@pytest.mark.parametrize("press_ms", [0, 120])
def test_a_cell_is_kept_by_the_click_that_leaves_or_saves(fleet_page, press_ms):
    page = fleet_page
    type_in(page, 0, P_MAX, "510")
    assert saved(page, delay=press_ms)["fleet"]["p_max"][0] == 510
    type_in(page, 0, P_MAX, "300")
    page.get_by_test_id("stTopNavLink").filter(has_text="Dispatch").first.click(delay=press_ms)
    expect(page.get_by_text("The fleet can meet")).to_contain_text("to 878.1")


def test_a_new_row_is_tabbed_across_and_a_refusal_shows_on_other_pages(fleet_page):
    page = fleet_page
    page.get_by_test_id("data-grid-canvas").first.click(position={"x": 70, "y": 157}, force=True)
    expect(page.get_by_text("it is blank")).to_be_visible()
    drive.go_to(page, "Dispatch")
    expect(page.get_by_text("this is the fleet without it")).to_be_visible()
    drive.go_to(page, "Fleet")
    cell(page, 3, 0)
    for text in ("New", "", "10", "80", "0.01", "9", "7"):
        page.keyboard.type(text, delay=60)
        page.keyboard.press("Tab", delay=60)
    expect(page.get_by_text("4 units in service, 1,280 MW")).to_be_visible()
    drive.settle(page)
    study = saved(page)
    row = [study["fleet"][key][3] for key in ("name", "p_min", "p_max", "a", "b", "c")]
    assert row == ["New", 10, 80, 0.01, 9, 7]
    assert study["notes"][-1] == "The loss coefficients are 0 for New."


def grid_of(page):
    return page.get_by_test_id("data-grid-canvas").first


def test_edits_beside_an_unfinished_row_are_used_saved_undone_and_redone(fleet_page):
    page = fleet_page
    grid_of(page).click(position={"x": 70, "y": 157}, force=True)
    expect(page.get_by_text("it is blank")).to_be_visible()
    page.keyboard.press("Escape")
    edit(page, 0, P_MAX, "500")
    edit(page, 1, P_MAX, "300")
    assert saved(page)["fleet"]["p_max"] == [500, 300, 200]
    assert ",300," in download(page, "Fleet CSV").path().read_text()
    for button, size in (("Undo", "1,100 MW"), ("Redo", "1,000 MW")):
        page.get_by_role("button", name=button).click()
        drive.settle(page)
        expect(page.get_by_text(f"3 units in service, {size}")).to_be_visible()
        expect(page.get_by_text("it is blank")).to_be_visible()
    page.get_by_role("button", name="Discard these rows").click()
    expect(page.get_by_text("it is blank")).to_have_count(0)
    expect(page.get_by_text("3 units in service, 1,000 MW")).to_be_visible()
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_text("it is blank")).to_be_visible()


def test_a_name_that_is_taken_waits_while_other_edits_go_through(fleet_page):
    page = fleet_page
    first, second, _ = saved(page)["fleet"]["name"]
    edit(page, 1, 0, first)
    expect(page.get_by_text("another unit has this name").first).to_be_visible()
    edit(page, 2, P_MAX, "150")
    fleet = saved(page)["fleet"]
    assert (fleet["name"][1], fleet["p_max"]) == (second, [600, 400, 150])


def moves_with_an_edit(page, text):
    top = """canvas => canvas.getBoundingClientRect().y
      + document.querySelector('[data-testid=stMain]').scrollTop"""
    before = grid_of(page).evaluate(top)
    edit(page, 0, P_MAX, text)
    return grid_of(page).evaluate(top) - before


def test_the_table_stays_in_place_after_an_upload_a_reload_and_an_undo(fleet_page):
    page = fleet_page
    drive.upload(page, SAMPLES / "clean.csv")
    assert moves_with_an_edit(page, "150") == 0
    page.reload()
    expect(shown(page).get_by_text("was restored")).to_be_visible()
    assert moves_with_an_edit(page, "160") == 0
    page.get_by_role("button", name="Undo").click()
    drive.settle(page)
    assert moves_with_an_edit(page, "170") == 0
    assert saved(page)["fleet"]["p_max"][0] == 170


def test_an_edit_says_that_it_is_being_saved_until_it_is(fleet_page):
    page = fleet_page
    line = page.locator("small[role=status]")
    line.evaluate(
        """line => new MutationObserver(() => (globalThis.said ||= line.textContent))
          .observe(line, { childList: true })"""
    )
    edit(page, 0, P_MAX, "500")
    assert page.evaluate("globalThis.said") == "Saving the edit…"
    expect(line).to_have_text("")


def test_a_key_and_a_tab_that_queue_behind_a_busy_page_keep_the_cell(fleet_page):
    page = fleet_page
    type_in(page, 0, P_MAX, "51")
    # A busy page handles keys before the timers that are due.
    page.evaluate(
        "() => { const late = setTimeout; setTimeout = (f, ms = 0) => late(f, ms + 100) }"
    )
    page.keyboard.type("0")
    page.keyboard.press("Tab")
    expect(page.get_by_text("3 units in service, 1,110 MW")).to_be_visible()


def test_a_rating_and_a_switch_land_on_their_own_lines_and_are_listed(browser, address):
    page = visit(browser, f"{address}/network?case=ieee-9")
    page.get_by_text("Change a rating").click()
    drive.settle(page)
    type_in(page, 2, 3, "60")
    grid = page.get_by_test_id("data-grid-canvas").first
    width = grid.bounding_box()["width"]
    grid.click(position={"x": 0.93 * width, "y": 52}, force=True)
    expect(page.get_by_text("Line 3 (bus 5 to 6): rating from 150 to 60 MW.")).to_be_visible()
    expect(page.get_by_text("Line 1 (bus 1 to 4): taken out of service.")).to_be_visible()
    page.get_by_role("button", name="Restore these lines").click()
    expect(page.get_by_text("Edited lines")).to_have_count(0)


def test_a_double_click_removes_one_scenario(browser, address, tmp_path):
    page = visit(browser, f"{address}/what_if?case=valve-3")
    study = saved(page) | {"scenarios": [{"name": name, "demand_mw": 5} for name in "ABC"]}
    (tmp_path / "study.json").write_text(json.dumps(study))
    page.locator("input[type=file]").first.set_input_files(tmp_path / "study.json")
    page.get_by_role("radio", name="Scenarios").click()
    remove = page.get_by_role("button", name="Remove", exact=False).filter(has_not_text="case")
    expect(remove).to_have_count(3)
    drive.settle(page)
    remove.first.dblclick()
    expect(remove).to_have_count(2)
    drive.settle(page)
    assert [each["name"] for each in saved(page)["scenarios"]] == ["B", "C"]
