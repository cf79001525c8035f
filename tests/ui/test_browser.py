"""The dashboard in Chromium, used as an engineer would."""

import csv
import re
import tomllib

import pytest
from playwright.sync_api import expect
from pytest import approx

from tests import browser as drive
from tests.support import ROOT, SAMPLES, sheets_in
from tests.ui.in_browser import download, edit, shown, visit


def test_upload_change_demand_edit_twice_switch_page_and_download(browser, address):
    page = visit(browser, f"{address}/fleet")
    drive.upload(page, SAMPLES / "clean.csv")
    drive.go_to(page, "Dispatch")
    drive.type_demand(page, 300)
    expect(drive.total_cost(page)).to_have_text("6,577.18 $/h")

    drive.go_to(page, "Fleet")
    edit(page, 0, 3, "150")
    expect(page.get_by_text("3 units in service, 400 MW")).to_be_visible()
    edit(page, 1, 3, "100")
    expect(page.get_by_text("3 units in service, 340 MW")).to_be_visible()
    edit(page, 2, 2, "95")
    expect(
        page.get_by_text("Line 3 (Peaker): minimum 95 MW is above maximum 90 MW.")
    ).to_be_visible()

    # North and Río Seco are at their new maximums, and the peaker gives the last 50 MW.
    drive.go_to(page, "Dispatch")
    expect(drive.total_cost(page)).to_have_text("6,812.00 $/h")
    table = download(page, "CSV")
    rows = list(csv.DictReader(table.path().read_text(encoding="utf-8-sig").splitlines()))
    assert table.suggested_filename == "clean-dispatch.csv"
    assert {row["name"]: float(row["p_mw"]) for row in rows} == approx(
        {"North": 150, "Río Seco": 100, "Peaker": 50}
    )
    book = sheets_in(download(page, "Excel").path().read_bytes())
    assert book["Inputs"][1][:3] == ["North", 40, 150]

    drive.go_to(page, "Fleet")
    expect(page.get_by_text("minimum 95 MW is above maximum 90 MW.")).to_be_visible()


def test_widgets_show_the_study_on_every_page_and_in_every_popover(browser, address):
    page = visit(browser, f"{address}/?case=gaing-6")
    drive.type_demand(page, 1200)
    for title in ("Convergence", "Check", "What-if", "Dispatch"):
        drive.go_to(page, title)
        expect(page.get_by_role("combobox", name="Case")).to_have_value(re.compile("^gaing-6: "))
        expect(page.get_by_role("spinbutton", name="Demand (MW)")).to_have_value("1200")
    drive.type_demand(page, 1263)
    expect(drive.total_cost(page)).to_have_text("15,449.90 $/h")
    page.get_by_role("button", name="Options").click()
    page.get_by_text("Losses", exact=True).click()
    expect(page.get_by_role("radio", name="Kron coefficients")).to_be_checked()
    page.get_by_text("Solver", exact=True).click()
    expect(page.get_by_role("spinbutton", name="First step (rad)")).to_have_value("0.5")
    page.get_by_text("exact", exact=True).click()
    expect(page.get_by_text("With Kron losses and the exact method.")).to_be_visible()
    expect(drive.total_cost(page)).to_have_text("15,449.90 $/h")


def test_an_option_that_was_out_of_sight_does_not_follow_to_the_next_case(browser, address):
    page = visit(browser, address)
    page.get_by_role("button", name="Options").click()
    page.get_by_text("Unit commitment", exact=True).click()
    expect(page.get_by_text("With unit commitment.")).to_be_visible()
    page.keyboard.press("Escape")
    with page.expect_file_chooser() as chooser:
        page.get_by_test_id("stFileUploaderDropzone").locator("button").click()
    chooser.value.set_files(SAMPLES / "clean.csv")
    page.get_by_role("button", name="How it was read").wait_for()
    drive.settle(page)
    drive.type_demand(page, 300)
    expect(drive.total_cost(page)).to_have_text("6,577.18 $/h")


