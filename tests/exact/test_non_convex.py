from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.dispatch.demand_range import demand_range
from nedpf.exact.envelope import envelope_cost, envelopes
from nedpf.io.fleet.writer import fleet_columns
from nedpf.model.losses import LossFormula
from tests.support import (
    brute_force,
    case_of,
    case_of_units,
    least_costs_on_a_grid,
    random_units,
    slsqp_cost,
)

SYSTEMS = [
    ("wood-3", {"losses": 0}, 8194.3561),
    ("wood-3", {}, 8344.5927),
    ("wood-3", {"losses": 0, "demand_mw": 550, "allow_off": True}, 5142.35),
    ("saadat-3", {}, 1599.9840),
    ("taipower-38", {}, 9417235.7864),
    ("valve-3", {}, 8234.0717),
    ("valve-13", {}, 17963.8292),
    ("valve-13", {"demand_mw": 2520}, 24169.9177),
    ("valve-40", {}, 121412.5355),
    ("gaing-6", {}, 15449.8995),
    ("gaing-15", {}, 32704.4501),
    ("multifuel-10", {}, 623.8092),
    ("multifuel-10-valve", {}, 623.8266),
    ("korea-140", {}, 1658002.7255),
]


@pytest.mark.parametrize("method", ["hooke-jeeves", "exact"])
@pytest.mark.parametrize(("name", "options", "cost"), SYSTEMS)
def test_standard_systems_reach_their_least_cost(name, options, cost, method):
    result = nedpf.solve(nedpf.load_case(name), method=method, **options)
    assert result.status == "optimal"
    assert result.cost == approx(cost, abs=0.01 if cost > 1000 else 0.001)


@pytest.mark.parametrize("name", sorted({system[0] for system in SYSTEMS}))
def test_no_dispatch_on_a_grid_beats_a_proof_across_the_range(name):
    case = replace(nedpf.load_case(name), losses=LossFormula.fixed(0))
    demands, costs = least_costs_on_a_grid(case.curves)
    for k in np.linspace(0, len(demands) - 1, 6).astype(int):
        for method in ("hooke-jeeves", "exact"):
            result = nedpf.solve(case, demands[k], method, time_limit_s=120)
            assert result.status == "optimal"
            assert result.cost <= costs[k] * (1 + 1e-6)
            assert result.lower_bound <= costs[k] * (1 + 1e-12)


@pytest.mark.parametrize("name", ["wood-3", "saadat-3", "gaing-6", "gaing-15"])
def test_no_change_of_one_units_range_beats_a_proof_under_kron_losses(name):
    case = nedpf.load_case(name)
    own = [case.curves.of(i) for i in range(len(case.fleet))]
    for demand in np.linspace(*demand_range(case), 6):
        results = [nedpf.solve(case, demand, method) for method in ("hooke-jeeves", "exact")]
        held = [r[r["lo"] <= p + 1e-6][-1] for r, p in zip(own, results[0].p_mw, strict=True)]
        changes = [[*held[:i], r, *held[i + 1 :]] for i in range(len(own)) for r in own[i]]
        expected = min(slsqp_cost(np.array(ranges), case.losses, demand) for ranges in changes)
        for result in results:
            assert (result.status, result.cost) == ("optimal", approx(expected, rel=1e-6))


@pytest.mark.parametrize("seed", range(180))
def test_random_fleets_match_brute_force(seed):
    random, may_stop = np.random.default_rng(seed), seed % 3 == 0
    units = random_units(random, 3, may_stop)
    loss = random.uniform(0, 3e-4, 3) * (seed % 2)
    case = replace(case_of_units(units), allow_off=may_stop)
    if loss.any():
        case = replace(case, losses=LossFormula(np.diag(loss), np.zeros(3), 0.0))
    demand = random.uniform(*demand_range(case))
    if seed >= 120:
        limits = np.array([random.choice([r["p_min"] for r in u.ranges]) for u in units])
        if may_stop:
            limits[random.integers(3)] = 0.0
        demand = limits.sum() - loss @ limits**2
    expected = brute_force(units, demand, loss)
    for method in ("exact", "hooke-jeeves"):
        if np.isinf(expected):
            with pytest.raises(nedpf.InfeasibleError, match=r"hole|below every unit"):
                nedpf.solve(case, demand, method)
            continue
        result = nedpf.solve(case, demand, method)
        assert result.status == "optimal"
        assert result.lower_bound <= expected + 1e-7
        assert result.cost == approx(expected, abs=0.01)
        assert result.cost == approx(
            sum(u.cost(p) for u, p in zip(units, result.p_mw, strict=True))
        )


