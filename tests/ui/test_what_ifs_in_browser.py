"""Scenarios and uploads done a second time, as a person does them."""

from playwright.sync_api import expect

from tests import browser as drive
from tests.studies.test_uploads import BUSES, DEARER, LINES, TUESDAY, UNITS, WEDNESDAY
from tests.ui.in_browser import visit


def click(page, label):
    page.get_by_role("button", name=label).first.click()
    drive.settle(page)


def on_scenarios(browser, address):
    page = visit(browser, f"{address}/what_if")
    page.get_by_role("radio", name="Scenarios").click()
    drive.settle(page)
    return page


def results(page):
    return page.get_by_test_id("data-grid-canvas").filter(has_text="Base").last


def test_a_resize_is_edited_as_a_factor_and_is_not_valid_without_its_unit(browser, address):
    page = on_scenarios(browser, address)
    page.get_by_role("combobox", name="Units resized").click()
    page.get_by_role("option", name="G2").click()
    page.keyboard.press("Escape")
    factor = page.get_by_role("spinbutton", name="To this many times")
    factor.fill("1.5")
    click(page, "Add the scenario")
    expect(results(page)).to_contain_text("593.9")
    click(page, "Edit")
    expect(factor).to_have_value("1.5")
    expect(factor).to_be_in_viewport()
    factor.fill("2.5")
    click(page, "Keep the changes")
    expect(results(page)).to_contain_text("G2 at 2.5 times the size")
    expect(results(page)).to_contain_text("533.8")

    drive.go_to(page, "Fleet")
    page.get_by_test_id("data-grid-canvas").first.click(position={"x": 15, "y": 87}, force=True)
    click(page, "Delete row")
    drive.go_to(page, "What-if")
    expect(results(page)).to_contain_text("not valid")


def test_a_faulty_scenario_stays_in_its_form(browser, address):
    page = on_scenarios(browser, address)
    name = page.get_by_role("textbox", name="Name")
    name.fill("base")
    page.get_by_role("spinbutton", name="Change in demand (MW)").fill("5")
    click(page, "Add the scenario")
    expect(page.get_by_text("Base is the case with no changes")).to_be_visible()
    name.fill("Growth")
    page.get_by_text("Add new units").click()
    grid = page.get_by_test_id("data-grid-canvas").last
    grid.scroll_into_view_if_needed()
    drive.settle(page)
    grid.click(position={"x": 70, "y": 52}, force=True)
    page.wait_for_timeout(500)
    for text in ("Sun", "0", "40"):
        page.keyboard.type(text, delay=60)
        page.keyboard.press("Tab", delay=60)
    click(page, "Add the scenario")
    expect(page.get_by_text("The new unit Sun needs a cost")).to_be_visible()
    expect(name).to_have_value("Growth")


def give(page, box, folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text)
    box.locator("input[type=file]").set_input_files([folder / f"{name}.csv" for name in texts])
    expect(page.get_by_text(f"{next(iter(texts))}.csv").first).to_be_visible()
    expect(page.get_by_text("Undo takes it back")).to_contain_text(f"{next(iter(texts))}.csv")
    drive.settle(page)


def test_each_box_takes_a_second_file_in_place_of_the_first(browser, address, tmp_path):
    page = visit(browser, f"{address}/fleet")
    box = page.get_by_role("region", name="A table of generators")
    give(page, box, tmp_path, units=UNITS, lines=LINES, buses=BUSES)
    give(page, box, tmp_path, tuesday=TUESDAY)
    give(page, box, tmp_path, mended=DEARER)
    expect(page.get_by_text("3 units in service")).to_be_visible()
    drive.go_to(page, "Time series")
    expect(drive.total_cost(page)).to_contain_text("2,400.00")
    click(page, "Upload a profile")
    give(page, page.get_by_role("region", name="A column of times"), tmp_path, next=WEDNESDAY)
    expect(drive.total_cost(page)).to_contain_text("600.00")
    page.keyboard.press("Escape")
    click(page, "Undo")
    expect(drive.total_cost(page)).to_contain_text("2,400.00")
    drive.go_to(page, "Dispatch")
    expect(drive.total_cost(page)).to_contain_text("2,000.00")
