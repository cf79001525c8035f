import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import nedpf
from nedpf.model.history import HISTORY_VALUES
from tests.support import case_of, least_quadratic_cost

unit = st.tuples(
    st.sampled_from([0, -40, 10, 55.5]),
    st.sampled_from([0, 0.5, 30, 120, 777]),
    st.sampled_from([0, 1e-7, 0.002, 0.01, 0.3]),
    st.sampled_from([-8, 0, 10, 10.001, 21, 45]),
    st.sampled_from([0, 300]),
)


@settings(max_examples=400)
@given(
    st.lists(unit, min_size=1, max_size=12),
    st.floats(0, 1),
    st.sampled_from([1, 1e-6, 1e6]),
    st.randoms(),
)
def test_search_and_merit_order_match_an_independent_solver(units, share, scale, random):
    costs = []
    for _ in range(2):
        p_min, span, a, b, c = np.array(units, float).T
        demand = p_min.sum() + share * span.sum()
        expected = least_quadratic_cost(p_min, p_min + span, a, b, c, demand)
        case = case_of(p_min=p_min, p_max=p_min + span, a=a * scale, b=b * scale, c=c * scale)
        for method in ("exact", "hooke-jeeves"):
            result = nedpf.solve(case, demand, method)
            assert result.status == "optimal"
            assert result.cost / scale == approx(expected, rel=1e-7, abs=1e-6)
            assert result.p_mw.sum() == approx(demand, abs=1e-6)
        assert (np.diff(result.history.cost) <= 0).all()
        assert result.history.cost[-1] == approx(result.cost, rel=1e-7, abs=1e-6 * scale)
        costs.append(result.cost / scale)
        random.shuffle(units)
    assert costs[0] == approx(costs[1], rel=1e-7, abs=1e-6)


@pytest.mark.parametrize("seed", range(30))
def test_convex_offers_mix_with_quadratics(seed):
    random = np.random.default_rng(seed)
    rows = []
    blocks = []
    for i in range(random.integers(2, 30)):
        if random.random() < 0.4:
            rows.append((f"Q{i}", 0, 100, random.uniform(0.001, 0.05), random.uniform(10, 30), 0))
            blocks.append(rows[-1][1:])
            continue
        at = cost = 0
        for price in np.sort(random.integers(5, 40, random.integers(1, 5))):
            width = int(random.integers(5, 60))
            rows.append((f"S{i}", at, at + width, 0, price, cost - price * at))
            blocks.append((0, width, 0, price, 0))
            at += width
            cost += price * width
    case = case_of(
        **dict(zip(("name", "p_min", "p_max", "a", "b", "c"), zip(*rows, strict=True), strict=True))
    )
    demand = random.uniform(0, case.fleet.curves.p_max.sum())
    for method in ("hooke-jeeves", "exact"):
        result = nedpf.solve(case, demand, method)
        assert (result.status, result.proof) == ("optimal", None)
        assert result.cost == approx(
            least_quadratic_cost(*np.array(blocks, float).T, demand), rel=1e-7
        )


@pytest.mark.parametrize("method", ["hooke-jeeves", "paper"])
@pytest.mark.parametrize("start", [[10, 10, 10], [250, 300, 270], [10, 300, np.nan]])
def test_a_start_at_an_angle_of_0_or_a_right_angle_is_no_trap(method, start):
    result = nedpf.solve(nedpf.load_case("ieee-9"), method=method, start_mw=start)
    assert result.cost == approx(5328.3336, abs=1e-4)


def test_settings_steer_the_search_and_a_loose_one_is_not_called_optimal():
    result = nedpf.solve(
        nedpf.load_case("ieee-9"), step=0.4, reduction=2, tolerance=0.15, start_mw=[100, 100, 0]
    )
    assert sorted(set(result.history.step)) == [0.1, 0.2, 0.4]
    assert result.history.p_mw[0] == approx([100, 100, 119.64])
    assert result.status == "best-found"
    assert result.gap == approx((result.cost - 5328.3336) / result.cost, rel=1e-3)
    assert any("starts at the nearest limit for G3" in note for note in result.notes)


def test_a_large_fleet_is_proved_with_a_thinned_history():
    random = np.random.default_rng(1)
    a, b, p_max = random.uniform([0.001, 10, 50], [0.05, 40, 500], (12_000, 3)).T
    result = nedpf.solve(case_of(p_max=p_max, a=a, b=b), 0.6 * p_max.sum())
    assert result.status == "optimal"
    assert result.cost == approx(
        least_quadratic_cost(0 * a, p_max, a, b, 0 * a, 0.6 * p_max.sum()), rel=1e-7
    )
    assert result.history.thinned
    assert result.history.p_mw.size <= HISTORY_VALUES + 2 * 12_000
    assert result.history.p_mw[-1] == approx(result.p_mw)


@pytest.mark.parametrize(
    "bad",
    [{"step": 0}, {"reduction": 1}, {"tolerance": np.nan}, {"method": "simplex"}, {"seed": -1}],
)
def test_a_bad_setting_is_named(bad):
    with pytest.raises(nedpf.InputError, match=next(iter(bad))):
        nedpf.solve(nedpf.load_case("ieee-9"), **bad)


def test_the_history_counts_the_evaluations_by_each_stage():
    for losses in (None, "network"):
        result = nedpf.solve(nedpf.load_case("ieee-9"), losses=losses)
        counts = result.history.evaluations
        assert (counts[0], counts[-1]) == (1, result.evaluations)
        assert (np.diff(counts) >= 0).all()
