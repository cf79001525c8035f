import threading

import numpy as np
import pytest
from pytest import approx
from scipy.sparse import csr_array, random_array

import nedpf
from nedpf.base import progress
from nedpf.program import continuous, solvers
from nedpf.program.builder import Program
from nedpf.program.highs_run import minimise_by_highs
from tests.support import EXAMPLES


def test_a_quadratic_program_has_its_answer_and_duals_by_hand():
    # x² + y² with x + y = 4 costs 8, and one more of the sum costs 4.
    rows = csr_array([[1.0, -1.0], [1.0, 1.0]])
    floor, ceiling = np.array([[-np.inf, 4], [np.inf, 4]])
    found = minimise_by_highs(
        Program(np.full(2, 2.0), np.zeros(2), np.zeros(2), np.full(2, 9.0), rows, floor, ceiling)
    )
    assert [*found.x, *found.duals] == approx([2, 2, 0, 4], abs=1e-5)


def test_a_linear_network_is_proved_where_piqp_stalls_and_the_simplex_is_too_slow(monkeypatch):
    monkeypatch.setattr(solvers, "_run_piqp", lambda *_: None)
    monkeypatch.setattr(continuous, "minimise_by_highs", lambda *_: None)
    run = nedpf.solve_profile(nedpf.load_case(EXAMPLES / "pypsa"), line_limits=True)
    # The cost is PyPSA's.
    assert (set(run.status), run.total_cost) == ({"optimal"}, approx(19675.86, abs=0.01))


def test_a_stop_ends_the_solver_and_not_only_the_wait():
    # Left alone, this takes the simplex method minutes.
    size = 6000
    rows = random_array((size, size), density=0.004, format="csr", rng=np.random.default_rng(0))
    ones = np.ones(size)
    program = Program(0 * ones, -ones, 0 * ones, ones, rows, -np.inf * ones, ones)

    def stop(text, done):
        raise progress.StopRequestedError

    before = set(threading.enumerate())
    with progress.watching(stop), pytest.raises(progress.StopRequestedError):
        minimise_by_highs(program)
    for thread in set(threading.enumerate()) - before:
        thread.join(20)
        assert not thread.is_alive()
