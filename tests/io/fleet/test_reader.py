import csv

import pytest
from pytest import approx

import nedpf
from tests.io.support import HEADER, ROWS
from tests.support import CLEAN, SAMPLES, read

with (SAMPLES / "expected.csv").open(encoding="utf-8") as file:
    EXPECTED = [(row["file"], row["demand_mw"], row["cost"]) for row in csv.DictReader(file)]


@pytest.mark.parametrize("method", ["hooke-jeeves", "exact"])
@pytest.mark.parametrize(
    ("name", "demand", "cost"), [row for row in EXPECTED if row[2] != "refused"]
)
def test_samples_give_their_expected_costs(name, demand, cost, method):
    result = nedpf.solve(nedpf.load_case(SAMPLES / name), float(demand) if demand else None, method)
    assert (result.status, result.cost) == ("optimal", approx(float(cost), abs=1e-4))


@pytest.mark.parametrize(
    ("name", "places"),
    [
        ("ragged_row.csv", [(3, None)]),
        ("two_faults.csv", [(2, None), (3, "b")]),
        ("scripted.m", [(17, None)]),
    ],
)
def test_faulty_samples_are_refused_with_every_place(name, places):
    with pytest.raises(nedpf.InputError) as caught:
        nedpf.load_case(SAMPLES / name)
    assert [(problem.line, problem.column) for problem in caught.value.problems] == places


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("constant_first.csv", "c is quadratic"),
        ("units_in_header.csv", "by the units in the headers"),
        ("total_row.csv", "Line 5 is a totals row"),
        ("twin_names.csv", "separate units"),
        ("pypsa_style.csv", "not used: p_nom_min"),
        ("european_excel.csv", "code page 1252"),
    ],
)
def test_what_was_decided_is_noted(name, words):
    assert words in " ".join(nedpf.load_case(SAMPLES / name).notes)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name;p_max;price\nA;1.200;18", "may be 1.2 or 1200"),
        (CLEAN.replace("220", "inf"), "Line 2.*not a finite number"),
        (CLEAN.replace("410", "NaN"), "Line 2.*not a finite number"),
        (CLEAN.replace("18.6", ""), "Line 2.*column b.*blank"),
        (CLEAN.replace(",220", ""), "Line 2.*5 fields"),
        (CLEAN.replace("North", '"North'), "Line 2.*quotation mark"),
        (CLEAN + "Spare;0;10;0;1;0\n", "Line 5"),
        (f"{HEADER},b\n{ROWS[0]},3", "same thing"),
        (f"{HEADER},d\n{ROWS[0]},3", "Column d may be part of the cost"),
        (f"{HEADER},e\n{ROWS[0]},3", "both e and f"),
        (f"{HEADER},zones\n{ROWS[0]},90-60", "no list of zones"),
        (f"{HEADER},in_service\n{ROWS[0]},maybe", "yes or no"),
        ("name,p_max,Price ($/bbl)\nA,10,80", "unit of measure"),
        ("name,p_max,heat rate,fuel price\nA,10,9,", "no fuel price"),
        ("name,p_max,cost function\nA,10,__import__('os')", "not a polynomial"),
        ("name,pmax,c2 (x10^-3),c1\nA,100,1.5,8", "unit of measure"),
        (
            "name;Pmax;Heat rate (Btu/kWh);Fuel price\nA;100;6,900;3,5",
            "no heat rate is of this size",
        ),
        (HEADER, "no units"),
        (" \n", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary"),
        (b"PK\x03\x04abc", "extension .xlsx"),
        ("p_max,price\n" + "1,2\n" * 100_001, "limit is 100,000"),
        (b"1" * (50 * 2**20 + 1), "50 MB"),
    ],
    ids=lambda value: str(value[-20:]),
)
def test_bad_input_gets_a_message_that_names_the_cause(text, words):
    with pytest.raises(nedpf.InputError, match=words):
        read(text)


def test_a_status_column_of_other_things_is_not_availability():
    case = read("name,status,p_max,price\nA,8,10,1\nB,-5,10,2\nC,0,10,3")
    assert case.fleet.in_service.all()
    assert "not taken for availability" in case.not_kept[0]


def test_names_stay_as_typed():
    names = ("NA", "007", "#3", "1e5", "Total Wind Farm")
    assert (
        read(
            "name,p_max,price\n" + "\n".join(f"{name},{10**k},1" for k, name in enumerate(names))
        ).fleet.names
        == names
    )


def test_a_mapping_that_can_have_no_effect_is_noted():
    assert "no effect" in nedpf.load_case("ieee-9", columns={"a": "b"}).notes[-1]
