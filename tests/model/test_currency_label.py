from dataclasses import replace

import pytest

import nedpf
from nedpf.model.currency import COMMON_CURRENCIES
from tests.support import SMALL


@pytest.mark.parametrize("label", [*COMMON_CURRENCIES, "EUR", "zł", "元", "FCFA", "NZ$"])
def test_a_currency_is_a_label_and_changes_no_number(label):
    result = nedpf.solve(replace(SMALL, currency=label), method="exact")
    assert (result.case.currency, result.cost) == (label, pytest.approx(100 * 10 + 20 * 30))


@pytest.mark.parametrize(
    "label",
    [
        "",
        " ",
        "€ ",
        "<b>",
        "=A",
        "-€",
        "@",
        "%{x}",
        "*",
        "$$",
        "€\n",
        "\x1b",
        "\u202e",
        "1",
        None,
        "dollars",
    ],
)
def test_a_label_that_is_not_plain_and_short_is_refused(label):
    with pytest.raises(nedpf.InputError, match=r"The currency is .* such as €") as caught:
        replace(SMALL, currency=label)
    assert str(caught.value).isprintable()
