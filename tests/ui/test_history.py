from nedpf.studies import Scenario
from nedpf.studies.study import Study
from nedpf.ui.views import scenario_editor
from tests.support import CLEAN, SMALL
from tests.ui.test_pages import cost_shown, go_to, sound, start, upload, widget


def click(app, label):
    return sound(widget(app.button, label).click().run())


def test_each_change_is_undone_in_turn_from_any_page_and_redone():
    app = widget(start().number_input, "Demand").set_value(420.0).run()
    widget(app.radio, "Method").set_value("paper").run()
    click(go_to(app, "fleet"), "Undo")
    assert "Undone: the change to the options." in [each.value for each in app.caption]
    assert cost_shown(go_to(app, "dispatch")) == 1119.57
    assert cost_shown(click(app, "Undo")) == 636.94
    assert "There is nothing to undo." in [each.value for each in click(app, "Undo").caption]
    assert cost_shown(click(app, "Redo")) == 1119.57


def test_undoing_a_switch_of_cases_leaves_no_copy_in_the_list():
    app = upload(go_to(start(), "fleet"), "A table", "mine.csv", CLEAN)
    widget(app.selectbox, "Case").select("ieee-9").run()
    options = widget(click(app, "Undo").selectbox, "Case").options
    assert [option for option in options if "mine" in option] == ["mine (yours)"]
    assert app.session_state["study"].case.name == "mine"


def test_a_choice_of_demand_columns_is_undone():
    app = go_to(start(case="ieee-9"), "profile")
    upload(app, "A column", "day.csv", "hour,North,South\n1,315,100\n")
    widget(app.multiselect, "Demand columns").set_value(["North"]).run()
    widget(app.multiselect, "Demand columns").set_value(["North", "South"]).run()
    assert cost_shown(click(app, "Undo")) == 5328.33


def on_scenarios(*scenarios):
    study = Study.of(SMALL)
    for scenario in scenarios:
        study = study.with_scenario(scenario)
    app = start(study)
    app.session_state["section"] = "Scenarios"
    return go_to(app, "what_if")


def test_a_new_scenario_inherits_nothing_from_the_last():
    app = on_scenarios()
    widget(app.multiselect, "Units out").set_value(["Oil"])
    click(app, "Add the scenario")
    assert widget(app.multiselect, "Units out").value == []


def test_a_scenario_is_changed_in_its_place_and_keeps_what_the_form_cannot_show():
    first = Scenario("First", derate_percent={"Coal": 10, "Gas": 30})
    app = click(on_scenarios(first, Scenario("Second", demand_mw=5)), "Edit")
    widget(app.number_input, "Change in demand (MW)").set_value(-20.0)
    changed, second = click(app, "Keep the changes").session_state["study"].scenarios
    assert (changed.name, changed.demand_mw, second.name) == ("First", -20, "Second")
    assert changed.derate_percent == first.derate_percent


def test_a_second_click_that_lands_on_the_next_scenario_is_ignored(monkeypatch):
    monkeypatch.setattr(scenario_editor, "_DOUBLE_CLICK_S", 1e9)
    app = on_scenarios(*(Scenario(name, demand_mw=5) for name in "ABC"))
    for name in "AB":
        sound(app.button(f"remove {name}").click().run())
    assert [each.name for each in app.session_state["study"].scenarios] == ["B", "C"]
