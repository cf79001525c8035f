import pytest
from pytest import approx

from nedpf.io.fleet.quadratic_term import QuadraticUnknownError
from tests.io.support import HEADER, ROWS, cost_of, notes_of
from tests.support import CLEAN_COST, read


@pytest.mark.parametrize("order", [(3, 4, 5), (5, 4, 3), (4, 3, 5)])
@pytest.mark.parametrize("header", [HEADER, "unit,Pmin,Pmax,A,B,C"])
def test_sizes_show_which_letter_is_quadratic(header, order):
    rows = [",".join(row.split(",")[k] for k in (0, 1, 2, *order)) for row in ROWS]
    assert cost_of("\n".join([header, *rows])) == approx(CLEAN_COST)


def test_where_nothing_decides_the_reader_asks():
    text = "unit,Pmin,Pmax,a,b,c\nA,0,10,1,5,2\n"
    with pytest.raises(QuadraticUnknownError, match="--quadratic"):
        read(text)
    assert [cost_of(text, 10, quadratic=column) for column in "ac"] == [152, 251]
    native = text.replace("unit,Pmin,Pmax", "name,p_min,p_max")
    assert (cost_of(native, 10), "a is quadratic" in notes_of(native)) == (152, True)


@pytest.mark.parametrize(("c", "cost"), [(45, 1845), (0.004, 1840)])
def test_with_no_a_the_last_letter_is_the_constant_unless_it_is_tiny(c, cost):
    assert cost_of(f"Name,P Min,P Max,b,c\nOre,10,120,18,{c}", 100) == approx(cost)


@pytest.mark.parametrize(("header", "b"), [("b ($/kWh)", 0.3), ("b ($/MWh)", 300), ("b", 0.3)])
def test_beside_limits_in_kw_a_term_with_a_unit_is_weighed_as_one_without(header, b):
    curves = read(f"name,p_min (kW),p_max (kW),{header},c\nAsh,10,100,{b},50\n").fleet.curves
    assert curves.cost(curves.p_max) == approx([100 * 0.3 + 50])
