import pytest
from pytest import approx

import nedpf
from nedpf.io.fleet.reader import read_columns
from nedpf.model.schema.fields import FIELDS
from tests.support import read


def priced(header, *cells):
    rows = [f"U{k},100,{cell}" for k, cell in enumerate(cells or ["25"])]
    return read("\n".join([f"name,p_max,{header}", *rows]))


@pytest.mark.parametrize(
    ("header", "currency"),
    [
        ("cost (€/MWh)", "€"),
        ("€/MWh", "€"),
        ("cost€/MWh", "€"),
        ("cost¥/MWh", "¥"),
        ("price [EUR/MWh]", "EUR"),
        ("cost_eur_per_mwh", "EUR"),
        ("cost in euros per MWh", "€"),
        ("cost_gbp", "GBP"),
        ("cost (Rs./MWh)", "Rs"),
        ("cost (₨/MWh)", "Rs"),
        ("cost (₩/MWh)", "₩"),
        ("CVU (R$/MWh)", "R$"),
        ("SRMC A$/MWh", "A$"),
        ("srmc_a$_per_mwh", "A$"),
        ("price (C$/MWh)", "C$"),
        ("Coût (DA/MWh)", "DA"),
        ("cost (R/MWh)", "R"),
        ("cost (zł/MWh)", "zł"),
        ("cost", "$"),
        ("cost ($/MWh)", "$"),
        ("cost (USD/MWh)", "$"),
        ("cost (US$/MWh)", "$"),
        ("cost per MWh", "$"),
        ("price (DA)", "$"),
    ],
)
def test_a_cost_header_gives_the_currency_and_the_numbers_stay(header, currency):
    case = priced(header)
    assert (case.currency, case.not_kept) == (currency, ())
    assert nedpf.solve(case, 10, "exact").cost == approx(250)
    note = f"The file's currency is {currency}, by the header of {header}."
    assert [each for each in case.notes if "currency" in each] == [note] * (currency != "$")


@pytest.mark.parametrize(
    ("header", "row", "currency"),
    [
        ("a (Rs/MW²h),b (Rs/MWh),c (Rs/h)", "0.01,20,300", "Rs"),
        ("a,b,c (£/h)", "0.01,20,300", "£"),
        ("a$/MW2h,b$/MWh,c$/h", "0.01,20,300", "$"),
        ("$a$ (€/MW²h),$b$ (€/MWh),$c$ (€/h)", "0.01,20,300", "€"),
        ("heat rate,fuel price (€/GJ),VOM (EUR/MWh)", "8,5,2", "€"),
        ("heat rate,fuel price ($/GJ),VOM (AUD/MWh)", "8,5,2", "AUD"),
        ("block1_mw,block1_price (CHF/MWh)", "100,25", "CHF"),
        ("b,start cost (k£)", "25,3", "£"),
        ("cost function (€/h)", "300 + 20P + 0.01P^2", "€"),
        ("cost function", "300 + 20P + 0.01P^2 €/h", "€"),
        ("b,capital cost (€/kW)", "25,900", "$"),
        ("b (€/MWh),capital cost ($/kW)", "25,900", "€"),
        ("b,Currency", "25,FCFA", "FCFA"),
        ("b,currency", "25,US dollars", "$"),
        ("b ($/MWh),currency", "25,NZD", "NZD"),
        ("currency,b", "n/a,25", "$"),
    ],
)
def test_every_way_to_give_a_cost_may_name_it(header, row, currency):
    case = priced(header, row)
    assert (case.currency, case.not_kept) == (currency, ())


@pytest.mark.parametrize("start", ["start cost (DA)", "start cost (DA/start)", "start_cost_da"])
def test_a_start_cost_may_be_in_a_currency_that_looks_like_a_word(start):
    case = priced(f"b (DA/MWh),{start}", "25,900")
    assert (case.currency, case.fleet.start_cost.tolist()) == ("DA", [900])


@pytest.mark.parametrize(
    ("cell", "currency"), [("€25", "€"), ("25 £", "£"), ("25 EUR/MWh", "EUR"), ("₹25 /MWh", "₹")]
)
def test_the_cells_give_it_where_the_headers_do_not(cell, currency):
    case = priced("cost", cell, "30")
    assert (case.currency, case.fleet.curves.ranges["b"].tolist()) == (currency, [25, 30])
    assert f"The file's currency is {currency}, by the cells of cost." in case.notes


def test_a_row_of_units_and_a_mapped_column_give_it():
    assert read("name,p_max,cost\n,MW,€/MWh\nA,100,25").currency == "€"
    text = "name,p_max,Tarif (£/MWh)\nA,100,25"
    assert read(text, columns={"Tarif (£/MWh)": "b"}).currency == "£"


def test_a_known_format_keeps_the_currency_of_the_columns_that_it_replaces():
    assert read("name,p_nom,marginal_cost (€)\nA,100,25").currency == "€"
    assert read("name,p_nom,marginal_cost\nA,100,£25").currency == "£"


@pytest.mark.parametrize(
    ("header", "rows", "said"),
    [
        ("b (€/MWh),c ($/h)", ["25,9"], "€ in b (€/MWh); $ in c ($/h)"),
        ("b (AUD/MWh),c (USD/h)", ["25,9"], "AUD in b (AUD/MWh); $ in c (USD/h)"),
        ("b (€/MWh)", ["$25"], "€ in b (€/MWh); $ in the cells of b (€/MWh)"),
        ("b", ["€25", "£30"], "€ in the cells of b; £ in the cells of b"),
        ("b", ["25 EUR/MWh", "30 USD/MWh"], "EUR in the cells of b; $ in the cells of b"),
        ("b,currency", ["25,EUR", "30,GBP"], "EUR in the cells of currency; GBP in the cells of"),
    ],
)
def test_mixed_currencies_are_named_beside_every_answer(header, rows, said):
    case = priced(header, *rows)
    (sentence,) = nedpf.solve(case, 10, "exact").not_kept
    assert said in sentence
    assert f"Every number is taken as {case.currency}," in sentence
    assert said.startswith(case.currency)


def test_a_currency_column_is_checked_and_may_be_ignored():
    text = "name,p_max,b,currency\nA,100,25,<b>x</b>"
    with pytest.raises(nedpf.InputError, match=r"Line 2 \(A\), column currency: .* is no currency"):
        read(text)
    assert read(text, columns={"currency": ""}).currency == "$"


def test_messages_about_a_table_are_in_its_currency():
    with pytest.raises(nedpf.InputError, match="costs 5 €, less than a warmer one at 9 €"):
        priced("b (€/MWh),start_cost,cold_start_cost", "25,9,5")
    with pytest.raises(nedpf.InputError, match="costs 5 £"):
        read_columns({"p_max": [9], "b": [1], "start_cost": [9], "cold_start_cost": [5]}, "£")
    assert "add (€/MWh) to" in " ".join(priced("a,b,c,fuel price (€/GJ)", "0.01,9,300,4").notes)


def test_a_fields_label_is_in_the_currency_asked_for():
    labels = [FIELDS[key].label("R$") for key in ("name", "p_max", "a", "start_cost")]
    assert labels == ["name", "p_max (MW)", "a (R$/MW²h)", "start_cost (R$)"]
    assert not any("$" in field.help for field in FIELDS.values())
