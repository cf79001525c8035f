"""Tables that make one case together. The costs are by hand."""

import io
import zipfile

import pytest
from pytest import approx

import nedpf
from nedpf.cli import main
from nedpf.io.cells.source import Source
from nedpf.io.fleet.columns.questions import FuelPricesUnknownError
from nedpf.io.fleet.reader import Answers
from nedpf.io.parts.reader import read_parts
from tests.support import FAULTS

UNITS = "name,p_max,b\nAsh,100,10\nElm,100,30\n"
BURNERS = "name,p_max,heat rate (MMBtu/MWh),fuel\nAsh,100,10,Coal\nElm,100,7,Gas\nSun,20,0,Solar\n"


def read(answers=None, **texts):
    sources = [Source(f"{name}.csv", text.encode()) for name, text in texts.items()]
    return read_parts(sources, answers or Answers())


def cost(reading, demand_mw=150):
    return nedpf.solve(reading.case, demand_mw).cost


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return Source("model.zip", data.getvalue())


@pytest.mark.parametrize(
    "text",
    [
        f"2\n\n{UNITS}",
        f"{UNITS}\nDemand,150\n",
        f"{UNITS}\nhour,price\n1,5\n2,6\n3,7\n",
        f"hour,price\n1,5\n2,6\n3,7\n\n{UNITS}",
        "name,p_max,b\n\nAsh,100,10\n\nElm,100,30\n",
        "name,p_max,b\nAsh,100,10\n\nname,p_max,b\nElm,100,30\n",
        "name,p_max,b\nAsh,100,10\n\nPlant,Pmax,marginal cost\nElm,100,30\n",
        "name,p_max,b,,hour,load\nAsh,100,10,,1,5\nElm,100,30,,2,6\n,,,,3,7\n",
        "hour,load,,name,p_max,b\n1,5,,Ash,100,10\n2,6,,Elm,100,30\n3,7,,,,\n",
        "name,p_max,,b\nAsh,100,,10\nElm,100,,30\n",
        "name,p_max\nAsh,100\nElm,100\n\nname,b\nElm,30\nAsh,10\n",
    ],
)
def test_the_units_are_found_among_other_tables(text):
    assert cost(read(sheet=text)) == approx(2500)


def test_a_short_row_after_an_empty_line_is_still_a_fault():
    with pytest.raises(nedpf.InputError, match="Line 5"):
        read(sheet="name,p_min,p_max,a,b,c\nAsh,0,100,0,10,0\nElm,0,100,0,30,0\n\nOak,5,,,,\n")


def test_a_count_and_a_demand_need_no_empty_lines():
    answers = Answers(columns={"Column 1": "p_min", "Column 2": "p_max", "Column 3": "b"})
    assert cost(read(answers, sheet="2\n0 100 10\n0 100 30\n150")) == approx(2500)


def test_bare_numbers_between_a_count_and_a_demand():
    columns = {f"Column {k}": key for k, key in enumerate(("p_min", "p_max", "a", "b", "c"), 1)}
    case = nedpf.load_case(FAULTS / "counted_rows.txt", columns=columns)
    assert nedpf.solve(case, 290).cost == approx(6057)
    assert "table 3 (line 7)" in case.not_kept[0]


@pytest.mark.parametrize(
    ("prices", "total"),
    [
        ("fuel,price\nGas,5\ncoal,2\nOil,9", 3050),
        ("Fuel,Price ($/GJ)\nGas,5\nCoal,2", 3050 * 1.05505585),
        ("name,value\nGas,5\nCoal,2", 3050),
    ],
)
def test_fuel_prices_are_joined_by_fuel(prices, total):
    reading = read(prices=prices, units=BURNERS)
    assert (cost(reading), reading.roles["prices.csv"]) == (approx(total), "fuel prices")


def test_missing_fuel_prices_are_asked_for():
    with pytest.raises(FuelPricesUnknownError) as asked:
        read(units=BURNERS, prices="fuel,price\nCoal,2\nOil,9")
    assert (asked.value.fuels, asked.value.per) == (["Gas"], "$/MMBtu")
    assert cost(read(Answers(fuel_prices={"Coal": 2, "Gas": 5}), units=BURNERS)) == approx(3050)


def test_genx_is_read_from_its_own_files():
    reading = read(
        Thermal="Resource,Existing_Cap_MW,Heat_Rate_MMBTU_per_MWh,Var_OM_Cost_per_MWh,Fuel\nCC,200,7,3,NG",
        Vre="Resource,Existing_Cap_MW,Var_OM_Cost_per_MWh\nWind,100,0",
        Fuels_data="Time_Index,NG,None\n0,0.05,0\n1,4,0\n2,6,0",
        Demand_data="Voll,Time_Index,Demand_MW_z1,Demand_MW_z2\n9000,1,100,20\n,2,100,50",
        Generators_variability="Time_Index,CC,Wind\n1,1,0.5\n2,1,0.2",
    )
    run = nedpf.solve_profile(reading.case)
    assert run.total_cost == approx(70 * (7 * 4 + 3) + 130 * (7 * 6 + 3))
    assert reading.case.fleet.co2[0] == approx(0.35)


