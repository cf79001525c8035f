"""The browser's Back and Forward."""

import re

from playwright.sync_api import expect

from tests import browser as drive
from tests.support import SAMPLES
from tests.ui.in_browser import visit


def pick(page, name):
    field = page.get_by_role("combobox", name="Case")
    field.click()
    field.fill(name)
    page.get_by_role("option").first.click()
    drive.settle(page)


def step(page, delta, name, cost):
    page.evaluate(f"history.go({delta})")
    expect(drive.total_cost(page)).to_have_text(f"{cost} $/h")
    drive.settle(page)
    expect(page.get_by_role("combobox", name="Case")).to_have_value(re.compile(f"^{name}"))


def test_back_returns_to_the_last_case_as_it_was_left_and_skips_changes_of_demand(browser, address):
    page = visit(browser, address)
    for demand_mw in (300, 420):
        drive.type_demand(page, demand_mw)
        drive.settle(page)
    drive.upload(page, SAMPLES / "clean.csv")
    drive.type_demand(page, 300)
    drive.settle(page)
    pick(page, "ieee-9")
    drive.type_demand(page, 400)
    drive.settle(page)

    step(page, -1, "clean", "6,577.18")
    step(page, -1, "ieee-30", "1,119.57")
    assert page.url == f"{address}/?case=ieee-30&demand=420"
    step(page, 1, "clean", "6,577.18")


def test_a_built_in_case_comes_back_with_its_options(browser, address):
    page = visit(browser, f"{address}/?case=ieee-9&demand=700")
    page.get_by_role("button", name="Options").click()
    page.get_by_text("DC OPF", exact=True).click()
    expect(drive.total_cost(page)).to_have_text("20,072.67 $/h")
    page.keyboard.press("Escape")
    pick(page, "valve-3")
    step(page, -1, "ieee-9", "20,072.67")
