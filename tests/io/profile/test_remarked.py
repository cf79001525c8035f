"""Columns of prices, minimums, inflows and places."""

import pytest
from pytest import approx

import nedpf
from nedpf.io.cells.source import Source
from nedpf.io.profile.reader import read_files
from nedpf.studies import Scenario, compare
from tests.support import read

CASE = read(
    "name,fuel,p_max,heat rate (GJ/MWh),fuel price ($/GJ),vom,energy_mwh\n"
    "Gas,gas,100,8,3,2,\nTie,,50,,,9,\nLake,water,30,,,0,40\n"
)


def profile(headers, cells):
    text = f"hour,{headers}\n1,{cells}\n2,{cells}\n"
    return read_files([Source("day.csv", text.encode())], CASE).profile


@pytest.mark.parametrize(
    ("header", "cell", "name", "key", "value"),
    [
        ("gas (price)", 4, "fuel_prices", "gas", 4),
        ("GAS [Price in $/MWh]", 36, "fuel_prices", "gas", 10),
        ("Gas (price)", 4, "prices", 0, 4),
        ("tie (price) (c/kWh)", 4, "prices", 1, 40),
        ('"Lake (inflow, kW)"', 500, "inflow_mw", 2, 0.5),
        ("Bus 7 (kW)", 5000, "bus_loads", 7, 5),
        ("load area 2", 5, "area_loads", 2, 5),
    ],
)
def test_a_header_gives_the_series_and_its_unit(header, cell, name, key, value):
    (found, series), *others = profile(f"demand,{header}", f"5,{cell}").series.items()
    assert (found, series.keys, series.values[0, 0], others) == (name, (key,), approx(value), [])


@pytest.mark.parametrize(
    ("headers", "cells", "words"),
    [
        ("Tie (inflow)", "3", "Tie is not storage"),
        ("Lake (inflow)", "-3", "cannot be below 0"),
        ("Tie (min)", "60", "above the unit's maximum"),
        ("Tie (min),Tie", "20,10", "above the 10 MW that are available"),
        ("gas (price) ($/L)", "3", "per L, but the fleet's price is per GJ"),
        ("Tie (price),tie (price)", "3,4", "Keep one"),
        ("Tie (price),Tie", ",4", "it is blank"),
    ],
)
def test_what_cannot_be_applied_is_refused(headers, cells, words):
    with pytest.raises(nedpf.InputError, match=words):
        profile(f"demand,{headers}", f"5,{cells}")


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("coal (price)", "names no unit or fuel"),
        ("water (price)", "does not move the running cost of Lake"),
        ("gas price", "as in “gas (price)”"),
        ("bus 2", "not used: bus 2"),
    ],
)
def test_what_is_not_applied_stands_beside_the_status(tmp_path, header, words):
    (day := tmp_path / "day.csv").write_text(f"hour,demand,{header}\n1,50,7\n2,50,7\n")
    assert words in " ".join(nedpf.solve_profile(CASE, day).not_kept)


def test_a_price_is_a_market_only_where_there_is_no_demand():
    assert profile("Spot price ($/kWh)", "0.05").market_price == approx([50, 50])
    assert profile("demand,price", "5,50").market_price is None
    with pytest.raises(nedpf.InputError, match="several prices"):
        profile("price,intraday price", "5,50")


@pytest.mark.parametrize(("unit", "cell", "factor"), [("pu", 0.2, 2), ("%", 20, 2), ("MW", 6, 1)])
def test_only_a_share_follows_a_new_maximum(tmp_path, unit, cell, factor):
    day = tmp_path / "day.csv"
    day.write_text(f"demand,Lake (min) ({unit}),Lake (inflow) ({unit})\n50,{cell},{cell}")
    larger = Scenario("Larger", values={"Lake": {"p_max": 60}})
    used = compare(CASE, [larger], profile=day)[1].result.profile
    assert (used.least_mw[0, 0], used.inflow_mw.values[0, 0]) == approx((6 * factor,) * 2)
