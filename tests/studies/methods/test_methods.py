from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.base import progress
from nedpf.dispatch.options import with_options
from nedpf.model.curves import Curves
from nedpf.studies import compare_methods
from tests.support import SMALL, case_of, least_quadratic_cost

IEEE_30 = nedpf.load_case("ieee-30")
RIVALS = ["sumt", "steepest-descent", "nelder-mead", "differential-evolution", "particle-swarm"]


def test_every_method_finds_the_papers_optimum():
    found = compare_methods(nedpf.load_case("ieee-9"), seeds=2, evaluations=1_500)
    assert [each.name for each in found] == ["hooke-jeeves", "paper", "lambda-iteration", *RIVALS]
    table_1 = [10] * 3, [250, 300, 270], [0.11, 0.085, 0.1225], [5, 1.2, 1], [150, 600, 335]
    optimum = least_quadratic_cost(*table_1, 315 + 4.64)
    for method in found:
        assert method.costs == approx([optimum] * 2, rel=1e-6)
        assert method.notes == ()
        for steps, cost, used in zip(method.history, method.costs, method.evaluations, strict=True):
            assert (np.diff(steps[:, 0]) >= 0).all()
            assert (np.diff(steps[:, 1]) < 0).all()
            assert steps[-1, 0] <= used
            assert steps[-1, 1] == approx(cost, rel=1e-12)


@pytest.mark.parametrize("most", [1, 7, 300])
@pytest.mark.parametrize(
    ("name", "optimum"), [("valve-13", 17963.8292), ("gaing-6", 15449.8995), ("ieee-30", 636.9376)]
)
def test_no_method_overruns_the_budget_or_beats_the_published_optimum(name, optimum, most):
    for method in compare_methods(nedpf.load_case(name), seeds=1, evaluations=most):
        assert 1 <= method.evaluations[0] <= most
        assert method.name == "paper" or method.costs[0] >= optimum - 1e-4


@pytest.mark.parametrize("name", RIVALS)
def test_a_rival_is_charged_for_each_time_that_the_fleet_is_priced(name, monkeypatch):
    calls = []
    total_cost = Curves.total_cost

    def counted(curves, p_mw):
        calls.append(p_mw.ndim)
        return total_cost(curves, p_mw)

    def watch(text, _):
        if text.startswith("Proving"):
            calls.clear()
        elif "begun" not in calls:
            calls[:] = ["begun"]

    monkeypatch.setattr(Curves, "total_cost", counted)
    with progress.watching(watch):
        (method,) = compare_methods(IEEE_30, [name], seeds=1, evaluations=400)
    assert calls.count(1) == method.evaluations[0]


def test_the_default_is_the_search_that_solve_runs():
    (method,) = compare_methods(IEEE_30, ["hooke-jeeves"], seeds=1)
    assert method.evaluations[0] == nedpf.solve(IEEE_30).evaluations


def test_a_broken_limit_is_never_a_lower_cost():
    default, paper = compare_methods(
        with_options(IEEE_30, demand_mw=420), ["hooke-jeeves", "paper"], seeds=2
    )
    assert default.costs == approx([1119.5736] * 2, abs=1e-4)
    assert np.isnan(paper.costs).all()
    assert [len(steps) for steps in paper.history] == [0, 0]
    assert paper.notes == ("paper broke a limit of G13 by 16.457 MW, so it has no cost.",)


@pytest.mark.parametrize(
    ("columns", "demand_mw", "cost"),
    [
        ({"p_max": [100], "b": 10}, 50, 500),
        ({"p_max": [100, 60], "p_min": 20, "b": [10, 30]}, 160, 2800),
        ({"p_max": [100, 60], "p_min": 20, "b": [10, 30]}, 40, 800),
        ({"p_max": [100, 60, 500], "b": [10, 10, 1], "in_service": [1, 1, 0]}, 120, 1200),
        ({"p_max": [100, 50], "p_min": [100, 50], "b": 2}, 150, 300),
        ({"p_max": [100, 100], "b": [10, 20], "zones": ["40-90", ""]}, 80, 1200),
    ],
)
def test_edge_cases_give_the_cost_that_is_known_by_hand(columns, demand_mw, cost):
    case = replace(case_of(**columns), demand_mw=demand_mw)
    for method in compare_methods(case, seeds=1, evaluations=1_000):
        assert method.name == "paper" or method.costs[0] == approx(cost, rel=1e-4), method.name


@pytest.mark.parametrize("seed", range(12))
def test_lambda_iteration_matches_an_independent_solver_on_ties_and_limits(seed):
    rng = np.random.default_rng(seed)
    p_min = rng.choice([0, 10], 5)
    p_max = p_min + rng.choice([0, 50, 100], 5)
    a = rng.choice([0, 0.01], 5)
    b = rng.choice([-5, 10, 10, 30], 5)
    demand_mw = p_min.sum() + rng.choice([0, 0.3, 0.5, 1]) * (p_max - p_min).sum()
    case = replace(case_of(p_min=p_min, p_max=p_max, a=a, b=b), demand_mw=float(demand_mw))
    (method,) = compare_methods(case, "lambda-iteration", seeds=1)
    assert method.costs[0] == approx(least_quadratic_cost(p_min, p_max, a, b, 0, demand_mw))


