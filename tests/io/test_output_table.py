import pytest

import nedpf
from nedpf.io.output_table import read_outputs
from tests.io.support import SAADAT, sheets
from tests.support import case_of


@pytest.mark.parametrize(
    "text",
    [
        "30, 50.5, 60",
        "30 50.5 60",
        "[30, 50.5, 60]",
        "30\n50,5\n60",
        "G3,G1,G2\n60,30,50.5",
        "G2\t50.5\nG1\t30\nG3\t60",
        "Unit,Output (MW),Cost\nP1,30,1\nP2,50.5,2\nP3,60,3\nTotal power,140.5,6",
    ],
)
def test_outputs_in_the_ways_that_people_paste_them(text):
    assert read_outputs(sheets(text), SAADAT.fleet)[0].tolist() == [30, 50.5, 60]


@pytest.mark.parametrize(
    ("text", "words"),
    [("30, 50", "3 units, but the table gives 2 outputs"), ("G1,30\nG2,50\nG7,60", "G7.*G3")],
)
def test_outputs_that_do_not_fit_the_fleet_are_refused(text, words):
    with pytest.raises(nedpf.InputError, match=words):
        read_outputs(sheets(text), SAADAT.fleet)


IEEE_30 = nedpf.load_case("ieee-30").fleet  # G1, G2, G5, G8, G11 and G13, at those buses.
PAPER_MW = [110.34, 80, 15, 40, 26.54, 20.65]
WITH_COMMAS = ["110,34", "80", "15", "40", "26,54", "20,65"]
ALL_WITH_COMMAS = ["110,34", "80,00", "15,00", "40,00", "26,54", "20,65"]


def outputs_of(text, fleet=IEEE_30):
    return read_outputs(sheets(text), fleet).p_mw.tolist()


@pytest.mark.parametrize("outputs", [WITH_COMMAS, ALL_WITH_COMMAS])
@pytest.mark.parametrize("between", ["\n", "\r\n", " ", "\t", ";", "; "])
def test_decimal_commas_stay_in_their_numbers(outputs, between):
    read = read_outputs(sheets(between.join(outputs)), IEEE_30)
    assert (read.p_mw.tolist(), read.resolution_mw) == (PAPER_MW, 0.01)


@pytest.mark.parametrize("header", ["p_mw", "Output (MW)", "P, MW", "Leistung"])
def test_a_column_of_decimal_commas_may_have_a_header(header):
    assert outputs_of("\n".join([header, *ALL_WITH_COMMAS])) == PAPER_MW


@pytest.mark.parametrize(
    "labels",
    [
        "G1 G2 G5 G8 G11 G13",
        "1 2 3 4 5 6",
        "0 1 2 3 4 5",
        "1 2 5 8 11 13",
        "P1 P2 P3 P4 P5 P6",
        "Pg1 Pg2 Pg5 Pg8 Pg11 Pg13",
        "Unit_1 Unit_2 Unit_3 Unit_4 Unit_5 Unit_6",
        "Bus_1 Bus_2 Bus_5 Bus_8 Bus_11 Bus_13",
    ],
)
@pytest.mark.parametrize(
    ("between", "outputs"),
    [(",", PAPER_MW), (" ", PAPER_MW), ("\t", WITH_COMMAS), (" ", ALL_WITH_COMMAS)],
)
def test_labelled_rows_may_come_in_any_order(labels, between, outputs):
    labels = [label.replace("_", " ") for label in labels.split()]
    lines = [f"{labels[i]}{between}{outputs[i]}" for i in (5, 0, 3, 1, 4, 2)]
    assert outputs_of("\n".join(lines)) == PAPER_MW


THREE = case_of(name=["North", "South", "Peaker"], p_max=[99] * 3, b=1, bus=["2", "3", "1"]).fleet
TWINS = case_of(name=["North", "South", "Peaker"], p_max=[99] * 3, b=1, bus=["7", "7", "4"]).fleet


@pytest.mark.parametrize(
    ("text", "fleet"),
    [
        ("bus,p_mw\n1,60\n2,30\n3,50", THREE),
        ("unit,p_mw\n3,60\n1,30\n2,50", THREE),
        ("p_mw,No.\n60,3\n30,1\n50,2", TWINS),
        ("No.,Bus,MW\n1,1,60\n2,2,30\n3,3,50", THREE),
        ("Hour,Who,MW\n1,Peaker,60\n1,North,30\n1,South,50", THREE),
        ("Bus,1,2,3\nMW,60,30,50", THREE),
        ("bus,p_mw\n4,60\n7,30\n7,50", TWINS),
        ("gen,bus,p_mw\n3,4,60\n2,7,50\n1,7,30", TWINS),
        ("3,60\n1,30\n2,50", TWINS),
        ("Unit P (kW)\n3 60000\n1 30000\n2 50000", TWINS),
        ("A,30\nB,50\nC,60", THREE),
    ],
)
def test_headers_say_whether_numbers_are_units_or_buses(text, fleet):
    assert outputs_of(text, fleet) == [30, 50, 60]


def test_numbered_rows_may_leave_out_a_unit_that_is_out_of_service():
    assert outputs_of("3,60\n1,30", TWINS.without([1])) == [30, 0, 60]
    assert outputs_of("bus,p\n4,60\n7,50", TWINS.without([0])) == [0, 50, 60]


@pytest.mark.parametrize(
    ("text", "fleet", "words"),
    [
        ("1\t30\n2\t50\n3\t60", THREE, "by their place in the fleet and by bus"),
        ("bus,p\n1,30\n2,50\n4,60", THREE, "the units are at 2, 3 and 1"),
        ("unit,p\n1,30\n2,50\n2,60", TWINS, "1, 2 and 2 do not give each"),
        ("P9\t30\nP8\t50\nP5\t60", TWINS, "do not give each"),
        ("1\t30\n3\t60", TWINS.without([0]), "do not give each"),
        ("30.5\t900\n50\t1500\n60\t1800", TWINS, "do not give each"),
        ("1,30\n2,50,5\n3,60", TWINS, "one output in MW for each unit"),
        ("Foo 30,5\nBar 50,5\nBaz 60,5", TWINS, "Line 1.*decimal mark"),
        ("1,200\n1,350\n1,500", TWINS, "may be 1.2 or 1200"),
        ("p_mw", TWINS, "one output in MW for each unit"),
    ],
)
def test_labels_or_commas_that_leave_a_doubt_are_refused(text, fleet, words):
    with pytest.raises(nedpf.InputError, match=words):
        outputs_of(text, fleet)
