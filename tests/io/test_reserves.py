"""Tables of reserves and their series, in our own form, RTS-GMLC's and MATPOWER's."""

import math

import pytest

import nedpf
from nedpf.io.fleet.reader import Answers
from nedpf.io.parts.reader import read_parts
from nedpf.model.reserve_table import Requirement
from nedpf.model.reserves import eligibility
from tests.program.test_interfaces import files
from tests.support import SAMPLES, read

UNITS = (
    "name,fuel,reserve_class,p_max,b,bus\nAsh,gas,Gas CT,100,10,1\nBeech,gas,Gas CC,100,20,2\n"
    "Cedar,wind,Wind,100,0,2\n"
)
GRID = {"lines": "from,to,x\n1,2,0.1\n", "buses": "bus,p_mw,area\n1,50,1\n2,50,2\n"}
HEADER = "reserve,product,direction,minutes,requirement_mw,units\n"
RTS = (
    "Reserve Product,Timeframe (sec),Requirement (MW),Eligible Regions,"
    "Eligible Device Categories,Eligible Device SubCategories,Direction\n"
    'Spin_Up_R2,600,12.5,2,(Generator),"(Gas CT,Gas CC)",Up\n'
    'Reg_Down,300,7,"(1,2)",(Generator),"(Gas CT,Wind,CSP)",Down\n'
)


def case_with(reserves, **more):
    return read_parts(files(units=UNITS, reserves=reserves, **GRID, **more), Answers()).case


@pytest.mark.parametrize(
    ("units", "eligible"),
    [
        ("", [1, 1, 1]),
        ("Ash; cedar", [1, 0, 1]),
        ("Gas", [1, 1, 0]),
        ("area 2", [0, 1, 1]),
        ("Gas CT;area 2", [1, 1, 1]),
    ],
)
def test_units_are_chosen_by_name_fuel_class_or_area(units, eligible):
    case = case_with(f"{HEADER}Spin,,up,,10,{units}")
    assert eligibility(case).units.tolist() == [eligible]


@pytest.mark.parametrize(
    ("last", "is_a_reserve"),
    [("Total,,,15,30,", False), ("Total,,,,50,", True), ("Total,,up,,30,", True)],
)
def test_a_totals_row_is_no_reserve_and_a_note_says_so(last, is_a_reserve):
    case = case_with(f"{HEADER}Reg,,up,5,10,\nSpin,,up,10,20,\n{last}")
    assert len(case.reserves) == 2 + is_a_reserve
    assert any("Line 4 is a totals row" in note for note in case.notes) != is_a_reserve


def test_a_totals_row_is_no_interface_and_a_note_says_so():
    case = case_with(f"{HEADER}Reg,,up,5,10,", paths="interface,lines,max_mw\nOut,1,9\nTotal,,9")
    assert len(case.network.interfaces) == 1
    assert any("Line 3 is a totals row" in note for note in case.notes)


def test_units_of_measure_are_read_from_the_headers():
    (row,) = case_with("Product,Response time (s),Requirement (kW)\nFast,30,800").reserves
    assert row == Requirement("Fast", 0.8, minutes=0.5)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Spin,,sideways,,10,", "up or down"),
        (",,up,,10,", "Line 2, column reserve: it is blank"),
        ("Spin,,up,0,10,", "more than 0"),
        ("Spin,,up,,-1,", "0 MW or more"),
        ("Spin,,up,,1O,", "1O"),
        ("Spin,,up,,10,Oak", "Oak"),
        ("Spin,,up,,10,area 3", "area 3"),
        ("Spin,,up,,10,\nspin,,up,,10,", "a name of its own"),
        ("North,Spin,up,5,10,\nSouth,Spin,up,10,10,", "same direction and minutes"),
    ],
)
def test_a_faulty_table_is_refused(rows, words):
    with pytest.raises(nedpf.InputError, match=words):
        case_with(HEADER + rows)


