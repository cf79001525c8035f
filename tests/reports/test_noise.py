import numpy as np
import pytest

from nedpf.reports.noise import without_noise


@pytest.mark.parametrize(
    ("value", "written"),
    [(2e-13, "0.0"), (-2e-13, "0.0"), (49.99999999999997, "50.0"), (1 / 3, repr(1 / 3))],
)
def test_only_a_solvers_last_digits_are_dropped(value, written):
    table = without_noise({"array": np.array([value]), "records": [{"mw": value}]})
    assert (repr(table["array"].item()), repr(table["records"][0]["mw"])) == (written, written)


def test_all_else_stays():
    figures = {"name": ["2e-13"], "starts": 3, "price": None, "gap": 2e-8, "most": np.inf}
    assert without_noise(figures) == figures
