"""Steps that the browser tests share."""

import re
from contextlib import suppress

from playwright.sync_api import expect

from tests import browser as drive


def visit(browser, url):
    """In another tab."""
    page = browser.new_page()
    page.goto(url)
    return shown(page)


def shown(page):
    page.locator("input[aria-label=Case]").wait_for(timeout=120_000)
    drive.settle(page)
    return page


def download(page, label, **click):
    button = page.get_by_test_id("stDownloadButton").filter(has_text=label).locator("button")
    with page.expect_download() as started:
        button.click(**click)
    return started.value


def cell(page, row, column):
    """The editor is a canvas, so the cell is reached by keyboard from the first one.

    Its copy for screen readers takes the focus late, and can pull the selection back meanwhile.
    """
    grid = page.get_by_test_id("data-grid-canvas").first
    wanted = grid.get_by_test_id(re.compile(rf"glide-cell-\d+-{row}$")).nth(column)
    for _ in range(5):
        wanted.wait_for(state="attached")
        if grid.locator("td[aria-selected=true]").count():
            grid.focus()
        else:
            grid.click(position={"x": 70, "y": 52}, force=True)
        for key in ["Control+Home"] + ["ArrowDown"] * row + ["ArrowRight"] * column:
            page.keyboard.press(key)
        with suppress(AssertionError):
            expect(wanted).to_have_attribute("aria-selected", "true", timeout=2_000)
            return
    raise AssertionError(f"Row {row}, column {column} was not reached.")


def type_in(page, row, column, text):
    """Leaves the cell open."""
    cell(page, row, column)
    page.keyboard.press("Enter")
    field = page.locator(".gdg-clip-region :is(input, textarea)")
    field.fill(text)
    page.evaluate("new Promise(requestAnimationFrame)")
    return field


def edit(page, row, column, text):
    type_in(page, row, column, text).press("Enter")
    drive.settle(page)
