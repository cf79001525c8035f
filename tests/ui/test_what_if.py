from dataclasses import replace

from pytest import approx

import nedpf
from nedpf.studies import screen_outages
from nedpf.studies.study import Study
from tests.support import SAMPLES, SMALL, case_of
from tests.ui.test_pages import SECTIONS, go_to, start


def section(case, name):
    app = start(Study.of(case))
    app.session_state["section"] = name
    return go_to(app, "what_if")


def test_a_short_reserve_is_not_called_unmet_demand():
    case = replace(SMALL, demand_mw=100, reserve_mw=30)
    app = section(case, "Outages")
    verdict = "The demand can be met after 2 of 3 single outages. After 1 of those the reserve"
    assert any(verdict in text.value for text in app.markdown)
    table = app.dataframe[0].value.fillna(0)
    assert table["load_short_mw"].tolist() == approx([20, 0, 0])
    assert table["reserve_short_mw"].tolist() == approx([0, 10, 0])


def test_an_overload_is_told_from_a_shortage():
    case = replace(nedpf.load_case(SAMPLES / "triangle.m"), line_limits=True)
    assert "line capacity" in screen_outages(case).short_of


def test_every_study_says_what_is_not_kept():
    for name in SECTIONS:
        captions = [each.value for each in section(nedpf.load_case("ieee-9"), name).caption]
        assert any(text.startswith("**Not modelled:** Line limits are off") for text in captions)


def test_a_blank_co2_rate_is_named():
    case = replace(case_of(p_max=[100, 100], b=[10, 20], co2=[1, None]), demand_mw=150)
    assert "counted as 0 for G2" in section(case, "Carbon").warning[0].value
    assert "counted as 0 for G2" in nedpf.solve(case, carbon_price=20).not_kept[0]
