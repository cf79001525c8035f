"""Work that is kept in the browser, through reloads, other tabs and a restart of the server."""

import json

import pytest
import streamlit as st
from playwright.sync_api import expect

from nedpf.studies.study import Study
from nedpf.studies.study_file.packing import Packed, Packer
from nedpf.studies.study_file.writer import VERSION
from nedpf.ui.keeping import storage
from tests import browser as drive
from tests.support import ROOT, SAMPLES, SMALL
from tests.ui.in_browser import download, edit, shown, visit
from tests.ui.test_pages import start

CLEAN_AT_300 = "6,577.18 $/h"
IEEE_30 = "636.94 $/h"


def with_own_fleet(browser, address):
    page = visit(browser, address)
    drive.upload(page, SAMPLES / "clean.csv")
    drive.type_demand(page, 300)
    expect(drive.total_cost(page)).to_have_text(CLEAN_AT_300)
    drive.settle(page)
    return page


def reloaded(page):
    drive.settle(page)
    page.reload()
    return shown(page)


def own_cases(page):
    page.get_by_role("combobox", name="Case").click()
    page.get_by_role("option").first.wait_for()
    names = page.get_by_role("option").filter(has_text="(yours)").all_inner_texts()
    page.keyboard.press("Escape")
    return names


def test_edits_and_a_profile_survive_a_reload_until_a_fresh_start(browser, address, tmp_path):
    page = with_own_fleet(browser, address)
    drive.go_to(page, "Fleet")
    edit(page, 0, 3, "150")
    drive.go_to(page, "Time series")
    (tmp_path / "day.csv").write_text("hour,demand\n1,100\n2,200\n")
    page.get_by_role("button", name="Upload a profile").click()
    uploader = page.get_by_role("region", name="A column of times")
    uploader.locator("input[type=file]").set_input_files(tmp_path / "day.csv")
    expect(page.get_by_text("300 MWh")).to_be_visible()

    reloaded(page)
    expect(page.get_by_text("Your work on clean was restored")).to_be_visible()
    expect(page.get_by_text("300 MWh")).to_be_visible()
    saved = json.loads(download(page, "Save").path().read_text())
    assert (saved["fleet"]["p_max"][0], saved["demand_mw"]) == (150, 300)
    assert (page.url, own_cases(page)) == (f"{address}/profile", ["clean (yours)"])

    page.get_by_role("button", name="Start afresh").click()
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_text("300 MWh")).to_be_visible()
    reloaded(page).get_by_role("button", name="Start afresh").click()
    page.get_by_role("button", name="Undo").first.wait_for()
    drive.settle(page)
    fresh = visit(browser, address)
    expect(drive.total_cost(fresh)).to_have_text(IEEE_30)
    assert own_cases(fresh) == []


def test_a_link_opens_its_case_and_the_users_own_stay_in_the_list(browser, address):
    own = with_own_fleet(browser, address)
    page = visit(browser, f"{address}/?case=valve-3")
    expect(drive.total_cost(page)).to_have_text("8,234.07 $/h")
    page.get_by_role("combobox", name="Case").click()
    page.get_by_role("option", name="clean (yours)").click()
    expect(drive.total_cost(page)).to_have_text(CLEAN_AT_300)
    expect(drive.total_cost(visit(browser.of_another_user(), own.url))).to_have_text(IEEE_30)


def test_two_tabs_keep_their_own_changes(browser, address):
    first = with_own_fleet(browser, address)
    second = visit(browser, address)
    for page, demand_mw in ((first, 310), (second, 320)):
        drive.type_demand(page, demand_mw)
        drive.settle(page)
    for page, demand_mw in ((first, "310"), (second, "320")):
        field = reloaded(page).get_by_role("spinbutton", name="Demand (MW)")
        expect(field).to_have_value(demand_mw)
    assert len(own_cases(first)) == 2


@pytest.mark.parametrize("change", ["an edit", "a fresh start"])
def test_another_tab_cannot_delete_what_this_one_shows(browser, address, change):
    first = with_own_fleet(browser, address)
    second = visit(browser, address)
    if change == "an edit":
        drive.type_demand(second, 320)
        expect(drive.total_cost(second)).not_to_have_text(CLEAN_AT_300)
    else:
        second.get_by_role("button", name="Start afresh").click()
        expect(drive.total_cost(second)).to_have_text(IEEE_30)
    drive.settle(second)
    browser.leave(second)
    expect(drive.total_cost(reloaded(first))).to_have_text(CLEAN_AT_300, timeout=15_000)


