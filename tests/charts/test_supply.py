import numpy as np
import plotly.graph_objects as go
import pytest
from pytest import approx

import nedpf
from nedpf.charts.supply import supply_chart
from tests.support import case_of

UNITS = 2_000


def large_fleet(slope):
    """With a fuel that has 3 MW in all, and one small unit far dearer than the rest."""
    random = np.random.default_rng(1)
    p_max = np.append([3, 40], random.uniform(20, 600, UNITS - 2))
    b = np.append([20, 900], random.lognormal(3.3, 0.5, UNITS - 2))
    fuel = np.append("tidal", random.choice(["coal", "gas", "oil", "hydro", "bio"], UNITS - 1))
    return {"p_min": p_max / 5, "p_max": p_max, "a": slope * b / p_max, "b": b, "fuel": fuel}


def areas_of(figure):
    return {trace.name: trace for trace in figure.data if trace.fill}


@pytest.mark.parametrize("slope", [0, 0.3])
def test_each_fuel_has_its_mw_and_its_cost_under_the_curve(slope):
    units = large_fleet(slope)
    p_min, p_max, a, b, fuels = units.values()
    figure = supply_chart(nedpf.solve(case_of(**units), 400_000, "exact"))
    areas = areas_of(figure)
    assert set(areas) == set(fuels)
    cost = a * (p_max**2 - p_min**2) + b * (p_max - p_min)
    for fuel, area in areas.items():
        width_mw = np.diff(area.x.astype(float))
        own = fuels == fuel
        assert width_mw[area.y[1:] > 0].sum() == approx((p_max - p_min)[own].sum(), 1e-5, 0.1)
        assert width_mw @ area.y[1:] == approx(cost[own].sum(), 1e-4, 3)
    assert min(area.x[0] for area in areas.values()) == approx(p_min.sum())
    assert max(area.x[-1] for area in areas.values()) == approx(p_max.sum())
    assert max(area.y.max() for area in areas.values()) >= 900
    assert all(len(trace.x) for trace in figure.data)
    assert len(go.Figure(figure.to_dict()).to_json()) < 60_000


@pytest.mark.parametrize("slope", [0, 0.3])
@pytest.mark.parametrize("share", [0.201, 0.6, 0.995, 0.99997])
def test_the_curve_passes_the_price_at_the_demand(slope, share):
    units = large_fleet(slope)
    demand_mw = share * units["p_max"].sum()
    result = nedpf.solve(case_of(**units), demand_mw, "exact")
    areas = areas_of(supply_chart(result)).values()
    before, after = sum(np.interp([demand_mw - 0.1, demand_mw + 0.1], a.x, a.y) for a in areas)
    assert before - 1e-4 <= result.price <= after + 1e-4
    assert (before, after) == approx((result.price, result.price), 0.03 if slope else 1e-6)


def test_a_fleet_that_cannot_move_has_only_its_minimums():
    figure = supply_chart(nedpf.solve(case_of(p_min=[5] * 14, p_max=[5] * 14, b=1), 70))
    assert (figure.data, figure.layout.shapes[-1].x1) == ((), 70)
