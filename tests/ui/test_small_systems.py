"""An uploaded fleet in kW, with start costs, on the pages."""

import json
import re

import pytest
from pytest import approx

from nedpf.ui import show
from nedpf.ui.views import fleet_editor
from tests.ui.test_pages import captions, go_to, sound, start, upload, widget

FLEET = (
    "name,p_min (kW),p_max (kW),b ($/kWh),c ($/h),start_cost\n"
    "Old 2 MW set,50,320,0.3,10,4\nElm,20,200,0.45,50,6\n"
)


@pytest.fixture
def app():
    return upload(go_to(start(), "fleet"), "A table of generators", "sets.csv", FLEET)


def study(app):
    return app.session_state["study"]


def test_the_demand_is_typed_and_shown_in_kw(app):
    go_to(app, "dispatch")
    sound(widget(app.number_input, "Demand (kW)").set_value(410.0).run())
    assert study(app).demand_mw == 0.41
    assert widget(app.slider, "The fleet can meet 70 to 520 kW").value == 410
    assert app.dataframe[0].value["p_mw"].tolist() == approx([320, 90], abs=1e-3)
    assert widget(app.metric, "Marginal price").value == show.plain("0.45 $/kWh")


@pytest.mark.parametrize("page", ["dispatch", "profile", "what_if"])
def test_only_a_units_own_name_is_in_mw(app, page):
    go_to(app, page)
    texts = [each.value for each in (*app.metric, *app.caption, *app.markdown, *app.success)]
    texts += [each.proto.columns for each in app.dataframe if not each.proto.form_id]
    texts += [each.proto.spec for each in app.get("plotly_chart")]
    text = json.dumps(texts)
    assert "kW" in text
    assert set(re.findall(r".{0,40}(?<!Old 2 )\bMW|.{40}u002fMW", text)) == set()


def test_the_editor_is_in_kw_and_gives_back_the_same_fleet(app):
    columns, places = fleet_editor._rows(study(app))
    assert (columns["p_max"], columns["b"]) == ([320, 200], [0.3, 0.45])
    edited, _ = fleet_editor._with_rows(study(app), {**columns, "p_max": [350.0, 200.0]}, places)
    ranges = edited.case.fleet.curves.ranges
    assert (ranges["hi"].tolist(), ranges["b"].tolist()) == ([0.35, 0.2], [300, 450])


def test_a_scenarios_change_in_demand_is_typed_in_kw(app):
    go_to(app, "profile")
    widget(app.number_input, "Change in demand (kW)").set_value(20.0)
    sound(widget(app.button, "Add the scenario").click().run())
    assert study(app).scenarios[0].demand_mw == 0.02
    assert any(each.value.startswith("- demand +20 kW adds") for each in app.markdown)


def test_the_user_may_choose_mw(app):
    sound(widget(app.selectbox, "Shown in").set_value("MW").run())
    assert widget(go_to(app, "dispatch").number_input, "Demand (MW)").value < 1


def test_its_profile_runs_with_unit_commitment_and_says_so_and_one_period_does_not(app):
    go_to(app, "profile")
    assert "runs with unit commitment" in captions(app)
    assert "with unit commitment" in app.success[0].value
    assert not study(app).case.allow_off
    sound(widget(app.toggle, "Unit commitment over time").set_value(False).run())
    assert "runs with unit commitment" not in captions(app)
    assert "every unit on" in " ".join(box.value for box in (*app.success, *app.info))
