"""Each quantity has the value that is worked out by hand here, in every format."""

import html
import io
import json
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nedpf
from nedpf.io.fleet.reader import Answers
from nedpf.io.parts.reader import read_parts
from nedpf.model.currency import in_currency
from nedpf.model.result import Result
from nedpf.reports import catalogue, terminal
from nedpf.reports.catalogue.of_a_dispatch import DISPATCH
from nedpf.reports.catalogue.of_a_profile import PROFILE
from nedpf.reports.headings import heading
from nedpf.reports.json_documents import result_document
from nedpf.reports.workbooks import result_workbook
from nedpf.studies.study import Study
from tests.program.test_interfaces import BUSES, HEADER, LINES, UNITS, files
from tests.ui.test_pages import go_to, start

NAN = np.nan
MIXED = (
    "name,alias,fuel,p_min,p_max,b,fuel_use_b,fuel_unit,fuel_price,co2,start_cost,stop_cost,"
    "initial_hours\nCoal,C1,coal,0,100,0,10,GJ,2,1,,,5\nGas,,gas,10,100,50,,,,0.5,100,30,-5\n"
    "Wind,,wind,0,50,0,,,,0,,,5\n"
)
HALF_HOURS = "time,demand,Wind\n00:00,40,50\n00:30,230,20\n01:00,60,10\n"
PAIR = "name,p_min,p_max,b,reserve_max\nAsh,20,100,10,\nElm,0,100,30,10\n"
CELL = "name,p_min,p_max,b,energy_mwh,energy_start_mwh\nCell,-10,10,0,10,0\n"
SUNNY = (
    "name,fuel,p_min,p_max,b,fuel_use_b,fuel_unit,fuel_price,co2,start_cost,initial_hours,"
    "energy_mwh,energy_start_mwh,charge_efficiency,discharge_efficiency\n"
    "Genset,diesel,1,10,0,250,L,1,0.5,20,-5,,,,\nRoof,solar,0,30,0,,,,,,,,,,\n"
    "Cell,battery,-5,5,0,,,,,,,8,0,1,0.8\n"
)
MONTHS_END = (
    "time,demand,Roof\n2027-01-31 23:00,20,30\n2027-02-01 00:00,16,0\n2027-02-01 01:00,10,0\n"
)
SPUR = "from,to,x,rating,emergency\n1,2,0.1,120,0\n2,3,0.1,120,80\n3,1,0.1,120,0\n3,4,0.1,0,0\n"
AREAS = "bus,area,p_mw\n1,1,0\n2,2,0\n3,2,200\n"
LINK = "from,to,p_max,loss_mw\n1,3,10,1\n"


def case_of(options, **texts):
    return replace(read_parts(files(**texts), Answers()).case, **options)


def triangle(options=(), **texts):
    texts = {"units": UNITS, "lines": LINES, "buses": BUSES} | texts
    return case_of({"line_limits": True, **dict(options)}, **texts)


def secure():
    return triangle({"secure": True}, lines=SPUR, buses=BUSES + "4,0\n")


def with_an_interface():
    return triangle(limits=HEADER + "Export,North;-West,-5,90")


def with_products():
    units = "name,p_min,p_max,b,reserve_max,reserve_offer,ramp_down\n"
    units += "Ash,20,100,10,,2,60\nElm,0,100,30,10,1,\n"
    reserves = "reserve,product,direction,minutes,requirement_mw,units\n"
    reserves += "Spin,,up,,30,\nFoot,Lower,down,10,15,Ash\n"
    return case_of({"reserve_mw": "products"}, units=units, reserves=reserves)


