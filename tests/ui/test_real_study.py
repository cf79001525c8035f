"""Lost load, a network from tables, and scenarios that build, on the pages."""

import json
import re
from dataclasses import replace

import pytest
from pytest import approx

import nedpf
from nedpf.studies.study import Study
from tests.support import EXAMPLES, SMALL, case_of
from tests.ui.test_pages import cost_shown, errors, go_to, sound, start, tour, upload, widget


def labels(elements):
    return [element.label for element in elements]


def drawn(app):
    return [
        trace.get("name") for trace in json.loads(app.get("plotly_chart")[0].proto.spec)["data"]
    ]


def with_files(app, *names):
    files = [(f"{name}.csv", (EXAMPLES / f"{name}.csv").read_bytes(), "text/csv") for name in names]
    return sound(widget(app.file_uploader, "Upload your generators").set_value(files).run())


def test_unmet_hours_have_no_bare_total_and_one_click_prices_them():
    app = upload(
        go_to(start(Study.of(SMALL)), "profile"), "A column", "d.csv", "demand\n100\n200\n"
    )
    assert (labels(app.metric)[0], len(app.success)) == ("Cost of 1 of 2 periods", 0)
    sound(widget(app.button, "Set the value of lost load (VOLL) to 10,000").click().run())
    assert cost_shown(app) == approx(1000 + 4600 + 200_000)
    assert (widget(app.metric, "Load shed").value, "Load shed" in drawn(app)) == (
        "20 MWh in 1 h",
        True,
    )


def test_switching_off_is_offered_first_where_it_cures_a_surplus():
    case = replace(case_of(p_min=[50, 10], p_max=[90, 40], b=[10, 30]), demand_mw=20)
    app = start(Study.of(case))
    offers = [label[:13] for label in labels(app.button) if label.startswith(("Turn", "Set"))]
    assert offers == ["Turn on unit ", "Set the value"]
    assert cost_shown(sound(widget(app.button, "Turn on unit").click().run())) == 600
    app = start(Study.of(replace(case, demand_mw=5)))
    assert not any(label.startswith("Turn on unit") for label in labels(app.button))


def test_a_fleet_that_faces_a_price_has_its_profit_as_the_headline():
    app = go_to(with_files(start(), "price_taker", "price_taker_hours"), "profile")
    sound(widget(app.toggle, "Unit commitment").set_value(True).run())
    assert (app.metric[0].label, app.metric[0].value[:8]) == ("Profit", "8,054.44")


def test_a_network_comes_in_the_same_upload_and_shows_any_period():
    app = with_files(start(), "bus_loads_hours", "bus_loads_lines", "bus_loads")
    app.session_state["study"] = app.session_state["study"].with_case(line_limits=True)
    assert cost_shown(go_to(app, "profile")) == 7800
    assert {"Lines", "Buses"} <= set(labels(app.tabs))
    go_to(app, "network")
    assert widget(app.metric, "Nodal prices (LMP)").value.startswith(r"20\.00 to 20.00")
    sound(widget(app.number_input, "Period").set_value(2).run())
    assert (widget(app.metric, "Nodal prices (LMP)").value[:15], errors(app)) == (
        r"20\.00 to 50.00",
        "",
    )


def test_lines_by_themselves_join_the_case_in_use():
    app = with_files(with_files(start(), "areas"), "areas_lines", "areas_buses")
    study = app.session_state["study"]
    assert (study.case.name, study.demand_mw, len(study.case.network.branches)) == ("areas", 200, 3)


def test_every_page_copes_with_load_that_is_shed_behind_a_line():
    study = Study.of(nedpf.load_case("ieee-9"))
    study = study.with_case(
        line_limits=True, lost_load=900, reserve_mw="largest-running", demand_mw=830.0
    )
    assert {errors(page) for _, page in tour(start(study))} == {""}


def test_a_newcomer_finds_what_a_battery_twice_the_size_saves():
    """A plain MILP gives 14,721.74 $ and 13,313.37 $."""
    week = Study.of(nedpf.load_case("island")).with_profile_choice(periods=(3649, 3816))
    app = go_to(start(week), "profile")
    widget(app.multiselect, "Units resized").set_value(["Battery"])
    sound(widget(app.button, "Add the scenario").click().run())
    said = next(each.value for each in app.markdown if " saves " in each.value)
    found = re.match(r"- Battery at 2 times the size saves (\S+) \S+ after (\S+) ", said)
    saving, capital = (float(each.replace(",", "")) for each in found.groups())
    assert saving + capital == pytest.approx(1408.37, abs=0.011)