@pytest.mark.parametrize(
    "case",
    [
        nedpf.load_case("saadat-3"),
        with_options(nedpf.load_case("ieee-9"), "network"),
        replace(case_of(p_max=[100, 90], a=0.01, b=[8, 9], cubic=[1e-4, 2e-5]), demand_mw=120),
    ],
)
def test_losses_and_cubics_reach_the_answer_of_solve(case):
    for method in compare_methods(case, ["lambda-iteration", "nelder-mead"], seeds=1):
        assert method.costs[0] == approx(nedpf.solve(case).cost, rel=1e-7)


def test_a_poor_point_is_priced_on_the_true_power_flow():
    case = with_options(nedpf.load_case("ieee-9"), "network")
    seen = []
    (method,) = compare_methods(case, lambda cost, lo, hi, rng: seen.append(cost(lo)), seeds=1)
    assert method.costs[0] == approx(seen[0], rel=0.02)
    assert method.costs[0] != approx(seen[0], rel=1e-6)


def draws(cost, lower, upper, rng, many=20):
    for _ in range(many):
        cost(rng.uniform(lower, upper))


def test_ones_own_function_gets_the_fleets_cost_and_a_generator_for_each_seed():
    def by_hand(cost, lower, upper, rng):
        assert (lower.tolist(), upper.tolist()) == ([0, 0], [60, 20])
        assert cost([30, 10]) == approx(800 + 900 + 900)
        assert cost([20, 0]) == approx(1600)
        lower[:] = 5
        return 0.0

    own, first, second = compare_methods(SMALL, [by_hand, draws, partial(draws)], seeds=3)
    assert (own.name, own.costs.tolist(), own.notes) == ("by_hand", [1600] * 3, ())
    assert own.history[0].tolist() == [[1, 2600], [2, 1600]]
    assert (first.name, second.name) == ("draws", "draws (2)")
    assert first.costs.tolist() == second.costs.tolist()
    assert len(set(first.costs)) == 3


def endless(cost, lower, upper, rng):
    while True:
        try:
            cost(upper)
        except Exception:
            continue


def raises(cost, lower, upper, rng):
    cost(upper)
    raise KeyError("step")


@pytest.mark.parametrize(
    ("method", "cost", "used", "words"),
    [
        (endless, 4000, 30, "endless was stopped at the budget of 30 evaluations (2 of 2 runs)."),
        (raises, 4000, 1, "raises raised KeyError('step')"),
        (lambda cost, lo, hi, rng: cost(hi + np.inf), 4000, 1, "1 point outside the bounds"),
        (lambda cost, lo, hi, rng: lo, np.nan, 0, "evaluated nothing"),
        (lambda cost, lo, hi, rng: cost(lo * np.nan), np.nan, 0, "x holds NaN"),
        (lambda cost, lo, hi, rng: cost([1]), np.nan, 0, "it must be (2,)"),
        (lambda cost: cost, np.nan, 0, "TypeError"),
    ],
)
def test_a_function_that_misbehaves_is_reported_and_spoils_no_other(method, cost, used, words):
    own, other = compare_methods(SMALL, [method, "steepest-descent"], seeds=2, evaluations=30)
    assert own.costs == approx([cost] * 2, nan_ok=True)
    assert own.evaluations.tolist() == [used] * 2
    assert words in " ".join(own.notes)
    assert np.isfinite(other.costs).all()


def test_outputs_that_no_repair_balances_have_no_cost():
    sizes = [50, 30, 30]
    case = replace(case_of(p_min=sizes, p_max=sizes, b=10), demand_mw=60, allow_off=True)
    values = []
    (own,) = compare_methods(case, lambda cost, lo, hi, rng: values.append(cost(lo)), seeds=1)
    assert values[0] > 600
    assert np.isnan(own.costs[0])
    assert "missed the balance" in own.notes[0]


def test_a_stop_keeps_the_runs_that_are_done():
    def watch(text, done):
        if done > 0.6:
            raise progress.StopRequestedError

    with progress.watching(watch):
        found = compare_methods(SMALL, [endless], seeds=4, evaluations=200)
    assert (found.is_stopped, len(found["endless"].costs)) == (True, 2)


@pytest.mark.parametrize(
    ("case", "options", "words"),
    [
        (with_options(IEEE_30, line_limits=True), {}, "turn off line limits"),
        (with_options(IEEE_30, reserve_mw=10), {}, "turn off reserve"),
        (with_options(IEEE_30, ac=True), {}, "AC optimal power flow"),
        (with_options(SMALL, lost_load=20), {}, "load that is shed"),
        (replace(SMALL, demand_mw=None), {}, "no demand"),
        (nedpf.load_case("valve-3"), {"methods": ["lambda-iteration"]}, "convex"),
        (SMALL, {"methods": ["annealing"]}, "no method 'annealing'"),
        (SMALL, {"methods": []}, "No method"),
        (SMALL, {"seeds": 0}, "seeds is 0"),
        (SMALL, {"evaluations": 2.5}, "evaluations is 2.5"),
        ("ieee-30", {}, "Expected a case"),
    ],
)
def test_what_cannot_be_compared_is_refused(case, options, words):
    with pytest.raises(nedpf.InputError, match=words):
        compare_methods(case, **options)