PRODUCTS = {"reserve": ["Spin", "Foot"], "product": ["Spin", "Lower"], "minutes": [NAN, 10]}
PRODUCTS |= {"direction": ["up", "down"]}
HOLDINGS = {"product": ["Spin", "Spin", "Lower"], "name": ["Ash", "Elm", "Ash"]}
ENDS = {"line": [1, 2, 3], "from_bus": [1, 2, 3], "to_bus": [2, 3, 1], "rating_mw": [120] * 3}
NAMED_ENDS = ENDS | {"line_name": ["North", "East", "West"]}
LINK_ENDS = {"from_bus": [1], "to_bus": [3], "p_min": [-10], "p_max": [10]}
PAIR_OUT = {"outage": [3], "outage_from_bus": [3], "outage_to_bus": [1], "line": [2]}
PAIR_OUT |= {"from_bus": [2], "to_bus": [3], "outage_name": ["3"], "line_name": ["2"]}
BINDS = PAIR_OUT | {"flow_mw": [80], "emergency_rating_mw": [80], "shadow_price": [50]}
SKIPPED = {"line": [4], "line_name": ["4"], "from_bus": [3], "to_bus": [4]}
EXPORT = {"interface": ["Export"], "min_mw": [-5], "max_mw": [90]}

# For each run: its figures under "", its tables by their keys, and its series under "series".
EXAMPLES = {
    "one period": (
        lambda: nedpf.solve(case_of({}, units=MIXED), 260, "exact", lost_load=1000),
        {
            "": {
                **{"status": "optimal", "method": "exact", "currency": "$", "demand_mw": 260},
                **{"losses_mw": 0, "cost": 17_000, "lower_bound": 17_000, "gap": 0, "price": 1000},
                **{"shed_mw": 10, "surplus_mw": 0, "reserve_short_mw": 0, "emissions_t": 150},
                **{"lost_load_cost": 10_000, "stages": 0, "evaluations": 0},
            },
            "units": {
                **{"name": ["Coal", "Gas", "Wind"], "alias": ["C1", "", ""]},
                **{"p_mw": [100, 100, 50], "state": ["at maximum"] * 3, "cost": [2000, 5000, 0]},
                **{"p_min": [0, 10, 0], "p_max": [100, 100, 50], "penalty_factor": [1, 1, 1]},
                **{"incremental_cost": [20, 50, 0], "emissions_t_per_h": [100, 50, 0]},
            },
        },
    ),
    "a period": (
        lambda: nedpf.solve(case_of({}, units=MIXED, load=HALF_HOURS), period="01:00"),
        {"": {"period": "01:00", "demand_mw": 60, "cost": 1300}},
    ),
    "reserve": (
        lambda: nedpf.solve(case_of({}, units=PAIR), 100, reserve_mw=30),
        {"": {"cost": 1400, "reserve_price": 20}, "units": {"reserve_mw": [20, 10]}},
    ),
    "reserve products": (
        lambda: nedpf.solve(with_products(), 100, lost_reserve=50),
        {
            "": {"cost": 80 * 10 + 20 * 30 + 20 * 2 + 10 * 1 + 10 * 2 + 5 * 50},
            "units": {"reserve_revenue_per_h": [20 * 22 + 10 * 50, 10 * 22], "cost": [860, 610]},
            "reserves": PRODUCTS
            | {"required_mw": [30, 15], "held_mw": [30, 10], "short_mw": [0, 5]}
            | {"price": [22, 50], "payment_per_h": [660, 500]},
            "reserve_holdings": HOLDINGS
            | {"held_mw": [20, 10, 10], "revenue_per_h": [440, 220, 500]},
        },
    ),
    "reserve products by period": (
        lambda: nedpf.solve_profile(with_products(), [50, 100], step_h=0.5, lost_reserve=50),
        {
            "units": {"reserve_revenue": [(40 + 500 + 940) / 2, (20 + 220) / 2]},
            "reserves": PRODUCTS
            | {"mean_required_mw": [30, 15], "mean_held_mw": [30, 10], "short_hours": [0, 1]}
            | {"mean_reserve_price": [12, 50], "highest_reserve_price": [22, 50]}
            | {"payment": [360, 500]},
            "reserve_holdings": HOLDINGS | {"held_mwh": [20, 10, 10], "revenue": [240, 120, 500]},
            "series": {"reserves_required": [[30, 15]] * 2, "reserves_held": [[30, 10]] * 2}
            | {"reserve_prices": [[2, 50], [22, 50]], "holdings": [[20, 10, 10]] * 2},
        },
    ),
    "congested": (
        lambda: nedpf.solve(triangle()),
        {
            "": {"cost": 2600, "congestion_cost": 600},
            "units": {"bus_price": [10, 25, 40]},
            "lines": NAMED_ENDS
            | {"flow_mw": [40, 80, -120], "loading_percent": [100 / 3, 200 / 3, 100]}
            | {"shadow_price": [0, 0, 45], "in_service": [True] * 3},
            "buses": {"bus": [1, 2, 3], "bus_price": [10, 25, 40], "energy_price": [10] * 3}
            | {"loss_price": [0] * 3, "congestion_price": [0, 15, 30]},
        },
    ),
    "areas": (
        lambda: nedpf.solve(triangle(buses=AREAS)),
        {
            "": {"congestion_rent": 45 * 120, "total_congestion_rent": 200 * 40 - 2600},
            "lines": {"congestion_rent_per_h": [0, 0, 5400]},
            "congestion": {"limit": ["Line West (bus 3 to 1)"], "congestion_rent_per_h": [5400]},
            "areas": {"area": [1, 2], "load_mw": [0, 200], "generation_mw": [160, 40]}
            | {"net_export_mw": [160, -160], "price": [NAN, 40]},
        },
    ),
    "shed in an area": (
        lambda: nedpf.solve(triangle(buses=AREAS), 600, lost_load=1000),
        {"areas": {"shed_mw": [0, 60], "net_export_mw": [120, -120]}},
    ),
    "interface": (
        lambda: nedpf.solve(with_an_interface()),
        {"interfaces": EXPORT | {"flow_mw": [90], "shadow_price": [15]}},
    ),
    "DC line": (
        lambda: nedpf.solve(triangle(dc_lines=LINK)),
        {"dc_lines": LINK_ENDS | {"flow_mw": [10], "losses_mw": [1]}},
    ),
    "secure": (
        lambda: nedpf.solve(secure(), 100),
        {"": {"security_cost": 1000}, "binding_outages": BINDS, "skipped_outages": SKIPPED},
    ),
    "half hours": (
        lambda: nedpf.solve_profile(
            case_of({}, units=MIXED, load=HALF_HOURS), allow_off=True, lost_load=1000
        ),
        {
            "": {
                **{"status": "optimal", "method": "mixed-integer", "currency": "$", "step_h": 0.5},
                **{"total_cost": 9130, "lower_bound": 9130, "gap": 0, "emissions_t": 100},
                **{"start_cost": 100, "stop_cost": 30, "lost_load_cost": 5000},
                **{"shed_mwh": 5, "shed_hours": 0.5, "surplus_mwh": 0, "surplus_hours": 0},
                **{"reserve_short_mwh": 0, "reserve_short_hours": 0, "periods_in_total": "3 of 3"},
            },
            "units": {
                **{"name": ["Coal", "Gas", "Wind"], "alias": ["C1", "", ""]},
                **{"energy_mwh": [75, 50, 35], "total_cost": [1500, 2630, 0]},
                **{"capacity_factor_percent": [50, 100 / 3, 140 / 3], "emissions_t": [75, 25, 0]},
                **{"starts": [0, 1, 0], "start_cost": [0, 100, 0], "stop_cost": [0, 30, 0]},
                **{"revenue": [50_500, 50_000, 10_100], "profit": [49_000, 47_370, 10_100]},
                **{"run_hours": [1, 0.5, 1.5], "curtailed_mwh": [0, 0, 5]},
                **{"fuel_use": [750, NAN, NAN], "fuel_unit": ["GJ", "", ""]},
            },
            "periods": {
                **{"period": ["00:00", "00:30", "01:00"], "demand_mw": [40, 230, 60]},
                **{"status": ["optimal"] * 3, "period_cost": [0, 8600, 530]},
                **{"price": [0, 1000, 20], "shed_mw": [0, 10, 0], "losses_mw": [0, 0, 0]},
            },
            "fuels": {
                **{"fuel": ["coal", "gas", "wind"], "energy_mwh": [75, 50, 35]},
                **{"total_cost": [1500, 2630, 0], "curtailed_mwh": [0, 0, 5]},
                **{"emissions_t": [75, 25, 0], "fuel_use": [750, NAN, NAN]},
                "fuel_unit": ["GJ", "", ""],
            },
            "series": {"outputs": [[0, 0, 40], [100, 100, 20], [50, 0, 10]]},
        },
    ),
    "two months": (
        lambda: nedpf.solve_profile(
            case_of({}, units=SUNNY, load=MONTHS_END), allow_off=True, lost_load=200_000
        ),
        {
            "": {"renewable_share": 1 - 20 / 44},
            "units": {"charged_mwh": [NAN, NAN, 5], "discharged_mwh": [NAN, NAN, 4]}
            | {"cycles": [NAN, NAN, 5 / 8]},
            "months": {
                **{"month": ["2027-01", "2027-02"], "total_cost": [0, 405_020]},
                **{"demand_mwh": [20, 26], "energy_mwh": [20, 24], "shed_mwh": [0, 2]},
                **{"renewable_share": [1, 4 / 24], "curtailed_mwh": [5, 0], "starts": [0, 1]},
                **{"charged_mwh": [5, 0], "discharged_mwh": [0, 4], "fuel_use": [0, 5000]},
                "emissions_t": [0, 10],
            },
        },
    ),
    "switching": (
        lambda: nedpf.solve_profile(
            case_of({}, units=PAIR.replace("m,0", "m,5")), [50, 150], allow_off=True
        ),
        {"series": {"on": [[1, 0], [1, 1]]}},
    ),
    "reserve by period": (
        lambda: nedpf.solve_profile(
            case_of({}, units=PAIR), [15, 50, 100, 190], reserve_mw=30, lost_load=1000
        ),
        {
            "": {"surplus_mwh": 5, "reserve_short_mwh": 20, "reserve_short_hours": 1},
            "periods": {"reserve_price": [0, 0, 20, 100], "surplus_mw": [5, 0, 0, 0]}
            | {"reserve_short_mw": [0, 0, 0, 20]},
        },
    ),
    "short": (
        lambda: nedpf.solve_profile(case_of({}, units=PAIR), [50, 230]),
        {"periods": {"shortfall_mw": [0, 30], "short_of": [None, "load"]}},
    ),
    "price taker": (
        lambda: nedpf.solve_profile(case_of({}, units=CELL), pd.DataFrame({"price": [10, 50]})),
        {
            "": {"profit": 400, "profit_bound": 400},
            "periods": {"sold_mw": [-10, 10], "period_profit": [-100, 500]},
            "series": {"stored": [[10], [0]]},
        },
    ),
    "price taker by month": (
        lambda: nedpf.solve_profile(
            case_of({}, units=CELL, prices="time,price\n2027-01-31 23:00,10\n2027-02-01 00:00,50\n")
        ),
        {"months": {"period_profit": [-100, 500]}},
    ),
    "congested by period": (
        lambda: nedpf.solve_profile(triangle(), [90, 200]),
        {
            "lines": NAMED_ENDS
            | {"binding_hours": [0, 0, 1], "highest_flow_mw": [40, 80, 120]}
            | {"highest_shadow_price": [0, 0, 45]},
            "buses": {"bus": [1, 2, 3], "lowest_price": [10] * 3, "mean_price": [10, 17.5, 25]}
            | {"highest_price": [10, 25, 40]},
            "series": {"flows": [[30, 30, -60], [40, 80, -120]]}
            | {"shadow_prices": [[0, 0, 0], [0, 0, 45]], "nodal_prices": [[10] * 3, [10, 25, 40]]},
        },
    ),
    "areas by period": (
        lambda: nedpf.solve_profile(triangle(buses=AREAS), [100, 200], step_h=0.5),
        {
            "": {"congestion_rent": 2700, "total_congestion_rent": 2700},
            "lines": {"congestion_rent": [0, 0, 2700]},
            "congestion": {"limit": ["Line West (bus 3 to 1)"], "congestion_rent": [2700]}
            | {"binding_hours": [0.5]},
            "areas": {"area": [1, 2], "load_mwh": [0, 150], "generation_mwh": [130, 20]}
            | {"net_export_mwh": [130, -130], "price": [NAN, (100 * 10 + 200 * 40) / 300]},
            "series": {"area_prices": [[NAN, 10], [NAN, 40]], "area_loads": [[0, 100], [0, 200]]}
            | {"area_generation": [[100, 0], [160, 40]]}
            | {"area_exports": [[100, -100], [160, -160]]},
        },
    ),
    "shed at a bus": (
        lambda: nedpf.solve_profile(triangle(buses=AREAS), [600], lost_load=1000),
        {"buses": {"shed_mwh": [0, 0, 60]}, "areas": {"shed_mwh": [0, 60]}},
    ),
    "interface by period": (
        lambda: nedpf.solve_profile(with_an_interface(), [60, 200]),
        {
            "interfaces": EXPORT
            | {"binding_hours": [1], "highest_flow_mw": [90], "highest_shadow_price": [15]},
            "series": {"interface_flows": [[60], [90]], "interface_prices": [[0], [15]]},
        },
    ),
    "DC line by period": (
        lambda: nedpf.solve_profile(triangle(dc_lines=LINK), [200, 210]),
        {"dc_lines": LINK_ENDS | {"highest_flow_mw": [10]}, "series": {"dc_flows": [[10], [10]]}},
    ),
    "secure by period": (
        lambda: nedpf.solve_profile(secure(), [50, 100]),
        {
            "": {"security_cost": 1000},
            "binding_outages": PAIR_OUT | {"periods": [1], "highest_shadow_price": [50]},
            "outages_by_period": BINDS | {"period": [2]},
            "skipped_outages": SKIPPED,
        },
    ),
    "AC": (lambda: nedpf.solve(nedpf.load_case("ieee-9"), ac=True), {}),
}
# An AC power flow's figures are held against PYPOWER's in tests/grid and tests/dispatch.
NOT_BY_HAND = {
    *("vm_pu", "va_deg", "generation_mw", "generation_mvar", "load_mw", "load_mvar", "q_mvar"),
    *("voltage_excess_pu", "reactive_excess_mvar", "ac_flow_mw", "ac_loading_percent", "flow_mvar"),
    "cause",
}