@pytest.mark.parametrize("seed", range(40))
def test_every_envelope_is_convex_and_lies_under_its_curve(seed):
    units = random_units(np.random.default_rng(seed), 4, may_stop=seed % 2 == 0)
    hulls = envelopes(replace(case_of_units(units), allow_off=seed % 2 == 0).curves)
    for unit, span in zip(units, hulls.spans, strict=True):
        p = np.union1d(
            np.linspace(span["lo"], span["hi"], 500), unit.kinks().clip(span["lo"], span["hi"])
        )
        under = np.array([envelope_cost(hulls.segments, span, x) for x in p])
        own = hulls.segments[span["first"] : span["last"]]
        assert (under <= unit.cost(p) + 1e-9).all()
        assert under[[0, -1]] == approx(unit.cost(p[[0, -1]]))
        assert (np.diff(np.column_stack([own["m0"], own["m1"]]).ravel()) >= -1e-9).all()


def test_the_same_seed_gives_the_same_answer_and_another_gives_other_starts():
    first, again, other = (
        nedpf.solve(nedpf.load_case("valve-40"), seed=seed) for seed in (3, 3, 4)
    )
    assert first.p_mw.tolist() == again.p_mw.tolist()
    assert first.proof.start_costs.tolist() == again.proof.start_costs.tolist()
    assert first.proof.start_costs.tolist() != other.proof.start_costs.tolist()
    assert any("no true marginal price" in note for note in first.notes)


def test_running_out_of_time_gives_an_honest_gap():
    result = nedpf.solve(nedpf.load_case("valve-40"), time_limit_s=1e-9)
    assert result.status == "best-found"
    assert result.lower_bound < 121412.5355 < result.cost
    assert any("time limit" in note for note in result.notes)


def test_four_hundred_valve_point_units_end_within_a_hundredth_of_a_percent():
    columns = {
        k: v * 10
        for k, v in fleet_columns(nedpf.load_case("valve-40").fleet).items()
        if k != "name"
    }
    columns["b"] = np.array(columns["b"]) * np.random.default_rng(0).uniform(0.98, 1.02, 400)
    assert nedpf.solve(case_of(**columns), 105_000).gap <= 1e-4


def test_a_demand_in_a_hole_names_its_nearest_neighbours():
    case = case_of(p_min=[10, 0], p_max=[100, 5], b=[10, 20], zones=["40-70", ""])
    with pytest.raises(nedpf.InfeasibleError, match=r"hole.* 45 MW and 70 MW") as caught:
        nedpf.solve(case, 50)
    assert caught.value.shortfall_mw == approx(5)


def test_ramps_narrow_the_limits_around_the_previous_output():
    case = case_of(
        p_max=[200, 200], b=[10, 50], p_prev=[50, 80], ramp_up=[20, None], ramp_down=[None, 30]
    )
    assert nedpf.solve(case, 150).p_mw == approx([70, 80])
    with pytest.raises(nedpf.InfeasibleError, match="50 to 270 MW"):
        nedpf.solve(case, 40)


def test_a_unit_that_can_also_consume_may_switch_off():
    case = case_of(p_min=[-50, 0], p_max=[50, 100], b=[11, 10], c=[500, 0])
    result = nedpf.solve(case, 60, allow_off=True)
    assert (result.cost, *result.p_mw) == approx((600, 0, 60))
