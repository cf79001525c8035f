"""The bar: its list of cases, its uploader, and options that are never refused."""

import pytest

import nedpf
from nedpf.io.cases import built_ins
from nedpf.studies.study import Study
from nedpf.ui.keeping import storage
from tests.support import CLEAN
from tests.ui.test_pages import cost_shown, errors, go_to, sound, start, upload, widget


def labels(elements):
    return [element.label for element in elements]


def test_the_list_says_what_each_case_is():
    options = widget(start().selectbox, "Case").options
    assert options == [f"{name}: {entry.about}" for name, entry in built_ins().items()]
    assert len({entry.about for entry in built_ins().values()}) == len(options)


def test_an_upload_on_the_home_page_ends_on_its_answer():
    app = upload(start(demand="300"), "Upload your", "mine.csv", CLEAN)
    assert cost_shown(app) == 6577.18
    assert any("3 units in service" in each.value for each in app.markdown)
    assert app.query_params == {}


def test_a_question_about_a_file_is_asked_where_it_was_uploaded():
    app = upload(start(), "Upload your", "bare.csv", "0.004,9,300,20,200\n")
    sound(widget(app.button, "Read the file").click().run())
    assert cost_shown(app) == pytest.approx(0.004 * 110**2 + 9 * 110 + 300)


def test_no_case_falls_off_the_list():
    app = start()
    for k in range(8):
        upload(app, "Upload your", f"fleet{k}.csv", f"name,p_max,price\nA,500,{k + 1}\n")
    assert cost_shown(widget(app.selectbox, "Case").select("fleet0 (yours)").run()) == 283.4


def test_the_same_file_twice_is_one_case():
    app = start(demand="300")
    for _ in range(2):
        upload(app, "Upload your", "mine.csv", CLEAN)
    assert len(widget(app.selectbox, "Case").options) == len(built_ins()) + 1


def test_controls_that_would_do_nothing_are_left_out():
    app = go_to(start(case="valve-3"), "profile")
    assert (len(app.slider), "Method" in labels(app.radio)) == (1, False)
    upload(app, "A column", "day.csv", "hour,demand\n1,800\n2,850\n")
    assert (len(app.slider), "Demand (MW)" in labels(app.number_input)) == (0, False)
    assert labels(go_to(app, "network").number_input) == []
    assert "Network" not in labels(go_to(app, "dispatch").radio)


def test_a_method_that_the_next_case_would_refuse_is_left_behind():
    app = sound(widget(start().radio, "Method").set_value("paper").run())
    assert errors(widget(app.selectbox, "Case").select("kazarlis-10").run()) == ""


def open_choices(app):
    """Each edit that the options offer."""
    for label in ("Network", "Loss model", "Method"):
        for radio in app.radio:
            if radio.label == label:
                yield from ((label, place) for place in range(len(radio.options)))
    if not widget(app.toggle, "Unit commitment").disabled:
        yield "switch", True
    if any(label.startswith("Or as a share") for label in labels(app.number_input)):
        yield "reserve", 5.0


def chosen(app, label, value):
    if label == "switch":
        widget(app.toggle, "Unit commitment").set_value(value)
    elif label == "reserve":
        widget(app.number_input, "Or as a share").set_value(value)
    else:
        radio = widget(app.radio, label)
        names = [
            "ignored",
            "losses",
            "lines",
            "secure",
            "ac",
            "fixed",
            "Kron",
            "hooke-jeeves",
            "paper",
            "exact",
        ]
        for name in names:
            try:
                if radio.format_func(name) == radio.options[value]:
                    radio.set_value(name)
            except KeyError:
                continue
    return sound(app.run())


@pytest.mark.parametrize("name", ["ieee-9", "wood-3", "valve-3"])
def test_no_two_choices_that_are_offered_are_then_refused(name):
    study = Study.of(nedpf.load_case(name))
    tried = 0
    for first in open_choices(start(study)):
        app = chosen(start(study), *first)
        halfway = app.session_state["study"]
        for second in list(open_choices(app)):
            if second[0] > first[0]:
                app.session_state["study"] = halfway
                assert "nearest that works" not in errors(chosen(app.run(), *second))
                tried += 1
    assert tried >= 3


def test_a_choice_that_is_not_open_says_why():
    app = start(Study.of(nedpf.load_case("ieee-9")).with_case(allow_off=True))
    assert widget(app.radio, "Network").options == [
        "Copper plate",
        "DC OPF",
        "Security-constrained (N-1)",
    ]
    missing = next(each for each in app.caption if each.value.startswith("Not available"))
    assert "keep every unit on" in missing.help


def test_ramps_that_cannot_be_kept_are_shown_as_not_kept():
    study = Study.of(nedpf.load_case("gaing-6")).with_case(allow_off=True)
    app = go_to(start(study), "profile")
    upload(app, "A column", "day.csv", "hour,demand\n1,1263\n2,500\n")
    said = " ".join(each.value for each in [*app.info, *app.success])
    assert (errors(app), "dispatched by itself" in said, "Not modelled" in said) == ("", True, True)


def test_a_study_too_large_to_keep_is_reported_at_once(monkeypatch):
    monkeypatch.setattr(storage, "MOST_KEPT_BYTES", 500)
    app = upload(start(), "Upload your", "mine.csv", CLEAN)
    assert "Too large to keep in this browser: mine (yours)" in app.warning[0].value


def test_a_method_that_closes_options_can_be_changed_on_any_page():
    app = sound(widget(start().radio, "Method").set_value("paper").run())
    closed = len(widget(go_to(app, "profile").radio, "Network").options)
    sound(widget(app.radio, "Method").set_value("hooke-jeeves").run())
    assert (closed, len(widget(app.radio, "Network").options)) == (2, 5)
