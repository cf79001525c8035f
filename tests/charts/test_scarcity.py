"""A price of lost load is stated, and leaves the scale to the units' costs."""

import numpy as np
import plotly.graph_objects as go
import pytest

import nedpf
from nedpf.charts.of_results import charts_of
from tests.support import case_of


def fleet(units):
    return case_of(p_min=10 / units, p_max=[100 / units] * units, b=np.linspace(10, 30, units))


def levels_and_labels(figure):
    shapes = go.Figure(figure.to_dict()).layout.shapes
    levels = [shape.y0 for shape in shapes if shape.yref != "paper"]
    return levels, [shape.label.text for shape in shapes]


@pytest.mark.parametrize("units", [2, 20])
@pytest.mark.parametrize(("demand_mw", "price"), [(150, "10,000.00"), (5, "-10,000.00")])
def test_a_dispatchs_chart_of_costs_states_a_far_price(units, demand_mw, price):
    figure = nedpf.figures(nedpf.solve(fleet(units), demand_mw, lost_load=10_000))["costs"]
    levels, labels = levels_and_labels(figure)
    assert (levels, f"Price: {price} $/MWh, off the scale" in labels) == ([], True)


def test_a_price_of_lost_load_near_the_costs_is_drawn():
    figure = nedpf.figures(nedpf.solve(fleet(2), 150, lost_load=50))["costs"]
    assert levels_and_labels(figure) == ([50], ["Price"])


@pytest.mark.parametrize("key", ["price", "price_duration"])
def test_a_profiles_prices_keep_their_scale_and_their_spike(key):
    figure = charts_of(nedpf.solve_profile(fleet(2), [40, 80, 150], lost_load=10_000))[key].figure
    assert 30 < figure.layout.yaxis.range[1] < 40
    assert max(figure.data[0].y) == 10_000
    assert levels_and_labels(figure)[1] == ["Off the scale: as far as 10,000.00 $/MWh"]


def test_a_profile_that_is_short_throughout_is_drawn_to_scale():
    figure = nedpf.figures(nedpf.solve_profile(fleet(2), [150, 160], lost_load=10_000))["price"]
    assert figure.layout.yaxis.range is None