@cache
def result_of(name):
    return EXAMPLES[name][0]()


def plain(values):
    """With None for any blank."""
    return [None if value is None or value != value or value == "" else value for value in values]


def close(values):
    return approx(plain(np.asarray(values, object).ravel().tolist()), abs=1e-3)


def test_every_quantity_has_an_example():
    declared = set()
    for kind in (DISPATCH, PROFILE):
        declared |= {(id(kind), "", figure.key) for figure in kind.figures}
        for subject in kind.subjects:
            declared |= {(id(kind), subject.key, each.key) for each in subject.quantities}
            declared |= {(id(kind), "series", each.key) for each in subject.series}
    worked = {
        (id(catalogue.catalogue_of(result_of(name))), table, key)
        for name, (_, expected) in EXAMPLES.items()
        for table, values in expected.items()
        for key in values
    }
    lacking = {each[1:] for each in declared - worked if each[2] not in NOT_BY_HAND}
    assert lacking == {("lines", "losses_mw")}  # Of the AC power flow too.


def test_a_key_has_one_heading():
    for subject in (*DISPATCH.subjects, *PROFILE.subjects):
        assert [heading(each.key) for each in subject.quantities] == [
            each.label for each in subject.quantities
        ]


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_value_is_the_one_worked_by_hand(name):
    result = result_of(name)
    found = {"": catalogue.figures_for_programs(result)}
    found["series"] = {key: grid.values for key, grid in catalogue.series_of(result).items()}
    for key, subject in catalogue.subjects_of(result).items():
        wanted = EXAMPLES[name][1].get(key, {})
        found[key] = {
            each.key: each.of(result) for each in subject.quantities if each.key in wanted
        }
    assert result.lower_bound is not None
    for table, values in EXAMPLES[name][1].items():
        for key, value in values.items():
            got = np.asarray(found[table][key], object).ravel().tolist()
            assert plain(got) == close(value), (table, key)


