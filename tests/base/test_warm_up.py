"""Answers while the kernels are loaded or compiled."""

import threading
from types import SimpleNamespace

import numpy as np
import pytest

from nedpf.base import progress
from nedpf.base.compiled import kernel, warm_up
from nedpf.base.progress import COMPILING
from tests.support import in_a_fresh_process


@kernel
def one():
    return 1.0


@kernel
def count(total, times):
    for _ in range(times):
        total[0] += one()
    return "python"


@kernel
def inverse(x):
    return 1.0 / x


@pytest.fixture
def compiling(monkeypatch):
    """A warm-up that finds nothing on disk, and whose other process ends when it is told to."""
    started = threading.Event()
    done = threading.Event()

    def precompile():
        if not done.is_set():
            progress.report(COMPILING, 0.0)

    def wait():
        started.set()
        done.wait()

    child = SimpleNamespace(wait=wait, kill=done.set)
    monkeypatch.setattr(warm_up, "_in_the_background", lambda _: child)
    monkeypatch.setitem(vars(count), "compiled", lambda total, _: f"compiled from {total[0]}")
    monkeypatch.setitem(vars(inverse), "compiled", lambda _: np.inf)
    warming = warm_up.WarmUp(precompile)
    warming.begin()
    started.wait()
    yield SimpleNamespace(finish=done.set, warming=warming)
    warming.cancel()


def test_a_kernel_runs_as_python_until_it_is_compiled(compiling):
    total = np.zeros(1)
    assert count(total, 3) == "python"
    compiling.finish()
    compiling.warming.wait()
    assert count(total, 3) == "compiled from 3.0"


def test_a_wait_for_the_compiler_reports_its_progress(compiling):
    reports = []

    def watch(text, done):
        reports.append((text, done))
        if len(reports) == 2:
            compiling.finish()

    with progress.watching(watch):
        compiling.warming.wait()
    assert {text for text, _ in reports} == {COMPILING}
    assert 0 < reports[0][1] < reports[1][1] < 1


def test_arithmetic_that_python_refuses_waits_for_the_compiler(compiling):
    with progress.watching(lambda *_: compiling.finish()):
        assert inverse(0.0) == np.inf


def test_the_first_answer_needs_no_numba():
    code = """if True:
        import sys, nedpf
        from nedpf.base.compiled import warm_up
        warm_up.WarmUp(print)
        result = nedpf.solve(nedpf.load_case("ieee-30"))
        print(result.status, round(result.cost, 2), "numba" in sys.modules)
    """
    assert in_a_fresh_process(code) == "optimal 636.94 False"


def test_precompiling_leaves_nothing_for_the_built_in_cases_to_compile():
    code = """if True:
        import gc, nedpf
        from contextlib import suppress
        from nedpf.base.compiled import Kernel
        from nedpf.io.cases import built_ins
        from nedpf.studies.precompile import precompile

        kernels = [each for each in gc.get_objects() if isinstance(each, Kernel)]
        def forms():
            return {(k.py_func.__name__, s) for k in kernels for s in k.compiled.signatures}

        precompile()
        ready = forms()
        for name in built_ins():
            case = nedpf.load_case(name)
            with suppress(nedpf.InfeasibleError):  # So short a limit may find no answer.
                nedpf.solve(case, time_limit_s=0.05)
                nedpf.studies.sweep_demand(case, 3, time_limit_s=0.05)
        print(len(ready) > 0, [name for name, _ in forms() - ready])
    """
    assert in_a_fresh_process(code) == "True []"