def test_the_answer_and_most_of_its_chart_fit_a_small_laptop(browser, address):
    page = visit(browser, address)
    page.set_viewport_size({"width": 1366, "height": 768})
    chart = page.locator(".js-plotly-plot").first.bounding_box()
    assert (768 - chart["y"]) / chart["height"] > 0.7


def test_on_a_phone_no_toolbar_covers_a_legend(browser, address):
    page = visit(browser, address)
    page.set_viewport_size({"width": 390, "height": 800})
    charts = page.locator(".js-plotly-plot").filter(has=page.locator(".legend"))
    expect(charts.first.locator(".main-svg").first).to_have_attribute("width", re.compile("^35"))
    for chart in charts.all():
        toolbar = chart.locator(".modebar").bounding_box()
        assert toolbar["y"] + toolbar["height"] <= chart.locator(".legend").bounding_box()["y"] + 2


def test_a_unit_is_added_and_another_removed(browser, address):
    page = visit(browser, f"{address}/fleet?case=valve-3")
    grid = page.get_by_test_id("data-grid-canvas").first
    grid.click(position={"x": 70, "y": 52 + 3 * 35}, force=True)
    drive.settle(page)
    for column, text in ((0, "New"), (3, "80"), (5, "9")):
        edit(page, 3, column, text)
    expect(page.get_by_text("4 units in service, 1,280 MW")).to_be_visible()
    grid.click(position={"x": 15, "y": 52}, force=True)
    page.get_by_role("button", name="Delete row").click()
    expect(page.get_by_text("3 units in service, 680 MW")).to_be_visible()


@pytest.mark.parametrize(("path", "users"), [("convergence", 1), ("dispatch", 3)])
def test_a_direct_link_answers_all_who_arrive_together_at_a_fresh_server(browser, path, users):
    with drive.serving(cwd=ROOT) as url:
        pages = [browser.new_page() for _ in range(users)]
        for page in pages:
            page.goto(f"{url}/{path}?case=ieee-14&demand=259", wait_until="commit")
        for page in pages:
            expect(drive.total_cost(page)).to_contain_text("981.7")
        drive.go_to(shown(pages[0]), "Fleet")
        expect(pages[0].get_by_text("2 units in service")).to_be_visible()


def test_names_stay_text_and_nothing_leaves_the_machine(browser, address, tmp_path):
    page, requests = visit(browser, f"{address}/fleet"), []
    page.on("request", lambda request: requests.append(request.url))
    names = ["![x](x.png) **$a$**", "<b>NA</b>", "www.a.invalid :smile: :red[x]"]
    (tmp_path / "names.csv").write_text(
        "name,p_max,price\n" + "".join(f"{name},100,\n" for name in names) + "Gas,100,40\n"
    )
    drive.upload(page, tmp_path / "names.csv")
    note = page.locator("li", has_text="No cost data").first
    assert f"{names[0]}, {names[1]} and {names[2]}" in note.inner_text().replace("\u2060", "")
    assert note.locator("a, img, b, strong, .katex").count() == 0
    drive.go_to(page, "Dispatch")
    expect(page.locator(".xtick").get_by_text("<b>NA</b>")).to_be_visible()
    assert [
        url for url in requests if not url.startswith((address, "data:", "blob:")) or "x.png" in url
    ] == []


def test_the_server_connects_under_another_name_only_once_that_is_allowed(browser, address):
    # A browser takes any name under localhost to be 127.0.0.1.
    name = "dispatch.localhost"
    page = browser.of_another_user().new_page()
    with page.expect_console_message(lambda message: "response code: 403" in message.text):
        page.goto(address.replace("127.0.0.1", name))
    allowed = {"STREAMLIT_SERVER_ALLOWED_HOSTS": f"localhost {name}"}
    with drive.serving(cwd=ROOT, env=allowed) as url:
        page.goto(url.replace("127.0.0.1", name))
        expect(drive.total_cost(page)).to_have_text("636.94 $/h")


def test_the_server_is_private_by_default():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert (config["server"]["address"], config["browser"]["gatherUsageStats"]) == (
        "127.0.0.1",
        False,
    )
