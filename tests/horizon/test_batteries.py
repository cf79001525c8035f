"""A battery as its data sheet gives it, against a plain program in true levels."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import Bounds, LinearConstraint, milp

import nedpf
from nedpf.studies import check_schedule
from tests.horizon.windowing import roll_by
from tests.support import case_of, read

SHEET = (
    "Name,Rated power (kW),Capacity (kWh),Minimum SOC (%),Round-trip efficiency (%),"
    "Max cycles per day,Capex ($/kW),Capex ($/kWh),Fixed O&M ($/kW-yr),Lifetime (years)\n"
    "Cell,500,1000,10,81,1.5,300,250,8,12\n"
)


def test_a_data_sheet_is_read_for_what_it_says():
    fleet = read(SHEET).fleet
    keys = "soc_min cycles_per_day capital_cost energy_capital_cost fixed_om lifetime"
    assert [getattr(fleet, key)[0] for key in keys.split()] == approx(
        [0.1, 1.5, 3e5, 2.5e5, 8e3, 12]
    )
    assert fleet.curves.p_min.tolist() == [-0.5]


@pytest.mark.parametrize(
    ("header", "cells", "p_min"),
    [
        ("type", "Li-ion", -5),
        ("Depth of discharge (%)", "80", -5),
        ("initial SOC (%)", "50", -5),
        ("min SOC", "20", -5),
        ("type", "hydro", 0),
        ("p_min,type", "0,battery", 0),
    ],
)
def test_storage_charges_only_if_its_row_speaks_of_it(header, cells, p_min):
    case = read(f"name,p_max,b,energy_mwh,{header}\nCell,5,0,10,{cells}\n")
    run = nedpf.solve_profile(case, pd.DataFrame({"price": [1, 9]}))
    assert case.fleet.curves.p_min.tolist() == [p_min]
    assert any("can do nothing" in each for each in run.not_kept) == (p_min == 0)


def test_investment_data_that_cannot_be_read_do_not_stop_a_dispatch():
    fleet = read("name,p_max,b,Capex ($/kW),lifetime\nA,50,9,tbd,-1\nB,50,9,900,20\n").fleet
    assert np.isnan([fleet.capital_cost, fleet.lifetime]).all()


@pytest.mark.parametrize("cells", ["0.6,0.5,", "0.2,1.5,", "0.5,1,2"])
def test_states_of_charge_that_cannot_be_are_refused(cells):
    with pytest.raises(nedpf.InputError, match="Line 2"):
        read(
            f"name,p_min,p_max,b,energy_mwh,soc_min,soc_max,energy_start_mwh\nA,-5,5,0,10,{cells}\n"
        )


def plain_cost(prices, step_h, least, most, cycles, loss, efficiency):
    """Variables: discharge, charge, level, and whether it charges."""
    n = len(prices)
    eye, zero = np.eye(n), np.zeros((n, n))
    kept = (1 - loss) ** step_h
    start = np.clip(5, 10 * least, 10 * most)
    flows = [eye * step_h / efficiency, -eye * step_h * efficiency]
    first = np.append(kept * start, np.zeros(n - 1))
    days = np.arange(n) * step_h // 24 == np.arange(1 + n * step_h // 24)[:, None]
    rows = [
        LinearConstraint(np.hstack([*flows, eye - kept * np.eye(n, k=-1), zero]), first, first),
        LinearConstraint(np.hstack([days @ flows[0], days @ np.tile(zero, 3)]), ub=10 * cycles),
        LinearConstraint(np.hstack([eye, zero, zero, 4 * eye]), ub=4),
        LinearConstraint(np.hstack([zero, eye, zero, -4 * eye]), ub=0),
    ]
    lowest = np.repeat([0, 0, 10 * least, 0], n).astype(float)
    lowest[3 * n - 1] = start
    cost = np.concatenate([-prices * step_h, prices * step_h, np.zeros(2 * n)])
    bounds = Bounds(lowest, np.repeat([4, 4, 10 * most, 1], n))
    whole = np.repeat([0, 0, 0, 1], n)
    return milp(
        cost, constraints=rows, bounds=bounds, integrality=whole, options={"mip_rel_gap": 0}
    ).fun


def random_battery(seed, periods):
    rng = np.random.default_rng(seed)
    least, most = rng.choice([0, 0.2, 0.6]), rng.choice([0.6, 0.9, 1])
    terms = (least, most, rng.choice([0.5, 1, 99]), rng.choice([0, 0.01]), rng.choice([1, 0.9]))
    keys = ("soc_min", "soc_max", "cycles_per_day", "standing_loss", "charge_efficiency")
    fields = {key: [float(value)] for key, value in zip(keys, terms, strict=True)}
    fields["discharge_efficiency"] = fields["charge_efficiency"]
    step_h = float(rng.choice([2, 3, 5]))
    prices = rng.choice([0.0, 10, 10, 35, 80], periods)
    return fields, prices, step_h, plain_cost(prices, step_h, *terms)


def run_of(fields, prices, step_h):
    case = case_of(p_min=[-4], p_max=[4], b=[0], energy_mwh=[10], **fields)
    return nedpf.solve_profile(case, pd.DataFrame({"price": prices}), step_h=step_h)


@pytest.mark.parametrize("seed", range(12))
def test_limits_on_the_level_and_on_cycles_match_a_plain_program(seed):
    fields, prices, step_h, expected = random_battery(seed, 24)
    run = run_of(fields, prices, step_h)
    assert (run.overall_status, run.total_cost) == ("optimal", approx(expected, abs=1e-3))
    assert run.stored_mwh.min() >= 10 * fields["soc_min"][0] - 1e-6
    assert not check_schedule(run.case, run.p_mw, profile=run.profile).broken


@pytest.mark.parametrize("seed", range(4))
def test_windows_that_cut_a_day_keep_its_cycles(seed, monkeypatch):
    roll_by(monkeypatch, 5, 8)
    fields, prices, step_h, expected = random_battery(seed, 30)
    run = run_of(fields, prices, step_h)
    assert run.met.all()
    assert run.lower_bound - 1e-3 <= expected <= run.total_cost + 1e-3


def test_a_long_horizon_by_dynamic_programming_keeps_the_least_level():
    prices = np.tile([-20.0, 10, 80, 35, 35, 20], 10)
    fields = {"soc_min": [0.2], "soc_max": [0.9], "standing_loss": [0.01]}
    run = run_of(fields | {"charge_efficiency": [0.9], "discharge_efficiency": [0.9]}, prices, 1.0)
    assert run.method == "dynamic-programming"
    assert run.total_cost == approx(plain_cost(prices, 1.0, 0.2, 0.9, 99, 0.01, 0.9), rel=1e-4)


def test_a_check_names_the_day_with_too_many_cycles():
    case = case_of(p_min=[-4], p_max=[4], b=[0], energy_mwh=[10], cycles_per_day=[0.5])
    hours = pd.DataFrame({"price": [9, 1, 9, 1]})
    (fault,) = check_schedule(case, [[4], [-4], [4], [-4]], profile=hours).broken
    assert "3 MWh past its cycles" in fault