def test_options_on_a_built_in_case_survive_a_reload(browser, address):
    page = visit(browser, f"{address}/?case=ieee-9")
    page.get_by_role("button", name="Options").click()
    page.get_by_text("Network losses", exact=True).click()
    expect(drive.total_cost(page)).to_have_text("5,309.38 $/h")
    expect(drive.total_cost(reloaded(page))).to_have_text("5,309.38 $/h")
    assert page.url == f"{address}/?case=ieee-9&demand=315"


def test_an_open_page_keeps_its_work_through_a_restart_of_the_server(browser):
    with drive.serving(cwd=ROOT) as url:
        page = with_own_fleet(browser, url)
    with drive.serving(port=int(url.rpartition(":")[2]), cwd=ROOT):
        expect(page.get_by_text("Your work on clean was restored")).to_be_visible()
        expect(drive.total_cost(page)).to_have_text(CLEAN_AT_300)


def test_storage_that_is_full_is_reported_at_once(browser, address):
    page = visit(browser, address)
    page.evaluate("""() => {
      IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError') };
    }""")
    drive.upload(page, SAMPLES / "clean.csv")
    expect(page.get_by_text("This browser's storage is full")).to_be_visible()


def test_moving_the_demand_does_not_hide_another_tabs_edit(browser, address):
    first = with_own_fleet(browser, address)
    second = visit(browser, f"{address}/fleet")
    edit(second, 0, 3, "150")
    drive.type_demand(first, 310)
    drive.settle(first)
    third = visit(browser, f"{address}/fleet")
    expect(third.get_by_text("3 units in service, 400 MW")).to_be_visible()


STORE_V1 = json.loads((ROOT / "tests" / "fixtures" / "browser-store-v1.json").read_text())
FILL = """({ entries, parts }) => new Promise((done) => {
  const request = indexedDB.open("nedpf", 1);
  request.onsuccess = () => {
    const transaction = request.result.transaction(["entries", "parts"], "readwrite");
    entries.forEach((entry) => transaction.objectStore("entries").put(entry));
    for (const key in parts) transaction.objectStore("parts").put(parts[key], key);
    transaction.oncomplete = done;
  };
})"""


def with_store(browser, address, store):
    page = visit(browser, address)
    page.evaluate(FILL, store)
    page.goto(address)
    expect(page.get_by_text("was restored from this browser")).to_be_visible()
    return page


def without_new_keys(new, old):
    if isinstance(old, dict):
        return {key: without_new_keys(new[key], old[key]) for key in old}
    if isinstance(old, list):
        return [without_new_keys(*pair) for pair in zip(new, old, strict=True)]
    return new


def test_what_version_1_of_the_store_kept_opens_whole(browser, address):
    page = with_store(browser, address, STORE_V1)
    saved = json.loads(download(page, "Save").path().read_text())
    old = json.loads((ROOT / "tests/fixtures/study-v2-upload.json").read_text())
    assert without_new_keys(saved, old) == old | {"version": VERSION}
    assert len(own_cases(page)) == 2


def test_more_than_one_message_can_hold_is_restored(browser, address):
    # White space is skipped in base 64, so the study stays as it is.
    parts = dict(STORE_V1["parts"])
    parts[STORE_V1["entries"][0]["parts"]["fleet"]] += " " * 27_000_000
    assert len(own_cases(with_store(browser, address, STORE_V1 | {"parts": parts}))) == 2


def test_restoring_that_is_interrupted_is_taken_up_again(monkeypatch):
    packed = Packer().pack(Study.of(SMALL))
    parts = {key: part.text for key, part in packed.parts.items()}
    found = json.dumps({"entries": [{"setup": packed.setup, "parts": parts}], "tab": None})
    unpack = Packed.unpack

    def interrupted_once(self):
        monkeypatch.setattr(Packed, "unpack", unpack)
        st.rerun()

    monkeypatch.setattr(Packed, "unpack", interrupted_once)
    app = start()
    app.session_state["storage status"] = storage.Status(pieces=[found], has_every_piece=True)
    app.query_params.clear()
    assert app.run().session_state["study"].case.name == SMALL.name
    assert Packed.unpack is unpack