@pytest.mark.parametrize("name", EXAMPLES)
def test_programs_get_every_quantity_in_json_and_in_frames(name):
    result = result_of(name)
    document = json.loads(json.dumps(result_document(result), allow_nan=False))
    frames = nedpf.tables(result)
    for key, value in catalogue.figures_for_programs(result).items():
        assert plain([document[key], frames["summary"]["value"][key]]) == close([value, value])
    for subject, _ in catalogue.tables_of(result):
        rows = document[subject.json_key or subject.key]
        frame = frames[subject.key].reset_index()
        for key, column in catalogue.columns_for_programs(result, subject).items():
            assert plain([row[key] for row in rows]) == close(column), key
            assert key in ("name", "period") or plain(frame[key].tolist()) == close(column), key
    for key, grid in catalogue.series_of(result).items():
        json_key = grid.series.json_key
        if grid.series.lies_in_periods:
            lists = np.array([period[json_key] for period in document["periods"]], float)
        else:
            lists = np.array([document[grid.subject.key][k][json_key] for k in grid.items], float).T
        assert plain(lists.ravel().tolist()) == close(grid.values), key
        assert plain(frames[key].to_numpy().ravel().tolist()) == close(grid.values), key


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_workbook_has_every_quantity_that_matters(name):
    result = result_of(name)
    sheets = pd.read_excel(
        io.BytesIO(result_workbook(result)), None, engine="calamine", dtype=object
    )
    summary = dict(zip(sheets["Summary"]["item"], sheets["Summary"]["value"], strict=True))
    for figure, value in catalogue.figures_for_people(result, in_a_file=True):
        item = in_currency(figure.item or figure.label, "$")
        assert plain([summary[item]]) == close([value]), figure.key
    tables = [
        (each.sheet or each.title, catalogue.table_of(result, each.key))
        for each, _ in catalogue.tables_of(result)
    ]
    for grid in catalogue.series_of(result).values():
        tables.append((grid.series.sheet or grid.series.title, grid.columns()))
    for sheet, table in tables:
        for key, column in table.items():
            assert plain(sheets[sheet][key].tolist()) == close(column), (sheet, key)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_report_and_the_terminal_head_every_quantity_that_matters(name):
    result = result_of(name)
    page = html.unescape(nedpf.report(result))
    text = (terminal.result_text if isinstance(result, Result) else terminal.profile_text)(result)
    for figure, _ in catalogue.figures_for_people(result):
        label = figure.label.partition(" (")[0]
        if (name, figure.key) == ("short", "total_cost"):
            label = "Sum over the periods met"
        assert f">{label}<" in page
        assert f"\n{label} " in text
    for subject, table in catalogue.tables_of(result):
        is_printed = not subject.only_where or np.any(table.get(subject.only_where, 0))
        for key in table:
            assert f">{heading(key)}<" in page, key
            assert not is_printed or heading(key) in text, key
    for grid in catalogue.series_for_people(result):
        assert all(f"{key[1:]}<" in page for key in grid.columns())


@pytest.mark.parametrize(
    "name",
    [
        "interface",
        "secure",
        "DC line",
        "interface by period",
        "areas",
        "areas by period",
        "reserve products",
    ],
)
def test_the_pages_show_every_table(name):
    result = result_of(name)
    if isinstance(result, Result):
        app = start(Study.of(replace(result.case, demand_mw=result.demand_mw)))
        pages = ["dispatch", "network"]
    else:
        app = start(Study.of(replace(result.case, profile=result.profile)))
        pages = ["profile"]
    shown = [set(each.value) for page in pages for each in go_to(app, page).dataframe]
    for subject, table in catalogue.tables_of(result):
        assert any(set(table) <= columns for columns in shown), subject.key
