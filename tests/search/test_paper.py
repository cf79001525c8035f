"""The paper's tables, recomputed from its stated inputs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import nedpf
from nedpf.model.notes import BROKEN_LIMIT, with_code
from tests.support import case_of

PAPER = {
    "ieee-14": (981.7190, [186.122, 90.748], 3.7335),
    "ieee-9": (5328.3336, [88.018, 136.259, 95.363], 24.3640),
    "ieee-30": (636.9376, [110.338, 80, 15, 40, 26.551, 20.551], 2.8275),
}


@pytest.mark.parametrize("method", ["hooke-jeeves", "paper", "exact"])
@pytest.mark.parametrize("name", PAPER)
def test_every_method_reproduces_the_papers_cases(name, method):
    cost, p_mw, price = PAPER[name]
    result = nedpf.solve(nedpf.load_case(name), method=method)
    assert (result.status, result.method) == ("optimal", method)
    assert result.cost == approx(cost, abs=1e-4)
    assert result.lower_bound == approx(cost, abs=1e-4)
    assert result.p_mw == approx(p_mw, abs=1e-3)
    assert result.price == approx(price, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "diagonal", "v", "k"),
    [
        ("ieee-14", [408.375], [-253.0539], 1020.9209),
        ("ieee-9", [13392, 17450.75], [-16130.832, -20738.422], 12464.6959),
        (
            "ieee-30",
            [646.875, 96.3, 107.1875, 30.006, 20],
            [-1319.55, -576.12, -262.395, -270.156, -183.44],
            1435.2073,
        ),
    ],
)
def test_m_v_and_k_follow_from_the_stated_inputs(name, diagonal, v, k):
    form = nedpf.formulate(nedpf.load_case(name))
    assert [*form.M.diagonal(), *form.V, form.K] == approx([*diagonal, *v, k], abs=1e-3)


def test_the_printed_v_and_k_follow_from_other_losses():
    form = nedpf.formulate(nedpf.load_case("ieee-9"), losses=4.955)
    assert [form.M[0, 1], *form.V, form.K] == approx(
        [8526, -16149.35, -20760.80, 12488.15], abs=0.02
    )


def test_the_search_begins_at_the_papers_angles():
    history = nedpf.solve(nedpf.load_case("ieee-30"), step=0.1).history
    assert history.theta[0, :5] == approx([0.966, 0.955, 0.714, 0.615, 0.524], abs=1e-3)
    assert {"start", "exploration", "pattern", "pattern failed", "step reduced"} <= set(
        history.move
    )


@pytest.mark.parametrize(
    ("demand", "slack_mw", "optimum"), [(420, 56.46, 1119.5736), (130, -2.07, 280.1244)]
)
def test_the_published_method_breaks_the_slacks_limit_and_says_so(demand, slack_mw, optimum):
    case = nedpf.load_case("ieee-30")
    published = nedpf.solve(case, demand, "paper")
    assert (published.status, published.lower_bound, published.gap) == ("limit-broken", None, None)
    assert published.p_mw[-1] == approx(slack_mw, abs=0.01)
    assert "G13" in with_code(BROKEN_LIMIT, published.notes)[0]
    assert nedpf.solve(case, demand).cost == approx(optimum, abs=1e-4)


def textbook_hooke_jeeves(cost, theta, step, reduction, tolerance):
    """Section 4 word for word. Yields the base point's cost after each stage."""

    def explored(point):
        for j in range(len(point)):
            trials = (point + sign * step * np.eye(len(point))[j] for sign in (1, -1))
            point = next((trial for trial in trials if cost(trial) < cost(point) - 1e-10), point)
        return point

    while True:
        new = explored(theta)
        yield cost(new)
        if np.array_equal(new, theta):
            if step < tolerance:
                return
            step /= reduction
        while cost(new) < cost(theta) - 1e-10:
            theta, new = new, explored(2 * new - theta)
            yield min(cost(new), cost(theta))


@pytest.mark.parametrize("name", PAPER)
def test_the_paper_method_takes_the_textbook_steps(name):
    case = nedpf.load_case(name)
    form = nedpf.formulate(case)
    result = nedpf.solve(case, method="paper", step=0.1, reduction=2, tolerance=1e-3)
    expected = list(textbook_hooke_jeeves(form.cost, form.angles(case.fleet.p_start), 0.1, 2, 1e-3))
    assert result.history.cost[1:] == approx(expected, abs=1e-7)


@given(st.integers(1, 8), st.integers(0, 10**6))
def test_the_quadratic_form_equals_the_direct_cost(units, seed):
    random = np.random.default_rng(seed)
    p_min, a, b, c = random.uniform([-50, 0, -5, 0], [100, 0.1, 40, 500], (units, 4)).T
    case = case_of(p_min=p_min, p_max=p_min + random.uniform(1, 300, units), a=a, b=b, c=c)
    form = nedpf.formulate(case, 400, losses=7)
    theta = random.uniform(-7, 7, units - 1)
    p_mw = form.outputs(theta)
    assert p_mw.sum() == approx(407)
    assert form.cost(theta) == approx((a * p_mw**2 + b * p_mw + c).sum())
    assert form.outputs(form.angles(p_mw)) == approx(p_mw)


def test_m_is_refused_for_a_curve_that_is_no_quadratic():
    with pytest.raises(nedpf.InputError, match=r"one quadratic.*G1"):
        nedpf.formulate(nedpf.load_case("valve-3"))
