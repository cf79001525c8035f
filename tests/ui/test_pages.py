"""Every page, through Streamlit's own test harness."""

import json
from dataclasses import replace

import plotly.graph_objects as go
import pytest
from pytest import approx
from streamlit.testing.v1 import AppTest

import nedpf
from nedpf.io.cases import built_ins
from nedpf.studies import Scenario
from nedpf.studies.study import Study
from nedpf.ui import shell, show
from nedpf.ui.views import dispatch as dispatch_view
from tests.support import CLEAN, FAULTS, MATPOWER, ROOT, SAMPLES, case_of, with_branch

SECTIONS = ["Demand sweep", "Scenarios", "Outages", "Carbon"]


def start(study=None, **query):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=180)
    app.query_params.update(query)
    if study:
        app.session_state["study"] = study
    return sound(app.run())


def sound(app):
    assert not app.exception
    assert shell.FAULT not in errors(app)
    return app


def errors(app):
    return " ".join(error.value for error in app.error)


def captions(app):
    return " ".join(caption.value for caption in app.caption)


def go_to(app, page):
    return sound(app.switch_page(f"pages/{page}.py").run())


def widget(elements, label):
    return next(element for element in elements if element.label.startswith(label))


def cost_shown(app):
    return float(widget(app.metric, "Total cost").value.split()[0].replace(",", ""))


def upload(app, label, name, text):
    data = text if isinstance(text, bytes) else text.encode()
    uploader = widget(app.file_uploader, label)
    file = (name, data, "text/plain")
    return sound(uploader.set_value([file] if uploader.accept_multiple_files else file).run())


def tour(app):
    """Visit every page and section. Yields after each."""
    for page in shell.PAGES:
        yield page, go_to(app, page)
        for section in SECTIONS[1:] if page == "what_if" else ():
            app.session_state["section"] = section
            yield section, sound(app.run())


def test_the_home_page_opens_solved_on_ieee_30():
    app = start()
    assert (cost_shown(app), len(app.get("plotly_chart"))) == (636.94, 3)
    assert app.success[0].value.startswith("Proved optimal")
    assert app.dataframe[0].value["state"].tolist()[:3] == [
        "marginal",
        "at maximum",
        "held at minimum",
    ]


@pytest.mark.parametrize("name", built_ins())
def test_every_page_opens_on_every_built_in_case(name):
    study = replace(
        Study.of(nedpf.load_case(name)), scenarios=(Scenario("More", demand_percent=1),)
    )
    for page, app in tour(start(study)):
        assert (page, errors(app)) == (page, "")


@pytest.mark.parametrize(
    "case",
    [
        nedpf.load_case("ieee-14"),
        replace(nedpf.load_case(SAMPLES / "triangle.m"), line_limits=True),
        nedpf.load_case("illustrative-30"),
        nedpf.load_case("gaing-6"),
        nedpf.load_case(MATPOWER / "case300.m"),
        case_of(p_max=[100], b=10),
        case_of(p_min=[5, 5], p_max=[5, 5], b=10),
        case_of(p_max=[100, 50], b=10, in_service=False),
    ],
    ids=lambda case: case.name,
)
def test_every_chart_is_a_valid_figure_on_odd_cases_too(case):
    study = replace(Study.of(case), scenarios=(Scenario("More", demand_percent=1),))
    charts = [
        chart.proto.spec for _, app in tour(start(study)) for chart in app.get("plotly_chart")
    ]
    for layout in (go.Figure(json.loads(spec)).layout for spec in charts):
        assert layout.yaxis.title.text or layout.yaxis.visible is False
    assert len(charts) >= 2


@pytest.mark.parametrize(
    "option",
    [
        {"line_limits": True},
        {"losses": "network"},
        {"allow_off": True},
        {"reserve_mw": "largest"},
        {"carbon_price": 40.0},
        {"demand_mw": 5000.0},
    ],
    ids=str,
)
def test_switching_case_with_an_option_on_leaves_no_stale_result(option):
    app = start(Study.of(nedpf.load_case("ieee-9")).with_case(**option))
    assert len(list(tour(app))) == len(shell.PAGES) + 3
    for name in ("valve-3", "ieee-14"):
        sound(widget(go_to(app, "network").selectbox, "Case").select(name).run())
        assert cost_shown(go_to(app, "dispatch")) == approx(
            nedpf.solve(nedpf.load_case(name)).cost, abs=0.006
        )


