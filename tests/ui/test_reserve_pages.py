"""A table of reserves on the pages and in the report."""

import numpy as np

import nedpf
from nedpf.document.grids import grid
from nedpf.horizon.api import run_profile
from nedpf.studies.study import Study
from tests.document.test_report import report_on
from tests.studies.test_uploads import FIRST, after, edited
from tests.support import EXAMPLES
from tests.ui.test_pages import captions, go_to, sound, start, widget

HOURS = "hour,demand,Valley (requirement)\n1,150,30\n2,150,30\n"


def zones():
    case = nedpf.load_case([EXAMPLES / "zones.csv", EXAMPLES / "zones_reserves.csv"])
    return after(Study.of(case).with_case(reserve_mw="products"), hours=HOURS)


def test_the_fleet_page_shows_the_reserves_as_read_and_who_may_hold_each():
    app = go_to(start(edited(zones(), "name", 0, "*Oak*")), "fleet")
    table = next(each.value for each in app.dataframe if "Open to" in each.value)
    assert table["Open to"].tolist() == ["All units", "*Oak* and Beech"]
    assert table["Eligible units"].tolist() == [3, 2]
    assert table["eligible_mw"].tolist() == [270, 180]
    assert table["By period"].tolist() == ["", "requirement"]
    sound(widget(app.selectbox, "Units that may hold").select("Valley").run())
    assert r"\*Oak\* and Beech" in captions(app)


def test_the_fleet_page_warns_of_a_unit_that_the_table_names_and_that_has_gone():
    units = "name,p_max,b\nAsh,100,10\nCedar,90,50\n"
    app = go_to(start(after(zones(), zones=units)), "fleet")
    assert "No unit answers to Beech." in [each.value for each in app.warning]


def test_the_report_says_who_may_hold_each_reserve():
    assert "Ash and Beech" in report_on(nedpf.solve(zones().case)).of("td")


def test_all_but_the_usual_downloads_of_a_time_series_are_in_one_menu():
    app = go_to(start(zones()), "profile")
    menu = next(each for each in app.get("popover") if each.proto.popover.label == "More CSV files")
    folded = [button.label for button in menu.get("download_button")]
    others = [each.label for each in app.get("download_button") if each.label not in folded]
    assert {"Reserves", "Reserve prices"} <= set(folded)
    assert others == ["Save", "Units CSV", "Periods CSV", "Excel", "Report"]


def test_a_time_series_says_at_its_head_what_the_reserves_earn():
    study = zones()
    # In each of two hours, 70 MW at 1 $/MWh and 30 MW at 32.
    said = "Units earn 2,060.00 $ from reserve products, with 1,920.00 $ from Valley."
    assert said.replace("$", r"\$") in captions(go_to(start(study), "profile"))
    assert said in report_on(run_profile(study.case, study.profile, study.settings, True)).text


def test_a_long_table_of_holdings_prints_the_largest():
    held = {"name": [f"G{k}" for k in range(30)], "held_mwh": np.arange(30.0)}
    assert grid("Reserve by unit", held, "$").parts[0][0].cells[0] == "G29"


def test_a_case_in_kw_shows_its_reserves_in_kw_and_leaves_their_names_alone():
    units = "name,p_max (kW),b ($/kWh),reserve_offer ($/kWh)\nSet,100,0.2,0.01\n"
    study = after(after(FIRST, units=units), reserves="reserve,requirement (kW)\nLoss of 5 MW,30\n")
    app = start(study)
    assert r"Loss of 5 MW at 0.01 \$/kWh" in captions(app)
    for tables in (app.dataframe, go_to(app, "fleet").dataframe):
        table = next(each.value for each in tables if "required_mw" in each.value)
        assert table[["reserve", "required_mw"]].to_numpy().tolist() == [["Loss of 5 MW", 30]]


def test_the_reserve_fold_keeps_its_place_when_a_reserve_rules_out_a_network_model():
    def labels(app):
        menu = next(each for each in app.get("popover") if each.proto.popover.label == "Options")
        return [getattr(each, "label", "") for each in menu.children[0].children.values()]

    app = start(case="ieee-9")
    place = labels(app).index("Reserve")
    sound(widget(app.checkbox, "Enough reserve").check().run())
    assert "Not available" in captions(app)
    assert labels(app).index("Reserve") == place


def test_the_bar_says_when_a_table_of_reserves_does_not_apply():
    app = start(zones().reset())
    assert "Reserve products are off." in captions(app)
    sound(widget(app.checkbox, "Reserve products").check().run())
    assert "are off" not in captions(app)


def test_a_reserve_that_cannot_be_held_is_shown_beside_the_unit_that_has_gone():
    app = start(after(zones(), zones="name,p_max,b\nAsh,100,10\nCedar,90,50\n"))
    assert "cannot all be held" in app.error[0].value
    assert "names Beech, which no unit answers to" in captions(app)
