"""Dynamic programming on random days, against a plain MILP and against the integer program."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.bellman import plan as planning
from nedpf.commitment.schedule import schedule_of
from nedpf.horizon.hardest_prices import at_hardest_prices
from nedpf.horizon.inputs import reading_of
from nedpf.model.instance import Instance
from tests.horizon.plain_milp import Mix, random_mix


def small_mix(seed):
    """One of the oracle's own, without lines, ramps or cover for the largest unit."""
    mix = random_mix(seed, periods=6)
    units = [{key: value for key, value in unit.items() if "ramp" not in key} for unit in mix.units]
    series = dict(mix.series)
    if mix.ratings:
        series["demand"] = np.add(series.pop("bus 2"), series.pop("bus 3")).tolist()
    options = mix.options | {"allow_off": True, "line_limits": False, "secure": False}
    if options["reserve_mw"] == "largest-running":
        options["reserve_mw"] = 0
    return replace(mix, units=units, series=series, options=options, ratings=())


def random_day(seed):
    """With what the oracle lacks: curves, down times, warm starts, free starts and end levels."""
    random = np.random.default_rng(seed)

    def pick(*values):
        return values[random.integers(len(values))]

    def hours(*values):
        blur = pick(0, 0, 1) * random.uniform(0, 3, 16)
        return (random.choice(values, 16) + blur).tolist()

    units = []
    series = {"demand": hours(20, 40, 50, 80)} | pick({}, {}, {}, {"price": hours(-5, 20, 45)})
    for name in "ABC":
        unit = {"p_min": pick(10, 20), "p_max": pick(40, 50), "b": pick(20, 30), "c": pick(0, 100)}
        unit |= {"a": pick(0, 0, 0, 0, 0.05), "start_cost": pick(0, 50), "stop_cost": pick(0, 20)}
        unit |= pick({}, {"min_up": 2}, {"min_down": 2}, {"min_up": 1.5, "min_down": 1})
        unit |= pick({}, {}, {"cold_start_cost": 300, "cold_after": pick(1, 2)})
        unit |= pick({}, {}, {"reserve_max": pick(0, 10)}, {"must_run": pick("no", "yes")})
        unit = units[-1] if units and random.random() < 0.4 else unit
        units.append(unit | {"name": name, "initial_hours": pick("", "", -9, -1, -0.5, 1, 9)})
        series |= pick({}, {}, {}, {f"{name} (MW)": hours(0, 30, 50, 50, 50)})
    units.append({"name": "Sun", "p_min": 0, "p_max": 60, "b": 0, "reserve_max": pick("", 0)})
    series["Sun (MW)"] = hours(0, 0, 20, 50)
    store = {
        "name": "Store",
        "p_min": -20,
        "p_max": 20,
        "b": pick(0, 1),
        "energy_mwh": pick(20, 60),
    }
    store |= pick({}, {"charge_efficiency": 0.9, "discharge_efficiency": 0.8})
    store |= pick({}, {"energy_start_mwh": 0, "energy_end_mwh": 20}, {"standing_loss": 0.02})
    units += pick([], [store], [store])
    options = {"allow_off": True, "reserve_mw": pick(0, 0, 10, "25%")}
    options |= pick({}, {"lost_load": 500})
    return Mix(units, series, 16, pick(1.0, 1.0, 0.5), options)


def planned(mix, folder):
    """The bound and the verified schedule's cost in $, and whether they should be the same."""
    files, hours = mix.write(folder)
    case = replace(nedpf.load_case(files), **mix.options)
    profile = reading_of(case, hours, None, None, None).profile
    instance = Instance.scheduled(at_hardest_prices(case, profile), profile)
    groups = planning.covered_groups(instance)
    holds_reserve = instance.stores and case.has_reserve
    is_exact = not (holds_reserve or instance.stores.is_open.any() or case.curves.ranges["a"].any())
    found = planning.plan(instance, groups)
    schedule = found and schedule_of(instance, found.on, {}, found.charging, found.is_past)
    if not schedule:
        return -np.inf, np.inf, is_exact
    return found.bound * mix.step_h, schedule.cost * mix.step_h, is_exact


def check(mix, least, folder):
    bound, cost, is_exact = planned(mix, folder)
    rounding = 2e-3 + 2e-6 * abs(least) if np.isfinite(least) else 0.0
    assert bound <= least + rounding
    assert cost >= least - rounding
    if is_exact and np.isfinite(least):
        assert (bound, cost) == approx((least, least), abs=rounding)


def by_integer_program(mix, folder):
    files, hours = mix.write(folder)
    run = nedpf.solve_profile(nedpf.load_case(files), hours, **mix.options)
    assert run.method == "mixed-integer"
    assert set(run.status) == {"optimal"} or "infeasible" in run.status
    return run.total_cost if run.met.all() else np.inf


@pytest.mark.parametrize("seed", range(40))
def test_the_plain_milps_cost_lies_between_the_bound_and_the_schedule(seed, tmp_path):
    mix = small_mix(seed)
    check(mix, mix.least_cost(), tmp_path)


@pytest.mark.parametrize("seed", range(20))
def test_a_day_costs_what_the_integer_program_proves(seed, tmp_path):
    mix = random_day(seed)
    check(mix, by_integer_program(mix, tmp_path), tmp_path)


def test_with_few_points_the_bound_is_weaker_and_still_true(tmp_path, monkeypatch):
    mix = random_day(11)
    least = by_integer_program(mix, tmp_path)
    monkeypatch.setattr(planning, "_MOST_POINTS", 3)
    bound, cost, is_exact = planned(mix, tmp_path)
    assert is_exact
    assert bound < least - 1 < cost < np.inf


def test_costs_to_go_that_are_found_again_give_the_same_schedule(tmp_path, monkeypatch):
    mix = random_day(11)
    with_all_held = planned(mix, tmp_path)
    monkeypatch.setattr(planning, "_BLOCK", 3)
    monkeypatch.setattr(planning, "_MOST_HELD_POINTS", 0)
    assert planned(mix, tmp_path) == with_all_held