def test_demand_and_settings_survive_page_switches_until_a_reset():
    app = start()
    app.slider[0].set_value(420.0).run()
    assert (cost_shown(app), widget(app.number_input, "Demand").value) == (1119.57, 420)
    widget(app.radio, "Method").set_value("paper").run()
    go_to(go_to(app, "fleet"), "convergence")
    assert (cost_shown(app), "G13 runs at 56.4" in errors(app)) == (approx(1095.88, abs=0.01), True)
    widget(go_to(app, "dispatch").button, "Reset").click().run()
    assert (cost_shown(app), app.slider[0].value) == (636.94, 283.4)


def test_each_option_reaches_the_solver():
    app = start(case="ieee-9")
    widget(app.button, "Take losses").click().run()
    assert widget(app.number_input, "Losses").value == approx(4.641, abs=1e-3)
    assert cost_shown(widget(app.radio, "Network").set_value("losses").run()) == 5309.38
    widget(app.radio, "Network").set_value("ignored").run()
    widget(app.number_input, "Base").set_value(100.0).run()
    upload(app, "Kron", "b.csv", "0.01,0,0\n0,0.01,0\n0,0,0.01\n")
    assert app.session_state["study"].case.losses.b[0, 0] == 1e-4


def test_an_impossible_demand_is_explained_and_shows_no_answer():
    app = widget(start().number_input, "Demand").set_value(500.0).run()
    assert ("69.04 MW short" in errors(app), len(app.metric)) == (True, 0)


def test_a_link_holds_case_and_demand():
    assert cost_shown(start(case="valve-13", demand="2520")) == 24169.92
    assert "not built in" in errors(start(case=str(SAMPLES / "clean.csv")))


def test_a_bad_upload_leaves_the_last_good_case_and_no_other_session_sees_either():
    app = upload(go_to(start(), "fleet"), "A table", "mine.csv", CLEAN)
    upload(app, "A table", "bad.csv", (SAMPLES / "two_faults.csv").read_bytes())
    assert all(words in errors(app) for words in ("Line 2", "Line 3", "still mine"))
    assert (
        cost_shown(widget(go_to(app, "dispatch").number_input, "Demand").set_value(300.0).run())
        == 6577.18
    )
    assert len(widget(start().selectbox, "Case").options) == len(built_ins())


def test_an_upload_is_still_there_after_a_look_at_another_case():
    app = upload(go_to(start(), "fleet"), "A table", "mine.csv", CLEAN)
    widget(app.selectbox, "Case").select("ieee-9").run()
    widget(app.selectbox, "Case").select("mine (yours)").run()
    assert app.session_state["study"].case.fleet.names[0] == "North"


def test_unknown_columns_are_mapped_and_the_quadratic_is_chosen_on_the_page():
    app = upload(go_to(start(), "fleet"), "A table", "odd.csv", "unit,Oben,a,b,c\nA,10,1,5,2\n")
    widget(app.selectbox, "Oben").select("p_max")
    sound(widget(app.button, "Read the file").click().run())
    widget(app.radio, "The quadratic").set_value("c")
    sound(widget(app.button, "Read the file").click().run())
    assert app.session_state["study"].case.fleet.curves.ranges[["hi", "a", "c"]].tolist() == [
        (10, 2, 1)
    ]


def test_the_mapping_opens_with_its_guesses_filled_in():
    app = upload(go_to(start(), "fleet"), "A table", "bare.csv", "0.004,9,300,20,200\n")
    sound(widget(app.button, "Read the file").click().run())
    ranges = app.session_state["study"].case.fleet.curves.ranges
    assert ranges[["a", "b", "c", "lo", "hi"]].tolist() == [(0.004, 9, 300, 20, 200)]


def test_a_scenario_is_added_compared_and_removed():
    app = start(case="illustrative-30")
    app.session_state["section"] = "Scenarios"
    widget(go_to(app, "what_if").multiselect, "Units out").set_value(["Nuclear 1"])
    table = sound(widget(app.button, "Add the scenario").click().run()).dataframe[-1].value
    assert (table["scenario"].tolist(), table["added_cost"][1] > 0) == (
        ["Base", "Nuclear 1 out"],
        True,
    )
    assert widget(app.button, "Remove").click().run().session_state["study"].scenarios == ()


