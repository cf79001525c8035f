"""The pages while the kernels are compiled."""

from types import SimpleNamespace

import pytest
import streamlit as st

from nedpf.base import progress
from nedpf.base.progress import COMPILING
from nedpf.ui import start_up
from tests.ui.test_pages import cost_shown, start


@pytest.fixture(autouse=True)
def compiling_for_ever(monkeypatch):
    def wait():
        progress.report(COMPILING, 0.5)
        st.stop()

    warm_up = SimpleNamespace(is_over=False, wait=wait, begin=lambda: None)
    monkeypatch.setattr(start_up, "warm_up", lambda: warm_up)


def test_a_small_convex_case_is_answered():
    assert cost_shown(start()) == 636.94


@pytest.mark.parametrize("name", ["valve-3", "korea-140"])
def test_any_other_waits_behind_a_bar_above_the_controls(name):
    app = start(case=name)
    assert [bar.proto.text for bar in app.get("progress")] == [COMPILING]
    assert (len(app.selectbox), len(app.metric)) == (0, 0)
