"""Steps that the browser tests share."""

from tests import browser as drive


def visit(browser, url, context=None):
    """In a browser with nothing stored, or in another tab of `context`."""
    context = context or browser.new_context(viewport={"width": 1366, "height": 1400})
    page = context.new_page()
    page.goto(url)
    return shown(page)


def shown(page):
    page.get_by_role("combobox", name="Case").wait_for(timeout=120_000)
    drive.settle(page)
    return page


def download(page, label, **click):
    button = page.get_by_test_id("stDownloadButton").filter(has_text=label).locator("button")
    with page.expect_download() as started:
        button.click(**click)
    return started.value


def cell(page, row, column):
    """The editor is a canvas, so the cell is reached by keyboard from the first one."""
    page.get_by_test_id("data-grid-canvas").first.click(position={"x": 70, "y": 52}, force=True)
    for key in ["Control+Home"] + ["ArrowDown"] * row + ["ArrowRight"] * column:
        page.wait_for_timeout(100)
        page.keyboard.press(key)
    page.wait_for_timeout(100)


def type_in(page, row, column, text):
    """Leaves the cell open."""
    cell(page, row, column)
    page.keyboard.press("Enter")
    field = page.locator("#portal input, #portal textarea, [data-testid=portal] input").first
    field.fill(text)
    page.wait_for_timeout(200)
    return field


def edit(page, row, column, text):
    type_in(page, row, column, text).press("Enter")
    drive.settle(page)