def test_uploading_under_the_current_name_keeps_the_earlier_work():
    table = "name,p_min,p_max,cost_quadratic,cost_linear,cost_constant\n{},0,500,0.01,2,0\n"
    app = go_to(start(), "fleet")
    for unit in ("First", "Second", "Third"):
        upload(app, "A table of generators", "mine.csv", table.format(unit))
    found = []
    for label in ("mine (yours) 2", "mine (yours) 3"):
        sound(widget(app.selectbox, "Case").select(label).run())
        found.append(app.session_state["study"].case.fleet.names[0])
    assert found == ["First", "Second"]
    shelved = {item.study.case.fleet.names[0] for item in app.session_state["shelf"].values()}
    assert shelved == {"First", "Third"}


def test_a_study_file_opens_on_the_page():
    app = upload(
        start(),
        "Open a study",
        "s.json",
        (ROOT / "tests/fixtures/study-v1.json").read_bytes(),
    )
    assert cost_shown(go_to(app, "dispatch")) == 2850


def test_the_network_page_prices_a_binding_line():
    case = nedpf.load_case(SAMPLES / "triangle.m")
    case = replace(case, network=with_branch(case.network, 2, rating_mw=55.0), line_limits=True)
    app = go_to(start(Study.of(case)), "network")
    assert widget(app.metric, "Cost of congestion").value.startswith("600.00")
    assert "No pattern search was run" in go_to(app, "convergence").info[0].value


def test_a_profile_is_uploaded_and_a_bad_one_does_not_replace_it():
    app = upload(
        go_to(start(case="ieee-9"), "profile"), "A column", "day.csv", "hour,demand\n1,315\n2,900\n"
    )
    assert widget(app.metric, "Cost of 1 of 2").value.startswith("5,328.33")
    assert "1 of 2 periods cannot be met" in app.warning[0].value
    upload(app, "A column", "day.csv", "hour,demand\n1,315\n1,300\n")
    assert (app.metric[0].value[:8], "duplicate" in errors(app)) == ("5,328.33", True)


def test_the_page_asks_for_the_demand_columns_and_takes_a_range_of_periods():
    app = go_to(start(case="ieee-9"), "profile")
    upload(app, "A column", "day.csv", "hour,North,South\n1,100,100\n2,300,15\n")
    assert "which column is the demand" in app.warning[0].value
    sound(widget(app.multiselect, "Demand columns").set_value(["North", "South"]).run())
    sound(widget(app.number_input, "First period").set_value(2).run())
    assert cost_shown(app) == 5328.33


def test_the_papers_own_table_is_checked():
    app = go_to(start(), "check")
    app.text_area[0].set_value("110.34, 80, 15, 40, 26.54, 20.65")
    sound(widget(app.button, "Read the text").click().run())
    assert widget(app.metric, "Balance error").value.endswith("+0.0900 MW")


def test_a_fault_in_the_code_shows_no_traceback(monkeypatch):
    monkeypatch.setattr(dispatch_view, "summary", lambda _: 1 / 0)
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=180).run()
    assert (errors(app), len(app.exception)) == (shell.FAULT, 0)


def test_markdown_is_escaped():
    assert show.plain("![x](x.png) **$a$** <b>") == r"\!\[x\](x.png) \*\*\$a\$\*\* \<b\>"


@pytest.mark.parametrize(("line_limits", "flow_mw"), [(True, 60), (False, 0)])
def test_the_network_page_shows_dc_lines(line_limits, flow_mw):
    case = replace(nedpf.load_case(FAULTS / "dcline.m"), line_limits=line_limits)
    app = go_to(start(Study.of(case)), "network")
    table = next(table.value for table in app.dataframe if "p_max" in table.value)
    assert (table["flow_mw"].tolist(), errors(app)) == (approx([flow_mw]), "")


def test_a_schedule_that_is_checked_as_one_period_is_told_where_it_belongs():
    app = go_to(start(case="valve-3"), "check")
    schedule = "period,G1 (MW),G2 (MW),G3 (MW)\n1,300,400,150\n2,300,400,140\n"
    assert "A whole schedule" in errors(upload(app, "An output", "day.csv", schedule))
    assert "A whole schedule" not in errors(upload(app, "An output", "one.csv", "300\n400\n"))
