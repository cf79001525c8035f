"""Commitment, storage and stopping, on the pages."""

import json
from dataclasses import replace

import plotly.graph_objects as go
import streamlit as st
from pytest import approx

import nedpf
from nedpf.studies import Scenario
from nedpf.studies.study import Study
from nedpf.ui import compute
from tests.commitment.by_hand import CASE, COST
from tests.ui.test_pages import cost_shown, errors, go_to, sound, start, tour, upload, widget

DAY = "hour,demand\n1,50\n2,150\n3,60\n"


def interrupt_any_run(monkeypatch):
    """As a click does, at the run's first report of progress."""
    monkeypatch.setattr(compute.Bar, "__call__", lambda *_: st.rerun())


def day_by_hand(*scenarios):
    app = go_to(start(replace(Study.of(CASE), scenarios=scenarios)), "profile")
    return upload(app, "A column", "day.csv", DAY)


def test_a_commitment_is_drawn_and_run_once_whatever_is_compared(monkeypatch):
    app = day_by_hand(Scenario("More", demand_mw=10))
    assert (cost_shown(app), widget(app.metric, "Cost of 1 start").value[:6]) == (COST, "100.00")
    figures = [go.Figure(json.loads(chart.proto.spec)) for chart in app.get("plotly_chart")]
    assert len(figures) == 8
    assert app.dataframe[-1].value["added_total_cost"][1] == approx(500)
    sound(widget(app.toggle, "Ramps, storage and start-ups between periods").set_value(False).run())
    assert "each period by itself" in app.success[0].value
    interrupt_any_run(monkeypatch)
    sound(widget(app.toggle, "Ramps, storage and start-ups between periods").set_value(True).run())
    assert (cost_shown(app), len(app.warning)) == (COST, 0)


def test_an_interrupted_run_is_kept_as_stopped_until_it_is_asked_for_again(monkeypatch):
    app = day_by_hand()
    with monkeypatch.context() as patch:
        interrupt_any_run(patch)
        sound(widget(app.number_input, "MIP gap").set_value(0.01).run())
    warnings = " ".join(warning.value for warning in sound(app.run()).warning)
    assert ("was stopped" in warnings, "cannot be met" in warnings) == (True, False)
    assert app.session_state["study"].settings.gap == approx(1e-4)
    sound(widget(app.button, "Run the profile again").click().run())
    assert (cost_shown(app), len(app.warning)) == (COST, 0)


def test_one_click_makes_the_saving_that_was_offered():
    app = start(case="ieee-30", demand="150")
    cost = cost_shown(app)
    offer = next(each.value for each in app.caption if each.value.startswith("Switching off"))
    saving = float(offer.partition("would save ")[2].split()[0])
    sound(widget(app.button, "Turn on unit commitment").click().run())
    assert cost_shown(app) == approx(cost - saving, abs=0.011)
    assert "Turn on unit commitment" not in [button.label for button in app.button]


def test_a_reserve_is_set_as_a_share_of_the_demand():
    app = sound(widget(start(case="ieee-9").number_input, "Or as a share").set_value(10.0).run())
    assert app.session_state["study"].case.reserve_mw == "10%"
    assert widget(app.number_input, "Spinning reserve").value == approx(31.5)


def test_every_page_copes_with_switching_under_lines_and_reserve():
    study = Study.of(nedpf.load_case("ieee-9"))
    study = study.with_case(allow_off=True, line_limits=True, reserve_mw="10%", demand_mw=120.0)
    app = start(replace(study, scenarios=(Scenario("More", demand_percent=1),)))
    assert "off" in app.dataframe[0].value["state"].tolist()
    assert {errors(page) for _, page in tour(app)} == {""}
