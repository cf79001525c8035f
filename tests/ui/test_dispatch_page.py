"""The home page on large fleets, and when the demand moves."""

import json
from dataclasses import replace
from datetime import date

import numpy as np
import plotly.graph_objects as go
import pytest
from pytest import approx

import nedpf
from nedpf.charts.supply import generation_chart, supply_chart
from nedpf.studies.study import Study
from nedpf.ui import show
from tests.dispatch.test_period import folder_of
from tests.support import case_of
from tests.ui.test_pages import cost_shown, errors, go_to, sound, start, tour, widget


def ladder(units=14, fuels=("Coal", "Hydro")):
    """Unit k runs from 10 to 100 MW at 10 + k $/MWh."""
    case = case_of(p_min=[10] * units, p_max=[100] * units, b=10.0 + np.arange(units))
    fleet = replace(case.fleet, fuel=fuels * (units // len(fuels)))
    return replace(case, fleet=fleet, demand_mw=365.0)


def moved(case, demand_mw):
    return Study.of(case).with_case(demand_mw=demand_mw)


def test_a_period_is_chosen_by_its_day_and_time_and_the_demand_may_still_move(tmp_path):
    app = start(Study.of(nedpf.load_case(folder_of(tmp_path))))
    assert (cost_shown(app), widget(app.selectbox, "Time").value) == (2200, "00:00")
    assert cost_shown(sound(widget(app.selectbox, "Time").set_value("01:00").run())) == 600
    sound(widget(app.number_input, "Demand").set_value(100).run())
    assert (cost_shown(app), widget(app.metric, "Cost change from 120").value) == (
        400,
        show.plain("-200.00 $/h"),
    )
    assert cost_shown(sound(widget(app.date_input, "Day").set_value(date(2027, 1, 4)).run())) == 100
    assert cost_shown(sound(widget(app.date_input, "Day").set_value(None).run())) == 500
    sound(widget(app.date_input, "Day").set_value(date(2027, 1, 5)).run())
    assert [page for page, shown in tour(app) if errors(shown)] == []


def test_a_built_in_case_takes_a_period_by_its_number():
    app = start(case="illustrative-30")
    sound(widget(app.number_input, "Period").set_value(2).run())
    run = nedpf.solve_profile(nedpf.load_case("illustrative-30"), ramps=False)
    assert cost_shown(app) == round(run.cost[1], 2)


def test_the_supply_curve_meets_the_demand_at_the_price():
    # After 140 MW of minimums and two full units, the third gives the last 45 MW.
    figure = supply_chart(nedpf.solve(ladder()))
    demand, price, minimums = figure.layout.shapes
    assert (demand.x0, price.y0, minimums.x1) == approx((365, 12, 140))
    coal, hydro = figure.data[:2]
    assert np.interp([185, 275, 365], coal.x, coal.y) == approx([10, 0, 12])
    assert np.interp([185, 275, 365], hydro.x, hydro.y) == approx([0, 11, 0])


def test_generation_by_fuel_adds_up_and_shows_the_move():
    figure = generation_chart(nedpf.solve(ladder(), 385), nedpf.solve(ladder()))
    _, output, marks, labels = figure.data
    assert list(output.y) == approx([225, 160])
    assert (list(marks.y), list(labels.text)) == (approx([205]), ["+20"])


@pytest.mark.parametrize(
    ("case", "titles"),
    [
        (ladder(12), ["Outputs against their limits", "Incremental cost and the price"]),
        (ladder(14), ["Generation by fuel", "Supply curve"]),
        (ladder(14, ("",)), ["Outputs against their limits", "Supply curve"]),
        (
            replace(ladder(42, ("",)), allow_off=True),
            ["Generation by cost", "Outputs in order of average cost"],
        ),
    ],
)
def test_the_charts_suit_the_fleet(case, titles):
    app = start(moved(case, 500.0))
    assert [each.value for each in app.subheader[:2]] == titles
    assert all(go.Figure(json.loads(chart.proto.spec)).data for chart in app.get("plotly_chart"))


def test_the_table_leads_with_the_units_that_moved():
    table = start(moved(ladder(), 420.0)).dataframe[0].value
    assert table["Change (MW)"].dropna().tolist() == approx([45, 10])
    assert table["p_mw"][:2].tolist() == approx([100, 20])


def test_rounding_in_the_demand_is_no_move():
    app = start(moved(ladder(), 365 + 1e-11))
    assert widget(app.metric, "Cost change").value == show.plain("0.00 $/h")
    assert "Change (MW)" not in app.dataframe[0].value


def test_the_page_counts_the_stages_and_links_to_them():
    app = start()
    stages = nedpf.solve(nedpf.load_case("ieee-30")).stages
    assert any(f"Hooke-Jeeves took {stages} stages." in each.value for each in app.caption)
    assert "convergence" in [link.proto.page for link in app.get("page_link")]


def test_the_proof_is_brief_with_the_rest_on_hover_and_nothing_warns():
    app = start()
    status = app.success[0].value.splitlines()[0].strip()
    assert status == "Proved optimal with every unit on and no network limits."
    assert "lower bound" in next(
        each.help for each in app.caption if each.value == "Optimality gap"
    )
    assert (app.subheader[2].value, len(app.warning)) == ("Cost by stage", 0)


def test_a_long_account_of_what_was_not_kept_is_counted_and_folded():
    sentences = tuple(f"Column {k} of the lines is not used." for k in range(20))
    app = start(Study.of(replace(ladder(), not_kept=sentences)))
    assert "**Not modelled:** 20 things that could change the answer" in app.success[0].value
    folded = widget(app.expander, "Not modelled (20)")
    assert folded.markdown[0].value == show.bullets(sentences)


def test_a_dispatch_that_costs_nothing_shows_no_rounding():
    app = start(Study.of(case_of(p_max=[70, 30, 45, 90], b=[0, 0, 25, 50]), 63.0))
    assert widget(app.metric, "Average cost").value == show.plain("0.0000 $/MWh")
    cost = json.loads(app.dataframe[0].proto.columns)["cost"]
    assert cost["type_config"]["format"] == "%,.2f"


def test_on_a_large_fleet_the_methods_are_compared_only_on_a_click():
    app = go_to(start(moved(ladder(200), 5000.0)), "convergence")
    assert "Run the comparison" in [button.label for button in app.button]


def test_the_column_of_names_is_as_wide_as_its_longest():
    def width_px(names):
        app = start(Study.of(case_of(name=names, p_max=[10] * len(names), b=1)))
        return json.loads(app.dataframe[0].proto.columns)["name"]["width"]

    assert width_px(["A", "B"]) < 80 < 200 < width_px(["A", "Combined cycle at the harbour"])


def test_convex_costs_in_pieces_count_as_quick():
    units = 150
    case = case_of(
        name=np.repeat([f"U{k}" for k in range(units)], 2),
        p_min=[10, 50] * units,
        p_max=[50, 100] * units,
        b=[20, 30] * units,
        c=[500, 0] * units,
    )
    app = start(Study.of(replace(case, demand_mw=1500.0)))
    assert any(each.value.startswith("Switching off") for each in app.caption)
    assert len(go_to(app, "what_if").get("plotly_chart")) == 4