def test_what_is_guessed_or_not_used_is_named():
    case = case_with("reserve,requirement,penalty\nReg down,10,500")
    assert [("Reg down" in each, "penalty" in each) for each in case.not_kept] == [
        (True, False),
        (False, True),
    ]


def test_rts_gmlcs_table_needs_both_the_region_and_the_kind():
    case = case_with(RTS)
    assert [(row.required_mw, row.minutes, row.is_up) for row in case.reserves] == [
        (12.5, 10, True),
        (7, 5, False),
    ]
    assert eligibility(case).units.tolist() == [[0, 1, 0], [1, 0, 1]]
    assert case.not_kept == ()


def test_rts_gmlcs_series_are_found_in_a_folder_in_both_their_layouts(tmp_path):
    hours = range(1, 25)

    def by_hour(header, value):
        rows = (f"2020,1,{day},{hour},{value(day, hour)}" for day in (1, 2) for hour in hours)
        return "\n".join([f"Year,Month,Day,Period,{header}", *rows])

    days = [["Year,Month,Day", *hours], ["2020,1,1", *[3] * 24], ["2020,1,2", *hours]]
    texts = {"units": UNITS, "reserves": RTS, **GRID}
    texts["DAY_AHEAD_regional_Load"] = by_hour("1,2", lambda *_: "40,50")
    texts["DAY_AHEAD_regional_Spin_Up_R2"] = by_hour("Spin_Up_R2", lambda day, _: day)
    texts["DAY_AHEAD_regional_Reg_Down"] = "\n".join(",".join(map(str, day)) for day in days)
    for name, text in texts.items():
        (tmp_path / f"{name}.csv").write_text(text)
    case = nedpf.load_case(tmp_path)
    series = case.profile.reserve_requirements.columns
    assert case.not_kept == ()
    assert case.profile.demand_mw.tolist() == [90] * 48
    assert series["Spin_Up_R2"].tolist() == [1] * 24 + [2] * 24
    assert series["Reg_Down"].tolist() == [3] * 24 + list(hours)


@pytest.mark.parametrize("header", ["Reg up (requirement)", "reg_up [requirement in MW]", "Reg up"])
def test_a_requirement_by_period(header):
    profile = case_with(f"{HEADER}Reg up,,up,,10,", hours=f"demand,{header}\n50,4\n60,6").profile
    assert profile.reserve_requirements.columns["Reg up"].tolist() == [4, 6]


def test_with_no_table_a_column_of_reserve_is_still_the_spinning_reserve():
    hours = "demand,Reserve (requirement),Reg (requirement)\n50,4,1\n60,6,1"
    profile = read_parts(files(units=UNITS, hours=hours), Answers()).case.profile
    assert profile.reserve_mw.tolist() == [4, 6]
    assert any("Reg (requirement)" in sentence for sentence in profile.not_kept)


def test_a_price_that_could_be_a_units_or_a_reserves_is_refused():
    with pytest.raises(nedpf.InputError, match="Rename one"):
        case_with(f"{HEADER}Ash,,up,,10,", hours="demand,Ash (price)\n50,4\n60,6")


def matpower_with(lines):
    return read((SAMPLES / "triangle.m").read_text() + lines, "case.m")


def test_matpowers_costs_may_skip_the_units_that_are_in_no_zone():
    case = matpower_with("mpc.reserves.zones=[0 1];mpc.reserves.req=9;mpc.reserves.cost=4;")
    assert case.reserves == (Requirement("Zone 1", 9, "Reserve", units=("G2",)),)
    assert [math.isnan(case.fleet.reserve_offer[0]), case.fleet.reserve_offer[1]] == [True, 4]


@pytest.mark.parametrize("fault", ["zones=[1 1 1]", "zones=[0 0]", "cost=[1;2;3]", "qty=[-1;1]"])
def test_faulty_matpower_reserves_are_named_and_the_case_still_opens(fault):
    case = matpower_with(f"mpc.reserves.req=9;mpc.reserves.{fault};")
    assert case.reserves == ()
    assert any("mpc.reserves" in sentence for sentence in case.not_kept)
