"""A hard case on a first start gets a first answer, which the full one replaces."""

import pytest
import streamlit as st

from nedpf.base.compiled import warm_up
from nedpf.dispatch.routes import dispatch
from nedpf.ui import compute
from nedpf.ui.views import interim
from tests.ui.test_pages import cost_shown, start, widget


@pytest.fixture
def time_limits(monkeypatch):
    """Of each dispatch that the page runs, as if the kernels were still being compiled."""
    limits = []

    def recorded(case, settings):
        limits.append(settings.time_limit_s)
        return dispatch(case, settings)

    monkeypatch.setattr(warm_up, "is_under_way", lambda: True)
    monkeypatch.setattr(interim, "dispatch", recorded)
    monkeypatch.setattr(compute, "dispatch", recorded)
    return limits


def notices(app):
    return [info.value for info in app.info]


def test_the_first_answer_says_what_it_is_and_cannot_be_downloaded(time_limits, monkeypatch):
    monkeypatch.setattr(compute, "result_of", lambda _: st.stop())
    app = start(case="valve-3")
    assert (time_limits, notices(app)) == ([2], [interim.NOTICE])
    assert [(each.label, each.value) for each in app.metric] == [
        ("Total cost so far", r"8,234.07 \$/h")
    ]
    assert app.dataframe[0].value["p_mw"].sum() == pytest.approx(850)
    assert "CSV" not in [button.label for button in app.get("download_button")]


def test_the_full_answer_replaces_it_and_is_not_solved_again(time_limits):
    app = start(case="valve-3")
    assert (notices(app), app.metric[0].label, cost_shown(app)) == ([], "Total cost", 8234.07)
    assert "CSV" in [button.label for button in app.get("download_button")]
    app.run()
    assert time_limits == [2, 10]


def test_a_convex_case_is_solved_once(time_limits):
    assert (cost_shown(start()), time_limits) == (636.94, [10])


def test_the_papers_method_gets_no_first_answer(time_limits):
    app = start(case="valve-3")
    widget(app.radio, "Method").set_value("paper").run()
    assert time_limits == [2, 10, 10]


def test_a_demand_with_no_answer_is_explained_once(time_limits):
    app = start(case="valve-3", demand="9000")
    assert (time_limits, len(app.error), notices(app)) == ([2, 10], 1, [])


def test_compiled_kernels_need_no_first_answer(time_limits, monkeypatch):
    monkeypatch.setattr(warm_up, "is_under_way", lambda: False)
    assert (cost_shown(start(case="valve-3")), time_limits) == (8234.07, [10])