def test_rts_gmlc_gets_its_stores_and_their_inflow():
    header = "GEN UID,Unit Type,PMax MW,PMin MW,Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,"
    header += "HR_avg_0,HR_incr_1,Pump Load MW,Storage Roundtrip Efficiency"
    reading = read(
        gen=f"{header}\nT,CT,200,0,2,0,1,0,10000,0,0\n"
        "S,CSP,50,30,0,0,1,0,0,0,0\nB,STORAGE,10,0,0,0,1,0,0,10,81",
        storage="GEN UID,Max Volume GWh,Initial Volume GWh,position\nS,0.1,0,head\n"
        "B,0.02,0.01,head\nB,0.02,0.01,tail",
        Natural_Inflow="Year,Month,Day,Period,S\n2020,1,1,1,70\n2020,1,1,2,0",
        Load="Year,Month,Day,Period,demand\n2020,1,1,1,100\n2020,1,1,2,100",
    )
    fleet = reading.case.fleet
    assert (fleet.curves.p_min[2], fleet.energy_mwh[2]) == (-10, 20)
    assert fleet.charge_efficiency[2] == approx(0.9)
    assert nedpf.solve_profile(reading.case).total_cost == approx((200 - 70) * 20)


def test_a_loss_matrix_takes_its_role():
    case = nedpf.load_case([FAULTS / "three.csv", FAULTS / "indexed_losses.csv"])
    assert nedpf.solve(case, 290).cost == approx(6139.0141)


def test_the_user_can_change_a_role():
    other = "name,p_max,b\nOak,100,5\n"
    assert cost(read(units=UNITS, other=other)) == approx(1000)
    reading = read(Answers(roles={"other.csv": "not used"}), units=UNITS, other=other)
    assert (cost(reading), reading.case.not_kept) == (approx(2500), ("Not used: other.csv.",))
    assert reading.fields == {"name": "name", "p_max": "p_max", "b": "b"}


def test_a_zip_is_read_and_what_has_no_role_is_named():
    files = {"m/units.csv": UNITS, "m/load.csv": "hour,demand\n1,50\n2,150", "m/map.png": "x"}
    files |= {"m/owners.csv": "firm,share\nA,1", "__MACOSX/m/._units.csv": "\0\0\0"}
    case = read_parts([zipped(files)], Answers()).case
    assert (case.name, case.not_kept) == ("model", ("Not used: map.png and owners.csv.",))
    assert nedpf.solve_profile(case).total_cost == approx(3000)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: zipped({f"{k}.csv": UNITS for k in range(201)}), "up to 200 files"),
        (lambda: zipped({"big.csv": "0" * 60_000_000}), "50 MB in one"),
        (lambda: zipped({"units.csv": UNITS}, zipfile.ZIP_BZIP2), "Deflate"),
        (lambda: zipped({"map.png": "x"}), "holds no table"),
        (lambda: Source("model.zip", zipped({"units.csv": UNITS}).data[:60]), "damaged"),
        (lambda: Source("ed.dat", b"param pmax := 1 100;"), "paste"),
        (lambda: Source("ed.json", b'{"Generators": {"g": {"curve": [1, 2]}}}'), "paste"),
    ],
)
def test_what_is_not_ours_to_read_is_refused_with_the_reason(make, words):
    with pytest.raises(nedpf.InputError, match=words):
        read_parts([make()], Answers())


def test_what_a_script_or_a_record_holds_besides_is_named():
    script = "m.Pmax=[100 100];\nm.cost=[10 30];\nm.PZ{1}={[10 20]};\nm.B=[1 0; 0 1];"
    records = '[{"p_max": 100, "b": 10, "steps": [1]}, {"p_max": 100, "b": 30}]'
    for name, text, left in (
        ("ed.m", script, "m.B in ed.m and m.PZ in ed.m"),
        ("ed.json", records, "steps in ed.json"),
    ):
        reading = read_parts([Source(name, text.encode())], Answers())
        assert (cost(reading), reading.case.not_kept) == (approx(2500), (f"Not used: {left}.",))


def test_costs_under_odd_headers_are_joined_and_asked_about():
    tables = {"units": "index,p_max\n1,100\n2,100", "costs": "index,Gens_k\n2,30\n1,10"}
    with pytest.raises(nedpf.InputError, match="Gens_k=b"):
        read(**tables)
    assert cost(read(Answers(columns={"Gens_k": "b"}), **tables)) == approx(2500)


