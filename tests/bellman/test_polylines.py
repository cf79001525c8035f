"""The arithmetic on piecewise-linear functions, against NumPy's interpolation on a fine grid."""

import numpy as np
import pytest
from pytest import approx

from nedpf.bellman.kernels.polylines import best_split, convolved, lower, thinned

GRID = np.linspace(0, 8, 257)


def random_line(random, is_round):
    """From 0 to 8. Whole numbers make ties, shared points and straight runs common."""
    inner = np.flatnonzero(random.random(7) < 0.6) + 1.0
    x = np.array([0.0, *inner, 8.0])
    y = random.integers(0, 4, len(x)) if is_round else random.uniform(0, 4, len(x))
    return np.column_stack([x, y])


def on_grid(line, x=GRID):
    return np.interp(x, *line.T, left=np.inf, right=np.inf)


@pytest.fixture(params=range(30))
def lines(request):
    random = np.random.default_rng(request.param)
    return [random_line(random, request.param % 2) for _ in range(2)]


def test_the_lower_of_two_lines_is_their_minimum(lines):
    a, b = lines
    assert on_grid(lower(a, b, 1.0)) == approx(np.minimum(on_grid(a), on_grid(b) + 1))


def test_a_convolution_is_the_best_split_of_each_x(lines):
    a, b = lines
    least = [(on_grid(a) + on_grid(b, x - GRID)).min() for x in GRID]
    assert on_grid(convolved(a, b, 0.0, 8.0, 1e6)) == approx(least, abs=1e-8)
    assert [best_split(a, b, x)[0] for x in GRID] == approx(least)


@pytest.mark.parametrize("tolerance", [0.0, 0.3, 1.0, 9.0])
def test_a_thinned_line_is_never_above_and_not_far_below(lines, tolerance):
    thin = thinned(lines[0], tolerance)
    loss = on_grid(lines[0]) - on_grid(thin)
    assert -1e-12 <= loss.min() <= loss.max() <= 2 * tolerance + 1e-12
    assert tolerance < 9 or len(thin) == 2
