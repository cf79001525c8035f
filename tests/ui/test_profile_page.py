"""The Time series page's one row of controls, and when it runs."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from playwright.sync_api import expect

import nedpf
from nedpf.horizon.inputs import reading_of
from nedpf.model.profile import Profile
from nedpf.studies import Scenario
from nedpf.studies.profile_choice import DAY, OWN, UPLOADED
from nedpf.studies.study import Study
from nedpf.ui.views import profile as profile_view
from tests.support import EXAMPLES
from tests.ui.in_browser import visit
from tests.ui.test_history import click
from tests.ui.test_pages import cost_shown, go_to, sound, start, upload, widget


def choose(app, kind):
    return sound(widget(app.selectbox, "Profile").set_value(kind).run())


def periods(app):
    return tuple(widget(app.number_input, f"{end} period").value for end in ("First", "Last"))


def test_each_profile_keeps_its_own_choice_of_periods():
    app = go_to(start(case="illustrative-30"), "profile")
    sound(widget(app.number_input, "Last period").set_value(5).run())
    upload(app, "A column", "day.csv", "hour,demand\n1,5000\n2,5100\n3,5200\n")
    sound(widget(app.number_input, "First period").set_value(2).run())
    choose(app, DAY)
    assert periods(choose(app, OWN)) == (1, 5)
    assert periods(choose(app, UPLOADED)) == (2, 3)


@pytest.mark.parametrize("name", ["dynamic-10", "ramp-10"])
def test_only_a_quick_run_starts_because_the_page_was_opened(name):
    app = go_to(start(case=name), "profile")
    waits = "Run the profile" in [button.label for button in app.button]
    assert (waits, bool(app.metric)) == (name == "dynamic-10", name == "ramp-10")


def test_undo_brings_back_a_run_that_was_finished_for_other_periods(monkeypatch):
    monkeypatch.setattr(profile_view, "is_quick", lambda *_: False)
    app = go_to(start(case="illustrative-30"), "profile")
    sound(widget(app.number_input, "Last period").set_value(5).run())
    cost = cost_shown(click(app, "Run the profile"))
    sound(widget(app.number_input, "Last period").set_value(3).run())
    assert cost_shown(click(app, "Run the profile")) < cost
    assert cost_shown(click(app, "Undo")) == cost


def test_a_small_systems_year_is_quick_unless_it_would_go_by_windows():
    case = replace(nedpf.load_case(EXAMPLES / "island_year.csv"), allow_off=True)
    year = reading_of(case, EXAMPLES / "island_year_hours.csv", None, None, None).profile
    assert profile_view.is_quick(case, year, linked=True)
    assert not profile_view.is_quick(case, year, linked=True, runs=10)
    assert not profile_view.is_quick(replace(case, reserve_mw="largest-running"), year, linked=True)


def test_a_year_of_two_price_takers_is_quick():
    case = replace(nedpf.load_case(EXAMPLES / "price_taker.csv"), allow_off=True)
    year = Profile(np.zeros(8760), market_price=np.tile([20.0, 50.0], 4380))
    assert profile_view.is_quick(case, year, linked=True)


def test_a_large_commitment_waits_and_so_do_scenarios_that_add_up_to_one():
    case = nedpf.load_case("kazarlis-10")
    assert profile_view.is_quick(case, case.profile, linked=True)
    assert not profile_view.is_quick(case, case.profile.part(np.arange(168) % 24), linked=True)
    scenarios = tuple(Scenario(f"{k} MW more", demand_mw=k) for k in range(1, 7))
    app = go_to(start(replace(Study.of(case), scenarios=scenarios)), "profile")
    assert "Run the scenarios" in [button.label for button in app.button]


def test_enter_takes_a_typed_day(browser, address):
    page = visit(browser, f"{address}/?case=island")
    page.get_by_role("spinbutton", name="year, Day").click()
    page.keyboard.type("20250602", delay=50)
    page.keyboard.press("Enter")
    expect(page.get_by_role("combobox", name="Time", exact=True)).to_be_visible()


def test_the_controls_are_in_one_row(browser, address):
    page = visit(browser, f"{address}/profile?case=ramp-10")
    controls = [
        page.get_by_role("combobox", name="Profile"),
        page.get_by_role("button", name="Upload a profile"),
        page.get_by_role("spinbutton", name="Last period"),
        page.get_by_text("Ramps, storage and start-ups between periods"),
    ]
    tops = [control.bounding_box()["y"] for control in controls]
    assert max(tops) - min(tops) < 30


def test_days_choose_the_periods_of_a_dated_profile(monkeypatch):
    monkeypatch.setattr(profile_view, "is_quick", lambda *_: False)
    app = go_to(start(case="island"), "profile")
    sound(widget(app.date_input, "First day").set_value(date(2025, 6, 2)).run())
    sound(widget(app.date_input, "Last day").set_value(date(2025, 6, 8)).run())
    assert periods(app) == (3649, 3816)
    sound(widget(app.date_input, "First day").set_value(date(2025, 6, 9)).run())
    assert periods(app) == (3817, 3840)
    sound(widget(app.number_input, "First period").set_value(30).run())
    assert widget(app.date_input, "First day").value == date(2025, 1, 2)