def test_a_price_for_units_that_are_called_after_their_fuels_is_the_fuels():
    units = "name,fuel,p_max,heat_rate\nGas,Gas,100,10\nOil,Oil,100,10"
    for header in ("fuel,price", "name,price"):
        assert cost(read(units=units, prices=f"{header}\nGas,6\nOil,14"), 100) == approx(6000)


LOAD = "hour,demand\n1,50\n2,150"
LINES = "from_bus,to_bus,x_pu\n1,2,0.1"


def folder(**files):
    files = {"units.csv": UNITS, "load.csv": LOAD} | files
    return read_parts([zipped(files)], Answers()).case


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("plot.m", "x = readtable('load.csv');\nplot(x.demand)"),
        ("broken.m", "mpc.bus = [1 3"),
        ("settings.json", "{not json"),
        ("dump.txt", "\0\1\2\3\4"),
        ("book.xlsx", "no workbook"),
        ("units_old.csv", "name,p_max,b\nAsh,90,11\nElm,100,30"),
        ("flows.csv", "from_bus,to_bus,flow_mw\n1,2,37"),
        ("lines.csv", LINES),
        ("load - Copy.csv", "hour,demand\n1,60\n2,160"),
        ("fuels.csv", "fuel,price\ngas,3\ncoal,2"),
        ("summary.csv", "name,cost\nAsh,1500\nElm,1500"),
        ("dispatch.csv", "hour,Ash,Elm\n1,40,10\n2,70,80"),
        ("weather.csv", "hour,wind speed\n1,4\n5,x"),
        ("results/dispatch.csv", "hour,Ash,Elm\n1,50,0\n2,20,50"),
    ],
)
def test_what_no_dispatch_needs_never_gets_a_folder_refused(name, text):
    case = folder(**{name: text})
    assert nedpf.solve_profile(case).total_cost == approx(3000)
    assert name in " ".join(case.not_kept)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_results_that_were_saved_in_a_folder_do_not_change_it(tmp_path, suffix):
    (tmp_path / "units.csv").write_text(UNITS)
    (tmp_path / "load.csv").write_text(LOAD)
    for command in (["solve", "--demand", "70"], ["profile"]):
        out = tmp_path / f"a {command[0]}.{suffix}"
        assert main([*command, str(tmp_path), "--out", str(out)]) == 0
    (tmp_path / "load.csv").write_text("hour,demand\n1,100\n2,200")
    assert nedpf.solve_profile(nedpf.load_case(tmp_path)).total_cost == approx(5000)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"load.csv": "hour,demand\n1,80\n2,15O"}, "Line 3, column demand"),
        ({"caps.csv": "hour,Ash\n1,80\n2,8O"}, "caps.csv: Line 3, column Ash"),
        ({"units.csv": 'name,p_max,b\n"Ash,100,10\nElm,100,30\n'}, "quotation mark"),
    ],
)
def test_a_fault_in_what_is_needed_is_named(files, words):
    with pytest.raises(nedpf.InputError, match=words):
        nedpf.solve_profile(folder(**files))


def test_a_long_table_is_parsed_only_if_it_is_used():
    hours = "".join(f"{hour},50\n" for hour in range(1, 9001))
    files = {"units.csv": UNITS, "load.csv": f"hour,demand\n{hours}"}
    files["log.csv"] = f'hour,pressure\n{hours}"never closed,1\n2,2\n3,3\n'
    case = read_parts([zipped(files)], Answers()).case
    assert (len(case.profile), case.not_kept) == (9000, ("Not used: log.csv.",))


def test_buses_and_their_loads_may_come_apart():
    reading = read(
        units="name,bus,p_max,b\nAsh,1,100,10\nElm,3,100,30",
        lines="from,to,x,rating\n1,2,0.1,90\n2,3,0.1,20",
        loads="bus,load\n3,50\n2,10\n3,5",
        buses="bus,name\n1,a\n2,b\n3,c",
    )
    assert nedpf.solve(reading.case, line_limits=True).cost == approx(30 * 10 + 35 * 30)


def test_the_only_units_are_read_though_they_are_called_like_a_result():
    case = read_parts([zipped({"dispatch.csv": UNITS, "load.csv": LOAD})], Answers()).case
    assert nedpf.solve_profile(case).total_cost == approx(3000)


def test_a_zip_may_have_backslashes():
    files = {"m\\units.csv": UNITS, "m\\load.csv": LOAD, "m\\.git\\units.csv": UNITS}
    assert list(read_parts([zipped(files)], Answers()).roles) == ["units.csv", "load.csv"]
