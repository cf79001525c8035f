from dataclasses import replace

import numpy as np
from pytest import approx

from nedpf.io.cells.source import Source
from nedpf.model.profile import Profile
from nedpf.studies.study import Study
from nedpf.studies.study_file import read_study, study_json
from tests.support import read
from tests.ui.test_history import click
from tests.ui.test_pages import go_to, sound, start, widget


def test_a_unit_is_chosen_costed_sized_and_made_a_scenario():
    day = Profile(np.array([10.0, 4]), capped=np.array([1]), available_mw=np.array([[1.0], [0]]))
    case = replace(read("name,p_max,b\nGas,20,50\nSun,1,0\n"), profile=replace(day, as_shares=(1,)))
    app = go_to(start(Study.of(case)), "sizing")
    assert "Choose the units that may grow" in app.info[0].value
    sound(widget(app.multiselect, "Units that may grow").set_value(["Sun"]).run())
    for label, value in (("Most to add", 18.0), ("Capital", 1000.0), ("Discount rate", 0.0)):
        sound(widget(app.number_input, label).set_value(value).run())
    click(app, "Run the sizing")
    # 9 MW save 219,000 $ a year each, and cost a 25th of a million.
    assert widget(app.metric, "Saving a year").value.startswith("1,611,000 ")
    assert "Energy mix" in [each.value for each in app.subheader]
    click(app, "Make it a scenario")
    said = " ".join(each.value for each in go_to(app, "profile").markdown)
    assert "9 MW more of Sun" in said
    assert "That is 1,611,000 " in said
    table = next(each.value for each in app.dataframe if "added_annual_cost" in each.value)
    assert list(table["added_annual_cost"]) == approx([0, -1_611_000], rel=1e-3)

    study = read_study(Source("study.json", study_json(app.session_state["study"]).encode()))
    assert (study.finance.discount_rate, study.scenarios[0].build_mw) == (0, {"Sun": 9})
    assert study.case.fleet.capital_cost[1] == approx(1e6)


def test_a_unit_keeps_its_row_when_its_most_is_cleared():
    case = read("name,p_max,b,build_max_mw,capital_cost\nGas,20,50,0,\nSun,1,0,5,1000\n")
    app = go_to(start(Study.of(case)), "sizing")
    sound(widget(app.number_input, "Most to add").set_value(None).run())
    assert widget(app.multiselect, "Units that may grow").value == ["Sun"]
    assert widget(app.number_input, "Most to add").value == 0
    assert "give the most to add" in app.info[0].value
    sound(widget(app.multiselect, "Units that may grow").set_value([]).run())
    assert widget(app.multiselect, "Units that may grow").value == []
