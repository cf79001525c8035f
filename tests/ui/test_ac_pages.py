"""From a flagged limit to the AC optimal power flow, on the pages."""

import numpy as np
from pytest import approx

import nedpf
from nedpf.studies.study import Study
from nedpf.ui import show
from tests.support import PGLIB, case_of
from tests.ui.test_pages import (
    captions,
    cost_shown,
    errors,
    go_to,
    sound,
    start,
    tour,
    upload,
    widget,
)


def test_one_click_keeps_the_flagged_limits_and_says_what_that_costs():
    app = start(case="ieee-30")
    before = cost_shown(app)
    assert (len(app.warning), "outside voltage limits" in captions(app)) == (0, True)
    sound(widget(app.button, "Run AC OPF").click().run())
    assert "outside voltage limits" not in captions(app)
    said = next(each.value for each in app.caption if "That costs" in each.value)
    added = float(said.partition("That costs ")[2].split()[0].replace("\\", ""))
    assert abs(cost_shown(app) - before) == approx(added, abs=0.011)
    sound(widget(app.radio, "Network").set_value("ignored").run())
    assert cost_shown(app) == before


def test_a_loss_comparison_that_fails_does_not_cast_doubt_on_a_solved_ac_model():
    app = go_to(start(with_ac(PGLIB / "pglib_opf_case300_ieee.m")), "network")
    assert "There is no comparison here" in captions(app)
    assert "converge" not in errors(app) + captions(app)


def test_the_network_page_sets_the_losses_allowed_for_beside_those_found():
    app = go_to(start(case="ieee-30"), "network")
    allowed = widget(app.metric, "Losses the dispatch allows for")
    assert allowed.value == show.plain("9.040 MW")
    assert allowed.help.startswith("The power flow needs 2.521 MW less")


def test_every_page_copes_with_the_ac_model():
    app = sound(widget(start(case="ieee-9").radio, "Network").set_value("ac").run())
    assert cost_shown(app) == 5296.69
    assert {errors(page) for _, page in tour(app)} == {""}


def test_one_click_secures_a_dispatch_that_an_outage_would_overload():
    app = go_to(start(Study.of(nedpf.load_case(PGLIB / "pglib_opf_case5_pjm.m"))), "network")
    sound(widget(app.button, "Enforce N-1 security").click().run())
    assert cost_shown(go_to(app, "dispatch")) == approx(22869.596, abs=0.01)


def with_ac(source, **changes):
    return Study.of(nedpf.load_case(source)).with_ac().with_case(**changes)


def test_a_price_of_zero_is_shown_as_zero():
    # Every unit is at its minimum, and the surplus is lost in the lines.
    app = start(with_ac("ieee-30", demand_mw=115.7))
    assert widget(app.metric, "Marginal price").value == show.plain("0.0000 $/MWh")


def test_a_table_shows_no_negative_zero():
    case = case_of(p_min=[0, -20], p_max=[100, 20], b=[50, 0], energy_mwh=[None, 20])
    app = go_to(start(Study.of(case, 50.0)), "profile")
    figures = app.dataframe[0].value.select_dtypes(float).to_numpy()
    near_zero = figures[np.abs(figures) < 1e-3]
    assert near_zero.size
    assert not np.signbit(near_zero).any()


def test_a_check_keeps_the_ac_limits():
    app = go_to(start(with_ac("ieee-9")), "check")
    upload(app, "An output", "outputs.csv", "89.8, 134.3, 90.2")
    assert "No voltages were found" in errors(app)
    upload(app, "An output", "outputs.csv", "89.8, 134.3, 94.2")
    assert "within every limit" in app.success[0].value


def test_security_is_offered_in_place_of_the_ac_model():
    app = go_to(start(with_ac(PGLIB / "pglib_opf_case5_pjm.m")), "network")
    sound(widget(app.button, "Enforce N-1 security on the DC model instead").click().run())
    assert cost_shown(go_to(app, "dispatch")) == approx(22869.596, abs=0.01)


def test_the_convergence_page_counts_the_iterations_of_the_ac_model():
    app = go_to(start(with_ac("ieee-9")), "convergence")
    assert [each.label for each in app.metric] == ["Total cost", "Lower bound", "Iterations"]
    assert int(app.metric[2].value) > 0


def test_the_slider_does_not_promise_what_the_network_may_refuse():
    app = start(with_ac("ieee-30", demand_mw=424.9))
    assert "No dispatch meets" in errors(app)
    assert app.slider[0].label.endswith("if the network's limits allow")
