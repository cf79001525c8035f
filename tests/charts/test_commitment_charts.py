import numpy as np
import plotly.graph_objects as go
import pytest
from pytest import approx

import nedpf
from nedpf.charts import commitment
from nedpf.charts.profile import duration_chart, generation_chart, price_chart
from nedpf.charts.stacks import layers_of
from tests.commitment.by_hand import CASE, DEMANDS_MW
from tests.support import case_of


def test_generation_and_charging_add_up_to_the_demand():
    figure = generation_chart(nedpf.solve_profile(CASE, DEMANDS_MW), slice(0, 3))
    drawn = {trace.name: np.array(trace.y) for trace in figure.data}
    assert drawn["Charging"][0] == approx(-10, abs=1e-4)
    assert drawn["Battery"].min() >= 0
    assert sum(drawn.values()) - drawn["Demand"] == approx(DEMANDS_MW)


def test_a_large_fleet_shows_only_the_units_that_switch():
    names = [f"A name that is far too long for an axis {i}" for i in range(50)]
    case = case_of(name=names, p_min=10, p_max=[10] * 50, b=list(range(1, 51)))
    run = nedpf.solve_profile(case, [20, 40], allow_off=True)
    units = commitment.units_charted(run, slice(0, 2))
    figure = go.Figure(commitment.on_off_chart(run, slice(0, 2), units).to_dict())
    assert (units.tolist(), len(set(figure.data[0].y))) == ([2, 3], 2)
    assert len(commitment.revenue_chart(run).data[1].x) == 50


def test_a_flat_price_is_drawn_flat():
    case = case_of(p_min=[0, -20], p_max=[100, 20], b=[50, 0], energy_mwh=[None, 20])
    run = nedpf.solve_profile(case, [35, 31, 46, 50])
    for figure in (price_chart(run, slice(0, 4)), duration_chart(run)):
        assert set(figure.data[0].y) == {50}


def test_fuels_have_their_customary_colours_and_no_two_share_one():
    fuels = ["Peat", "Hard coal", "Brown coal", "Hydro", "Solar PV", "Tidal"] * 2
    case = case_of(p_min=0, p_max=[10] * 12, b=1, fuel=fuels)
    rgb = {layer.name: tuple(bytes.fromhex(layer.colour[1:])) for layer in layers_of(case)}
    assert len(set(rgb.values())) == 6
    assert max(rgb["Hard coal"]) < 100
    assert np.argmax(rgb["Hydro"]) == 2
    assert min(rgb["Solar PV"][:2]) > 3 * rgb["Solar PV"][2]


@pytest.mark.parametrize(
    ("short", "full"),
    [
        ("NG BIT LIG NUC WAT WND SUN DFO", "gas coal lignite nuclear hydro wind solar oil"),
        ("ng_cc SUB RFO PV2 BESS LFG", "gas coal oil solar battery biomass"),
        ("Hard-Coal Brown-Coal", "coal lignite"),
        ("Oil-CT Pumping Wave", "oil other another"),
    ],
)
def test_an_abbreviation_has_its_fuels_colour(short, full):
    def colours(fuels):
        case = case_of(p_max=[10] * 6 * len(fuels), b=1, fuel=fuels * 6)
        return [layer.colour for layer in layers_of(case)]

    assert colours(short.split()) == colours(full.split())
