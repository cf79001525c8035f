"""A profile's totals agree, however they are added up."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nedpf
from tests.support import case_of


def test_a_store_emits_what_its_carbon_is_paid_on():
    case = case_of(
        p_min=[0, -20],
        p_max=[100, 20],
        b=[20, 0],
        co2=[1, 0.5],
        energy_mwh=[None, 40],
        energy_start_mwh=[None, 0],
        charge_efficiency=[None, 0.5],
    )
    free, priced = (nedpf.solve_profile(case, [50, 110], carbon_price=price) for price in (0, 10))
    assert priced.total_cost - free.total_cost == approx(1750)
    assert priced.emissions_t == approx([170, 5])


def test_a_unit_that_is_paid_to_idle_is_on():
    case = case_of(
        p_max=[100, 50],
        b=[20, 50],
        fuel=["coal", "gas"],
        fuel_use_b=[None, 10],
        fuel_use_c=[None, 20],
        fuel_price=[None, 4],
    )
    day = pd.DataFrame({"demand": [60, 80], "gas (price)": [-1, 6]})
    run = nedpf.solve_profile(case, day, allow_off=True)
    assert run.on[:, 1].tolist() == [True, False]
    assert run.unit_cost == approx([2800, -20])
    assert run.fuel_use[1] == approx(20)


def test_in_one_period_a_unit_that_is_paid_to_idle_emits():
    case = case_of(p_max=[100, 50], b=[20, 50], c=[0, -100], co2=0, co2_c=[0, 2])
    result = nedpf.solve(case, 60, allow_off=True, carbon_price=10)
    assert (result.cost, result.emissions_t) == approx((1120, 2))


@pytest.mark.parametrize("rules", [{}, {"start_cost": 5}])
@pytest.mark.parametrize(
    ("before", "starts"),
    [({"initial_hours": -8}, 1), ({"p_prev": 0}, 1), ({"initial_hours": 8}, 0), ({}, 0)],
)
def test_a_start_in_the_first_period_is_counted(before, starts, rules):
    case = case_of(p_min=10, p_max=[100], b=20, **before, **rules)
    assert nedpf.solve_profile(case, [50, 50], allow_off=True).starts.tolist() == [starts]


def random_mix(random):
    def some(*values):
        return [values[k] for k in random.integers(len(values), size=3)]

    units = {
        "name": ["A", "B", "C"],
        "p_min": some(0, 0, 10),
        "p_max": some(30, 60),
        "b": some(0, 10, 40),
        "c": some(0, 0, 50, -30),
        "fuel": some("gas", "oil"),
        "fuel_use_b": some(2, 8),
        "fuel_use_c": some(0, 15),
        "fuel_price": some(0, 3),
        "co2": some(0, 0.5, 1),
        "co2_c": some(None, None, 2),
    }
    extras = [
        {"ramp_up": some(20, None), "ramp_down": some(20, None)},
        {"start_cost": some(0, 100), "stop_cost": some(0, 20), "initial_hours": some(-3, 3, None)},
        {"p_min": [*units["p_min"][:2], -20], "energy_mwh": [None, None, 40]},
    ]
    for extra in extras:
        if random.random() < 0.3:
            units |= extra
    day = {"demand": random.choice([0, 20, 45, 80, 200], 4)}
    columns = {
        f"{units['fuel'][0]} (price)": random.choice([-1, 0, 2, 6], 4),
        "B (price)": random.choice([-5, 15, 60], 4),
        "A": random.choice([0, 5, 25, 30], 4),
    }
    day |= {label: values for label, values in columns.items() if random.random() < 0.5}
    options = {
        "allow_off": random.random() < 0.6,
        "ramps": random.random() < 0.8,
        "lost_load": random.choice([None, 35, 500]),
        "reserve_mw": random.choice([0, 0, 10]),
        "carbon_price": random.choice([0, 10]),
        "step_h": random.choice([0.5, 1]),
    }
    return units, pd.DataFrame(day), options


def check_totals(seed):
    units, day, options = random_mix(np.random.default_rng(seed))
    run = nedpf.solve_profile(case_of(**units), day, **options)
    of_units = approx(run.total_cost - run.lost_load_cost, abs=1e-2)
    assert np.nansum(run.cost) == approx(run.total_cost)
    assert run.unit_cost.sum() == of_units
    assert sum(each.cost for each in run.by_fuel.values()) == of_units

    # The same again from what was burned and emitted, at the prices in the tables.
    hours = options["step_h"] * (run.on & run.met[:, None])
    p_mw = np.maximum(np.nan_to_num(run.p_mw), 0.0)
    fuel = (p_mw * units["fuel_use_b"] + units["fuel_use_c"]) * hours
    emitted = (p_mw * units["co2"] + [rate or 0 for rate in units["co2_c"]]) * hours
    assert run.fuel_use == approx(fuel.sum(axis=0), abs=1e-4)
    assert run.emissions_t == approx(emitted.sum(axis=0), abs=1e-4)
    for i, name in enumerate(units["name"]):
        price = day.get(f"{units['fuel'][i]} (price)", units["fuel_price"][i])
        slope = day.get(f"{name} (price)", units["b"][i] + price * units["fuel_use_b"][i])
        running = slope * p_mw[:, i] + units["c"][i] + price * units["fuel_use_c"][i]
        cost = np.sum(running * hours[:, i]) + options["carbon_price"] * run.emissions_t[i]
        cost += run.unit_start_cost[i] + run.unit_stop_cost[i]
        assert run.unit_cost[i] == approx(cost, abs=1e-2)


@pytest.mark.parametrize("seed", range(40))
def test_units_periods_fuels_and_the_total_agree(seed):
    check_totals(seed)
