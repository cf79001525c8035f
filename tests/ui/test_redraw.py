"""A new demand redraws part of the home page, and leaves none of the rest out of date."""

import json

import pandas as pd
import pytest
import streamlit as st
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from nedpf.ui import downloads
from tests import browser as drive
from tests.ui.in_browser import download, shown, visit
from tests.ui.test_keeping import CLEAN_AT_300, reloaded, with_own_fleet
from tests.ui.test_pages import cost_shown, errors, go_to, sound, start, widget


def with_demand(app, demand_mw):
    return sound(widget(app.number_input, "Demand").set_value(demand_mw).run())


def test_a_move_is_answered_and_goes_into_the_link():
    app = with_demand(start(), 420.0)
    assert cost_shown(app) == 1119.57
    assert app.query_params["demand"] in ("420", ["420"])


@pytest.mark.parametrize(
    ("case", "demand_mw", "expected"),
    [
        ("ieee-30", 420, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY),
        ("valve-3", 800, ForwardMsg.FINISHED_SUCCESSFULLY),
    ],
)
def test_only_a_proof_gets_a_whole_run_which_the_next_move_can_interrupt(
    browser, address, case, demand_mw, expected
):
    page = browser.new_page()
    with page.expect_websocket() as opened:
        page.goto(f"{address}/?case={case}")
    shown(page)
    messages = []
    opened.value.on("framereceived", lambda frame: messages.append(ForwardMsg.FromString(frame)))
    drive.type_demand(page, demand_mw)
    drive.settle(page)
    endings = {each.script_finished for each in messages if each.HasField("script_finished")}
    assert endings == {expected}


def test_a_refused_demand_is_reported_until_the_next_one():
    app = with_demand(start(), 1e300)
    assert (cost_shown(app), "demand" in errors(app)) == (636.94, True)
    assert errors(with_demand(app, 300.0)) == ""


def test_a_demand_out_of_range_keeps_the_slider():
    app = with_demand(start(), 9000.0)
    assert (len(app.error), len(app.metric), len(app.slider)) == (1, 0, 1)
    assert cost_shown(with_demand(app, 420.0)) == 1119.57


def test_a_reserve_that_follows_the_demand_does_so_in_the_options():
    app = sound(widget(start().number_input, "Or as a share").set_value(10.0).run())
    app = with_demand(app, 200.0)
    assert widget(app.number_input, "Spinning reserve").value == pytest.approx(20)


def test_a_button_in_the_answer_changes_the_options_too():
    app = with_demand(start(), 150.0)
    sound(widget(app.button, "Turn on unit commitment").click().run())
    assert widget(app.toggle, "Unit commitment").value


def test_the_browser_keeps_a_reset_that_undoes_a_move(browser, address):
    page = with_own_fleet(browser, address)
    page.get_by_role("button", name="Options").click()
    page.get_by_test_id("stPopoverBody").get_by_role("button", name="Reset").click()
    expect(drive.total_cost(page)).not_to_have_text(CLEAN_AT_300)
    field = reloaded(page).get_by_role("spinbutton", name="Demand (MW)")
    expect(field).to_have_value("283.4")
    drive.type_demand(page, 300)
    expect(page.get_by_text("was restored")).to_have_count(0)


@pytest.mark.parametrize("path", ["", "/check"])
def test_a_held_arrow_key_loses_no_press(browser, address, path):
    page = visit(browser, f"{address}{path}?case=ieee-30&demand=300")
    page.get_by_role("slider").focus()
    for _ in range(20):
        page.keyboard.press("ArrowLeft")
        page.wait_for_timeout(60)
    drive.settle(page)
    expect(page.get_by_role("spinbutton", name="Demand (MW)")).to_have_value("298", timeout=15_000)
    expect(page.get_by_role("slider")).to_be_focused()


@pytest.mark.parametrize("delay_ms", [0, 120])
def test_a_download_holds_the_demand_that_its_click_commits(browser, address, delay_ms):
    page = visit(browser, address)
    field = page.get_by_role("spinbutton", name="Demand (MW)")
    field.fill("340")
    table = pd.read_csv(download(page, "CSV", delay=delay_ms).path())
    assert table["p_mw"].sum() == pytest.approx(340 + 9.04)
    field.fill("350")
    saved = json.loads(download(page, "Save", delay=delay_ms).path().read_text())
    assert saved["demand_mw"] == 350


def test_downloads_come_and_go_with_the_answer():
    def offered(app):
        return [button.label for button in app.get("download_button")]

    app = with_demand(start(), 9000.0)
    assert offered(app) == ["Save"]
    assert offered(with_demand(app, 300.0)) == ["Save", "CSV", "Excel", "Report"]


def test_a_file_is_refused_once_its_study_has_been_replaced(monkeypatch):
    contents = {}
    monkeypatch.setattr(
        st, "download_button", lambda label, content, *_, **__: contents.setdefault(label, content)
    )
    app = go_to(start(), "what_if")
    assert b"optimal" in contents["Sweep CSV"]()
    sound(widget(app.selectbox, "Case").select("wood-3").run())
    with pytest.raises(downloads.OutdatedError):
        contents["Sweep CSV"]()
