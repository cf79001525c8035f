import numpy as np
from pytest import approx

import nedpf
from nedpf.charts import profile, supply
from nedpf.charts.stacks import layers_of
from tests.commitment.by_hand import CASE, DEMANDS_MW
from tests.support import case_of


def test_many_units_with_no_fuels_are_in_bands_of_cost_with_equal_capacity():
    layers = layers_of(case_of(p_max=[10] * 50, b=np.arange(50, 0, -1)))
    assert [len(layer.units) for layer in layers] == [10] * 5
    assert (layers[0].name, layers[-1].name) == ("1 to 10 $/MWh", "41 to 50 $/MWh")


def test_units_of_one_cost_are_in_one_band():
    layers = layers_of(case_of(p_max=[10] * 50, b=[7] * 45 + [9] * 5))
    assert {layer.name: len(layer.units) for layer in layers} == {"7 $/MWh": 45, "9 $/MWh": 5}


def test_on_the_korean_system_no_bar_dwarfs_the_others():
    result = nedpf.solve(nedpf.load_case("korea-140"))
    capacity, output = supply.generation_chart(result).data
    assert max(capacity.y) < 1.5 * min(capacity.y)
    assert sum(output.y) == approx(result.demand_mw)


def test_the_fuels_with_least_capacity_share_a_layer():
    case = case_of(p_max=np.arange(1, 14), b=1, fuel=[f"Fuel {k}" for k in range(13)])
    *named, others = layers_of(case)
    assert (len(named), others.name, others.units.tolist()) == (10, "3 other fuels", [0, 1, 2])


def test_outputs_over_time_are_steps_as_the_prices_are():
    run = nedpf.solve_profile(CASE, DEMANDS_MW)
    traces = [*profile.generation_chart(run, slice(0, 3)).data]
    traces += profile.price_chart(run, slice(0, 3)).data
    assert {trace.line.shape for trace in traces} == {"hvh"}
