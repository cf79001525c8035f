import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.base import progress
from nedpf.exact.envelope import envelopes
from nedpf.exact.many_demands import clear_many
from tests.support import SMALL, case_of, least_quadratic_cost


@pytest.mark.parametrize("seed", range(60))
def test_many_demands_at_once_have_tight_bounds_through_ties_and_kinks(seed):
    random = np.random.default_rng(seed)
    p_min, span, a, b = (
        random.choice(v, 6) for v in ([0, -5, 10], [0, 20, 55], [0, 0, 0.01], [-3, 10, 20])
    )
    case = case_of(p_min=p_min, p_max=p_min + span, a=a, b=b)
    demands = random.uniform(p_min.sum(), (p_min + span).sum(), 1 + seed).round()
    _, bounds = clear_many(envelopes(case.curves), demands, np.empty((1 + seed, 6)))
    expected = [least_quadratic_cost(p_min, p_min + span, a, b, 0 * a, mw) for mw in demands]
    assert bounds == approx(expected, abs=1e-6)
    assert nedpf.solve_profile(case, demands).cost == approx(expected, abs=1e-6)


def test_a_profile_marks_infeasible_periods_and_leaves_them_out():
    day = nedpf.solve_profile(SMALL, [50, 200, 120, -5], step_h=0.25)
    assert day.status == ("optimal", "infeasible", "optimal", "infeasible")
    assert day.shortfall_mw == approx([0, 20, 0, -5])
    assert np.isnan(day.p_mw[1]).all()
    assert (day.total_cost, *day.energy_mwh, *day.unit_cost) == approx(
        (525, 37.5, 5, 0, 375, 150, 0)
    )
    assert (day.capacity_factor[0], day.emissions_t[1]) == approx((0.75, 2))
    assert "leave out 2 periods" in " ".join(day.notes)


@pytest.mark.parametrize("options", [{}, {"reserve_mw": 1}, {"allow_off": True}])
def test_every_route_keeps_to_the_available_mw(options):
    case = case_of(
        name=["A", "B"], p_min=[20, 0], p_max=[100, 100], a=[0.01, 0], b=[10, 50], c=[5, 0]
    )
    day = nedpf.solve_profile(
        case, [90, 90, 90, 150], available_mw={"A": [500, 40, 10, 40]}, **options
    )
    assert day.cost[:3] == approx([986, 421 + 2500, 4500])
    assert day.unit_cost == approx([986 + 421, 7000])
    assert (day.status[3], day.shortfall_mw[3]) == ("infeasible", approx(10, abs=1.01))


def test_a_leap_year_of_five_minute_steps_fits_and_more_is_refused():
    assert nedpf.solve_profile(SMALL, np.full(366 * 288, 50), step_h=1 / 12).total_cost == approx(
        500 * 8784
    )
    with pytest.raises(nedpf.InputError, match="110,000"):
        nedpf.solve_profile(SMALL, np.ones(110_001))
    with pytest.raises(nedpf.InputError, match="50,000,000"):
        nedpf.solve_profile(case_of(p_max=[1] * 1000, b=1), np.ones(60_000))


def test_a_slow_route_reports_progress_and_can_be_stopped():
    def watcher(text, done):
        if done >= 0.5 and "Dispatch" in text:
            raise KeyboardInterrupt(text)

    with progress.watching(watcher), pytest.raises(KeyboardInterrupt, match="3 of 4"):
        nedpf.solve_profile(nedpf.load_case("valve-3"), [500, 600, 700, 800])
