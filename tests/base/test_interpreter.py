"""Kernels run as plain Python, against the same kernels compiled."""

import numpy as np
import pytest

import nedpf
from nedpf.base.compiled import Kernel, kernel
from nedpf.base.compiled.interpreter import interpret
from nedpf.reports.json_documents import result_document
from nedpf.studies import sweep_demand


def interpreted(monkeypatch, work):
    with monkeypatch.context() as patch:
        patch.setattr(Kernel, "stand_in", interpret)
        patch.setattr(Kernel, "compiled", property(lambda _: pytest.fail("It was compiled.")))
        return work()


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("ieee-30", {}),
        ("ieee-30", {"method": "paper"}),
        ("ieee-30", {"demand_mw": 117, "losses": 0}),
        ("ieee-30", {"demand_mw": 435, "losses": 0}),
        ("wood-3", {}),
        ("illustrative-30", {"carbon_price": 40}),
        ("valve-3", {"method": "exact"}),
        ("gaing-6", {"method": "exact"}),
    ],
)
def test_python_gives_the_compiled_answer(monkeypatch, name, options):
    def solved():
        return nedpf.solve(nedpf.load_case(name), **options)

    slow = interpreted(monkeypatch, solved)
    fast = solved()
    assert slow.p_mw == pytest.approx(fast.p_mw, abs=1e-9)
    assert (slow.status, slow.stages) == (fast.status, fast.stages)
    assert slow.lower_bound == pytest.approx(fast.lower_bound, rel=1e-12)
    assert {key: type(value) for key, value in result_document(slow).items()} == {
        key: type(value) for key, value in result_document(fast).items()
    }


def test_python_sweeps_and_runs_a_load_flow_as_compiled_code_does(monkeypatch):
    case = nedpf.load_case("ieee-9")

    def work():
        return sweep_demand(case, 11).p_mw, nedpf.power_flow(case, "gauss-seidel").vm_pu

    for slow, fast in zip(interpreted(monkeypatch, work), work(), strict=True):
        assert slow == pytest.approx(fast, abs=1e-9)


@kernel
def fill(pair, divisor):
    pair[0][0] = 1.0
    pair[0][1] = 1.0 / divisor


def test_a_call_that_raises_leaves_its_arguments_as_they_were():
    values = np.zeros(2)
    with pytest.raises(ZeroDivisionError):
        interpret(fill, ((values,), 0.0))
    assert values.tolist() == [0, 0]
