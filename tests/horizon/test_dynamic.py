"""Ramps with valve points, zones, fuels or Kron losses."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize

import nedpf
from nedpf.base import progress
from nedpf.model.losses import LossFormula
from tests.support import case_of

FIVE = nedpf.load_case("dynamic-5")


@pytest.fixture(autouse=True)
def no_clock(monkeypatch):
    """The default effort, however slow the machine."""
    monkeypatch.setattr("nedpf.horizon.dynamic._OWN_SHARE", 100)


@pytest.mark.parametrize(
    ("name", "best", "own_optima"),
    [
        ("dynamic-5", 42524.28, 41628.90),
        ("dynamic-5-losses", 42984.48, 41973.40),
        ("dynamic-10", 1016263.99, 1010758.81),
    ],
)
def test_the_standard_days(name, best, own_optima):
    run = nedpf.solve_profile(nedpf.load_case(name))
    assert (set(run.status), run.method) == ({"best-found"}, "dynamic-search")
    assert own_optima + 1 < run.lower_bound < run.total_cost <= best * 1.0001
    assert run.cost_by_round[-1] == approx(run.total_cost)
    assert (np.abs(np.diff(run.p_mw, axis=0)) <= run.case.fleet.ramp_up + 1e-6).all()


def on_a_grid(units, demands_mw, prices, caps_mw):
    """The least cost of two units with outputs in half MW, by trying every path."""
    first_mw = np.arange(0, 100.5, 0.5)
    least = np.zeros(len(first_mw))
    earlier = None
    for demand_mw, price, cap_mw in zip(demands_mw, prices, caps_mw, strict=True):
        outputs = (first_mw, demand_mw - first_mw)
        cost = np.where(first_mw <= cap_mw, 0.0, np.inf)
        for k, p in enumerate(outputs):
            lo, hi, e, f = (units[key][k] for key in ("p_min", "p_max", "e", "f"))
            cost += (price if k else 10) * p + 0.01 * p**2 + np.abs(e * np.sin(f * (lo - p)))
            cost[(p < lo) | (p > hi)] = np.inf
        cost[(first_mw > 40) & (first_mw < 50)] = np.inf
        if earlier:
            moves = [
                np.abs(now[:, None] - then) for now, then in zip(outputs, earlier, strict=True)
            ]
            is_near = (moves[0] <= units["ramp_up"][0]) & (moves[1] <= units["ramp_up"][1])
            least = np.where(is_near, least, np.inf).min(axis=1)
        least = least + cost
        earlier = outputs
    return least.min()


@pytest.mark.parametrize("seed", range(12))
def test_two_units_against_every_path(seed, tmp_path):
    random = np.random.default_rng(seed)
    ramps = random.choice([15, 20, 30], 2).tolist()
    units = {"p_min": [10, 20], "p_max": [100, 120], "e": [40, 60], "f": [0.1, 0.08]}
    units |= {"ramp_up": ramps, "ramp_down": ramps}
    demands_mw = 110 + np.cumsum(random.choice([-20, -10, 15, 25], 5))
    prices = random.choice([5, 10, 15], 5)
    caps_mw = random.choice([90, 100], 5)
    rows = zip(demands_mw, prices, caps_mw, strict=True)
    (day := tmp_path / "day.csv").write_text(
        "demand,B (price),A\n" + "".join(f"{d},{p},{c}\n" for d, p, c in rows)
    )
    case = case_of(name=["A", "B"], a=[0.01] * 2, b=[10] * 2, zones=["40-50", ""], **units)
    run = nedpf.solve_profile(case, day)
    least = on_a_grid(units, demands_mw, prices, caps_mw)
    assert run.met.all() == np.isfinite(least)
    if run.met.all():
        assert run.lower_bound <= run.total_cost <= least + 1e-6
        assert run.total_cost >= least - 20


PAIR = {"p_min": [10, 20], "p_max": [50, 80], "b": [10, 20], "e": [50, 0], "f": [0.1, 0]}
PAIR |= {"ramp_up": [5, 20], "ramp_down": [5, 20]}
TRIO = {"p_min": [10, 20, 0], "p_max": [70, 80, 30], "b": [40, 20, 0], "e": [50, 0, 0], "f": 0.1}
TRIO |= {"ramp_up": [5, 5, None], "ramp_down": [5, 5, None]}


@pytest.mark.parametrize("lost_load", [None, 1000])
@pytest.mark.parametrize(
    ("units", "demands_mw", "on_a_fine_grid"),
    [(PAIR, [70, 50], 1825.39), (TRIO, [100, 60, 80], 4423.97)],
)
def test_a_day_that_needs_all_of_the_ramps_is_met(units, demands_mw, on_a_fine_grid, lost_load):
    run = nedpf.solve_profile(case_of(**units), demands_mw, lost_load=lost_load)
    assert run.p_mw.sum(axis=1) == approx(demands_mw, abs=1e-6)
    assert run.lower_bound <= run.total_cost == approx(on_a_fine_grid, rel=1e-3)


# With losses and every ramp used in full, there may be just one dispatch, which can be missed.
@pytest.mark.parametrize(("lost", "share"), [(0, 1), (2e-4, 0.999)])
@pytest.mark.parametrize("seed", range(6))
def test_a_day_made_from_a_dispatch_at_its_ramps_is_met_for_no_more(seed, lost, share):
    random = np.random.default_rng(seed)
    ramps = random.choice([5, 10], 3)
    b = random.choice([10, 20, 40], 3)
    p_mw = 50 + np.cumsum(random.choice([-1, 1], (4, 1)) * ramps * share, axis=0)
    units = {"p_min": 10, "p_max": [90] * 3, "b": b, "e": 50, "f": 0.1, "zones": ["21-29", "", ""]}
    case = case_of(**units, ramp_up=ramps, ramp_down=ramps)
    assert not ((p_mw[:, 0] > 21) & (p_mw[:, 0] < 29)).any()
    run = nedpf.solve_profile(case, (p_mw - lost * p_mw**2).sum(axis=1), losses=lost * np.eye(3))
    assert run.met.all()
    assert run.total_cost <= (b * p_mw + np.abs(50 * np.sin(0.1 * (10 - p_mw)))).sum() + 1e-3


def test_a_year_is_refused_at_the_first_ramp_that_binds():
    reports = []
    with (
        progress.watching(lambda text, done: reports.append(text)),
        pytest.raises(nedpf.InputError, match=r"8,760 periods; the limit for that is 1,000"),
    ):
        nedpf.solve_profile(case_of(**PAIR), [70, 50] * 4380)
    assert len(reports) < 50


def test_convex_costs_with_kron_losses_against_slsqp():
    a, b, lost = np.array([[0.004, 0.006, 0.009], [5.3, 5.5, 5.8], [3e-5, 9e-5, 12e-5]])
    demands_mw = np.array([500, 640, 780, 640])
    ramps = [30, 60, 100]
    case = case_of(p_min=[50] * 3, p_max=[450] * 3, a=a, b=b, ramp_up=ramps, ramp_down=ramps)
    losses = LossFormula(np.diag(lost), np.zeros(3), 0.0)
    run = nedpf.solve_profile(replace(case, losses=losses), demands_mw)

    def by_hour(x):
        return x.reshape(4, 3)

    peer = minimize(
        lambda x: (a * by_hour(x) ** 2 + b * by_hour(x)).sum() / 1e3,
        np.full(12, 200.0),
        bounds=[(50, 450)] * 12,
        constraints=[
            {
                "type": "eq",
                "fun": lambda x: (by_hour(x) - lost * by_hour(x) ** 2).sum(1) - demands_mw,
            },
            {
                "type": "ineq",
                "fun": lambda x: (np.square(ramps) - np.diff(by_hour(x), axis=0) ** 2).ravel(),
            },
        ],
        options={"ftol": 1e-13, "maxiter": 500},
    )
    assert run.method == "dynamic-search"
    assert run.lower_bound <= 1e3 * peer.fun + 1e-4
    assert run.total_cost == approx(1e3 * peer.fun, rel=1e-6)


def test_a_seed_gives_one_answer():
    runs = [nedpf.solve_profile(FIVE, periods=(1, 6), seed=3) for _ in range(2)]
    assert np.array_equal(runs[0].p_mw, runs[1].p_mw)


def test_a_step_past_the_ramps_is_shed_at_a_price_and_else_left_out():
    run = nedpf.solve_profile(FIVE, [400, 650], lost_load=1000)
    assert run.shed_mw.sum() + run.surplus_mw.sum() == approx(50)
    run = nedpf.solve_profile(FIVE, [400, 650])
    assert (run.met.sum(), "optimal" in run.status) == (1, False)


def test_an_hour_past_the_fleet_is_left_out_and_the_rest_keep_their_ramps():
    run = nedpf.solve_profile(FIVE, [410, 435, 2000, 530, 700])
    assert run.status[2] == "infeasible"
    assert run.met.sum() == 4
    assert (np.abs(run.p_mw[4] - run.p_mw[3]) <= FIVE.fleet.ramp_up + 1e-6).all()


def test_a_stop_keeps_the_best_day_so_far():
    def watcher(text, done):
        if "round 20" in text:
            raise progress.StopRequestedError

    with progress.watching(watcher):
        run = nedpf.solve_profile(FIVE)
    assert (set(run.status), run.lower_bound) == ({"best-found"}, None)
    assert len(run.cost_by_round) < 30


@pytest.mark.parametrize(
    ("option", "words"), [({"allow_off": True}, "ramps"), ({"reserve_mw": 20}, "reserve")]
)
def test_what_it_cannot_keep_is_refused(option, words):
    with pytest.raises(nedpf.InputError, match=f"{words} needs convex costs"):
        nedpf.solve_profile(FIVE, **option)


def test_a_short_time_limit_calls_no_period_infeasible():
    case = nedpf.load_case("gaing-15")
    run = nedpf.solve_profile(case, [2630, 2400, 2000, 2300], time_limit_s=1e-3)
    assert "infeasible" not in run.status
